"""Between HiGHS and our arrays, and the LP relaxation of a model on HiGHS."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np

from stabcut._arrays import Floats, Numbers, starts_of
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.linear import LinearModel, NamedModel, bounds, filled_names
from stabcut.relaxation.lp import add_rows, run_until

_Type, _Status = highspy.HighsVarType, highspy.HighsModelStatus
_SEMIS = (_Type.kSemiContinuous, _Type.kSemiInteger)
_STATUSES = {
    _Status.kOptimal: "optimal",
    _Status.kInfeasible: "infeasible",
    _Status.kUnbounded: "unbounded",
    _Status.kIterationLimit: "slow",
}
# A part is searched for a good solution and no proof, so these of HiGHS's means only cost time.
_PART_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


def linear_part(lp: Any) -> LinearModel:
    """The arrays of a `HighsLp`."""
    types = list(lp.integrality_) or [_Type.kContinuous] * lp.num_col_
    is_semi = np.array([kind in _SEMIS for kind in types], dtype=bool)
    is_integer = np.array([kind in (_Type.kInteger, _Type.kSemiInteger) for kind in types], dtype=bool)
    matrix = lp.a_matrix_
    starts = np.array(matrix.start_ or [0], dtype=np.int64)
    minor, values = np.array(matrix.index_, dtype=np.int32), np.array(matrix.value_, dtype=np.float64)
    major = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
    minor, values = minor[: len(major)], values[: len(major)]
    rows, columns = (minor, major) if matrix.format_ == highspy.MatrixFormat.kColwise else (major, minor)
    order = np.lexsort((columns, rows))
    sign = sign_of(lp)
    model = LinearModel(
        costs=sign * np.array(lp.col_cost_, dtype=np.float64),
        offset=sign * lp.offset_,
        lower=bounds(lp.col_lower_),
        upper=bounds(lp.col_upper_),
        is_integer=is_integer,
        starts=starts_of(np.bincount(rows, minlength=lp.num_row_)),
        columns=columns[order],
        values=values[order],
        row_lower=bounds(lp.row_lower_),
        row_upper=bounds(lp.row_upper_),
    )
    return model.allowing_zero(is_semi)


def named_model(lp: Any) -> NamedModel:
    """A column without a name gets one."""
    columns = list(lp.col_names_) + [""] * (lp.num_col_ - len(lp.col_names_))
    columns = filled_names(columns, "column")
    rows = list(lp.row_names_) + [""] * (lp.num_row_ - len(lp.row_names_))
    facts = columns, lp.integrality_, bounds(lp.col_lower_).tolist(), bounds(lp.col_upper_).tolist()
    semis = {name: (lower, upper) for name, kind, lower, upper in zip(*facts, strict=False) if kind in _SEMIS}
    return NamedModel(linear_part(lp), sign_of(lp), columns, rows, semis)


def sign_of(lp: Any) -> int:
    """What turns the objective of a `HighsLp` into one to minimise, and back."""
    return -1 if lp.sense_ == highspy.ObjSense.kMaximize else 1


class Relaxed(NamedTuple):
    """`status` is optimal, infeasible, unbounded, slow, refused or unknown.

    A dual is negative at its row's upper side.
    """

    status: str
    objective: float
    x: Floats
    duals: Floats


class ModelLp:
    """The model's rows come first, and then the `cuts`.

    HiGHS fixes its number of threads at a thread's first solve, so solve this only in a thread of our own.
    """

    def __init__(self, model: LinearModel, stop: kernels.Stop) -> None:
        self.cuts = Rows.join()
        self._stop, self._row_count = stop, len(model.row_lower)
        self._highs, self._is_whole = _loaded(model)

    def add(self, cuts: Rows) -> None:
        add_rows(self._highs, cuts)
        self.cuts = Rows.join([self.cuts, cuts])

    def keep(self, is_kept: Numbers) -> None:
        """Drop the other cuts."""
        dropped = (self._row_count + np.flatnonzero(~is_kept)).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        self.cuts = self.cuts.take(is_kept)

    def solve(self, pivots: float = math.inf) -> Relaxed:
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", int(min(pivots, highspy.kHighsIInf)))
        if self._is_whole:
            run_until(highs, self._stop)
        solution = highs.getSolution()
        status = _STATUSES.get(highs.getModelStatus(), "unknown") if self._is_whole else "refused"
        return Relaxed(
            status, highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
        )


def solve_part(model: LinearModel, cuts: Rows, nodes: int, stop: kernels.Stop) -> Floats | None:
    """The best solution in so many nodes, of a model with most variables fixed. See `ModelLp` on threads."""
    highs, is_whole = _loaded(model)
    if not is_whole or stop.reached:
        return None
    add_rows(highs, cuts)
    integers = np.flatnonzero(model.is_integer).astype(np.int32)
    highs.changeColsIntegrality(
        len(integers), integers, np.full(len(integers), _Type.kInteger.value, np.uint8)
    )
    for name, value in (_PART_OPTIONS | {"mip_max_nodes": nodes, "time_limit": stop.remaining}).items():
        highs.setOptionValue(name, value)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.reached))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    x = np.array(highs.getSolution().col_value)
    return np.where(model.is_integer, np.round(x), x)


def _loaded(model: LinearModel) -> tuple[Any, bool]:
    """HiGHS with the model's LP, and whether it took all rows."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    count = len(model.costs)
    highs.addVars(count, model.lower, model.upper)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), model.costs)
    highs.changeObjectiveOffset(model.offset)
    matrix = len(model.values), model.starts[:-1].astype(np.int32), model.columns, model.values
    added = highs.addRows(len(model.row_lower), model.row_lower, model.row_upper, *matrix)
    return highs, added != highspy.HighsStatus.kError
