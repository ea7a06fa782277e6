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
    def entry_rows(self) -> Integers:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.starts))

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
