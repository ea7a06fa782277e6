"""Exact search of large neighbourhoods of the best set, where the LP's point disagrees with it."""

import numpy as np

from stabcut._native import kernels
from stabcut.engines.findings import Cutting
from stabcut.engines.protocol import Engine, ManySteps, State, StepResult, Task

# A smaller set is nearly all freed by any neighbourhood, and the search is then that of the whole graph.
_LEAST_SET = 40


class NeighbourhoodSearch(Engine):
    name = "neighbourhood search"
    frontier = ManySteps

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.Repairs | None = None

    @staticmethod
    def promise(task: Task, state: State) -> float:
        return len(state.best) >= _LEAST_SET

    def advance(self, state: State, work: float) -> StepResult:
        task = self._task
        kernel = self._kernel = self._kernel or kernels.Repairs(
            task.adjacency, task.graph.weights, task.next_seed()
        )
        point = cutting.point if (cutting := state.found(Cutting)) else np.zeros(0)
        vertices, spent = kernel.improve(state.best, point, int(work), task.run.stop)
        return StepResult(spent, vertices)
