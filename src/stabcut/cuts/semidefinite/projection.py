"""Projects a slowly moving symmetric matrix on the semidefinite ones."""

import numpy as np

from stabcut.cuts.semidefinite.algebra import Matrix, eigenpairs

# A matrix is near while it has moved by less than this share of a typical eigenvalue in each direction.
_NEAR = 0.2


class Projection:
    """The semidefinite `part` of one matrix, and a cheap guess at that of any matrix near it.

    The guess is the projection's derivative, by the formula of Daleckii and Krein, so it is right to first
    order. Both use only the eigenvectors of whichever sign has fewer.
    """

    def __init__(self, matrix: Matrix) -> None:
        values, self._vectors = eigenpairs(matrix)
        self._matrix, self._reach = matrix, _NEAR * np.abs(values).mean() * len(values) ** 0.5
        self._few_are_negative = values[len(values) // 2] > 0
        values = -values if self._few_are_negative else values
        is_few = values > 0
        self._few, own = self._vectors[is_few], values[is_few, None]
        self._slopes = own / (own - values.clip(None, 0))
        self._slopes[:, is_few] = 0.5
        scaled = self._few * np.sqrt(own)
        self.part: Matrix = matrix + scaled.T @ scaled if self._few_are_negative else scaled.T @ scaled

    def is_near(self, matrix: Matrix) -> bool:
        return bool(np.linalg.norm(matrix - self._matrix) < self._reach)

    def guess(self, matrix: Matrix) -> Matrix:
        half: Matrix = self._few.T @ ((self._slopes * (self._few @ matrix @ self._vectors.T)) @ self._vectors)
        return matrix - (half + half.T) if self._few_are_negative else half + half.T
