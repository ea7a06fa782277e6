"""A safe bound from any matrix that is nearly a dual solution.

For any vectors l_0 and l_v, the square |l_0 + sum of x_v l_v|^2 is not negative. On a stable set, x_u x_v is
0 for an edge, x_v for u = v, and else at most either factor. So the square is at most a linear function,
which can be added to the weights like a cut. With whole vectors, all of that is exact.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices, Integers, Mask
from stabcut.cuts.relaxation.dual import Dual
from stabcut.cuts.semidefinite.algebra import Matrix, eigenpairs
from stabcut.proof.duals import Combination

# The shifts that are tried beyond the least one that makes the matrix positive, as shares of its largest
# eigenvalue. The first is well above the error of single precision.
_SHIFTS = np.geomspace(1e-5, 1, 30)
# In units of the root of a mean weight, the vectors are rounded to so many bits for each vertex, and at least
# for 500. That costs the bound about two parts in 10,000. No vector is longer than 2^24, so no sum is
# rounded.
_STEPS_PER_VERTEX, _LEAST_VERTICES, _LONGEST = 500, 500, 2**24


class Fit(NamedTuple):
    """With this `block` as the products of the l_v, the best l_0 gives about this `bound` for the
    `weights`."""

    bound: float
    block: Floats
    weights: Floats


def fit(block: Matrix, weights: Floats) -> Fit:
    """The best multiple of the block plus a multiple of the identity, for weights of about 1."""
    values, vectors = eigenpairs(block)
    shifts = -values[0] + _SHIFTS[:, None] * max(float(np.abs(values).max()), 1e-3)
    own, diagonal, ones = (vectors @ np.array([weights, block.diagonal(), np.ones(len(block))]).T).T
    diagonals, inverses = diagonal + shifts * ones, 1 / (values + shifts)
    first, second = (own**2 * inverses).sum(axis=1), (diagonals**2 * inverses).sum(axis=1)
    bounds = (np.sqrt(first * second) + (own * diagonals * inverses).sum(axis=1)) / 2
    best = int(np.argmin(bounds))
    factor = max(math.sqrt(first[best] / second[best]), 1e-9)
    return Fit(float(bounds[best]), factor * (block + shifts[best] * np.eye(len(block))), weights)


class Square(NamedTuple):
    """No stable set weighs more than `bound`, by the `cuts` and this `multiplier` times a square.

    The rows of `factor` are the l_v, which form a triangle, and then l_0.
    """

    bound: Fraction
    cuts: Dual
    multiplier: float
    factor: Integers

    def step(self, vertices: Indices) -> bytes:
        """For a proof that knows the relaxation's vertices by these numbers."""
        rows = self.cuts.rows._replace(vertices=vertices[self.cuts.rows.vertices])
        combination = Combination(rows, np.append(self.cuts.multipliers, self.multiplier))
        return combination.with_square(vertices, self.factor[-1], self.factor[np.tril_indices(len(vertices))])


def square_of(fitted: Fit, cuts: Dual, is_edge: Mask) -> Square:
    """The fit is for about the weights that the cuts leave, in any unit."""
    count, left = len(fitted.block), -cuts.excess
    vectors = _vectors(fitted.block, fitted.weights)
    longest = max(math.sqrt((vectors**2).sum(axis=1).max()), 1)
    factor = np.rint(
        vectors * min(_STEPS_PER_VERTEX * max(count, _LEAST_VERTICES), (_LONGEST - count) / longest)
    )

    products = (factor @ factor.T).astype(np.int64)
    inner, constant = products[:-1, :-1], int(products[-1, -1])
    slopes = 2 * products[-1, :-1] + (inner.clip(0) * ~is_edge).sum(axis=1)
    multiplier = _best_multiplier(left, slopes, constant)
    paid = sum(
        Fraction(y) * rhs for y, rhs in zip(cuts.multipliers.tolist(), cuts.rows.rhs.tolist(), strict=True)
    )
    bound = paid + Fraction(multiplier) * constant + _unpaid(left, multiplier, slopes)
    return Square(bound, cuts, multiplier, factor.astype(np.int64))


def _unpaid(weights: Floats, multiplier: float, slopes: Integers) -> Fraction:
    """The exact sum of the positive ones among `weights + multiplier * slopes`."""
    ratios = [number.as_integer_ratio() for number in (multiplier, *weights.tolist())]
    unit = max(below for _, below in ratios)  # All are powers of two.
    factor, *wholes = (above * (unit // below) for above, below in ratios)
    terms = (whole + factor * slope for whole, slope in zip(wholes, slopes.tolist(), strict=True))
    return Fraction(sum(term for term in terms if term > 0), unit)


def _vectors(block: Floats, weights: Floats) -> Floats:
    """By Cholesky's method. If rounding has left the block short of positive, it is shifted a little more."""
    matrix, shift = np.zeros((len(block) + 1,) * 2), _SHIFTS[0] * float(np.abs(block).max())
    while True:
        matrix[:-1, :-1], matrix[-1, :-1], matrix[-1, -1] = block, -(weights + block.diagonal()) / 2, 1e100
        try:
            return np.linalg.cholesky(matrix)[:, :-1].astype(np.float64)
        except np.linalg.LinAlgError:
            block, shift = block + shift * np.eye(len(block)), 4 * shift


def _best_multiplier(weights: Floats, slopes: Integers, constant: int) -> float:
    """The bound is convex in it, and bends where a vertex's weight is just paid for."""
    is_bend = (slopes < 0) & (weights > 0)
    tried = np.append(weights[is_bend] / -slopes[is_bend], 0).astype(np.float32).astype(np.float64)
    bounds = tried * constant + (weights + tried[:, None] * slopes).clip(0).sum(axis=1)
    return float(tried[np.argmin(bounds)])
