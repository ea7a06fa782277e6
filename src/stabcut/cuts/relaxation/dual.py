"""The safe dual bound, which holds whatever the LP's tolerances did.

For multipliers y >= 0 of valid rows, no stable set weighs more than
    sum(y * rhs) + sum over v of max(0, w_v - sum(y * a_v)).
The multipliers are rounded to a power-of-two grid on which every term is a whole number below 2**53, so
floating-point sums are exact. Weights are rounded up to that grid, which can only raise the bound.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices, Numbers, dot
from stabcut._weights import float_above
from stabcut.cuts.rows import Rows

_FINEST_GRID = 1000  # Finer multipliers would be subnormal floats, and no longer exact.


class Dual(NamedTuple):
    """A bound and its proof. Taking vertex v lowers the bound by `excess[v]`, if that is positive,
    and leaving it out by the opposite, if that is.
    """

    bound: float
    rows: Rows
    multipliers: Floats
    excess: Floats

    def decided(self, cutoff: int) -> tuple[Indices, Indices]:
        """The vertices that are in every stable set of whole weight above the cutoff, and those in none."""
        room = float_above(Fraction(self.bound) - (cutoff + 1))
        taken, dropped = (
            np.flatnonzero(self.excess < -max(room, 0)),
            np.flatnonzero(self.excess > max(room, 0)),
        )
        return taken.astype(np.int32), dropped.astype(np.int32)


def safe_dual(weights: Numbers, rows: Rows, multipliers: Floats) -> Dual:
    positive = np.maximum(weights, 0).astype(np.float64)
    if weights.dtype.kind == "i":
        positive = np.where(positive >= 2**53, np.nextafter(positive, np.inf), positive)
    # No row needs a multiplier above the largest weight, and no coefficient exceeds its right-hand side.
    multipliers = np.clip(multipliers, 0, positive.max(initial=0))
    bits = min(51 - math.frexp(dot(multipliers, rows.rhs) + positive.sum())[1], _FINEST_GRID)
    steps = np.rint(np.ldexp(multipliers, bits))
    rows, steps = rows.take(steps > 0), steps[steps > 0]
    needed = np.maximum(np.ceil(np.ldexp(positive, bits)), positive > 0)
    excess = rows.coverage(steps, len(weights)) - needed
    total = (steps * rows.rhs).sum() + np.maximum(-excess, 0).sum()
    return Dual(math.ldexp(total, -bits), rows, np.ldexp(steps, -bits), np.ldexp(excess, -bits))


def even_dual(weights: Numbers, rows: Rows) -> Dual:
    """The bound when each vertex spreads its weight evenly over its rows. Symmetric models need no more."""
    shares = weights / np.maximum(rows.coverage(np.ones(rows.size), len(weights)), 1)
    return safe_dual(weights, rows, np.maximum.reduceat(shares[rows.vertices], rows.starts[:-1]))
