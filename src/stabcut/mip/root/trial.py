"""How much work the search for cuts may take from a solver: a little at first, and more while it gains.

Work is counted as the kernels count it, so a run can be repeated. A second is some 300 million to a billion.
"""

import math
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats
from stabcut.cuts.relaxation.lp import estimated_work
from stabcut.mip.analysis.conflicts import Conflicts
from stabcut.mip.analysis.linear import GapLimit, LinearModel
from stabcut.mip.root.points import NOISE, ModelSeparator

# Building the conflict graph and a first cover of it takes about this much for each pair.
_WORK_PER_PAIR = 150
# A pass that gains earns the next one this many times its work.
_GROWTH = 4
# A pass that leaves this share of the bound as its gap, and has closed less than it leaves, is on a graph
# where no later one narrows it.
_HOPELESS_GAP = 0.12


class TrialBudget(NamedTuple):
    """Any model can spare the `first_work` for our LP, and again for a first pass: each under a tenth of a
    second.

    An LP and a pass of cuts take up to five pivots for each fractional variable. A second look gets this
    `share` of the solver's pivots, so it has to wait for so many `pivots_per_literal`.
    """

    first_work: int = 40_000_000
    share: float = 0.1
    pivots_per_literal: float = 50


class Trial:
    """`work` is what the next pass may take. `limit` is the gap at which the solver stops.

    If the objective by itself wants the literals that are fractional in the solver's point `x`, the conflicts
    are already seen to hold it back. Then the first LP and pass take what their size asks. Any other
    model may earn a `second_look` once the solver has made so many pivots.
    """

    budget = TrialBudget()

    def __init__(
        self, model: LinearModel, conflicts: Conflicts, separator: ModelSeparator, x: Floats, limit: GapLimit
    ) -> None:
        scale = np.abs(model.costs).max()
        is_promising = separator.is_held_back(model.gains, x, scale)
        self.limit, self.work = limit, math.inf if is_promising else self.budget.first_work
        set_up = estimated_work(0, len(model.values))
        self.pivots = (self.work - set_up) / (estimated_work(1, len(model.values)) - set_up)
        self.excuse = ""
        # At an LP's own prices, a fractional literal gains just what its packing rows charge for it.
        is_free_row = (conflicts.is_packing_above | conflicts.is_packing_below) & (
            model.row_lower < model.row_upper
        )
        is_in_free_row = np.zeros(len(model.costs))
        is_in_free_row[model.columns[(is_free_row | conflicts.is_link)[model.entry_rows]]] = 1
        may_gain = is_promising or separator.is_held_back(is_in_free_row.repeat(2), x, 1)
        fractional = separator.is_fractional(x).sum()
        self.second_look = (
            self.budget.pivots_per_literal * fractional if may_gain and not is_promising else math.inf
        )
        if not may_gain:
            self.excuse = "the objective does not press on the conflicts"
        # An LP takes about a pivot for each variable that ends between its bounds.
        elif (
            self.pivots < fractional
            or _WORK_PER_PAIR * min(separator.pairs, separator.most_pairs) > self.work
        ):
            self.excuse = (
                "the objective does not press on the conflicts, and a closer look would take too long"
            )

    def goes_on(self, step: float, gap: float, bound: float) -> bool:
        """Whether a pass that moved the LP's bound by `step`, and left this gap, has earned another."""
        self.work *= _GROWTH
        return step > NOISE * bound and (gap <= _HOPELESS_GAP * bound or step >= gap)
