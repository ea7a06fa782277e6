"""Local search with weights on edges, for a set that meets nearly every clique of a tight partition."""

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.solver.engines.clique_partition import tightness
from stabcut.solver.engines.protocol import Gain, Standing, Task

# For each vertex and edge.
_WORK_TO_START = 50


class EdgeWeighting:
    name = "edge weighting"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._kernel: kernels.EdgeWeighting | None = None
        self._partition: Indices | None = None

    def promise(self, standing: Standing) -> float:
        return 2 * tightness(self._task, standing)

    def advance(self, standing: Standing, work: float) -> Gain:
        task, units, partition = self._task, self._task.units, standing.partition
        assert units is not None and partition is not None
        spent = work
        if self._kernel is None or partition is not self._partition:
            start, self._partition = units.copies(standing.best), partition
            self._kernel = kernels.EdgeWeighting(units.adjacency, partition, start, task.seed)
            spent += _WORK_TO_START * (task.graph.vertex_count + task.graph.edge_count)
        found = self._kernel.run(int(work), standing.bound // units.unit, task.run.stop)
        return Gain(spent, units.originals(found))
