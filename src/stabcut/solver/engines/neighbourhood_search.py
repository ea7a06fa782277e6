"""Exact search of large neighbourhoods of the best set, where the LP's point disagrees with it."""

import numpy as np

from stabcut._native import kernels
from stabcut.solver.engines.protocol import Engine, Gain, ManyTurns, Standing, Task

# A smaller set is nearly all freed by any neighbourhood, and the search is then that of the whole graph.
_LEAST_SET = 40


class NeighbourhoodSearch(Engine):
    name = "neighbourhood search"
    frontier = ManyTurns

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.Repairs | None = None

    @staticmethod
    def promise(task: Task, standing: Standing) -> float:
        return len(standing.best) >= _LEAST_SET

    def advance(self, standing: Standing, work: float) -> Gain:
        task = self._task
        kernel = self._kernel = self._kernel or kernels.Repairs(
            task.adjacency, task.graph.weights, task.next_seed()
        )
        point = np.zeros(0) if standing.cutting is None else standing.cutting.point
        vertices, spent = kernel.improve(standing.best, point, int(work), task.run.stop)
        return Gain(spent, vertices)
