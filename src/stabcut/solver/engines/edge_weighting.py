"""Local search with weights on edges, for a set that meets nearly every clique of a tight partition."""

import numpy as np

from stabcut._native import kernels
from stabcut.solver.engines.clique_partition import tightness
from stabcut.solver.engines.protocol import Engine, Gain, Standing, Task
from stabcut.solver.reductions import NO_VERTICES

# For each vertex and edge.
_WORK_TO_START = 50


class EdgeWeighting(Engine):
    name = "edge weighting"

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.EdgeWeighting | None = None
        self._partition = NO_VERTICES

    @staticmethod
    def promise(task: Task, standing: Standing) -> float:
        return 2 * tightness(task, standing)

    def advance(self, standing: Standing, work: float) -> Gain:
        task, units, partition = self._task, self._task.units, standing.partition
        assert units is not None and partition is not None
        spent = work
        if self._kernel is None or not np.array_equal(partition, self._partition):
            start, self._partition = units.copies(standing.best), partition
            self._kernel = kernels.EdgeWeighting(units.adjacency, partition, start, task.seed)
            spent += _WORK_TO_START * (task.graph.vertex_count + task.graph.edge_count)
        found = self._kernel.run(int(work), standing.bound // units.unit, task.run.stop)
        return Gain(spent, units.originals(found))
