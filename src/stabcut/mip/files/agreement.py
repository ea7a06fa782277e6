"""What two readings of one model agree on."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Mask, Numbers, gather
from stabcut.mip.analysis.linear import LinearModel, NamedModel

# A ranged row is stored as one side and a width, so its other side comes back with a rounding error. Sides
# are compared to this many bits, which is far finer than the tolerance of a conflict.
_SIDE_BITS = 40


class Agreement(NamedTuple):
    """Each solution of either reading obeys the `model`, whose objective is that of the first.

    `dispute` names one row or column that the readings differ in, if there is any.
    """

    model: NamedModel
    dispute: str | None
    has_one_objective: bool


def agree(first: NamedModel, second: NamedModel) -> Agreement:
    """Columns are matched by name. Rows are matched by content, since they need no names."""
    ours, theirs = first.linear, second.linear
    counts = Counter(first.columns + second.columns)
    number_of = {name: number for number, name in enumerate(second.columns) if counts[name] == 2}
    pairs = [(number, number_of[name]) for number, name in enumerate(first.columns) if name in number_of]
    mine, yours = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    numbers, other_numbers = _places(mine, len(first.columns)), _places(yours, len(second.columns))
    prints, other_prints = _fingerprints(ours, numbers, 0), _fingerprints(theirs, other_numbers, 1)
    # The other kind overflows on unsigned 64-bit numbers in NumPy 2.0.0.
    is_kept = np.isin(prints, other_prints, kind="sort")

    rows = np.flatnonzero(is_kept)
    starts, entries = gather(ours.starts, rows)
    linear = LinearModel(
        costs=ours.costs[mine],
        offset=ours.offset,
        lower=np.minimum(ours.lower[mine], theirs.lower[yours]),
        upper=np.maximum(ours.upper[mine], theirs.upper[yours]),
        is_integer=ours.is_integer[mine] & theirs.is_integer[yours],
        starts=starts,
        columns=numbers[ours.columns[entries]].astype(np.int32),
        values=ours.values[entries],
        row_lower=ours.row_lower[rows],
        row_upper=ours.row_upper[rows],
    )
    columns = [first.columns[number] for number in mine.tolist()]
    # SCIP keeps the gap of a semi-continuous variable in a constraint, so only HiGHS tells of it.
    semis = first.semis | second.semis
    model = NamedModel(linear, first.sign, columns, [first.rows[row] for row in rows.tolist()], semis)

    differs = (ours.lower[mine] != theirs.lower[yours]) | (ours.upper[mine] != theirs.upper[yours])
    differs |= ours.is_integer[mine] != theirs.is_integer[yours]
    disputes = (
        _named("the column", first.columns, numbers < 0),
        _named("the column", second.columns, other_numbers < 0),
        _named("the type or bounds of the column", columns, differs),
        _named("the row", first.rows, ~is_kept),
        _named("the row", second.rows, ~np.isin(other_prints, prints, kind="sort")),
    )
    has_one_objective = (
        (first.sign, ours.offset) == (second.sign, theirs.offset)
        and np.array_equal(linear.costs, theirs.costs[yours])
        and not (ours.costs[numbers < 0].any() or theirs.costs[other_numbers < 0].any())
    )
    return Agreement(model, next(filter(None, disputes), None), bool(has_one_objective))


def _places(chosen: Numbers, count: int) -> Numbers:
    """Each number's place among the chosen ones, or -1."""
    places = np.full(count, -1, dtype=np.int64)
    places[chosen] = np.arange(len(chosen))
    return places


def _named(kind: str, names: list[str], is_meant: Mask) -> str | None:
    if not is_meant.any():
        return None
    number = int(np.argmax(is_meant))
    return f"{kind} {names[number] or f'number {number + 1}'}"


def _fingerprints(model: LinearModel, numbers: Numbers, reading: int) -> Numbers:
    """A hash of 64 bits for each row. One with an unshared column matches none of the other reading."""
    columns = np.where(numbers < 0, -1 - reading, numbers).view(np.uint64)
    prints = _mixed(_mixed(_rounded(model.row_lower)) + _rounded(model.row_upper))
    terms = _mixed(_mixed(columns)[model.columns] + model.values.view(np.uint64))
    np.add.at(prints, model.entry_rows, terms)
    return prints


def _rounded(sides: Floats) -> Numbers:
    fractions, exponents = np.frexp(sides + 0.0)
    rounded: Floats = np.ldexp(np.rint(np.ldexp(fractions, _SIDE_BITS)), exponents - _SIDE_BITS)
    return rounded.view(np.uint64)


def _mixed(bits: Numbers) -> Numbers:
    """The output function of SplitMix64."""
    bits = bits + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return bits
