"""The best stable set so far, from rounding LP points and from local search."""

import math
from collections.abc import Iterator

import numpy as np

from stabcut._arrays import Floats, Indices, Numbers
from stabcut._native import kernels
from stabcut._weights import whole_weights
from stabcut.graph import Graph
from stabcut.heuristics.annealing import COOL, COOLING, WARM, greedy_order, least_work, rounding_order
from stabcut.runtime.run import UNLIMITED_WORK

# A long search is this many of the least ones, but takes under a second.
_LONG_SEARCH, _LONG_SEARCH_WORK = 1000, 200_000_000


class Incumbent:
    """`weight` and `enough` count in the units of `whole_weights`."""

    def __init__(self, graph: Graph, adjacency: kernels.Adjacency, seed: int, stop: kernels.Stop) -> None:
        self.weights, self.exponent = whole_weights(graph)
        self.work = 0
        self.enough = 2**62
        self._stop = stop
        self._annealer = kernels.Annealer(adjacency, self.weights, seed)
        self._random = np.random.default_rng(seed)
        self._graph, self._least_work = graph, least_work(graph)

    @property
    def weight(self) -> int:
        return self._annealer.best_weight

    @property
    def vertices(self) -> Indices:
        return self._annealer.best()

    def offer(self, vertices: Numbers) -> None:
        """Keep whatever this stable set does better than the best one."""
        self._run(vertices, 0, (1, 1))

    def round(self, x: Floats, work: float = 0) -> None:
        """Take vertices by falling LP value, with some noise, and search on from there."""
        for share in self._shares(work):
            self._run(rounding_order(x, self._random), share, COOL)

    def search(self, work: float = 0) -> None:
        """Search afresh, from greedy sets."""
        for share in self._shares(max(work, self._least_work)):
            self._run(greedy_order(self._graph, self.weights, self._random), share, WARM)

    def search_at_length(self) -> None:
        """Search for as long as it takes to find a planted set in a graph of a few hundred vertices."""
        self.search(min(_LONG_SEARCH * self._least_work, _LONG_SEARCH_WORK))

    def _shares(self, work: float) -> Iterator[float]:
        """As work grows, runs become both more and longer."""
        count = max(1, math.isqrt(int(work / self._least_work)))
        self.work += int(work)
        for done in range(count):
            if done == 0 or not (self._stop.reached or self.weight >= self.enough):
                yield work / count

    def _run(self, order: Numbers, work: float, temperatures: tuple[float, float]) -> None:
        hot = self._random.uniform(*temperatures)
        self._annealer.start(order.astype(np.int32), int(work), hot, hot * COOLING)
        self._annealer.resume(UNLIMITED_WORK, self.enough, self._stop)
