"""Solutions of a model with side constraints, from stable sets of its priced problem.

Such a set is nearly as good as the LP's bound, and breaks the other rows a little, or leaves them slack. So
HiGHS chooses anew the few variables on which it differs most from the LP's solution, and the rest is fixed.
"""

import math

import numpy as np

from stabcut._arrays import Floats, Mask, dot, starts_of
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.linear import LinearModel
from stabcut.mip.root.highs_lp import solve_part

# Values closer than this are the same, within an LP's noise.
_SAME = 1e-4
# A part that is not solved in so many nodes is as hard as the model, and better left to the user's solver.
_NODES = 30
# A part has at most so many integer variables that are not binary, since their number cannot be chosen.
_MOST_INTEGERS = 100
# A row is obeyed within this, which is less than any solver's tolerance.
_TOLERANCE = 1e-9


class Repair:
    """`best` obeys the model's linear rows, and has the objective `value`."""

    def __init__(self, model: LinearModel, cuts: Rows, stop: kernels.Stop) -> None:
        self.best: Floats | None = None
        self.value = math.inf
        self._stop = stop
        self._model = model._replace(
            starts=np.append(model.starts, model.starts[-1] + cuts.starts[1:]),
            columns=np.append(model.columns, cuts.vertices),
            values=np.append(model.values, cuts.coefficients),
            row_lower=np.append(model.row_lower, np.full(cuts.size, -np.inf)),
            row_upper=np.append(model.row_upper, cuts.rhs),
        )

    def improve(self, point: Floats, distances: Floats, count: int) -> bool:
        """Choose anew up to `count` binary variables of the point, the most distant. Tell if that gained."""
        model = self._model
        is_free = ~model.is_binary & (model.lower < model.upper)
        if np.count_nonzero(is_free & model.is_integer) > _MOST_INTEGERS:
            return False
        distances = np.where(model.is_binary, distances, 0)
        farthest = np.argsort(-distances, kind="stable")[:count]
        is_free[farthest[distances[farthest] > _SAME]] = True
        x = np.where(is_free, 0, point)
        if (part := _part(model, is_free, x)) is None:
            return False
        if is_free.any():
            is_inside = self.best is not None and np.array_equal(self.best[~is_free], x[~is_free])
            start = self.best[is_free] if is_inside and self.best is not None else None
            if (chosen := solve_part(part, start, _NODES, self._stop)) is None:
                return False
            x[is_free] = chosen
        if (value := dot(model.costs, x) + model.offset) >= self.value:
            return False
        self.best, self.value = x, value
        return True


def _part(model: LinearModel, is_free: Mask, x: Floats) -> LinearModel | None:
    """The model of the free variables, which are 0 in `x`. None if the others break a row by themselves."""
    rows, count, stays = model.entry_rows, len(model.row_lower), is_free[model.columns]
    used = np.bincount(rows, model.values * x[model.columns], count)
    lower, upper = model.row_lower - used, model.row_upper - used
    lengths = np.bincount(rows[stays], minlength=count)
    if (np.maximum(lower, -upper)[lengths == 0] > _TOLERANCE).any():
        return None
    columns = (np.cumsum(is_free) - 1).astype(np.int32)[model.columns[stays]]
    of_columns = model.lower[is_free], model.upper[is_free], model.is_integer[is_free]
    matrix = starts_of(lengths[lengths > 0]), columns, model.values[stays]
    return LinearModel(model.costs[is_free], 0, *of_columns, *matrix, lower[lengths > 0], upper[lengths > 0])
