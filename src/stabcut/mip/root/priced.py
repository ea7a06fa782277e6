"""The stable set problem that is left of a model when its other rows are priced into the objective."""

import math

import numpy as np

from stabcut._arrays import Floats, Mask, Numbers, dot
from stabcut._native import kernels
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.relaxation.centre_loop import CentreLoop, Settings
from stabcut.cuts.relaxation.state import Relaxation
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph
from stabcut.heuristics.incumbent import Incumbent
from stabcut.mip.analysis.conflicts import Conflicts, in_columns, literal_values
from stabcut.mip.analysis.linear import LinearModel
from stabcut.mip.root.highs_lp import Relaxed
from stabcut.mip.root.points import LARGEST_CUT, NOISE, ModelSeparator
from stabcut.runtime.run import Run

# A first pass with priced rows takes this work for each literal, and each later one this much more. With
# fewer literals than the last number it takes half, since the LP that then corrects the prices costs little.
_FIRST_PASS_WORK, _PASS_GROWTH, _FEW_LITERALS = 1e5, 1.6, 1000
# The tree grows much faster than the model, so the longest pass grows with the square of the literals.
_PASS_WORK_PER_PAIR = 800
# A pass of this share of the longest is short beside the tree that it may save.
_SMALL_PASS = 0.1
# Rounding gets this share of a pass's work, which finds a set good enough to measure the gap by.
_ROUNDING_SHARE = 0.1
# A pass with priced rows is the last if it gains less than this share of the gap that it leaves.
_PRICED_STALL = 0.1
# So is one that leaves only this share of the bound as its gap, or, while a solver waits, this share of
# one literal's weight.
_CLOSED_GAP, _CLOSED_LITERALS = 5e-4, 0.25
# Prices have settled when a pass changes the weights by less than this share.
_PRICE_DRIFT = 0.05
# Cuts that close less of the gap than this slow the nodes by more than they shrink the tree. The gap is
# taken to a set found in haste, so they really close much more.
WORTHWHILE_SHARE = 0.25
# An LP is a good guide for branching only when its gap is below this share of the bound.
_NARROW_GAP = 0.05
# The search for a set to repair takes this work for each literal.
_SEARCH_WORK = 2e4
# A literal that was left out comes in when the LP gives it this value, which few in one clique can have.
_ENTERING = 0.01
# From the model's own cliques, the centre settles within so many moves.
_FIRST_MOVES = 4
# A cover is worth taking the place of the model's pairs if it has this share of their entries.
_COVER_SHARE = 0.5

TOO_LITTLE = "they would close too little of the gap"


class PricedLoop:
    """`gap` is what is left between the `bound` and the best set of the last stable set problem.

    Where the cliques hold more than `most_pairs`, that problem has only the literals that the LP likes best.
    """

    def __init__(
        self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, run: Run, seed: int
    ) -> None:
        self._model, self._conflicts, self._separator = model, conflicts, separator
        self._run, self._seed = run, seed
        self._is_free = separator.has_conflict & (model.lower < model.upper).repeat(2)
        self._is_kept = np.zeros_like(self._is_free)
        self._literals = np.flatnonzero(self._is_kept)
        self._work = _FIRST_PASS_WORK / (2 if self._is_free.sum() < _FEW_LITERALS else 1)
        self._loop: CentreLoop | None = None
        self._finder: CutFinder | None = None
        self.gap, self.bound = np.inf, 0.0
        self.guess: Floats | None = None

    def applies(self, solution: Relaxed) -> bool:
        """Whether the objective wants the fractional literals, and only conflicts keep them out."""
        return self._separator.is_held_back(
            self._weights(solution), solution.x, np.abs(self._model.costs).max()
        )

    def cuts(self, solution: Relaxed, allowed: float, most_work: float) -> Rows:
        """Do one pass, or as much of it as brings the gap within the `allowed` one."""
        weights = self._weights(solution)
        loop = self._loop_for(weights, self._wanted(solution))
        work = min(self._work * len(self._literals), most_work)
        goal, values = loop.work + work, literal_values(solution.x)[self._literals]
        bound = dot(loop.graph.weights, values)
        if allowed > _CLOSED_GAP * bound:
            loop.incumbent.round(values, _ROUNDING_SHARE * work)
            if bound - loop.value < allowed:
                self.gap, self.bound = max(0.0, bound - loop.value), bound
                self.guess = self._point(weights, loop.incumbent.vertices)
                return Rows.join()
        while loop.work < goal and not (loop.has_converged or self._run.stop.reached):
            if loop.dual.bound <= loop.value * (1 + NOISE):
                break
            loop.step()
            if loop.dual.bound < loop.value + allowed:
                break
        loop.incumbent.round(loop.x, _ROUNDING_SHARE * _PASS_GROWTH * work)
        self.gap, self.bound = max(0.0, loop.dual.bound - loop.value), loop.dual.bound
        self.guess = self._point(weights, loop.incumbent.vertices)
        return in_columns(loop.pool.rows.take(loop.pool.multipliers > 0), self._literals)

    def measure(self, solution: Relaxed, known_gap: float) -> None:
        """Narrow the gap by what the LP with our cuts shows, and by the gap to a solution of the model.

        An LP's solution also solves the LP of the problem that its duals price, so it gives that one's bound.
        """
        if self._loop is not None:
            weights = self._weights(solution) * self._is_free
            bound = dot(weights, literal_values(solution.x))
            gap = bound - float(weights[self._literals[self._loop.incumbent.vertices]].sum())
            if self._is_too_narrow(solution):
                self.gap = self.bound = np.inf
            self.gap, self.bound = max(0.0, min(self.gap, gap, known_gap)), min(self.bound, bound)

    def searched(self, solution: Relaxed) -> Floats:
        """A good stable set at the prices of this LP solution, and near it, as a point of the model."""
        weights = self._weights(solution)
        loop = self._loop_for(weights, self._is_kept)
        near = literal_values(solution.x)[self._literals]
        incumbent, work = loop.incumbent, int(_SEARCH_WORK * len(near))
        incumbent.round(near)
        self._seed += 1
        search = kernels.Repairs(loop.adjacency, incumbent.weights, self._seed)
        incumbent.offer(search.improve(incumbent.vertices, near, work, self._run.stop)[0])
        return self._point(weights, incumbent.vertices)

    def cover(self) -> Rows:
        """Cliques that imply all conflicts, if the model has mostly pairs and these are far fewer entries."""
        cliques, loop = self._conflicts.cliques, self._loop
        if loop is None or not _are_mostly_pairs(cliques) or (self._is_kept != self._is_free).any():
            return Rows.join()
        cover = Rows(*kernels.cover_edges(loop.adjacency, kernels.MAX_SEARCH_VERTICES, self._run.stop))
        is_short = len(cover.vertices) <= _COVER_SHARE * len(cliques.vertices) and not self._run.stop.reached
        return in_columns(cover, self._literals) if is_short else Rows.join()

    def centre(self) -> Floats:
        """The loop's central point. It has some of each literal that any of the LP's best solutions has."""
        x = self._point(np.zeros(len(self._is_kept)), np.zeros(0, dtype=np.int64))
        if self._loop is not None:
            x[self._literals >> 1] = np.abs((self._literals & 1) - self._loop.centre)
        return x

    def doubt(self, gain: float) -> str:
        """Why cuts that have gained this much may not pay, or nothing."""
        if gain < WORTHWHILE_SHARE * (gain + self.gap):
            return TOO_LITTLE
        return "they would leave too wide a gap" if self.gap > _NARROW_GAP * self.bound else ""

    def is_spent(self, solution: Relaxed, step: float, is_hasty: bool) -> bool:
        """Whether another pass would take longer than it saves, after one that gained `step`."""
        if self._is_too_narrow(solution):
            return False
        if self._loop is not None:
            before, now = self._loop.graph.weights, self._weights(solution)[self._literals]
            # A pass with the wrong prices has solved another problem, and says nothing about this one.
            if np.abs(now - before).sum() > _PRICE_DRIFT * now.sum():
                return False
        self._work *= _PASS_GROWTH
        share = self._work / (_PASS_WORK_PER_PAIR * len(self._literals))
        size = len(self._loop.incumbent.vertices) if self._loop and is_hasty else np.inf
        closed_gap = self.bound * max(_CLOSED_GAP, _CLOSED_LITERALS / max(size, 1))
        # The gap is that of the pass's own prices, so one that has gained much may have left more to gain.
        is_closed = max(self.gap, step if share <= _SMALL_PASS else 0) <= closed_gap
        return is_closed or step <= _PRICED_STALL * self.gap or share > 1

    def _point(self, weights: Numbers, vertices: Numbers) -> Floats:
        is_true = (weights > 0) & ~self._separator.has_conflict
        is_true[self._literals[vertices]] = True
        is_one = is_true[::2] | (self._separator.has_conflict[1::2] & ~is_true[1::2])
        return np.where(self._model.lower == self._model.upper, self._model.lower, is_one)

    def _weights(self, solution: Relaxed) -> Numbers:
        """What each literal gains once the rows that are more than a clique have been paid for."""
        model, conflicts = self._model, self._conflicts
        duals = solution.duals[: len(model.row_lower)]
        is_clique = np.where(duals < 0, conflicts.is_packing_above, conflicts.is_packing_below)
        prices = np.where(is_clique & (model.row_lower < model.row_upper) | conflicts.is_link, 0, duals)
        gains = (
            np.bincount(model.columns, prices[model.entry_rows] * model.values, len(model.costs))
            - model.costs
        )
        return np.maximum(np.column_stack([gains, -gains]).ravel(), 0)

    def _is_too_narrow(self, solution: Relaxed) -> bool:
        """Whether the LP has moved to literals that the last pass left out."""
        return bool((self._wanted(solution) != self._is_kept).any())

    def _wanted(self, solution: Relaxed) -> Mask:
        values = literal_values(solution.x)
        if self._loop is not None:
            return self._is_kept | (self._is_free & (values > _ENTERING))
        merits = np.where(values > NOISE, values, -np.abs(solution.reduced).repeat(2))
        return self._conflicts.thinned(self._is_free, merits, self._separator.most_pairs)

    def _loop_for(self, weights: Numbers, is_kept: Mask) -> CentreLoop:
        earlier, literals = self._loop, self._literals
        self._is_kept, self._literals = is_kept, np.flatnonzero(is_kept)
        if earlier is not None and self._finder is not None and len(literals) == len(self._literals):
            if np.array_equal(earlier.graph.weights, weights[literals]):
                return earlier
            graph = Graph._from_adjacency(earlier.graph.indptr, earlier.graph.indices, weights[literals])
            loop = self._new_loop(graph, self._finder)
            loop.start(earlier.relaxation)
            loop.incumbent.offer(earlier.incumbent.vertices)
            loop.refine()
            return loop
        graph, cliques = self._conflicts.graph(is_kept, weights), self._conflicts.cliques.restricted(is_kept)
        loop = self._new_loop(graph, CutFinder(graph, max_support=LARGEST_CUT, seed=self._seed))
        # Rows of two literals are better replaced by the loop's own cover, and longer ones save it that.
        needs_cover, point = earlier is None and _are_mostly_pairs(cliques), np.zeros(graph.vertex_count)
        cliques = cliques.take(cliques.sizes > 2) if needs_cover or earlier is not None else cliques
        if earlier is not None:
            places = np.searchsorted(self._literals, literals).astype(np.int32)
            rows, multipliers, point[places] = earlier.relaxation
            loop.start(Relaxation(rows._replace(vertices=places[rows.vertices]), multipliers, point))
            loop.incumbent.offer(places[earlier.incumbent.vertices])
        loop.pool.add(cliques)
        if needs_cover:
            loop.start()
        for _ in range(0 if needs_cover else _FIRST_MOVES):
            loop.refine()
        return loop

    def _new_loop(self, graph: Graph, finder: CutFinder) -> CentreLoop:
        incumbent = Incumbent(graph, finder.adjacency, self._seed, self._run.stop)
        self._finder, self._loop = (
            finder,
            CentreLoop(graph, finder, incumbent, self._run, Settings(math.inf, math.inf)),
        )
        return self._loop


def _are_mostly_pairs(cliques: Rows) -> bool:
    return bool(4 * np.count_nonzero(cliques.sizes == 2) > len(cliques.vertices))
