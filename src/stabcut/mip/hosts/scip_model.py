"""From a PySCIPOpt model to our arrays."""

import gc
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from stabcut._arrays import Floats, starts_of
from stabcut._native import kernels
from stabcut.mip.analysis.linear import LinearModel, NamedModel, bounds
from stabcut.runtime.waiting import Stopped

# Reading this many rows takes a few milliseconds, beside which a look at the clock costs nothing.
_ROWS_PER_LOOK = 256


def variables_of(model: Any, transformed: bool = False) -> list[Any]:
    return _in_one_go(lambda: model.getVars(transformed=transformed))


def rows_of(model: Any, transformed: bool = False) -> list[Any]:
    return _in_one_go(lambda: model.getConss(transformed=transformed))


def _in_one_go(listing: Callable[[], list[Any]]) -> list[Any]:
    """PySCIPOpt wraps all variables or rows in one call, during which no signal is heard. On a large model,
    Python's search for garbage among the new objects would make that several times as long."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        return listing()
    finally:
        if not gc.get_freeze_count():  # These two make all objects old ones, with no search.
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()


def linear_part(
    model: Any, variables: list[Any], on_row: Callable[[Any], None] = lambda row: None
) -> LinearModel:
    """The original problem's linear constraints, less those that a feasible solution may break.

    `on_row` is called with each one that is taken.
    """
    number_of = {variable.ptr(): number for number, variable in enumerate(variables)}
    columns: list[int] = []
    values: list[float] = []
    lengths, sides = [], []
    for row in rows_of(model):
        if not row.isLinearType() or not row.isChecked() or row.isLocal() or row.isModifiable():
            continue
        # A negated variable has no number, and its row is left out.
        numbers = [number_of.get(variable.ptr(), -1) for variable in model.getConsVars(row)]
        if -1 not in numbers:
            on_row(row)
            columns += numbers
            values += model.getConsVals(row)
            lengths.append(len(numbers))
            sides.append((model.getLhs(row), model.getRhs(row)))
    row_lower, row_upper = bounds(sides).reshape(-1, 2).T
    sign = sign_of(model)
    return LinearModel(
        costs=sign * np.array([variable.getObj() for variable in variables], dtype=np.float64),
        offset=sign * model.getObjoffset(),
        lower=bounds([variable.getLbOriginal() for variable in variables]),
        upper=bounds([variable.getUbOriginal() for variable in variables]),
        is_integer=np.array(
            [variable.vtype() in ("BINARY", "INTEGER") for variable in variables], dtype=bool
        ),
        starts=starts_of(np.array(lengths, dtype=np.int64)),
        columns=np.array(columns, dtype=np.int32),
        values=np.array(values, dtype=np.float64),
        row_lower=row_lower,
        row_upper=row_upper,
    ).merged()


def linear_part_in_time(
    model: Any, variables: list[Any], stop: kernels.Stop, is_called_off: Callable[[], bool] = lambda: False
) -> LinearModel:
    """As `linear_part`, but it raises `Stopped` at the stop, which `is_called_off` interrupts."""
    counter = itertools.count()

    def look_at_clock(_: object) -> None:
        if next(counter) % _ROWS_PER_LOOK == 0:
            if not stop.reached and is_called_off():
                stop.interrupt()
            if stop.reached:
                raise Stopped

    return linear_part(model, variables, look_at_clock)


def model_of(named: NamedModel) -> tuple[Any, list[Any]]:
    """A PySCIPOpt model with these arrays, and its variables in their order."""
    import pyscipopt

    def ends(lower: float, upper: float) -> list[float | None]:
        return [end if math.isfinite(end) else None for end in (lower, upper)]

    model, linear, sign = pyscipopt.Model(), named.linear, named.sign
    model.hideOutput()
    kinds = np.where(
        linear.is_binary & (linear.lower == 0) & (linear.upper == 1),
        "B",
        np.where(linear.is_integer, "I", "C"),
    )
    columns = zip(
        kinds.tolist(),
        linear.lower.tolist(),
        linear.upper.tolist(),
        (sign * linear.costs).tolist(),
        strict=True,
    )
    variables = [
        model.addVar("", kind, *ends(lower, upper), obj=cost) for kind, lower, upper, cost in columns
    ]
    model.addObjoffset(sign * linear.offset)
    if sign < 0:
        model.setMaximize()
    starts, numbers, values = linear.starts.tolist(), linear.columns.tolist(), linear.values.tolist()
    for row, (lower, upper) in enumerate(
        zip(linear.row_lower.tolist(), linear.row_upper.tolist(), strict=True)
    ):
        terms = (values[entry] * variables[numbers[entry]] for entry in range(starts[row], starts[row + 1]))
        least, most = max(lower, -model.infinity()), min(upper, model.infinity())
        model.addCons(pyscipopt.ExprCons(pyscipopt.quicksum(terms), least, most))
    return model, variables


def may_be_graph(variables: list[Any]) -> bool:
    """A quick look, which saves a model with few binary variables the reading of its rows."""
    spans = ((each.vtype(), each.getUbOriginal() - each.getLbOriginal()) for each in variables)
    return 2 * sum(span == 0 or (kind != "CONTINUOUS" and span < 2) for kind, span in spans) >= len(variables)


def fixings(model: Any, variables: list[Any]) -> Floats | None:
    """The values of the integer variables that SCIP has fixed, and NaN. None if the objective has grown."""
    own = [model.getTransformedVar(variable) for variable in variables]
    known = {variable.ptr() for variable in own}
    # A variable that came after the transformation may have a cost that our bound leaves out.
    if any(each.ptr() not in known and each.getObj() for each in variables_of(model, transformed=True)):
        return None
    lower, upper = np.round([(each.getLbGlobal(), each.getUbGlobal()) for each in own]).T
    return np.where(lower == upper, lower, np.nan)


def is_whole(model: Any, linear: LinearModel) -> bool:
    """Whether the `linear_part` has left out no constraint."""
    return bool(len(linear.row_lower) == model.getNConss(transformed=False))


def sign_of(model: Any) -> int:
    return -1 if model.getObjectiveSense() == "maximize" else 1
