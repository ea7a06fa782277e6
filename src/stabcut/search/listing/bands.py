"""The maximal stable sets of a graph with whole weights, in ever wider bands below the optimum.

In a large graph, the sets that lose at most `slack` keep to a core, in which most vertices have no neighbour
and the others form small components. To prove that, give each vertex outside the core a bonus of just over
`slack`. If no set then beats the optimum, none in the band leaves the core. If one does, its vertices join
the core. So a band costs a few solves of the whole graph, however many sets and components it has.
"""

import math
from collections.abc import Iterator

import numpy as np

from stabcut._arrays import Integers, Mask, Numbers, starts_of
from stabcut._limits import MAX_WHOLE_WEIGHT_SUM
from stabcut._native import kernels
from stabcut.graph import Graph
from stabcut.model.question import extended, fitting
from stabcut.search.listing.searcher import Searcher

# The kernel has the caller's thread, so it comes back after this work to let Ctrl-C through.
_STEP_WORK = 20_000_000
# Only in a band of fewer weights than this is a set likely to lie exactly at its top.
_FEW_LEVELS = 100
# The first band below the ties holds this many swaps of one vertex, and each later one is this much wider.
_FIRST_SWAPS, _GROWTH = 4, 1.5


def ranked_stable_sets(graph: Graph, best: Numbers, least: int, searcher: Searcher) -> Iterator[Numbers]:
    """Those that weigh at least `least`, given a heaviest stable set."""
    unit = max(int(np.gcd.reduce(graph.weights)), 1)
    graph = Graph._from_adjacency(graph.indptr, graph.indices, graph.weights // unit)
    core = _Core(graph, extended(graph, best, "stable"), searcher)
    widest = core.optimum - max(-(-least // unit), 0)
    swaps = np.sort(core.swap_losses[core.swap_losses > 0])
    # All sets above `level` have been listed, and of those at it, the ones in `seen`.
    level, seen = core.optimum, set[bytes]()
    slack, growth, wanted = 0, _GROWTH, _FIRST_SWAPS

    while level >= core.optimum - widest:
        core.admit_swaps(slack)
        is_proven, has_listed = core.is_everything, False
        while True:
            # Sets at the level are next in any case, so they need not wait for the proof.
            sets = core.ranked(level, slack if is_proven else core.optimum - level)
            for weight, varying in sets if is_proven or slack < _FEW_LEVELS else ():
                if weight == level and seen and core.key(varying) in seen:
                    continue
                vertices = core.whole_set(varying)
                if not is_proven:
                    # Then the core lacks a vertex of the band, and any number of its sets may lack it too.
                    if fitting(graph, vertices, "stable").any():
                        break
                    seen.add(core.key(varying))
                has_listed = True
                yield vertices
            if is_proven:
                break
            is_proven = not core.grow(slack)
        level, seen = core.optimum - slack - 1, set()
        growth = _GROWTH if has_listed else 2 * growth
        by_swaps = int(swaps[min(wanted, len(swaps)) - 1]) if len(swaps) else 0
        slack, wanted = (
            min(max(int(growth * slack), slack + 1, by_swaps), widest),
            math.ceil(_GROWTH * wanted),
        )


class _Core:
    """The vertices that the sets of a band may have. They include the heaviest set `best`."""

    def __init__(self, graph: Graph, best: Numbers, searcher: Searcher) -> None:
        self._graph, self._best, self._searcher = graph, best, searcher
        self.optimum = int(graph.weights[best].sum())
        self._is_best = np.zeros(graph.vertex_count, dtype=bool)
        self._is_best[best] = True
        self.swap_losses = _around(graph, graph.weights * self._is_best) - graph.weights
        self.swap_losses[best] = 0
        self.is_inside: Mask = self._is_best | (not searcher.listing.needs_core(graph))
        self._is_constant = self._is_best

    @property
    def is_everything(self) -> bool:
        return bool(self.is_inside.all())

    def admit_swaps(self, slack: int) -> None:
        self.is_inside |= self.swap_losses <= slack

    def grow(self, slack: int) -> bool:
        """Admit more vertices, or return False if no set within the slack needs any."""
        if self.is_everything:
            return False
        weights, is_outside = self._graph.weights, ~self.is_inside
        outside = int(np.count_nonzero(is_outside))
        # The bonus exceeds the slack by so little that all vertices together result less than a unit from
        # that.
        room = (MAX_WHOLE_WEIGHT_SUM - outside) // (int(weights.sum()) + slack * outside + 1)
        fineness = min(outside + 1, room)
        if fineness == 0:
            self.is_inside[:] = True
            return True
        lured = fineness * weights + (fineness * slack + 1) * is_outside
        graph = Graph._from_adjacency(self._graph.indptr, self._graph.indices, lured)
        found = self._searcher.best(graph, fineness * self.optimum, self._best, roughly=True)
        self.is_inside[found] = True
        return len(found) > 0

    def ranked(self, level: int, slack: int) -> Iterator[tuple[int, Numbers]]:
        """The core's maximal sets from the level down to the slack: their weights, and vertices that vary."""
        graph = self._graph
        is_varying = self.is_inside & (_around(graph, self.is_inside) > 0)
        self._is_constant, varying = self.is_inside & ~is_varying, np.flatnonzero(is_varying)
        base = int(graph.weights[self._is_constant].sum())
        best, cutoff = np.flatnonzero(self._is_best[varying]), self.optimum - slack - 1 - base
        for weight, vertices in _ranked(graph._induced(varying), best, level - base, cutoff, self._searcher):
            yield base + weight, varying[vertices]

    def whole_set(self, varying: Numbers) -> Numbers:
        is_chosen = self._is_constant.copy()
        is_chosen[varying] = True
        return is_chosen.nonzero()[0]

    def key(self, varying: Numbers) -> bytes:
        """Tells maximal sets apart by their vertices outside the best, whatever the core was."""
        return varying[~self._is_best[varying]].astype(np.int32).tobytes()


def _ranked(
    graph: Graph, best: Numbers, ceiling: int, cutoff: int, searcher: Searcher
) -> Iterator[tuple[int, Numbers]]:
    """The kernel's list of weights and sets. Where its own searches fall short, it asks for ours."""
    adjacency, start = kernels.Adjacency(graph.indptr, graph.indices), best.astype(np.int32)
    listing = searcher.listing
    work = listing.sparse_search_work if listing.needs_core(graph) else listing.search_work
    kernel = kernels.Ranking(adjacency, graph.weights, start, ceiling, max(cutoff, -1), work)
    while True:
        event, vertices, weight, best = kernel.advance(_STEP_WORK, searcher.run.stop)
        if event == "end":
            return
        searcher.check_limit()
        if event == "set":
            yield weight, vertices
        elif event == "hard":
            kernel.settle(vertices[searcher.best(graph._induced(vertices), weight)])
        elif event == "slow":
            core = _Core(graph._induced(vertices), np.searchsorted(vertices, best), searcher)
            slack = core.optimum - max(weight + 1, 0)
            core.admit_swaps(slack)
            while core.grow(slack):
                continue
            kernel.settle(vertices[core.is_inside])


def _around(graph: Graph, values: Numbers) -> Integers:
    """Each vertex's sum over its neighbours. The running sum may overflow, but its differences are right."""
    return np.diff(starts_of(values[graph.indices])[graph.indptr])
