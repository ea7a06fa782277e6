"""Simulated annealing, in runs that grow longer: warm from greedy sets, and cool from the LP's point."""

import math

import numpy as np

from stabcut._native import kernels
from stabcut.heuristics.annealing import COOL, COOLING, WARM, greedy_order, least_work, rounding_order
from stabcut.solver.engines.protocol import Gain, Standing, Task


class Annealing:
    name = "annealing"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._kernel: kernels.Annealer | None = None
        self._planned = self._left = 0.0

    def promise(self, standing: Standing) -> float:
        return 1

    def advance(self, standing: Standing, work: float) -> Gain:
        task, spent = self._task, 0.0
        kernel = self._kernel = self._kernel or kernels.Annealer(task.adjacency, task.graph.weights, task.seed)
        while spent < work and kernel.best_weight < standing.bound and not task.run.stop.reached:
            if self._left <= 0:
                self._start(kernel, standing)
                spent += least_work(task.graph) / 4
            share = min(self._left, max(work - spent, 1))
            has_ended = kernel.resume(math.ceil(share), standing.bound, task.run.stop)
            self._left = 0 if has_ended else max(self._left - share, 1)
            spent += share
        return Gain(spent, kernel.best())

    def _start(self, kernel: kernels.Annealer, standing: Standing) -> None:
        graph, random = self._task.graph, self._task.random
        # Short runs differ and can be merged, while only long ones bring order into a large graph.
        least = least_work(graph)
        self._left = least * (1 + self._planned / least / 2) ** random.uniform(0.5, 1)
        self._planned += self._left
        if standing.relaxation is not None and random.random() < 0.5:
            order, hot = rounding_order(standing.relaxation.point, random), random.uniform(*COOL)
        else:
            order, hot = greedy_order(graph, graph.weights, random), random.uniform(*WARM)
        kernel.start(order.astype(np.int32), int(self._left), hot, hot * COOLING)
