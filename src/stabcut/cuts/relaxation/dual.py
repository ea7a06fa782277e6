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
# NumPy adds in pairs, so a sum errs by fewer than this many roundings of its terms' sizes.
_SUMMING = 64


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


class Priced(NamedTuple):
    """A set that meets the rows weighs at most the `constant` plus its `values`, less each row's multiplier
    times its slack. Both have a margin for their own rounding, and for that of adding up any of the
    values."""

    values: Floats
    constant: float
    rows: Rows
    multipliers: Floats


def priced(weights: Numbers, rows: Rows, multipliers: Floats) -> Priced:
    """For rows and weights of any sign."""
    multipliers, count = multipliers.clip(0), len(weights)
    terms = np.repeat(multipliers, rows.sizes) * rows.coefficients
    sizes = np.abs(weights) + np.bincount(rows.vertices, np.abs(terms), count)
    error = (rows.size + _SUMMING) * 2.0**-52
    values = weights - np.bincount(rows.vertices, terms, count) + error * sizes
    sides = multipliers * rows.rhs
    return Priced(values, float(sides.sum() + _SUMMING * 2.0**-52 * np.abs(sides).sum()), rows, multipliers)


def signed_dual(weights: Numbers, rows: Rows, multipliers: Floats) -> Dual:
    """As `safe_dual`, for rows and weights of any sign."""
    values, constant, *_ = priced(weights, rows, multipliers)
    return Dual(constant + float(values.clip(0).sum()), rows, multipliers, -values)


def even_dual(weights: Numbers, rows: Rows) -> Dual:
    """The bound when each vertex spreads its weight evenly over its rows. Symmetric models need no more."""
    shares = weights / np.maximum(rows.coverage(np.ones(rows.size), len(weights)), 1)
    return safe_dual(weights, rows, np.maximum.reduceat(shares[rows.vertices], rows.starts[:-1]))
