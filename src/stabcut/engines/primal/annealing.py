"""Simulated annealing, in runs that grow longer: from greedy sets, the best set and the LP's point."""

import math

import numpy as np

from stabcut._native import kernels
from stabcut.engines.findings import Cutting
from stabcut.engines.history import History
from stabcut.engines.protocol import Engine, State, StepResult, Task
from stabcut.heuristics.annealing import COOL, COOLING, WARM, greedy_order, least_work, rounding_order

# A run from the best set melts it only here and there, so the order that earlier runs have made is kept.
_REHEAT = (0.17, 0.28)
_GREEDY, _BEST, _POINT = range(3)
# The ways to start gain little beside the gap, so little is hoped of each before it has gained.
_PROMISE = 0.05


class Annealing(Engine):
    name = "annealing"

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.Annealer | None = None
        self._planned = self._left = 0.0
        self._way, self._histories = _GREEDY, [History(int(least_work(task.graph))) for _ in range(3)]

    @staticmethod
    def promise(task: Task, state: State) -> float:
        return 1

    def advance(self, state: State, work: float) -> StepResult:
        task, spent = self._task, 0.0
        kernel = self._kernel = self._kernel or kernels.Annealer(
            task.adjacency, task.graph.weights, task.seed
        )
        while spent < work and kernel.best_weight < state.bound and not task.run.stop.reached:
            if self._left <= 0:
                self._start(kernel, state)
                spent += least_work(task.graph) / 2
            share, before = min(self._left, max(work - spent, 1)), kernel.best_weight
            has_ended = kernel.resume(math.ceil(share), state.bound, task.run.stop)
            self._left = 0 if has_ended else max(self._left - share, 1)
            closed = (kernel.best_weight - before) / max(state.bound - before, 1)
            self._histories[self._way].add(share, closed, 0, False)
            spent += share
        return StepResult(spent, kernel.best())

    def _start(self, kernel: kernels.Annealer, state: State) -> None:
        """As work grows, runs become both more and longer. Each way to start gets work as it gains."""
        graph, random, cutting = self._task.graph, self._task.random, state.found(Cutting)
        if state.weight > kernel.best_weight:
            kernel.start(state.best, 0, 1, 1)
        least = least_work(graph)
        self._left = math.sqrt(least * (least + self._planned)) * random.uniform(1, 4)
        self._planned += self._left
        merits = [history.merit(_PROMISE) for history in self._histories]
        self._way = int(np.argmax(merits if cutting else merits[:_POINT]))
        if self._way == _POINT and cutting:
            order, temperatures = rounding_order(cutting.point, random), COOL
        elif self._way == _BEST:
            order, temperatures = kernel.best(), _REHEAT
        else:
            order, temperatures = greedy_order(graph, graph.weights, random), WARM
        hot = random.uniform(*temperatures)
        kernel.start(order.astype(np.int32), int(self._left), hot, hot * COOLING)
