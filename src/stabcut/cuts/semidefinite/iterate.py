"""Where the splitting method stands, in a form that is small enough to keep for each node of a tree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stabcut._arrays import Floats, Indices, Numbers
from stabcut.cuts.rows import Rows
from stabcut.cuts.semidefinite.algebra import Matrix


class Iterate(NamedTuple):
    """For these sorted `vertices`. The `multipliers` of the `cuts` count in weights.

    Its matrix is the primal one less the dual one times the `step`, and has a first row for the constant 1.
    It only serves as a start, so its lower `triangle` in half precision is enough.
    """

    vertices: Indices
    triangle: NDArray[np.float16]
    step: float
    cuts: Rows
    multipliers: Floats

    @staticmethod
    def triangle_of(matrix: Matrix) -> NDArray[np.float16]:
        largest = np.finfo(np.float16).max
        triangle: Matrix = matrix[np.tri(len(matrix), dtype=bool)].clip(-largest, largest)
        return triangle.astype(np.float16)

    def matrix(self) -> Matrix:
        is_lower = np.tri(len(self.vertices) + 1, dtype=bool)
        matrix = np.empty(is_lower.shape, np.float32)
        matrix[is_lower] = matrix.T[is_lower] = self.triangle.astype(np.float32)
        return matrix

    def among(self, vertices: Indices, taken: Numbers) -> Iterate:
        """For some of its vertices, which go together with those that are taken. Idle cuts leave."""
        if len(vertices) == len(self.vertices):
            return self
        is_kept, cuts = np.isin(self.vertices, vertices), self.cuts
        rhs = cuts.rhs - cuts.sums(cuts.coefficients * np.isin(self.vertices, taken)[cuts.vertices])
        stays = (self.multipliers > 0) & (cuts.sums(cuts.coefficients * is_kept[cuts.vertices]) > rhs)
        cuts, places = cuts._replace(rhs=rhs).take(stays).restricted(is_kept), np.append(True, is_kept)
        triangle = self.triangle[np.outer(places, places)[np.tri(len(places), dtype=bool)]]
        return Iterate(vertices, triangle, self.step, cuts, self.multipliers[stays])
