"""Finds the few cuts that move a model's LP bound most, on an LP of our own, and measures what they gain.

Cutting off one LP solution after another takes hundreds of rounds. So where the conflicts are what holds the
objective back, the other rows are priced into it with their duals. That leaves a weighted stable set
problem, whose cuts the loop of `bound` finds with no LP of the model. Then the duals are taken afresh.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Mask
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.conflicts import Conflicts
from stabcut.mip.analysis.linear import GapLimit, LinearModel, SafeBound
from stabcut.mip.analysis.switched import is_any_violated, switched_bounds
from stabcut.mip.root.highs_lp import ModelLp, Relaxed
from stabcut.mip.root.points import NOISE, NONE_FRACTIONAL, ModelSeparator
from stabcut.mip.root.priced import TOO_LITTLE, WORTHWHILE_SHARE, PricedLoop
from stabcut.mip.root.repair import Repair
from stabcut.mip.root.trial import Trial
from stabcut.runtime.run import Run

# The cuts come in passes. One that gains less than this share of all gains so far is the last.
_PASSES, _CUTS_PER_PASS, _STALL = 20, 200, 0.02
# An LP with many best solutions can hold its bound for a few passes of direct cuts.
_IDLE_PASSES = 4
# A repair chooses this share of the variables anew, since a larger model's tree costs more, within these
# limits. The least takes HiGHS a few hundredths of a second, and the most some tenths.
_REPAIR_SHARE, _LEAST_REPAIR, _MOST_REPAIR = 0.08, 40, 400
# After so many pivots of our LP, the solver should not wait for the last pass to get a solution.
_PIVOTS_OF_LONG_SEARCH = 5000
# An LP's objective is right within this much.
_LP_ERROR = 1e-4

NO_CUT = "no cut was found that moves the LP bound"
_LP_FAILURES = {
    "infeasible": "the model's LP is infeasible",
    "unbounded": "the LP of the model's linear rows is unbounded",
    "refused": "our LP solver does not take the model's coefficients",
    "slow": "the model's LP takes more work than the trial had",
    "unknown": "our LP solver failed on the model's LP",
}


class RootCuts(NamedTuple):
    """Cuts over columns, and the LP's minimum without and with them; infinite if that is unknown.

    `doubt` says why they may not pay, and is empty if they close much of the gap that the conflicts cause,
    and leave a narrow one. They are `enough` if what they leave is within the solver's gap limit. `guess`
    is the best point met on the way. Unless it was repaired, it may break the model's other rows. No
    solution is below the `bound`. A `cover` holds cliques that can replace all rows of two literals. The LP's
    solution `is_whole` if no variable in conflict is fractional.
    """

    status: str
    doubt: str
    cuts: Rows = Rows.join()
    before: float = -math.inf
    after: float = -math.inf
    enough: bool = False
    guess: Floats | None = None
    is_repaired: bool = False
    bound: SafeBound = SafeBound()
    cover: Rows = Rows.join()
    is_whole: bool = False


@dataclass
class _RootLp:
    """A model's LP with the cuts so far, and its solutions before the first cut and after the last."""

    model: LinearModel
    rows: ModelLp
    first: Relaxed
    last: Relaxed

    @property
    def gain(self) -> float:
        return self.last.objective - self.first.objective

    @property
    def is_useful(self) -> Mask:
        """The cuts that have a dual."""
        return np.asarray(np.abs(self.last.duals[len(self.model.row_lower) :]) > 0)

    def drop_idle_cuts(self) -> None:
        self.rows.keep(self.is_useful | (self.rows.cuts.violations(self.last.x) > -NOISE))


class RootSearch:
    """`best` holds at all times, so that another thread can take it without waiting for the search's end."""

    def __init__(
        self,
        run: Run,
        seed: int,
        wants_solution: bool = True,
        on_solution: Callable[[Floats], None] = lambda _: None,
    ) -> None:
        """`on_solution` hears of solutions while a long search for a solver goes on."""
        self._on_solution = on_solution
        self._run, self._seed, self._wants_solution = run, seed, wants_solution
        self.best = RootCuts("unknown", _LP_FAILURES["unknown"])

    def for_solver(
        self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, trial: Trial
    ) -> None:
        """Only priced cuts, and give up as soon as they look unlikely to make a running solver faster."""
        if (lp := self._first_lp(model, trial.pivots)) is None:
            return
        if not separator.is_fractional(lp.first.x).any():
            point, bound = (
                np.where(model.is_integer, np.round(lp.first.x), lp.first.x),
                lp.rows.safe_bound(lp.first),
            )
            self.best = RootCuts(
                "optimal", NONE_FRACTIONAL, enough=True, guess=point, bound=bound, is_whole=True
            )
            return
        priced = PricedLoop(model, conflicts, separator, self._run, self._seed)
        early = Repair(model, Rows.join(), self._run.stop)
        for _ in range(_PASSES):
            if not (applies := priced.applies(lp.last)) and not self.best.cuts.size:
                self.best = self.best._replace(doubt="the conflicts are not what holds the objective back")
            if self._run.stop.reached or not applies:
                break
            cuts = priced.cuts(lp.last, trial.limit.at(lp.last.objective), trial.work)
            if lp.rows.pivots > _PIVOTS_OF_LONG_SEARCH and (guess := priced.guess) is not None:
                has_gained = early.improve(guess, np.abs(guess - lp.last.x), _repair_count(guess))
                if has_gained and early.best is not None:
                    self._on_solution(early.best)
            step = self._pass(cuts, lp, priced, trial.limit)
            if (
                step is None
                or priced.is_spent(lp.last, step, True)
                or not trial.goes_on(step, priced.gap, priced.bound)
            ):
                break
            lp.drop_idle_cuts()
        if not self.best.doubt:
            self.best = self.best._replace(cover=priced.cover())
        self._repair(model, priced, lp.last, trial.limit)

    def for_rows(self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator) -> None:
        """All cuts that move the bound, as rows for a model that is solved later."""
        if (lp := self._first_lp(model, np.inf)) is None:
            return
        priced, limit = PricedLoop(model, conflicts, separator, self._run, self._seed), GapLimit()
        switched = switched_bounds(model, conflicts)
        for _ in range(_PASSES):
            is_priced, x = priced.applies(lp.last), lp.last.x
            if self._run.stop.reached:
                break
            cuts = priced.cuts(lp.last, limit.at(lp.last.objective), np.inf) if is_priced else Rows.join()
            # Where the priced cuts leave the LP's solution standing, it is cut off directly.
            if not (cuts.violations(x) > NOISE).any():
                cuts, is_priced = separator.separate(x, self._run, _CUTS_PER_PASS), False
            if is_any_violated(switched, x):
                cuts, is_priced = Rows.join([cuts, switched]), False
            step = self._pass(cuts, lp, priced, limit)
            if step is None or (
                priced.is_spent(lp.last, step, False) if is_priced else step <= _STALL * lp.gain
            ):
                break
            lp.drop_idle_cuts()
        self._repair(model, priced, lp.last, limit)

    def look_again(
        self, model: LinearModel, separator: ModelSeparator, pivots: float, incumbent: float
    ) -> None:
        """Cut off one LP solution after another, within so many pivots, and measure that by the incumbent."""
        if (lp := self._first_lp(model, pivots)) is None:
            return
        bounds = [lp.first.objective]
        while lp.rows.add(separator.separate(lp.last.x, self._run, _CUTS_PER_PASS)):
            lp.last = lp.rows.solve(pivots - lp.rows.pivots)
            bounds.append(lp.last.objective)
            has_stalled = (
                len(bounds) > _IDLE_PASSES and bounds[-1] - bounds[-1 - _IDLE_PASSES] <= _STALL * lp.gain
            )
            if lp.last.status != "optimal" or has_stalled or len(bounds) > _PASSES:
                break
            doubt = TOO_LITTLE if lp.gain <= WORTHWHILE_SHARE * (incumbent - bounds[0]) else ""
            self.best = RootCuts("optimal", doubt, lp.rows.cuts.take(lp.is_useful), bounds[0], bounds[-1])

    def _first_lp(self, model: LinearModel, pivots: float) -> _RootLp | None:
        rows = ModelLp(model, self._run.stop)
        if (first := rows.solve(pivots)).status != "optimal":
            self.best = RootCuts(first.status, _LP_FAILURES[first.status])
            return None
        self.best = RootCuts("optimal", NO_CUT, before=first.objective, after=first.objective)
        return _RootLp(model, rows, first, first)

    def _pass(self, cuts: Rows, lp: _RootLp, priced: PricedLoop, limit: GapLimit) -> float | None:
        """Add the cuts, and tell how far they move the bound. None if no further pass is of use."""
        model, before = lp.model, lp.last.objective
        guess = priced.guess if (model.is_binary | (model.lower == model.upper)).all() else None
        if has_new_cuts := lp.rows.add(cuts):
            if (solution := lp.rows.solve()).status != "optimal":
                self.best = self.best._replace(doubt=self.best.doubt and _LP_FAILURES[solution.status])
                return None
            lp.last = solution
            priced.measure(solution, limit.incumbent - solution.objective)
            if lp.gain > NOISE * max(1, abs(lp.first.objective)):
                useful, ends = lp.rows.cuts.take(lp.is_useful), (lp.first.objective, solution.objective)
                self.best = RootCuts(
                    "optimal", priced.doubt(lp.gain), useful, *ends, bound=lp.rows.safe_bound(solution)
                )
        self.best = self.best._replace(enough=priced.gap < limit.at(before), guess=guess)
        return lp.last.objective - before if has_new_cuts and not self.best.enough else None

    def _repair(self, model: LinearModel, priced: PricedLoop, last: Relaxed, limit: GapLimit) -> None:
        """Price, search and repair; then search again, around the solution and the centre."""
        if not self._wants_solution or self.best.doubt or self.best.enough:
            return
        repair, guess = Repair(model, self.best.cuts, self._run.stop), priced.searched(last)
        count = _repair_count(guess)
        if not repair.improve(guess, np.abs(guess - last.x), count) or repair.best is None:
            return
        self.best = self.best._replace(guess=repair.best, is_repaired=True)
        allowed = max(
            limit.at(repair.value), NOISE * abs(repair.value), model.objective_step * (1 - _LP_ERROR)
        )
        if repair.value - last.objective <= allowed or self._run.stop.reached:
            return
        distances = np.abs(repair.best - last.x) + np.abs(repair.best - priced.centre())
        if repair.improve(repair.best, distances, count):
            self.best = self.best._replace(guess=repair.best)


def _repair_count(guess: Floats) -> int:
    return min(max(int(_REPAIR_SHARE * len(guess)), _LEAST_REPAIR), _MOST_REPAIR)
