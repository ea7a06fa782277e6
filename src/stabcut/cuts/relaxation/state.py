"""Where a cutting-plane loop stands, as plain data from which another can go on."""

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Numbers, starts_of
from stabcut._native import kernels
from stabcut.cuts.rows import Rows

# Rows grow as they pass through reductions, and the kernels take coefficients up to this.
_LARGEST_RHS = 2**29


class Relaxation(NamedTuple):
    """Rows that every stable set obeys, their multipliers in units of weight, and a point."""

    rows: Rows
    multipliers: Floats
    point: Floats

    @classmethod
    def of_rows(cls, rows: Rows, vertex_count: int) -> "Relaxation":
        """Rows that no loop has worked with yet."""
        return cls(rows, np.zeros(rows.size), np.zeros(vertex_count))

    def carried(self, postsolve: kernels.Postsolve) -> "Relaxation":
        """The same over a kernel's vertices."""
        rows = Rows(*postsolve.carry_rows(self.rows))
        return _without_idle_rows(rows, self.multipliers, postsolve.carry_point(self.point))

    def between(self, first: int, end: int) -> "Relaxation":
        """The same over these vertices alone."""
        rows = self.rows
        stays = (rows.vertices >= first) & (rows.vertices < end)
        vertices = rows.vertices[stays] - np.int32(first)
        rows = Rows(starts_of(stays)[rows.starts], vertices, rows.coefficients[stays], rows.rhs)
        return _without_idle_rows(rows, self.multipliers, self.point[first:end])


def _without_idle_rows(rows: Rows, multipliers: Numbers, point: Floats) -> Relaxation:
    """Drops the rows that no point of the unit cube violates."""
    is_kept = (np.diff(starts_of(rows.coefficients)[rows.starts]) > rows.rhs) & (rows.rhs < _LARGEST_RHS)
    return Relaxation(rows.take(is_kept), multipliers[is_kept], point)
