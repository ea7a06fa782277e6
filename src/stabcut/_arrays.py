"""Array types, and ragged arrays: rows of different lengths laid end to end, with their starts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Numbers = NDArray[Any]

NO_VERTICES: Indices = np.zeros(0, dtype=np.int32)


def dot(first: Numbers, second: Numbers) -> float:
    """NumPy's own product wakes the threads of BLAS, which spin on every core, and wait for busy ones."""
    return float((first * second).sum())


def starts_of(lengths: Numbers) -> Integers:
    """Where each row starts, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def gather(starts: Integers, rows: Numbers) -> tuple[Integers, Integers]:
    """The starts of `rows` once laid end to end, and the positions of their entries now."""
    lengths = starts[rows + 1] - starts[rows]
    new_starts = starts_of(lengths)
    return new_starts, np.repeat(starts[rows] - new_starts[:-1], lengths) + np.arange(new_starts[-1])


def distinct(codes: Integers) -> Integers:
    """The sorted distinct codes. `np.unique` is slower, and imports masked arrays when it is first called."""
    ordered = np.sort(codes)
    return np.delete(ordered, np.flatnonzero(ordered[1:] == ordered[:-1]))


class Groups(NamedTuple):
    """Sets of vertices. Group `k` is `members[starts[k]:starts[k + 1]]`."""

    starts: Integers
    members: Indices
