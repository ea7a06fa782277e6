"""What is left of a problem with limits when some vertices are decided, as an LP."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices, Integers, Mask, Numbers, gather, starts_of
from stabcut._native import kernels
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.relaxation.dual import priced
from stabcut.cuts.relaxation.lp import BranchingLp
from stabcut.cuts.rows import Rows
from stabcut.cuts.separator import MAX_COSINE
from stabcut.graph import Graph
from stabcut.runtime.run import Run

# Each cut slows all later nodes, so a round adds only so many.
_CUTS_PER_ROUND = 50
# With more edges than this for each vertex, the LP gets cliques only when its point breaks them.
_EDGE_COVER_DEGREE = 100


class Decisions(NamedTuple):
    """The sets that have the vertices `is_taken`, and otherwise only those that are `is_free`."""

    is_taken: Mask
    is_free: Mask

    def take(self, graph: Graph, vertices: Numbers) -> Decisions | None:
        """None if these free vertices do not go together."""
        is_taken, is_free = self.is_taken.copy(), self.is_free.copy()
        neighbours = graph.indices[gather(graph.indptr, vertices)[1]]
        is_taken[vertices], is_free[vertices], is_free[neighbours] = True, False, False
        return None if is_taken[neighbours].any() else Decisions(is_taken, is_free)

    def drop(self, vertices: Numbers) -> Decisions:
        is_free = self.is_free.copy()
        is_free[vertices] = False
        return Decisions(self.is_taken, is_free)

    def bound(self, values: Floats, constant: float) -> float:
        """From the results of `priced`."""
        return constant + float(values[self.is_taken | (self.is_free & (values > 0))].sum())

    def narrowed(self, graph: Graph, values: Floats, room: float) -> Decisions | None:
        """Less the sets that lose more than this `room` on one of these priced weights."""
        is_sure = self.is_free & (np.abs(values) > room)
        if not is_sure.any():
            return self
        taken = self.take(graph, np.flatnonzero(is_sure & (values > 0)))
        return taken and taken.drop(np.flatnonzero(is_sure))

    def propagated(self, graph: Graph, rows: Rows) -> Decisions | None:
        """With all that single rows then decide. None if no set meets the rows."""
        amounts, vertices, now = rows.coefficients, rows.vertices, self
        while True:
            is_free = now.is_free[vertices]
            room = rows.rhs - rows.sums(amounts * (now.is_taken[vertices] | (is_free & (amounts < 0))))
            is_forced = is_free & (np.abs(amounts) > np.repeat(room, rows.sizes))
            if (room < 0).any() or not is_forced.any():
                return None if (room < 0).any() else now
            if (taken := now.take(graph, vertices[is_forced & (amounts < 0)])) is None:
                return None
            now = taken.drop(vertices[is_forced & (amounts > 0)])


class Core:
    """The `vertices` of the task that are free, with their `graph`, `rows` and LP.

    A set of the core stands for itself and the task's vertices `taken`.
    """

    def __init__(
        self,
        vertices: Indices,
        taken: Indices,
        graph: Graph,
        limits: Rows,
        cuts: Rows,
        finder: CutFinder,
        run: Run,
    ) -> None:
        self.vertices, self.taken, self.graph = vertices, taken, graph
        self._finder, self._run, self._limit_count = finder.on(graph), run, limits.size
        if graph.edge_count <= _EDGE_COVER_DEGREE * graph.vertex_count:
            cover = Rows(*kernels.cover_edges(self._finder.adjacency, self._finder.largest_clique, run.stop))
            cuts = Rows.join([cuts, cover])
        self.rows = Rows.join([limits, cuts.distinct()])
        self._lp = BranchingLp(graph.weights, self.rows, run.stop)
        self.work = 500_000 + 200 * (len(self.rows.vertices) + graph.edge_count)

    @classmethod
    def of(
        cls, graph: Graph, limits: Rows, cuts: Rows, decisions: Decisions, finder: CutFinder, run: Run
    ) -> Core:
        vertices, taken = (np.flatnonzero(mask).astype(np.int32) for mask in decisions[::-1])
        limits, cuts = _restricted(limits, decisions), _restricted(cuts, decisions)
        return cls(vertices, taken, graph._induced(vertices), limits, cuts, finder, run)

    def within(self, decisions: Decisions) -> Core:
        """The core of what these decisions on its own vertices leave."""
        is_limit = np.arange(self.rows.size) < self._limit_count
        limits, cuts = self.rows.take(is_limit), self.rows.take(~is_limit)
        inner = Core.of(self.graph, limits, cuts, decisions, self._finder, self._run)
        inner.vertices, inner.taken = self.vertices[inner.vertices], self.originals(inner.taken)
        return inner

    def holding(self, decisions: Decisions) -> Decisions | None:
        """These decisions of the task over the core's own vertices, unless they allow a set that it lacks."""
        inner = Decisions(*(mask[self.vertices] for mask in decisions))
        is_same = np.array_equal(np.sort(self.originals(inner.is_taken)), np.flatnonzero(decisions.is_taken))
        return inner if is_same and inner.is_free.sum() == decisions.is_free.sum() else None

    def originals(self, vertices: Numbers) -> Indices:
        """The task's set for one of the core."""
        return np.append(self.taken, self.vertices[vertices])

    def solve(self, decisions: Decisions) -> tuple[Floats, Floats] | None:
        """The LP's point and its duals, or None if it is proved to have no point."""
        solution = self._lp.solve(decisions.is_taken, decisions.is_taken | decisions.is_free)
        self.work += solution.work
        if not solution.is_optimal:
            nothing = np.zeros(self.graph.vertex_count)
            if decisions.bound(*priced(nothing, self.rows, self._lp.ray())) < 0:
                return None
        return solution.x, solution.duals

    def add_cuts(self, x: Floats) -> bool:
        """Tell whether there were any."""
        before = self._finder.work
        found, sources = self._finder.separate(x, self._run)
        chosen = kernels.select_rows(found, x, _CUTS_PER_ROUND, MAX_COSINE)
        found = found.take(chosen)
        self._finder.reward(sources[chosen], found.violations(x).clip(0))
        self.rows, self.work = Rows.join([self.rows, found]), self.work + self._finder.work - before
        self._lp.add(found)
        return found.size > 0


def _restricted(rows: Rows, decisions: Decisions) -> Rows:
    """The rows over the free vertices, less those that can then never be broken."""
    is_free, amounts = decisions.is_free[rows.vertices], rows.coefficients
    rhs: Integers = rows.rhs - rows.sums(amounts * decisions.is_taken[rows.vertices])
    numbers = (np.cumsum(decisions.is_free) - 1).astype(np.int32)
    left = Rows(starts_of(is_free)[rows.starts], numbers[rows.vertices[is_free]], amounts[is_free], rhs)
    return left.take((rows.sums(amounts.clip(0) * is_free) > rhs) & (left.sizes > 0))
