"""Writes a linear model as MPS or LP, in spellings that SCIP, HiGHS, Gurobi and CBC all read alike.

The solvers' own writers do not: they leave bounds to defaults that differ, write keywords that CBC takes for
variables, or write a constant that Gurobi takes for one.
"""

import math
from collections.abc import Iterator

import numpy as np

from stabcut.mip.analysis.linear import NamedModel
from stabcut.mip.files.lp_text import sum_text
from stabcut.mip.files.mps_text import entry


def fresh_name(wish: str, taken: list[str]) -> str:
    names = set(taken)
    while wish in names:
        wish += "_"
    return wish


def with_constant_as_column(model: NamedModel) -> NamedModel:
    """In an LP file, only a variable that is fixed at 1 gives every reader the objective's constant."""
    linear = model.linear
    if not linear.offset:
        return model
    linear = linear._replace(
        costs=np.append(linear.costs, linear.offset),
        offset=0.0,
        lower=np.append(linear.lower, 1),
        upper=np.append(linear.upper, 1),
        is_integer=np.append(linear.is_integer, False),
    )
    return model._replace(
        linear=linear, columns=[*model.columns, fresh_name("stabcut_constant", model.columns)]
    )


def lp_lines(model: NamedModel) -> Iterator[str]:
    """The model has no constant, and each row has one side or two equal ones."""
    linear, names = model.linear, model.columns
    yield "Maximize\n" if model.sign < 0 else "Minimize\n"
    # With every column in the objective, readers keep their order.
    costs = map(_number, (model.sign * linear.costs).tolist())
    yield sum_text(f" {fresh_name('obj', model.rows)}:", zip(names, costs, strict=True))
    yield "Subject To\n"
    starts, columns, values = linear.starts.tolist(), linear.columns.tolist(), linear.values.tolist()
    for row, (name, kind, side, _) in enumerate(_rows(model)):
        terms = [(names[columns[k]], _number(values[k])) for k in range(starts[row], starts[row + 1])]
        relation = {"L": "<=", "G": ">=", "E": "="}[kind]
        yield sum_text(f" {name}:", terms or [(names[0], "0")], f" {relation} {_number(side)}")
    yield "Bounds\n"
    lists: dict[str, list[str]] = {"Binaries": [], "Generals": [], "Semi-continuous": []}
    for name, lower, upper, is_integer, is_semi in _columns(model):
        if is_integer and (lower, upper, is_semi) == (0, 1, False):
            lists["Binaries"].append(name)
            continue
        if lower == -upper == -math.inf:
            yield f" {name} free\n"
        elif upper == math.inf:
            yield f" {name} >= {_number(lower)}\n"
        else:
            yield f" {_number(lower)} <= {name} <= {_number(upper)}\n"
        lists["Generals"] += [name] * is_integer
        lists["Semi-continuous"] += [name] * is_semi
    for header, members in lists.items():
        if members:
            yield "\n ".join([header, *members]) + "\n"
    yield "End\n"


def mps_lines(model: NamedModel) -> Iterator[str]:
    """Each row has a side."""
    linear, rows, objective = model.linear, list(_rows(model)), fresh_name("obj", model.rows)
    yield "NAME          model\n" + "OBJSENSE\n    MAX\n" * (model.sign < 0) + f"ROWS\n N  {objective}\n"
    yield from (f" {kind}  {name}\n" for name, kind, _, _ in rows)
    yield "COLUMNS\n"
    order = np.argsort(linear.columns, kind="stable")
    starts = np.searchsorted(linear.columns[order], np.arange(len(model.columns) + 1)).tolist()
    entry_rows, values = linear.entry_rows[order].tolist(), linear.values[order].tolist()
    is_marked, marker = False, fresh_name("MARKER", model.columns)
    for column, (name, _, _, is_integer, _) in enumerate(_columns(model)):
        if is_integer != is_marked:
            is_marked = is_integer
            yield entry(marker, "'MARKER'", " " * 15 + ("'INTORG'" if is_marked else "'INTEND'"))
        yield entry(name, objective, _number(model.sign * float(linear.costs[column])))
        for k in range(starts[column], starts[column + 1]):
            yield entry(name, model.rows[entry_rows[k]], _number(values[k]))
    yield entry(marker, "'MARKER'", " " * 15 + "'INTEND'") * is_marked + "RHS\n"
    # A reader tells by the names whether a line begins with that of its set.
    label = fresh_name("SET", model.rows + model.columns)
    sides = [(objective, -model.sign * linear.offset), *((name, side) for name, _, side, _ in rows)]
    yield from (entry(label, name, _number(side)) for name, side in sides if side)
    if ranges := [entry(label, name, _number(width)) for name, _, _, width in rows if width]:
        yield "RANGES\n" + "".join(ranges)
    yield "BOUNDS\n"
    for name, *column_facts in _columns(model):
        for kind, value in _mps_bounds(*column_facts):
            yield entry(label, name, "" if value is None else _number(value), kind)
    yield "ENDATA\n"


def _mps_bounds(
    lower: float, upper: float, is_integer: float, is_semi: float
) -> list[tuple[str, float | None]]:
    if is_semi:
        return [("LO", lower), ("SI" if is_integer else "SC", min(upper, 1e30))]
    if is_integer and (lower, upper) == (0, 1):
        return [("BV", None)]
    if lower == upper:
        return [("FX", lower)]
    if lower == -upper == -math.inf:
        return [("FR", None)]
    # With no bound an integer would be binary, and with only a negative upper one the lower would be none.
    below = [("LO", lower)] * bool(lower or is_integer or upper < 0)
    return [*([("MI", None)] if lower == -math.inf else below), *[("UP", upper)] * (upper < math.inf)]


def _rows(model: NamedModel) -> Iterator[tuple[str, str, float, float]]:
    """Each row's name, kind and side, and the width of its range or 0. The side is the one nearer to 0."""
    sides = model.linear.row_lower.tolist(), model.linear.row_upper.tolist()
    for name, lower, upper in zip(model.rows, *sides, strict=True):
        kind = "E" if lower == upper else "L" if abs(upper) <= abs(lower) else "G"
        yield name, kind, upper if kind == "L" else lower, upper - lower if upper - lower < math.inf else 0


def _columns(model: NamedModel) -> Iterator[tuple[str, float, float, bool, bool]]:
    """Each column's name and bounds, and whether it is an integer and whether it may also be zero."""
    linear = model.linear
    facts = linear.lower.tolist(), linear.upper.tolist(), linear.is_integer.tolist()
    for name, lower, upper, is_integer in zip(model.columns, *facts, strict=True):
        least, most = model.semis.get(name, (lower, upper))
        yield name, least, most, is_integer, name in model.semis


def _number(value: float) -> str:
    """The shortest text that reads back as the value."""
    return repr(value + 0.0).removesuffix(".0")
