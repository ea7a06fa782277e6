"""Words that conflict if they differ in few places, such as barcodes.

Two words that differ in at most d places agree on one of any d + 1 disjoint blocks of places. So only words
that agree on a block are compared.
"""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from stabcut._arrays import Floats, Numbers
from stabcut._limits import size_fault
from stabcut.errors import InputError


def symbols_of(labels: Sequence[Any], words: Any) -> Numbers:
    """A row of small numbers for each string or row of symbols."""
    if isinstance(words, np.ndarray) and words.ndim == 2 and words.dtype.kind in "biu":
        symbols = np.unique(words, return_inverse=True)[1].reshape(words.shape)
    else:
        number: dict[Hashable, int] = {}
        try:
            rows = [[number.setdefault(symbol, len(number)) for symbol in word] for word in words]
        except TypeError:
            raise InputError("for the Hamming distance, a point is a string or a row of symbols") from None
        for label, row in zip(labels, rows, strict=True):
            if len(row) != len(rows[0]):
                raise InputError(
                    f"the word {label!r:.50} has {len(row)} symbols, and the first has {len(rows[0])}"
                )
        symbols = np.array(rows, dtype=np.int64).reshape(len(rows), len(rows[0]) if rows else 0)
    return symbols.astype(np.min_scalar_type(symbols.max(initial=0)))


def hamming_pairs(symbols: Numbers, reaches: Floats, is_strict: bool) -> tuple[Numbers, Numbers]:
    """The pairs of rows that differ in no more places than their reaches add up to, or in fewer if strict."""
    count, length = symbols.shape
    most = math.floor(min(2 * float(reaches.max(initial=0)), length))
    blocks = [_agreeing(symbols[:, first :: most + 1]) for first in range(most + 1)] if most < length else []
    if not blocks or sum((np.bincount(block) ** 2).sum() for block in blocks) > count**2:
        blocks = [np.zeros(count, dtype=np.int64)]  # It is less work to compare all pairs.
    found, total = [np.empty((2, 0), dtype=np.int64)], 0
    for number, block in enumerate(blocks):
        order = np.argsort(block, kind="stable")
        classes, places = np.append(block[order], -1), np.arange(count)
        # Each word meets the one that stands so many places behind it, for as long as the two agree.
        for behind in range(1, count):
            places = places[classes[places + behind] == classes[places]]
            if not len(places):
                break
            pairs = order[np.stack([places, places + behind])]
            distances, limits = (
                (symbols[pairs[0]] != symbols[pairs[1]]).sum(axis=1),
                reaches[pairs].sum(axis=0),
            )
            pairs = pairs[:, distances < limits if is_strict else distances <= limits]
            for earlier in blocks[:number]:
                pairs = pairs[:, earlier[pairs[0]] != earlier[pairs[1]]]
            found.append(pairs)
            if fault := size_fault(count, total := total + pairs.shape[1]):
                raise InputError(f"the distance is too large: {fault}")
    tails, heads = np.concatenate(found, axis=1)
    return tails, heads


def _agreeing(block: Numbers) -> Numbers:
    """A number for each row, which equal rows share."""
    rows = np.ascontiguousarray(block).view(f"V{block.shape[1] * block.itemsize}")
    return np.unique(rows.ravel(), return_inverse=True)[1]
