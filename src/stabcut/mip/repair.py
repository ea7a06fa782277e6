"""Solutions of a model with side constraints, from stable sets of its priced problem.

Such a set is nearly as good as the LP's bound, and breaks the other rows a little, or leaves them slack. So
HiGHS chooses anew the few variables on which it differs most from the LP's solution, and the rest is fixed.
"""

import math

import numpy as np

from stabcut._arrays import Floats
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.highs_lp import solve_part
from stabcut.mip.linear import LinearModel

# Values closer than this are the same, within an LP's noise.
_SAME = 1e-4
# A part that is not solved in so many nodes is as hard as the model, and better left to the user's solver.
_NODES = 30
# A part has at most so many binary variables, which take HiGHS a tenth of a second. 200 can take seconds.
_MOST_FREE = 90


class Repair:
    """`best` obeys the model's linear rows, and has the objective `value`."""

    def __init__(self, model: LinearModel, stop: kernels.Stop) -> None:
        self.best: Floats | None = None
        self.value = math.inf
        self._model, self._stop = model, stop

    def improve(self, guess: Floats, relaxed: Floats, cuts: Rows) -> bool:
        """Search between the guess, the LP's solution and the best solution. Tell whether that gained."""
        distances = np.abs(guess - relaxed) + (0 if self.best is None else np.abs(guess - self.best))
        is_free = ~self._model.is_binary
        distances[is_free] = 0
        farthest = np.argsort(-distances, kind="stable")[:_MOST_FREE]
        is_free[farthest[distances[farthest] > _SAME]] = True
        if np.count_nonzero(is_free & self._model.is_integer) > 2 * _MOST_FREE:
            return False
        lower, upper = (np.where(is_free, ends, guess) for ends in (self._model.lower, self._model.upper))
        x = solve_part(self._model._replace(lower=lower, upper=upper), cuts, _NODES, self._stop)
        if x is None or (value := float(self._model.costs @ x + self._model.offset)) >= self.value:
            return False
        self.best, self.value = x, value
        return True
