"""Binary DIMACS: the length of a text preamble, the preamble, and the lower triangle a bit an entry."""

import re

import numpy as np

from stabcut._arrays import starts_of
from stabcut.formats.draft import Draft, check_size
from stabcut.formats.files.bits import set_bits
from stabcut.formats.files.dimacs import read_dimacs
from stabcut.formats.source import Source

LENGTH = re.compile(rb" *(\d{1,10}) *\r?\n")


def read_dimacs_binary(source: Source) -> Draft:
    length = LENGTH.match(source.data)
    if not length:
        raise source.error("binary DIMACS starts with the length of its preamble", 1)
    end = length.end() + int(length[1])
    if end > len(source.data):
        raise source.error("the preamble ends early: the file is cut off")
    matrix = np.frombuffer(source.data, dtype=np.uint8, offset=end)
    source.data = b"\n" + source.data[length.end() : end].rstrip(b"\0")
    draft = read_dimacs(source)

    count = len(draft.labels)
    full, rest = divmod(count, 8)
    size = (4 * full + rest) * (full + 1)  # Row i takes i // 8 + 1 bytes.
    if len(matrix) < size:
        raise source.error(
            f"{count:,} vertices take {size:,} bytes, not {len(matrix):,}: the file is cut off"
        )
    if matrix[size:].tobytes().strip():
        raise source.error(
            f"{count:,} vertices take {size:,} bytes, not {len(matrix):,}: the file is damaged"
        )
    check_size(source, 0, count, int(np.bitwise_count(matrix[:size]).sum()))
    starts = 8 * starts_of(np.arange(count) // 8 + 1)
    bits = set_bits(matrix[:size], 8)
    tails = np.searchsorted(starts, bits, side="right") - 1
    heads = bits - starts[tails]
    draft.tails, draft.heads = tails[heads <= tails], heads[heads <= tails]
    return draft
