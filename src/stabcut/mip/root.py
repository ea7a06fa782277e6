"""Finds the few cuts that move a model's LP bound most, on an LP of our own, and measures what they gain.

Cutting off one LP solution after another takes hundreds of rounds. So where the conflicts are what holds the
objective back, the other rows are priced into it with their duals. That leaves a weighted stable set
problem, whose cuts the loop of `bound` finds with no LP of the model. Then the duals are taken afresh.
"""

from typing import NamedTuple

import numpy as np

from stabcut import _tuning
from stabcut._arrays import Floats, Numbers
from stabcut._run import Run
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.rows import Rows
from stabcut.heuristics.incumbent import Incumbent
from stabcut.mip.conflicts import Conflicts, in_columns
from stabcut.mip.highs_lp import ModelLp, Relaxed
from stabcut.mip.linear import LinearModel
from stabcut.mip.points import ModelSeparator
from stabcut.relaxation.centre_loop import CentreLoop

_NOISE = 1e-7


class RootCuts(NamedTuple):
    """Cuts over columns, and the LP's minimum without and with them; None if `status` is not optimal.

    `pays` says that they close much of the gap that the conflicts cause, and leave a narrow one. `guess` is
    the best stable set met on the way, as a point, which may break the model's other rows.
    """

    status: str
    cuts: Rows
    before: float | None = None
    after: float | None = None
    pays: bool = False
    guess: Floats | None = None


def find_root_cuts(
    model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, run: Run, seed: int, is_picky: bool
) -> RootCuts:
    """If it `is_picky`, it gives up as soon as the cuts look unlikely to make a solver faster."""
    lp = ModelLp(model, run.stop)
    first = last = lp.solve()
    if first.status != "optimal":
        return RootCuts(first.status, Rows.join())
    priced = _PricedLoop(model, conflicts, separator, run, seed)
    useful, gain = Rows.join(), 0.0
    for _ in range(_tuning.ROOT_PASSES):
        is_priced = priced.applies(last)
        if is_picky and not is_priced:
            break
        cuts = priced.cuts(last) if is_priced else separator.separate(last.x, run, _tuning.CUTS_PER_PASS)
        # Where the priced cuts leave the LP's solution standing, it is cut off directly.
        if is_priced and not is_picky and not (cuts.violations(last.x) > _NOISE).any():
            cuts, is_priced = separator.separate(last.x, run, _tuning.CUTS_PER_PASS), False
        if not cuts.size:
            break
        lp.add(cuts)
        if (solution := lp.solve()).status != "optimal":
            break
        step, last = solution.objective - last.objective, solution
        gain += step
        is_useful = np.abs(last.duals[len(model.row_lower) :]) > 0
        useful = lp.cuts.take(is_useful)
        lp.keep(is_useful | (lp.cuts.violations(last.x) > -_NOISE))
        if priced.is_spent(last, step) if is_priced else step <= _tuning.ROOT_STALL * gain:
            break
        if is_picky and priced.gap > _tuning.HOPELESS_GAP * priced.bound:
            break
    if gain <= _NOISE * max(1, abs(first.objective)):
        return RootCuts("optimal", Rows.join(), first.objective, first.objective)
    closed = gain / (gain + priced.gap)
    pays = closed >= _tuning.WORTHWHILE_SHARE and priced.gap <= _tuning.NARROW_GAP * priced.bound
    return RootCuts("optimal", useful, first.objective, last.objective, pays, priced.guess)


class _PricedLoop:
    """`gap` is what is left between the `bound` and the best set of the last stable set problem."""

    def __init__(
        self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, run: Run, seed: int
    ) -> None:
        self._model, self._conflicts, self._separator = model, conflicts, separator
        self._run, self._seed = run, seed
        self._literals = np.flatnonzero(separator.has_conflict)
        self._work = _tuning.FIRST_PASS_WORK * len(self._literals)
        self._loop: CentreLoop | None = None
        self._finder: CutFinder | None = None
        self.gap, self.bound = np.inf, 0.0
        self.guess: Floats | None = None

    def applies(self, solution: Relaxed) -> bool:
        """Whether the objective wants most of the fractional literals, and only conflicts keep them out."""
        is_wanted = self._weights(solution) > _NOISE * np.abs(self._model.costs).max()
        is_wanted = is_wanted[self._separator.is_fractional(solution.x)]
        return self._separator.is_small and bool(2 * is_wanted.sum() > len(is_wanted))

    def cuts(self, solution: Relaxed) -> Rows:
        weights = self._weights(solution)
        loop = self._loop_for(weights)
        goal = loop.work + self._work
        while loop.work < goal and not (loop.has_converged or self._run.stop.reached):
            if loop.dual.bound <= loop.value * (1 + _NOISE):
                break
            loop.step()
        loop.incumbent.round(loop.x, _tuning.ROUNDING_SHARE * _tuning.PASS_GROWTH * self._work)
        self.gap, self.bound = max(0.0, loop.dual.bound - loop.value), loop.dual.bound
        is_true = weights > 0
        is_true[self._literals] = False
        is_true[self._literals[loop.incumbent.vertices]] = True
        self.guess = (is_true[::2] | (self._separator.has_conflict[1::2] & ~is_true[1::2])).astype(np.float64)
        return in_columns(loop.pool.rows.take(loop.pool.multipliers > 0), self._literals)

    def is_spent(self, solution: Relaxed, step: float) -> bool:
        """Whether another pass would take longer than it saves, after one that gained `step`."""
        if self._loop is not None:
            before, now = self._loop.graph.weights, self._weights(solution)[self._literals]
            # A pass with the wrong prices has solved another problem, and says nothing about this one.
            if np.abs(now - before).sum() > _tuning.PRICE_DRIFT * now.sum():
                return False
        self._work *= _tuning.PASS_GROWTH
        is_closed = self.gap <= _tuning.CLOSED_GAP * self.bound or step <= _tuning.PRICED_STALL * self.gap
        return is_closed or self._work > _tuning.PASS_WORK_PER_PAIR * len(self._literals) ** 2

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
        finder = self._finder = self._finder or CutFinder(
            graph, max_support=_tuning.MIP_SUPPORT, seed=self._seed
        )
        incumbent = Incumbent(graph, finder.adjacency, self._seed, self._run.stop)
        self._loop = loop = CentreLoop(graph, finder, incumbent, self._run, solves_lp=False)
        if earlier is None:
            loop.start()
        else:
            loop.resume(earlier)
        return loop
