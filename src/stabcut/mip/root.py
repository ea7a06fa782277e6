"""Finds the few cuts that move a model's LP bound most, on an LP of our own, and measures what they gain.

Cutting off one LP solution after another takes hundreds of rounds. So where the conflicts are what holds the
objective back, the other rows are priced into it with their duals. That leaves a weighted stable set
problem, whose cuts the loop of `bound` finds with no LP of the model. Then the duals are taken afresh.
"""

import math
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Numbers
from stabcut._run import Run
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.rows import Rows
from stabcut.heuristics.incumbent import Incumbent
from stabcut.mip.conflicts import Conflicts, in_columns
from stabcut.mip.highs_lp import ModelLp, Relaxed
from stabcut.mip.linear import LinearModel
from stabcut.mip.points import LARGEST_CUT, ModelSeparator
from stabcut.relaxation.centre_loop import CentreLoop

# An LP's own tolerance: anything smaller is no gain and no violation.
_NOISE = 1e-7
# The cuts come in passes. One that gains less than this share of all gains so far is the last.
_PASSES, _CUTS_PER_PASS, _STALL = 20, 200, 0.02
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
# A first pass that leaves this share of the bound as its gap is on a graph where no later one narrows it.
_HOPELESS_GAP = 0.12

NO_CUT = "no cut was found that moves the LP bound"
_LP_FAILURES = {
    "infeasible": "the model's LP is infeasible",
    "unbounded": "the LP of the model's linear rows is unbounded",
    "refused": "our LP solver does not take the model's coefficients",
    "unknown": "our LP solver failed on the model's LP",
}


class GapLimit(NamedTuple):
    """A solver stops at either gap. `incumbent` is the value of its best solution, as one to minimise."""

    relative: float = 0.0
    absolute: float = 0.0
    incumbent: float = math.inf

    def at(self, objective: float) -> float:
        return max(self.absolute, self.relative * abs(objective))


class RootCuts(NamedTuple):
    """Cuts over columns, and the LP's minimum without and with them; None if `status` is not optimal.

    `doubt` says why they may not pay, and is empty if they close much of the gap that the conflicts cause,
    and leave a narrow one. They are `enough` if what they leave is within the solver's gap limit. `guess`
    is the best stable set met on the way, as a point, which may break the model's other rows.
    """

    status: str
    doubt: str
    cuts: Rows = Rows.join()
    before: float | None = None
    after: float | None = None
    enough: bool = False
    guess: Floats | None = None


class RootSearch:
    """`best` holds at all times, so that another thread can take it without waiting for the search's end."""

    def __init__(self, run: Run, seed: int) -> None:
        self._run, self._seed = run, seed
        self.best = RootCuts("unknown", _LP_FAILURES["unknown"])

    def search(
        self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, limit: GapLimit | None
    ) -> None:
        """For a solver, which has a `limit`, give up as soon as the cuts look unlikely to make it faster."""
        run, is_picky, limit = self._run, limit is not None, limit or GapLimit()
        lp = ModelLp(model, run.stop)
        first = last = lp.solve()
        if first.status != "optimal":
            self.best = RootCuts(first.status, _LP_FAILURES[first.status])
            return
        self.best = RootCuts("optimal", NO_CUT, before=first.objective, after=first.objective)
        priced = _PricedLoop(model, conflicts, separator, run, self._seed)
        for _ in range(_PASSES):
            is_priced, allowed = priced.applies(last), limit.at(last.objective)
            if is_picky and not is_priced and not self.best.cuts.size:
                self.best = self.best._replace(doubt="the conflicts are not what holds the objective back")
            if run.stop.reached or (is_picky and not is_priced):
                break
            cuts = priced.cuts(last, allowed) if is_priced else Rows.join()
            # Where the priced cuts leave the LP's solution standing, it is cut off directly.
            if not is_picky and not (cuts.violations(last.x) > _NOISE).any():
                cuts, is_priced = separator.separate(last.x, run, _CUTS_PER_PASS), False
            if not cuts.size:
                break
            lp.add(cuts)
            if (solution := lp.solve()).status != "optimal":
                self.best = self.best._replace(doubt=self.best.doubt and _LP_FAILURES[solution.status])
                break
            step, gain, last = (
                solution.objective - last.objective,
                solution.objective - first.objective,
                solution,
            )
            is_useful = np.abs(last.duals[len(model.row_lower) :]) > 0
            if gain > _NOISE * max(1, abs(first.objective)):
                useful = lp.cuts.take(is_useful)
                self.best = RootCuts("optimal", priced.doubt(gain), useful, first.objective, last.objective)
            is_enough = min(priced.gap, limit.incumbent - last.objective) < allowed
            self.best = self.best._replace(enough=is_enough, guess=priced.guess)
            if is_enough or (priced.is_spent(last, step) if is_priced else step <= _STALL * gain):
                break
            if is_picky and priced.gap > _HOPELESS_GAP * priced.bound:
                break
            lp.keep(is_useful | (lp.cuts.violations(last.x) > -_NOISE))


class _PricedLoop:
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
        is_wanted = self._weights(solution) > _NOISE * np.abs(self._model.costs).max()
        is_wanted = is_wanted[self._separator.is_fractional(solution.x)]
        return self._separator.is_small and bool(2 * is_wanted.sum() > len(is_wanted))

    def cuts(self, solution: Relaxed, allowed: float) -> Rows:
        """Do one pass, or as much of it as brings the gap within the `allowed` one."""
        weights = self._weights(solution)
        loop = self._loop_for(weights)
        goal = loop.work + self._work
        while loop.work < goal and not (loop.has_converged or self._run.stop.reached):
            if loop.dual.bound <= loop.value * (1 + _NOISE):
                break
            loop.step()
            if loop.dual.bound < loop.value + allowed:
                break
        loop.incumbent.round(loop.x, _ROUNDING_SHARE * _PASS_GROWTH * self._work)
        self.gap, self.bound = max(0.0, loop.dual.bound - loop.value), loop.dual.bound
        is_true = weights > 0
        is_true[self._literals] = False
        is_true[self._literals[loop.incumbent.vertices]] = True
        self.guess = (is_true[::2] | (self._separator.has_conflict[1::2] & ~is_true[1::2])).astype(np.float64)
        return in_columns(loop.pool.rows.take(loop.pool.multipliers > 0), self._literals)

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
