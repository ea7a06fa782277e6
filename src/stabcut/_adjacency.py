"""From a list of edges to each vertex's sorted neighbours."""

import sys

import numpy as np
from numpy.typing import ArrayLike

from stabcut import _limits
from stabcut._arrays import Indices, Integers, Numbers
from stabcut.errors import InputError

_LOWER, _UPPER = (0, 1) if sys.byteorder == "little" else (1, 0)


def checked_ends(count: int, tails: ArrayLike, heads: ArrayLike) -> tuple[Numbers, Numbers]:
    if not isinstance(count, int | np.integer) or not 0 <= count <= _limits.MAX_VERTICES:
        raise InputError(f"a graph has from 0 to {_limits.MAX_VERTICES:,} vertices, not {count!r}")
    first, second = np.asarray(tails), np.asarray(heads)
    if first.ndim != 1 or first.shape != second.shape:
        raise InputError("tails and heads must be flat arrays of one length")
    for ends in (first, second):
        if len(ends) and (ends.dtype.kind not in "iu" or ends.min() < 0 or ends.max() >= count):
            raise InputError(f"the ends of edges must be whole numbers from 0 to {count - 1}")
    return first, second


def adjacency(count: int, first: Numbers, second: Numbers) -> tuple[Integers, Indices]:
    """The starts and the neighbours, without loops or repeats. The ends are known to be in range."""
    if fault := _limits.size_fault(count, len(first)):
        raise InputError(fault)
    if not (proper := first != second).all():
        first, second = first[proper], second[proper]
    # Each arc is one integer, with its tail in the upper half and its head in the lower.
    halves = np.empty((2, len(first), 2), dtype=np.int32)
    halves[0, :, _UPPER], halves[0, :, _LOWER] = first, second
    halves[1, :, _UPPER], halves[1, :, _LOWER] = second, first
    arcs = halves.reshape(-1).view(np.int64)
    arcs.sort()
    heads = arcs.astype(np.int32)
    starts = arcs.searchsorted(np.arange(count + 1, dtype=np.int64) << 32).astype(np.int64, copy=False)
    if len(repeats := (arcs[1:] == arcs[:-1]).nonzero()[0]):
        return starts - repeats.searchsorted(starts), np.delete(heads, repeats)
    return starts, heads
