"""From a list of edges to each vertex's sorted neighbours."""

import numpy as np
from numpy.typing import ArrayLike

from stabcut import _limits
from stabcut._arrays import Indices, Integers, Numbers
from stabcut._convert.parts import size_fault
from stabcut.errors import InputError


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
    if fault := size_fault(count, len(first)):
        raise InputError(fault)
    proper = first != second
    first, second = first[proper].astype(np.int64, copy=False), second[proper].astype(np.int64, copy=False)
    arcs = np.concatenate([first << 32 | second, second << 32 | first])
    arcs.sort()
    distinct = np.ones(len(arcs), dtype=bool)
    distinct[1:] = arcs[1:] != arcs[:-1]
    arcs = arcs[distinct]
    indptr = arcs.searchsorted(np.arange(count + 1, dtype=np.int64) << 32).astype(np.int64, copy=False)
    return indptr, arcs.astype(np.int32)
