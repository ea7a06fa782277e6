"""graph6 and sparse6, the formats of nauty: six bits a character. Vertices count from 0, as there."""

import re

import numpy as np

from stabcut._arrays import Numbers, starts_of
from stabcut.formats.draft import Draft, check_size
from stabcut.formats.files.bits import set_bits
from stabcut.formats.source import Source


def read_graph6(source: Source) -> Draft:
    """Read either format: the text of sparse6 starts with a colon."""
    lines = re.finditer(rb"(?m)^[ \t]*([^#\s].*)", source.text)
    first, second = next(lines, None), next(lines, None)
    if first is None:
        raise source.error("the file holds only comments")
    line = source.text.count(b"\n", 0, first.start()) + 1
    text = re.sub(rb"(?i)^>>(graph|sparse)6<<", b"", first[1]).strip()
    if second:
        cause = "more than one line; a graph6 or sparse6 file must hold one graph, on one line"
        raise source.error(cause, source.text.count(b"\n", 0, second.start()) + 1)
    is_sparse, text = text.startswith(b":"), text.removeprefix(b":")
    if stray := re.search(rb"[^?-~]", text):
        raise source.error(f"{repr(stray[0])[1:]} is no character of graph6 or sparse6", line)
    start, end = (2, 8) if text.startswith(b"~~") else (1, 4) if text.startswith(b"~") else (0, 1)
    if len(text) < end:
        raise source.error("the number of vertices is missing: the file is cut off", line)
    count = sum((char - 63) << 6 * place for place, char in enumerate(reversed(text[start:end])))
    check_size(source, line, count)
    packed = np.frombuffer(text, dtype=np.uint8, offset=end) - np.uint8(63)
    if is_sparse:
        return _sparse(count, packed)
    size = (count * (count - 1) // 2 + 5) // 6
    if len(packed) != size:
        fault = "cut off" if len(packed) < size else "damaged"
        cause = f"{count:,} vertices take {size:,} characters of graph6, not {len(packed):,}"
        raise source.error(f"{cause}: the file is {fault}", line)
    check_size(source, line, count, int(np.bitwise_count(packed).sum()))
    starts = starts_of(np.arange(count))
    bits = set_bits(packed, 6)
    bits = bits[bits < starts[-1]]
    tails = np.searchsorted(starts, bits, side="right") - 1
    return Draft(range(count), tails, bits - starts[tails])


def _sparse(count: int, packed: Numbers) -> Draft:
    # Each record (b, x) adds b to the current vertex v. Then x > v moves v to x; any other x-v is an edge.
    width = 1 + max(count - 1, 1).bit_length()
    bits = np.unpackbits(packed[:, None], axis=1)[:, 2:].ravel()
    records = bits[: len(bits) // width * width].reshape(-1, width)
    others = np.zeros(len(records), dtype=np.int64)
    for column in range(1, width):
        others = others << 1 | records[:, column]
    current = np.cumsum(records[:, 0], dtype=np.int64)
    current[1:] += np.maximum.accumulate(np.maximum(others - current, 0))[:-1]
    is_edge = (others <= current) & (current < count)
    return Draft(range(count), current[is_edge], others[is_edge])
