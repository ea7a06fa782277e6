"""The stable set problem that is left of a model when its other rows are priced into the objective."""

import numpy as np

from stabcut._arrays import Floats, Numbers
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.rows import Rows
from stabcut.heuristics.incumbent import Incumbent
from stabcut.mip.conflicts import Conflicts, in_columns, literal_values
from stabcut.mip.highs_lp import Relaxed
from stabcut.mip.linear import LinearModel
from stabcut.mip.points import LARGEST_CUT, NOISE, ModelSeparator
from stabcut.relaxation.centre_loop import CentreLoop

# A first pass with priced rows takes this work for each literal, and each later one this much more.
_FIRST_PASS_WORK, _PASS_GROWTH = 1e5, 1.6
# The tree grows much faster than the model, so the longest pass grows with the square of the literals.
_PASS_WORK_PER_PAIR = 800
# Rounding gets this share of a pass's work, which finds a set good enough to measure the gap by.
_ROUNDING_SHARE = 0.1
# A pass with priced rows is the last if it gains less than this share of the gap that it leaves.
_PRICED_STALL = 0.1
# So is one that leaves only this share of the bound as its gap.
_CLOSED_GAP = 5e-4
# Prices have settled when a pass changes the weights by less than this share.
_PRICE_DRIFT = 0.05
# Cuts that close less of the gap than this slow the nodes by more than they shrink the tree. The gap is
# taken to a set found in haste, so they really close much more.
_WORTHWHILE_SHARE = 0.25
# An LP is a good guide for branching only when its gap is below this share of the bound.
_NARROW_GAP = 0.05
# The search for a set to repair takes this work for each literal.
_SEARCH_WORK = 2e4


class PricedLoop:
    """`gap` is what is left between the `bound` and the best set of the last stable set problem."""

    def __init__(
        self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, run: Run, seed: int
    ) -> None:
        self._model, self._conflicts, self._separator = model, conflicts, separator
        self._run, self._seed = run, seed
        self._literals = np.flatnonzero(separator.has_conflict)
        self._work = _FIRST_PASS_WORK * len(self._literals)
        self._loop: CentreLoop | None = None
        self._finder: CutFinder | None = None
        self.gap, self.bound = np.inf, 0.0
        self.guess: Floats | None = None

    def applies(self, solution: Relaxed) -> bool:
        """Whether the objective wants most of the fractional literals, and only conflicts keep them out."""
        separator, scale = self._separator, np.abs(self._model.costs).max()
        return separator.is_small and separator.is_held_back(self._weights(solution), solution.x, scale)

    def cuts(self, solution: Relaxed, allowed: float, most_work: float) -> Rows:
        """Do one pass, or as much of it as brings the gap within the `allowed` one."""
        weights = self._weights(solution)
        loop = self._loop_for(weights)
        work = min(self._work, most_work)
        goal = loop.work + work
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
            weights = self._weights(solution)[self._literals]
            bound = float(weights @ literal_values(solution.x)[self._literals])
            gap = bound - float(weights[self._loop.incumbent.vertices].sum())
            self.gap, self.bound = max(0.0, min(self.gap, gap, known_gap)), min(self.bound, bound)

    def searched(self, solution: Relaxed) -> Floats:
        """A good stable set at the prices of this LP solution, and near it, as a point of the model."""
        weights = self._weights(solution)
        loop, near = self._loop_for(weights), literal_values(solution.x)[self._literals]
        incumbent, work = loop.incumbent, int(_SEARCH_WORK * len(near))
        incumbent.round(near)
        self._seed += 1
        search = kernels.Repairs(loop.adjacency, incumbent.weights, self._seed)
        incumbent.offer(search.improve(incumbent.vertices, near, work, self._run.stop)[0])
        return self._point(weights, incumbent.vertices)

    def doubt(self, gain: float) -> str:
        """Why cuts that have gained this much may not pay, or nothing."""
        if gain < _WORTHWHILE_SHARE * (gain + self.gap):
            return "they would close too little of the gap"
        return "they would leave too wide a gap" if self.gap > _NARROW_GAP * self.bound else ""

    def is_spent(self, solution: Relaxed, step: float) -> bool:
        """Whether another pass would take longer than it saves, after one that gained `step`."""
        if self._loop is not None:
            before, now = self._loop.graph.weights, self._weights(solution)[self._literals]
            # A pass with the wrong prices has solved another problem, and says nothing about this one.
            if np.abs(now - before).sum() > _PRICE_DRIFT * now.sum():
                return False
        self._work *= _PASS_GROWTH
        is_closed = self.gap <= _CLOSED_GAP * self.bound or step <= _PRICED_STALL * self.gap
        return is_closed or self._work > _PASS_WORK_PER_PAIR * len(self._literals) ** 2

    def _point(self, weights: Numbers, vertices: Numbers) -> Floats:
        is_true = weights > 0
        is_true[self._literals] = False
        is_true[self._literals[vertices]] = True
        return (is_true[::2] | (self._separator.has_conflict[1::2] & ~is_true[1::2])).astype(np.float64)

    def _weights(self, solution: Relaxed) -> Numbers:
        """What each literal gains once the rows that are more than a clique have been paid for."""
        model, conflicts = self._model, self._conflicts
        duals = solution.duals[: len(model.row_lower)]
        is_clique = np.where(duals < 0, conflicts.is_packing_above, conflicts.is_packing_below)
        prices = np.where(is_clique & (model.row_lower < model.row_upper), 0, duals)
        gains = (
            np.bincount(model.columns, prices[model.entry_rows] * model.values, len(model.costs))
            - model.costs
        )
        return np.maximum(np.column_stack([gains, -gains]).ravel(), 0)

    def _loop_for(self, weights: Numbers) -> CentreLoop:
        earlier = self._loop
        if earlier is not None and np.array_equal(earlier.graph.weights, weights[self._literals]):
            return earlier
        graph = self._conflicts.graph(self._separator.has_conflict, weights)
        finder = self._finder = self._finder or CutFinder(graph, max_support=LARGEST_CUT, seed=self._seed)
        incumbent = Incumbent(graph, finder.adjacency, self._seed, self._run.stop)
        self._loop = loop = CentreLoop(graph, finder, incumbent, self._run, solves_lp=False)
        if earlier is None:
            loop.start()
        else:
            loop.resume(earlier)
        return loop
