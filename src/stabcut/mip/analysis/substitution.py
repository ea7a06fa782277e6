"""A model over binary variables alone, from one whose other variables only name a sum or take up a slack."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Integers, Mask, Numbers, gather, starts_of
from stabcut.graph import Graph
from stabcut.mip.analysis.conflicts import Conflicts, find_conflicts, sides_of
from stabcut.mip.analysis.linear import LinearModel
from stabcut.model.limited import are_exclusive

# Each round takes one layer of definitions, such as a total of sums. Models have few.
_ROUNDS = 6


class _Definitions(NamedTuple):
    """Each variable of `columns` is its constant plus the terms that it owns: a factor times a member."""

    columns: Integers
    constants: Floats
    owners: Integers
    members: Numbers
    factors: Floats


class BinaryModel(NamedTuple):
    """Each variable of the `model` is binary, or else constant and in no row. It has the optimum of the model
    that it came from, and each of its solutions is one of that."""

    model: LinearModel
    conflicts: Conflicts
    definitions: tuple[_Definitions, ...] = ()

    def restored(self, x: Floats) -> Floats:
        x = x.copy()
        for columns, constants, owners, members, factors in reversed(self.definitions):
            x[columns] = constants + np.bincount(owners, factors * x[members], len(columns))
        return x


def binary_form(model: LinearModel, conflicts: Conflicts | None = None) -> BinaryModel | None:
    """None if a variable is left that is not binary."""
    is_other = ~model.is_binary & (model.lower != model.upper)
    is_defined = np.bincount(model.columns, model.is_equality[model.entry_rows], len(is_other)) > 0
    if (is_other & ~is_defined & (np.bincount(model.columns, minlength=len(is_other)) > 1)).any():
        return None
    definitions = []
    for _ in range(_ROUNDS):
        if (model.lower > model.upper).any():
            return None
        simpler = _without_constants(_with_forced_values(model))
        conflicts = conflicts if conflicts and simpler is model else find_conflicts(simpler)
        linked = _Links(simpler, conflicts).settled()
        if len(entries := _pivots(linked)):
            linked, new = _substituted(linked, entries)
            definitions.append(new)
        if linked is model:
            is_left = ~model.is_binary & (model.lower != model.upper)
            is_sound = np.isfinite(model.lower) & ~(model.is_integer & (model.lower != np.floor(model.lower)))
            is_left |= (model.lower == model.upper) & ~is_sound
            return None if is_left.any() else BinaryModel(model, conflicts, tuple(definitions))
        model, conflicts = linked, None
    return None


def _with_forced_values(model: LinearModel) -> LinearModel:
    """A literal that breaks a row by itself is false."""
    sides = sides_of(model)
    false = sides.moves[model.is_binary[sides.columns] & (sides.sizes > sides.room[sides.rows])]
    if not len(false):
        return model
    lower, upper = model.lower.copy(), model.upper.copy()
    lower[false >> 1], upper[false >> 1] = 0, 1
    upper[false[false & 1 == 0] >> 1], lower[false[false & 1 == 1] >> 1] = 0, 1
    return model._replace(lower=lower, upper=upper)


def _without_constants(model: LinearModel) -> LinearModel:
    is_constant = ((model.lower == model.upper) & np.isfinite(model.lower))[model.columns]
    if not is_constant.any():
        return model
    terms = model.values[is_constant] * model.lower[model.columns[is_constant]]
    used = np.bincount(model.entry_rows[is_constant], terms, len(model.row_lower))
    return model._replace(
        starts=starts_of(~is_constant)[model.starts],
        columns=model.columns[~is_constant],
        values=model.values[~is_constant],
        row_lower=model.row_lower - used,
        row_upper=model.row_upper - used,
    )


class _Links:
    """Variables that are in one inequality alone, such as y in y <= x1 + x2, or in no row."""

    def __init__(self, model: LinearModel, conflicts: Conflicts) -> None:
        self._model, self._conflicts = model, conflicts
        self._counts = np.bincount(model.columns, minlength=len(model.costs))
        self._is_open = model.lower < model.upper

    def settled(self) -> LinearModel:
        """One that the objective moves away from its row is fixed. One that it presses against its row makes
        that an equality, if its own bound never stops it first."""
        model, rows = self._model, self._model.entry_rows
        is_upper, is_lower = np.isfinite(model.row_upper), np.isfinite(model.row_lower)
        is_lone = (self._is_open & (self._counts == 1))[model.columns] & (is_upper ^ is_lower)[rows]
        is_packing = self._conflicts.is_packing_above | self._conflicts.is_packing_below
        is_lone &= ~(model.is_binary[model.columns] & is_packing[rows])
        pressure = -model.costs[model.columns] * model.values * np.where(is_upper, 1, -1)[rows]

        lower, upper, row_lower, row_upper = (
            ends.copy() for ends in (model.lower, model.upper, model.row_lower, model.row_upper)
        )
        rises = np.where(model.costs == 0, np.isinf(model.lower), model.costs < 0)
        is_idle = self._is_open & ~model.is_binary & (self._counts == 0)
        loose = np.flatnonzero(is_lone & (pressure <= 0) & ~model.is_binary[model.columns])
        is_idle[model.columns[loose]] = True
        rises[model.columns[loose]] = (model.values[loose] < 0) == is_upper[rows[loose]]
        ends = np.where(rises, model.upper, model.lower)
        ends = np.where(model.is_integer, np.where(rises, np.floor(ends), np.ceil(ends)), ends)
        is_idle &= np.isfinite(ends) & (ends >= model.lower) & (ends <= model.upper)
        lower[is_idle] = upper[is_idle] = ends[is_idle]

        pressing = np.flatnonzero(is_lone & (pressure > 0))
        # Of a row's variables, only the last that is not binary gets a try, or else its last.
        pressing = pressing[np.argsort(~model.is_binary[model.columns[pressing]], kind="stable")]
        tight = [
            row
            for row, entry in dict(zip(rows[pressing].tolist(), pressing.tolist(), strict=True)).items()
            if self._is_tight(row, entry)
        ]
        row_lower[tight] = row_upper[tight] = np.where(is_upper, model.row_upper, model.row_lower)[tight]
        if not (tight or is_idle.any()):
            return model
        return model._replace(lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)

    def _is_tight(self, row: int, entry: int) -> bool:
        model, sign = self._model, 1 if np.isfinite(self._model.row_upper[row]) else -1
        entries = np.setdiff1d(np.arange(model.starts[row], model.starts[row + 1]), [entry])
        columns, values, column = model.columns[entries], sign * model.values[entries], model.columns[entry]
        own, side = sign * model.values[entry], model.row_upper[row] if sign > 0 else -model.row_lower[row]
        if model.is_integer[column] and not (
            model.is_integer[columns].all() and _are_whole(np.append(values, side) / own).all()
        ):
            return False
        most = own * (model.upper[column] if own > 0 else model.lower[column])
        least = values * np.where(values > 0, model.lower[columns], model.upper[columns])
        if np.isinf(most) or least.sum() + most >= side:
            return True
        # Of binary variables that conflict, only one can lower the sum.
        lowering = columns[values < 0]
        if not model.is_binary[columns].all() or least.min(initial=0) + most < side or self._graph is None:
            return False
        return are_exclusive(self._graph, lowering)

    @cached_property
    def _graph(self) -> Graph | None:
        is_one = np.arange(2 * len(self._model.costs)) % 2 == 0
        return self._conflicts.graph(is_one) if self._conflicts.fits(is_one) else None


def _are_whole(values: Numbers) -> Mask:
    is_whole: Mask = values == np.rint(values)
    return is_whole


def _pivots(model: LinearModel) -> Integers:
    """Entries of equalities whose variables these define, and of which none is in another's row.

    A binary variable counts only if it names a sum, or is in no other row. The members of a choice stay.
    """
    rows, columns, values, count = model.entry_rows, model.columns, model.values, len(model.row_lower)
    is_open = model.is_equality[rows] & (model.lower < model.upper)[columns]
    sides, is_binary = model.row_upper[rows], model.is_binary[columns]
    positives, lengths = np.bincount(rows, values > 0, count)[rows], np.diff(model.starts)[rows]
    is_sum = (sides == 0) & (np.where(values > 0, positives, lengths - positives) == 1)
    is_slack = (np.bincount(columns, minlength=len(model.costs))[columns] == 1) & (sides == values)
    candidates = np.flatnonzero(is_open & (~is_binary | is_sum | is_slack))
    is_pivot, is_used = np.zeros((2, len(model.costs)), dtype=bool)
    chosen = []
    for entry in candidates[np.argsort(is_binary[candidates], kind="stable")].tolist():
        span = slice(model.starts[rows[entry]], model.starts[rows[entry] + 1])
        if is_used[columns[entry]] or is_pivot[columns[span]].any():
            continue
        # An integer must be whole whatever the others are.
        is_whole = (
            model.is_integer[columns[span]].all()
            and _are_whole(np.append(values[span], sides[entry]) / values[entry]).all()
        )
        if is_whole or not model.is_integer[columns[entry]]:
            is_pivot[columns[entry]], is_used[columns[span]] = True, True
            chosen.append(entry)
    return np.array(chosen, dtype=np.int64)


def _substituted(model: LinearModel, entries: Integers) -> tuple[LinearModel, _Definitions]:
    """Each defining row is left with the bounds of its variable, which becomes a constant 0."""
    rows, count = model.entry_rows, len(model.costs)
    defining, columns, own = rows[entries], model.columns[entries].astype(np.int64), model.values[entries]
    owner_of = np.full(count, -1)
    owner_of[columns] = np.arange(len(columns))
    stays = owner_of[model.columns] < 0
    starts, places = gather(starts_of(stays)[model.starts], defining)
    owners, terms = np.repeat(np.arange(len(columns)), np.diff(starts)), np.flatnonzero(stays)[places]
    new = _Definitions(
        columns,
        model.row_upper[defining] / own,
        owners,
        model.columns[terms],
        -model.values[terms] / own[owners],
    )

    # Each use of such a variable in another row gives way to its terms.
    uses = np.setdiff1d(np.flatnonzero(~stays), entries)
    used = owner_of[model.columns[uses]]
    use_starts, added = gather(starts, used)
    uses_of_added = np.repeat(uses, np.diff(use_starts))
    all_rows = np.append(rows[stays], rows[uses_of_added])
    order = np.argsort(all_rows, kind="stable")
    shift = np.bincount(rows[uses], model.values[uses] * new.constants[used], len(model.row_lower))
    row_lower, row_upper = model.row_lower - shift, model.row_upper - shift
    ends = model.row_upper[defining] - own * np.array([model.lower[columns], model.upper[columns]])
    row_lower[defining], row_upper[defining] = ends.min(axis=0), ends.max(axis=0)
    passed_on = np.bincount(new.members, new.factors * model.costs[columns][owners], count)
    simpler = model._replace(
        costs=np.where(owner_of < 0, model.costs + passed_on, 0),
        offset=model.offset + float((model.costs[columns] * new.constants).sum()),
        lower=np.where(owner_of < 0, model.lower, 0),
        upper=np.where(owner_of < 0, model.upper, 0),
        starts=starts_of(np.bincount(all_rows, minlength=len(row_lower))),
        columns=np.append(model.columns[stays], new.members[added])[order],
        values=np.append(model.values[stays], model.values[uses_of_added] * new.factors[added])[order],
        row_lower=row_lower,
        row_upper=row_upper,
    )
    return simpler.merged(), new
