"""Local search with weights on edges, for a set that meets nearly every clique of a tight partition."""

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.solver.engines.clique_partition import tight_partition
from stabcut.solver.engines.protocol import Gain, Standing, Task


class EdgeWeighting:
    name = "edge weighting"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._kernel: kernels.EdgeWeighting | None = None
        self._partition: Indices | None = None

    def promise(self, standing: Standing) -> float:
        return 0 if tight_partition(self._task, standing) is None else 2

    def advance(self, standing: Standing, work: float) -> Gain:
        task, units, partition = self._task, self._task.units, standing.partition
        assert units is not None and partition is not None
        if self._kernel is None or partition is not self._partition:
            start, self._partition = units.copies(standing.best), partition
            self._kernel = kernels.EdgeWeighting(units.adjacency, partition, start, task.seed)
        found = self._kernel.run(int(work), standing.bound // units.unit, task.run.stop)
        return Gain(work, units.originals(found))
