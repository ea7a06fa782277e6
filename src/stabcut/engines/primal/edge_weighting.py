"""Local search with weights on edges, for a set that meets nearly every clique of a tight partition."""

import numpy as np

from stabcut._arrays import NO_VERTICES
from stabcut._native import kernels
from stabcut.engines.bounds.clique_partition import tightness
from stabcut.engines.findings import Partition
from stabcut.engines.protocol import Engine, State, StepResult, Task

# For each vertex and edge.
_WORK_TO_START = 50


class EdgeWeighting(Engine):
    name = "edge weighting"

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.EdgeWeighting | None = None
        self._partition = NO_VERTICES

    @staticmethod
    def promise(task: Task, state: State) -> float:
        return 2 * tightness(task, state)

    def advance(self, state: State, work: float) -> StepResult:
        task, units, partition = self._task, self._task.units, state.found(Partition)
        assert units is not None and partition is not None
        spent = work
        if self._kernel is None or not np.array_equal(partition.cliques, self._partition):
            start, self._partition = units.copies(state.best), partition.cliques
            self._kernel = kernels.EdgeWeighting(units.adjacency, partition.cliques, start, task.seed)
            spent += _WORK_TO_START * (task.graph.vertex_count + task.graph.edge_count)
        found = self._kernel.run(int(work), state.bound // units.unit, task.run.stop)
        return StepResult(spent, units.originals(found))
