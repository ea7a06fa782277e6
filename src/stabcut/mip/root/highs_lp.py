"""Between HiGHS and our arrays, and the LP relaxation of a model on HiGHS."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np

from stabcut._arrays import Floats, Numbers, starts_of
from stabcut._native import kernels
from stabcut.cuts.relaxation.lp import add_rows, run_until
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.linear import LinearModel, NamedModel, SafeBound, bounds, filled_names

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
# The rounding error of a sum, as a share of its terms' sizes.
_ROUNDING = 1e-12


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

    A dual is negative at its row's upper side. `reduced` has the reduced costs.
    """

    status: str
    objective: float
    x: Floats
    duals: Floats
    reduced: Floats


class ModelLp:
    """The model's rows come first, and then the `cuts`. `pivots` counts those of all solves.

    HiGHS fixes its number of threads at a thread's first solve, so solve this only in a thread of our own.
    """

    def __init__(self, model: LinearModel, stop: kernels.Stop) -> None:
        self.cuts, self.pivots = Rows.join(), 0
        self._stop, self._row_count = stop, len(model.row_lower)
        self._highs, self._is_whole = _loaded(model)
        self._model, self._hashes = model, np.random.default_rng(0).random(len(model.costs))
        sums = np.bincount(model.entry_rows, model.values * self._hashes[model.columns], self._row_count)
        self._own_rows = np.append(sums + model.row_upper, -sums - model.row_lower)

    def add(self, cuts: Rows) -> int:
        """Add those that are no rows yet, and tell how many they are."""
        known = np.append(self._own_rows, self._hashed(self.cuts))
        cuts = cuts.take(~np.isin(self._hashed(cuts), known))
        add_rows(self._highs, cuts)
        self.cuts = Rows.join([self.cuts, cuts])
        return cuts.size

    def _hashed(self, cuts: Rows) -> Numbers:
        rows = np.repeat(np.arange(cuts.size), cuts.sizes)
        return np.bincount(rows, cuts.coefficients * self._hashes[cuts.vertices], cuts.size) + cuts.rhs

    def safe_bound(self, solution: Relaxed) -> SafeBound:
        """What these duals prove, whatever the LP solver's tolerances have let pass."""
        model, cuts = self._model, self.cuts
        lower = np.append(model.row_lower, np.full(cuts.size, -np.inf))
        sides = np.where(solution.duals < 0, np.append(model.row_upper, cuts.rhs), lower)
        duals, sides = (np.where(np.isfinite(sides), each, 0) for each in (solution.duals, sides))
        paid, count = duals[model.entry_rows] * model.values, len(model.costs)
        reduced = model.costs - np.bincount(model.columns, paid, count)
        reduced -= cuts.coverage(duals[self._row_count :], count)
        ends = np.where(reduced == 0, 0, np.where(reduced > 0, model.lower, model.upper))
        if not np.isfinite(ends).all():
            return SafeBound()
        terms = np.concatenate([duals * sides, reduced * ends, [model.offset]])
        sizes = np.concatenate([terms, paid * ends[model.columns], model.costs * ends])
        errors = _ROUNDING * (np.abs(model.costs) + np.bincount(model.columns, np.abs(paid), count))
        rises = np.sign(reduced) * np.maximum(np.abs(reduced) - errors, 0) * model.is_binary
        return SafeBound(math.fsum(terms) - _ROUNDING * float(np.abs(sizes).sum()), rises)

    def keep(self, is_kept: Numbers) -> None:
        """Drop the other cuts."""
        dropped = (self._row_count + np.flatnonzero(~is_kept)).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        self.cuts = self.cuts.take(is_kept)

    def solve(self, pivots: float = math.inf) -> Relaxed:
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", int(min(max(pivots, 0), highspy.kHighsIInf)))
        if self._is_whole:
            run_until(highs, self._stop)
            self.pivots += highs.getInfo().simplex_iteration_count
        solution = highs.getSolution()
        status = _STATUSES.get(highs.getModelStatus(), "unknown") if self._is_whole else "refused"
        arrays = map(np.array, (solution.col_value, solution.row_dual, solution.col_dual))
        return Relaxed(status, highs.getObjectiveValue(), *arrays)


def solve_part(model: LinearModel, start: Floats | None, nodes: int, stop: kernels.Stop) -> Floats | None:
    """The best solution of a small model in so many nodes. See `ModelLp` on threads."""
    highs, is_whole = _loaded(model)
    if not is_whole or stop.reached:
        return None
    integers = np.flatnonzero(model.is_integer).astype(np.int32)
    highs.changeColsIntegrality(
        len(integers), integers, np.full(len(integers), _Type.kInteger.value, np.uint8)
    )
    for name, value in (_PART_OPTIONS | {"mip_max_nodes": nodes, "time_limit": stop.remaining}).items():
        highs.setOptionValue(name, value)
    if start is not None:
        set_start(highs, start)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.reached))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    x = np.array(highs.getSolution().col_value)
    return np.where(model.is_integer, np.round(x), x)


def set_start(highs: Any, x: object) -> None:
    solution = highspy.HighsSolution()
    solution.col_value = x
    highs.setSolution(solution)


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
