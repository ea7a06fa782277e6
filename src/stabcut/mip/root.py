"""Finds the few cuts that move a model's LP bound most, on an LP of our own, and measures what they gain.

Cutting off one LP solution after another takes hundreds of rounds. So where the conflicts are what holds the
objective back, the other rows are priced into it with their duals. That leaves a weighted stable set
problem, whose cuts the loop of `bound` finds with no LP of the model. Then the duals are taken afresh.
"""

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats
from stabcut._run import Run
from stabcut.cuts.rows import Rows
from stabcut.mip.conflicts import Conflicts
from stabcut.mip.highs_lp import ModelLp, Relaxed
from stabcut.mip.linear import GapLimit, LinearModel
from stabcut.mip.points import NOISE, ModelSeparator
from stabcut.mip.priced import PricedLoop
from stabcut.mip.repair import Repair
from stabcut.mip.trial import Trial

# The cuts come in passes. One that gains less than this share of all gains so far is the last.
_PASSES, _CUTS_PER_PASS, _STALL = 20, 200, 0.02
# A third repair has seldom anything left to gain.
_REPAIRS = 2

NO_CUT = "no cut was found that moves the LP bound"
_LP_FAILURES = {
    "infeasible": "the model's LP is infeasible",
    "unbounded": "the LP of the model's linear rows is unbounded",
    "refused": "our LP solver does not take the model's coefficients",
    "slow": "the model's LP takes more work than the trial had",
    "unknown": "our LP solver failed on the model's LP",
}


class RootCuts(NamedTuple):
    """Cuts over columns, and the LP's minimum without and with them; None if `status` is not optimal.

    `doubt` says why they may not pay, and is empty if they close much of the gap that the conflicts cause,
    and leave a narrow one. They are `enough` if what they leave is within the solver's gap limit. `guess`
    is the best point met on the way. Unless it was repaired, it may break the model's other rows.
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
        priced = PricedLoop(model, conflicts, separator, run, self._seed)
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
            priced.measure(last, limit.incumbent - last.objective)
            is_useful = np.abs(last.duals[len(model.row_lower) :]) > 0
            if gain > NOISE * max(1, abs(first.objective)):
                useful = lp.cuts.take(is_useful)
                self.best = RootCuts("optimal", priced.doubt(gain), useful, first.objective, last.objective)
            is_enough = priced.gap < allowed
            self.best = self.best._replace(
                enough=is_enough, guess=priced.guess if model.is_binary.all() else None
            )
            if is_enough or (priced.is_spent(last, step) if is_priced else step <= _STALL * gain):
                break
            if trial and not trial.goes_on(step, priced.gap, priced.bound):
                break
            lp.keep(is_useful | (lp.cuts.violations(last.x) > -NOISE))
        if is_picky and not self.best.doubt and not self.best.enough:
            self._repair(model, priced, last, limit)

    def _repair(self, model: LinearModel, priced: PricedLoop, last: Relaxed, limit: GapLimit) -> None:
        """Price, search, repair, and search again for as long as that gains."""
        repair = Repair(model, self._run.stop)
        for _ in range(_REPAIRS):
            if not repair.improve(priced.searched(last), last.x, self.best.cuts):
                break
            self.best = self.best._replace(guess=repair.best)
            if repair.value - last.objective <= max(limit.at(repair.value), NOISE * abs(repair.value)):
                break
