"""The linear part of a model, in arrays that no solver owns."""

import math
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices, Integers, Mask

# Every solver treats a bound of this size as none.
_INFINITE = 1e20


class LinearModel(NamedTuple):
    """Minimise `costs @ x + offset`. Every feasible solution of the whole model obeys these rows and bounds.

    Row `i` has the entries from `starts[i]` to `starts[i + 1]`.
    """

    costs: Floats
    offset: float
    lower: Floats
    upper: Floats
    is_integer: Mask
    starts: Integers
    columns: Indices
    values: Floats
    row_lower: Floats
    row_upper: Floats

    @property
    def is_binary(self) -> Mask:
        return (
            self.is_integer & (self.lower > -0.5) & (self.lower <= 0) & (self.upper >= 1) & (self.upper < 1.5)
        )

    @property
    def is_equality(self) -> Mask:
        is_equality: Mask = self.row_lower == self.row_upper
        return is_equality

    @property
    def entry_rows(self) -> Integers:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.starts))

    @property
    def gains(self) -> Floats:
        """What the objective gains by each literal: first by a variable's 1, then by its 0."""
        return np.column_stack([-self.costs, self.costs]).ravel()

    @property
    def objective_step(self) -> int:
        """1 if the values of solutions differ by whole numbers, or else 0."""
        return int(((self.costs == np.floor(self.costs)) & (self.is_integer | (self.costs == 0))).all())

    @property
    def is_idle(self) -> Mask:
        """The rows of binary variables that no point can break."""
        rows, count = self.entry_rows, len(self.row_lower)
        least, most = (np.bincount(rows, end(self.values, 0), count) for end in (np.minimum, np.maximum))
        has_others = np.bincount(rows, ~self.is_binary[self.columns], count) > 0
        is_idle: Mask = ~has_others & (least >= self.row_lower) & (most <= self.row_upper)
        return is_idle

    def fixed_at(self, values: Floats) -> "LinearModel":
        """The model with its binary variables fixed at these values, unless they are NaN."""
        is_fixed = self.is_binary & ~np.isnan(values)
        lower, upper = (np.where(is_fixed, values, ends) for ends in (self.lower, self.upper))
        return self._replace(lower=lower, upper=upper)

    def merged(self) -> "LinearModel":
        """The model with each row's entries in the order of their columns, none twice and none zero."""
        keys, places = np.unique(self.entry_rows << 32 | self.columns, return_inverse=True)
        values = np.bincount(places, self.values, len(keys)).astype(np.float64)
        keys, values = keys[values != 0], values[values != 0]
        starts = np.searchsorted(keys >> 32, np.arange(len(self.starts)))
        return self._replace(starts=starts, columns=keys.astype(np.int32), values=values)

    def allowing_zero(self, is_semi: Mask) -> "LinearModel":
        """The model with the bounds of these semi-continuous variables widened to include zero."""
        lower = np.where(is_semi, np.minimum(self.lower, 0), self.lower)
        return self._replace(lower=lower, upper=np.where(is_semi, np.maximum(self.upper, 0), self.upper))


class NamedModel(NamedTuple):
    """`sign` turns the objective into the user's. `semis` has the own bounds of semi-continuous columns.

    A name may be empty.
    """

    linear: LinearModel
    sign: int
    columns: list[str]
    rows: list[str]
    semis: dict[str, tuple[float, float]]


class GapLimit(NamedTuple):
    """A solver stops at either gap. `incumbent` is the value of its best solution, as one to minimise."""

    relative: float = 0.0
    absolute: float = 0.0
    incumbent: float = math.inf

    def at(self, objective: float) -> float:
        return max(self.absolute, self.relative * abs(objective))


class SafeBound(NamedTuple):
    """No solution is below the `value`. That goes up by a binary variable's entry of `rises` if the entry is
    positive and the variable is 1, and by its size if it is negative and the variable is 0."""

    value: float = -math.inf
    rises: Floats = np.zeros(0)

    def decided(self, most: float) -> list[tuple[int, int]]:
        """Columns, and the values that they have in every solution of at most this objective."""
        columns = np.flatnonzero((self.value + np.abs(self.rises) > most) & (self.rises != 0))
        return list(zip(columns.tolist(), (self.rises[columns] < 0).astype(int).tolist(), strict=True))


def filled_names(names: list[str], prefix: str) -> list[str]:
    """A model that was built in Python, and an LP file's rows, may lack names."""
    taken = set(names)
    while any(f"{prefix}_{number}" in taken for number, name in enumerate(names) if not name):
        prefix += "_"
    return [name or f"{prefix}_{number}" for number, name in enumerate(names)]


def bounds(values: object) -> Floats:
    """Bounds as floats, with a solver's own infinity made a true one."""
    floats = np.array(values, dtype=np.float64)
    return np.where(np.abs(floats) >= _INFINITE, np.copysign(np.inf, floats), floats)
