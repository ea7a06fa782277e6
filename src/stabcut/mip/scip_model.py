"""From a PySCIPOpt model to our arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from stabcut._arrays import starts_of
from stabcut.mip.linear import LinearModel, bounds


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
    for row in model.getConss(transformed=False):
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


def sign_of(model: Any) -> int:
    return -1 if model.getObjectiveSense() == "maximize" else 1
