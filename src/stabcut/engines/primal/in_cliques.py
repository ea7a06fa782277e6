"""Local searches that choose a vertex in each clique of a tight partition, and repair the conflicts."""

from typing import ClassVar

import numpy as np

from stabcut._arrays import NO_VERTICES
from stabcut._native import kernels
from stabcut.engines.bounds.clique_partition import tightness
from stabcut.engines.findings import Partition
from stabcut.engines.protocol import Engine, State, StepResult, Task

# For each vertex and edge.
_WORK_TO_START = 50
# Where no search will end, a set that meets the partition is the one proof to hope for. It has this promise,
# or this much for each member of a mean clique: the larger they are, the less hope the other engines have.
_LAST_HOPE, _HOPE_PER_MEMBER = 20, 4


class _SearchInCliques(Engine):
    kernel: ClassVar[type[kernels.EdgeWeighting | kernels.MinConflicts]]

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.EdgeWeighting | kernels.MinConflicts | None = None
        self._partition = NO_VERTICES

    def advance(self, state: State, work: float) -> StepResult:
        task, units, partition = self._task, self._task.units, state.found(Partition)
        assert units is not None and partition is not None
        spent = work
        if self._kernel is None or not np.array_equal(partition.cliques, self._partition):
            start, self._partition = units.copies(state.best), partition.cliques
            self._kernel = self.kernel(units.adjacency, partition.cliques, start, task.seed)
            spent += _WORK_TO_START * (task.graph.vertex_count + task.graph.edge_count)
        found = self._kernel.run(int(work), units.most(state.bound), task.run.stop)
        return StepResult(spent, units.originals(found))


class EdgeWeighting(_SearchInCliques):
    name = "edge weighting"
    kernel = kernels.EdgeWeighting

    @staticmethod
    def promise(task: Task, state: State) -> float:
        return tightness(task, state)


class MinConflicts(_SearchInCliques):
    name = "min conflicts"
    kernel = kernels.MinConflicts

    @staticmethod
    def promise(task: Task, state: State) -> float:
        tight = tightness(task, state)
        if not state.is_out_of_reach or tight < 1:
            return 2 * tight
        partition = state.found(Partition)
        assert partition is not None
        return max(_LAST_HOPE, _HOPE_PER_MEMBER * partition.mean_size)
