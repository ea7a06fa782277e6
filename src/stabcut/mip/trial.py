"""How much work the search for cuts may take from a solver: a little at first, and more while it gains.

Work is counted as the kernels count it, so a run can be repeated. A second is some 300 million to a billion.
"""

import math

import numpy as np

from stabcut._arrays import Floats
from stabcut.mip.linear import GapLimit, LinearModel
from stabcut.mip.points import NOISE, ModelSeparator
from stabcut.relaxation.lp import estimated_work

# Any model can spare this much for our LP, and again for a first pass: each under a tenth of a second.
_FIRST_WORK = 40_000_000
# Building the conflict graph and a first cover of it takes about this much for each pair.
_WORK_PER_PAIR = 150
# A pass that gains earns the next one this many times its work.
_GROWTH = 4
# A pass that leaves this share of the bound as its gap, and has closed less than it leaves, is on a graph
# where no later one narrows it.
_HOPELESS_GAP = 0.12


class Trial:
    """`work` is what the next pass may take. `limit` is the gap at which the solver stops.

    If the objective by itself wants the literals that are fractional in the solver's point `x`, the conflicts
    are already seen to hold it back. Then the first LP and pass take what their size asks.
    """

    def __init__(self, model: LinearModel, separator: ModelSeparator, x: Floats, limit: GapLimit) -> None:
        gains = np.column_stack([-model.costs, model.costs]).ravel()
        is_promising = separator.is_held_back(gains, x, np.abs(model.costs).max())
        self.limit, self.work = limit, math.inf if is_promising else _FIRST_WORK
        set_up = estimated_work(0, len(model.values))
        self.pivots = (self.work - set_up) / (estimated_work(1, len(model.values)) - set_up)
        self.excuse = ""
        if is_promising and not separator.is_small:
            self.excuse = "the conflict graph is too large to build"
        # An LP takes about a pivot for each variable that ends between its bounds.
        elif self.pivots < separator.is_fractional(x).sum() or _WORK_PER_PAIR * separator.pairs > self.work:
            self.excuse = (
                "the objective does not press on the conflicts, and a closer look would take too long"
            )

    def goes_on(self, step: float, gap: float, bound: float) -> bool:
        """Whether a pass that moved the LP's bound by `step`, and left this gap, has earned another."""
        self.work *= _GROWTH
        return step > NOISE * bound and (gap <= _HOPELESS_GAP * bound or step >= gap)
