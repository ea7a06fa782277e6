"""Finds the few cuts that move a model's LP bound most, on an LP of our own, and measures what they gain.

Cutting off one LP solution after another takes hundreds of rounds. So where the conflicts are what holds the
objective back, the other rows are priced into it with their duals. That leaves a weighted stable set
problem, whose cuts the loop of `bound` finds with no LP of the model. Then the duals are taken afresh.
"""

import math
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats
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
    solution is below the `bound`. A `cover` holds cliques that can replace all rows of two literals.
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


class RootSearch:
    """`best` holds at all times, so that another thread can take it without waiting for the search's end."""

    def __init__(self, run: Run, seed: int, wants_solution: bool = True) -> None:
        self._run, self._seed, self._wants_solution = run, seed, wants_solution
        self.best = RootCuts("unknown", _LP_FAILURES["unknown"])

    def search(
        self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, trial: Trial | None
    ) -> None:
        """For a solver, which has a `trial`, give up as soon as the cuts look unlikely to make it faster."""
        run, is_picky, limit = self._run, trial is not None, trial.limit if trial else GapLimit()
        lp = ModelLp(model, run.stop)
        first = last = lp.solve(trial.pivots if trial else np.inf)
        if first.status != "optimal":
            self.best = RootCuts(first.status, _LP_FAILURES[first.status])
            return
        self.best = RootCuts("optimal", NO_CUT, before=first.objective, after=first.objective)
        if is_picky and not separator.is_fractional(first.x).any():
            point = np.where(model.is_integer, np.round(first.x), first.x)
            self.best = RootCuts(
                "optimal", NONE_FRACTIONAL, enough=True, guess=point, bound=lp.safe_bound(first)
            )
            return
        priced = PricedLoop(model, conflicts, separator, run, self._seed)
        switched = Rows.join() if is_picky else switched_bounds(model, conflicts)
        is_all_binary = (model.is_binary | (model.lower == model.upper)).all()
        for _ in range(_PASSES):
            is_priced, allowed = priced.applies(last), limit.at(last.objective)
            if is_picky and not is_priced and not self.best.cuts.size:
                self.best = self.best._replace(doubt="the conflicts are not what holds the objective back")
            if run.stop.reached or (is_picky and not is_priced):
                break
            cuts = priced.cuts(last, allowed, trial.work if trial else np.inf) if is_priced else Rows.join()
            # Where the priced cuts leave the LP's solution standing, it is cut off directly.
            if not is_picky and not (cuts.violations(last.x) > NOISE).any():
                cuts, is_priced = separator.separate(last.x, run, _CUTS_PER_PASS), False
            if is_any_violated(switched, last.x):
                cuts, is_priced = Rows.join([cuts, switched]), False
            guess = priced.guess if is_all_binary else None
            if not lp.add(cuts):
                self.best = self.best._replace(enough=priced.gap < allowed, guess=guess)
                break
            if (solution := lp.solve()).status != "optimal":
                self.best = self.best._replace(doubt=self.best.doubt and _LP_FAILURES[solution.status])
                break
            step, gain, last = (
                solution.objective - last.objective,
                solution.objective - first.objective,
                solution,
            )
            priced.measure(last, limit.incumbent - last.objective)
            is_useful = np.abs(last.duals[len(model.row_lower) :]) > 0
            if gain > NOISE * max(1, abs(first.objective)):
                useful = lp.cuts.take(is_useful)
                ends = first.objective, last.objective
                self.best = RootCuts("optimal", priced.doubt(gain), useful, *ends, bound=lp.safe_bound(last))
            is_enough = priced.gap < allowed
            self.best = self.best._replace(enough=is_enough, guess=guess)
            if is_enough or (priced.is_spent(last, step, is_picky) if is_priced else step <= _STALL * gain):
                break
            if trial and not trial.goes_on(step, priced.gap, priced.bound):
                break
            lp.keep(is_useful | (lp.cuts.violations(last.x) > -NOISE))
        if is_picky and not self.best.doubt:
            self.best = self.best._replace(cover=priced.cover())
        if self._wants_solution and not self.best.doubt and not self.best.enough:
            self._repair(model, priced, last, limit)

    def look_again(
        self, model: LinearModel, separator: ModelSeparator, pivots: float, incumbent: float
    ) -> None:
        """Cut off one LP solution after another, within so many pivots, and measure that by the incumbent."""
        lp = ModelLp(model, self._run.stop)
        first = last = lp.solve(pivots)
        bounds = [first.objective]
        while last.status == "optimal" and lp.add(separator.separate(last.x, self._run, _CUTS_PER_PASS)):
            last = lp.solve(pivots - lp.pivots)
            bounds.append(last.objective)
            gain = last.objective - first.objective
            has_stalled = (
                len(bounds) > _IDLE_PASSES and bounds[-1] - bounds[-1 - _IDLE_PASSES] <= _STALL * gain
            )
            if last.status != "optimal" or has_stalled or len(bounds) > _PASSES:
                break
            doubt = TOO_LITTLE if gain <= WORTHWHILE_SHARE * (incumbent - first.objective) else ""
            useful = lp.cuts.take(np.abs(last.duals[len(model.row_lower) :]) > 0)
            self.best = RootCuts("optimal", doubt, useful, first.objective, last.objective)

    def _repair(self, model: LinearModel, priced: PricedLoop, last: Relaxed, limit: GapLimit) -> None:
        """Price, search and repair; then search again, around the solution and the centre."""
        repair, guess = Repair(model, self.best.cuts, self._run.stop), priced.searched(last)
        count = min(max(int(_REPAIR_SHARE * len(guess)), _LEAST_REPAIR), _MOST_REPAIR)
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
