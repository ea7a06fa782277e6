"""Maximal stable sets or cliques in the user's weights, merged from branches that are opened only when due.

Most graphs are one branch. A sparse graph has one for the cliques that begin at each vertex, so that its
complement is never built. And float weights too far apart for one scale branch on the heaviest vertex.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from stabcut._arrays import NO_VERTICES, Numbers, starts_of
from stabcut._native import kernels
from stabcut._weights import FLOAT_ROUNDING, exact_sum, whole_weights
from stabcut.graph import Graph
from stabcut.model.question import fitting
from stabcut.search.listing.bands import ranked_stable_sets
from stabcut.search.listing.searcher import Searcher

# The whole weights have 60 bits. A vertex may outweigh the lightest answer by this much, and leave enough.
_WIDEST_RATIO = 2**16


class _Branch(NamedTuple):
    """The sets with all of `taken` and otherwise only `free` vertices. None weighs more than `bound`."""

    bound: Fraction
    taken: Numbers
    free: Numbers


class _Head(NamedTuple):
    """The next set of an open branch, its weight, and the sets after it."""

    bound: Fraction
    vertices: Numbers
    rest: Iterator[Numbers]


class RankedSets:
    """Iterates over the maximal stable sets or cliques that weigh at least `least`, the best first.

    No weight is negative. `known` is a good set, and a heaviest one if `is_best`.
    """

    def __init__(
        self, graph: Graph, problem: str, known: Numbers, is_best: bool, least: Fraction, searcher: Searcher
    ) -> None:
        if problem == "clique" and searcher.listing.suits_complement(graph):
            graph, problem = graph.complement(), "stable"
        self._graph, self._problem, self._known = graph, problem, known
        self._is_best, self._least, self._searcher = is_best, least, searcher
        self._heap: list[tuple[Fraction, bool, int, _Branch | _Head]] = []
        self._tickets = itertools.count()

    def __iter__(self) -> Iterator[Numbers]:
        graph, heap = self._graph, self._heap
        everything = self._branch(NO_VERTICES, np.arange(graph.vertex_count))
        if self._problem != "clique" and not self._is_too_wide(graph, everything):
            yield from self._sets(graph, everything)
            return
        roots = self._neighbourhoods() if self._problem == "clique" else iter([everything])
        root = next(roots, None)
        while heap or root:
            self._searcher.check_limit()
            if root and (not heap or root.bound > -heap[0][0]):
                self._push(root)
                root = next(roots, None) if root.bound >= self._least else None
                continue
            item = heapq.heappop(heap)[-1]
            if isinstance(item, _Branch):
                self._open(item)
                continue
            # A set that is maximal only in its branch is part of a better one, which has been listed.
            if not fitting(graph, item.vertices, self._problem).any():
                yield item.vertices
            self._advance(item.rest)

    def _push(self, item: _Branch | _Head) -> None:
        if item.bound >= self._least:
            heapq.heappush(self._heap, (-item.bound, isinstance(item, _Branch), next(self._tickets), item))

    def _advance(self, sets: Iterator[Numbers]) -> None:
        for vertices in itertools.islice(sets, 1):
            self._push(_Head(exact_sum(self._graph.weights[vertices]), vertices, sets))

    def _branch(self, taken: Numbers, free: Numbers) -> _Branch:
        return _Branch(exact_sum(self._graph.weights[np.append(taken, free)]), taken, free)

    def _open(self, branch: _Branch) -> None:
        _, taken, free = branch
        conflicts = self._graph._induced(free)
        conflicts = conflicts.complement() if self._problem == "clique" else conflicts
        if not self._is_too_wide(conflicts, branch):
            self._advance(self._sets(conflicts, branch))
            return
        heaviest = np.argmax(conflicts.weights, keepdims=True)
        self._push(
            self._branch(np.append(taken, free[heaviest]), free[fitting(conflicts, heaviest, "stable")])
        )
        self._push(self._branch(taken, np.delete(free, heaviest)))

    def _sets(self, conflicts: Graph, branch: _Branch) -> Iterator[Numbers]:
        """The sets that are maximal within the branch. Float weights are rounded up, so none is missed."""
        weights, exponent = whole_weights(conflicts)
        whole = Graph._from_adjacency(conflicts.indptr, conflicts.indices, weights)
        least = (self._least - exact_sum(self._graph.weights[branch.taken])) * Fraction(2) ** exponent
        best: Numbers = np.flatnonzero(np.isin(branch.free, self._known))
        is_everything = len(branch.free) == self._graph.vertex_count
        if not (is_everything and self._is_best):
            better = self._searcher.best(whole, int(weights[best].sum()), best)
            best = better if len(better) else best
        for vertices in ranked_stable_sets(whole, best, math.ceil(least), self._searcher):
            yield vertices if is_everything else np.sort(np.append(branch.taken, branch.free[vertices]))

    def _is_too_wide(self, conflicts: Graph, branch: _Branch) -> bool:
        """Whether the heaviest free vertex would leave too few bits for the lightest answer of the branch."""
        if conflicts.has_whole_weights:
            return False
        weights, (whole, exponent) = conflicts.weights, whole_weights(conflicts)
        if np.all(np.ldexp(whole, -exponent) - weights <= FLOAT_ROUNDING * weights):
            return False
        # A cover has an end of each edge. A maximal set has each vertex or a neighbour of it.
        tails, heads = conflicts.edge_arrays()
        if self._problem == "cover":
            lights = np.minimum(weights[tails], weights[heads])
            fixed = np.delete(self._graph.weights, np.append(branch.taken, branch.free))
        else:
            lights, fixed = weights.copy(), self._graph.weights[branch.taken]
            np.minimum.at(lights, np.append(tails, heads), weights[np.append(heads, tails)])
        return bool(len(tails) and weights.max() / _WIDEST_RATIO > lights.max() + fixed.sum())

    def _neighbourhoods(self) -> Iterator[_Branch]:
        """The cliques by their vertex of least degree, in the order of falling bounds."""
        graph, degrees = self._graph, np.diff(self._graph.indptr)
        rank = np.argsort(np.argsort(degrees, kind="stable"))
        is_later = np.repeat(rank, degrees) < rank[graph.indices]
        starts, heads = starts_of(is_later)[graph.indptr], graph.indices[is_later]
        (weights, exponent), run = whole_weights(graph), self._searcher.run
        bounds = run.call(lambda: kernels.bound_later_cliques(starts, heads, weights, run.stop))
        for vertex in np.argsort(-bounds, kind="stable"):
            bound = int(bounds[vertex]) / Fraction(2) ** exponent
            yield _Branch(bound, np.array([vertex]), heads[starts[vertex] : starts[vertex + 1]])
