"""The distances between all points, a block of rows at a time."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from stabcut._arguments import check_choice
from stabcut._arrays import Floats, Numbers
from stabcut.errors import InputError
from stabcut.formats.builders.hamming import symbols_of
from stabcut.formats.builders.points import EARTH_RADIUS, METRICS, coordinates_of, on_sphere
from stabcut.formats.builders.rows import labelled_rows

SPREAD_METRICS = (*METRICS, "tanimoto", "precomputed")
_SCIPY_NAMES = {
    "euclidean": "euclidean",
    "manhattan": "cityblock",
    "chebyshev": "chebyshev",
    "haversine": "euclidean",
}
# So many distances are computed at a time, and so many are kept: 800 MB, for 10,000 points.
_BLOCK, _MOST_KEPT = 1 << 22, 100_000_000
# A matrix is symmetric if its halves differ by no more than this share of its largest entry, as with 32-bit
# floats.
_ASYMMETRY = 1e-6


class Distances:
    """With no `metric`, a symmetric square with a diagonal of zeros holds the distances, and all else
    points."""

    def __init__(self, points: Any, metric: str | None, labels: Iterable[Hashable] | None) -> None:
        rows = labelled_rows(points, labels, "point")
        if metric is not None:
            check_choice("the metric", metric, SPREAD_METRICS)
        self.labels, count = rows.labels, len(rows.labels)
        self._rows: Numbers = (symbols_of if metric == "hamming" else coordinates_of)(rows.labels, rows.items)
        self.metric = metric or _plain_metric(self._rows)
        self._kept: dict[int, Floats] = {}
        self._step = max(_BLOCK // max(count, 1), 1)
        if self.metric == "precomputed":
            self._rows = _checked_matrix(self._rows)
        elif self.metric == "haversine":
            self._rows = on_sphere(self._rows)
        elif self.metric == "tanimoto":
            if ((self._rows != 0) & (self._rows != 1)).any():
                raise InputError("for the Tanimoto distance, a point is a row of zeros and ones")
            packed = np.packbits(self._rows.astype(bool), axis=1)
            self._rows = np.ascontiguousarray(np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))).view(
                np.uint64
            )

    @property
    def reading(self) -> str:
        if self.metric == "precomputed":
            return "a matrix of distances"
        return f"points, with the {self.metric} distance"

    def blocks(self) -> Iterator[tuple[int, Floats]]:
        """The first row of each block, and its distances."""
        count = len(self.labels)
        for first in range(0, count, self._step):
            if (block := self._kept.get(first)) is None:
                block = self.between(slice(first, first + self._step))
                if count * count <= _MOST_KEPT:
                    self._kept[first] = block
            yield first, block

    def row(self, point: int) -> Floats:
        first = point - point % self._step
        block = self._kept.get(first)
        row: Floats = self.between(slice(point, point + 1))[0] if block is None else block[point - first]
        return row

    def between(self, firsts: Numbers | slice, seconds: Numbers | slice = slice(None)) -> Floats:
        """It is the same number for a pair, whichever of the two comes first and whatever else is asked."""
        from scipy.spatial.distance import cdist

        if self.metric == "precomputed":
            return self._rows[firsts][:, seconds]
        some, others = self._rows[firsts], self._rows[seconds]
        found: Floats
        if self.metric == "tanimoto":
            common = np.array(
                [np.bitwise_count(others & bits).sum(axis=1) for bits in some], dtype=np.float64
            )
            counts = [np.bitwise_count(rows).sum(axis=1) for rows in (some, others)]
            either = counts[0][:, None] + counts[1] - common
            found = (either - common) / np.maximum(either, 1)
        elif self.metric == "hamming":
            found = np.rint(cdist(some, others, "hamming") * self._rows.shape[1])
        else:
            found = cdist(some, others, _SCIPY_NAMES[self.metric])
        return 2 * EARTH_RADIUS * np.arcsin(np.minimum(found / 2, 1)) if self.metric == "haversine" else found


def _plain_metric(rows: Floats) -> str:
    if rows.shape[0] != rows.shape[1] or len(rows) < 2:
        return "euclidean"
    is_symmetric, diagonal = _is_symmetric(rows), rows.diagonal()
    is_hollow = np.abs(diagonal).max() <= _ASYMMETRY * np.abs(rows).max()
    if is_symmetric and is_hollow:
        return "precomputed"
    if len(rows) > 2 and (is_symmetric or is_hollow):
        kind = (
            "symmetric, but its diagonal is not 0; if it holds similarities, give 1 minus it"
            if is_symmetric
            else "not symmetric, though its diagonal is 0; if it holds distances, make it so"
        )
        raise InputError(f"this square is {kind}, and if its rows are points, give the metric euclidean")
    return "euclidean"


def _is_symmetric(matrix: Floats) -> bool:
    return bool(np.abs(matrix - matrix.T).max(initial=0) <= _ASYMMETRY * np.abs(matrix).max(initial=0))


def _checked_matrix(matrix: Floats) -> Floats:
    """Of two halves that differ by rounding, the smaller counts."""
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"a matrix of distances is square, not of shape {matrix.shape}; see SciPy's squareform"
        )
    if not _is_symmetric(matrix):
        raise InputError("the matrix of distances is not symmetric")
    if matrix.min(initial=0) < -_ASYMMETRY * matrix.max(initial=0):
        raise InputError("the matrix has a distance below 0")
    return np.minimum(matrix, matrix.T)
