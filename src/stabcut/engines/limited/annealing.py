"""Annealing on an augmented Lagrangian, from the best set, the LP's point or nothing."""

import math

import numpy as np

from stabcut._arrays import NO_VERTICES, Indices
from stabcut._native import kernels
from stabcut.engines.findings import Cutting, Prices
from stabcut.engines.limited.decisions import Decisions
from stabcut.engines.protocol import Engine, ManySteps, State, StepResult, Task
from stabcut.heuristics.annealing import least_work, rounding_order

# Temperatures count in mean weights. The prices take a share off the weights that may be nearly all of them,
# so the right temperature is learnt: each run tries one near that of the best run so far, within these ends.
_FIRST_HEAT, _COLDEST, _HOTTEST, _HEAT_SPREAD = 0.1, 1e-4, 0.5, 0.8
# A run cools to this share of its first temperature.
_COOLING = 0.3
# The best run is forgotten at this rate, as a share of the gap to the next, since later runs are longer.
_FORGETTING = 0.2
# The work for each member of a clique, to find its best part.
_PART_WORK = 100_000


class LimitedAnnealing(Engine):
    name = "annealing"
    frontier = ManySteps

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        assert task.limits is not None
        weights, rows, self._offset = task.graph.weights, task.limits.rows, task.limits.offset
        self._kernel = kernels.LimitedAnnealer(task.adjacency, weights, rows, task.next_seed())
        self._unit, self._prices = max(float(np.abs(weights).mean()), 1.0), np.zeros(rows.size)
        self._heat, self._record, self._work = _FIRST_HEAT, 0.0, 0

    @staticmethod
    def promise(task: Task, state: State) -> float:
        assert task.limits is not None
        return 0 if task.limits.is_clique else 1 if state.weight else 5

    def advance(self, state: State, work: float) -> StepResult:
        task, end, first = self._task, self._work + work, self._work
        best, weight, least = state.best, state.weight, least_work(task.graph)
        while self._work < end and weight < state.bound and not task.run.stop.reached:
            # As work grows, runs become both more and longer.
            length = min(math.sqrt(least * (least + self._work)) * task.random.uniform(2, 8), work)
            heat = min(max(self._heat * task.random.lognormal(0, _HEAT_SPREAD), _COLDEST), _HOTTEST)
            start, is_fresh = self._start(state, best)
            found, self._prices, spent = self._kernel.run(
                start,
                prices.values if (prices := state.found(Prices)) and not is_fresh else self._prices,
                int(length),
                heat * self._unit,
                _COOLING * heat * self._unit,
                state.bound - self._offset,
                task.run.stop,
            )
            self._work += spent + least // 10
            found_weight = 0 if found is None else task.weight_of(found)
            if is_fresh:
                self._learn(heat, found_weight)
            if found is not None and found_weight >= weight:
                best, weight = found, found_weight
        return StepResult(self._work - first, best)

    def _start(self, state: State, best: Indices) -> tuple[Indices, bool]:
        """The vertices to start from, and whether the result will owe nothing to them."""
        way, cutting = self._task.random.integers(4), state.found(Cutting)
        if way == 0 and cutting:
            order = rounding_order(cutting.point, self._task.random)
            return order[cutting.point[order] > 0].astype(np.int32), False
        return (best, False) if way == 1 else (NO_VERTICES, True)

    def _learn(self, heat: float, weight: int) -> None:
        if weight >= self._record and weight:
            self._heat, self._record = heat, weight
        elif weight:
            self._record -= _FORGETTING * (self._record - weight)


def part_of_clique(task: Task, clique: Indices) -> Indices:
    """A good part of it that meets the limits, if a short run finds one. Its members have no conflicts."""
    assert task.limits is not None
    clique, count = np.sort(clique), len(clique)
    is_member = np.isin(np.arange(task.graph.vertex_count), clique)
    rows, weights = (
        Decisions(is_member & False, is_member).restricted(task.limits.rows)[0],
        task.graph.weights[clique],
    )
    no_edges = kernels.Adjacency(np.zeros(count + 1, dtype=np.int64), NO_VERTICES)
    kernel = kernels.LimitedAnnealer(no_edges, weights, rows, task.seed)
    heat = _FIRST_HEAT * max(float(weights.max(initial=0)), 1)
    found = kernel.run(
        NO_VERTICES, np.zeros(rows.size), _PART_WORK * count, heat, heat / 100, 2**62, task.run.stop
    )[0]
    return clique if found is None else clique[found]
