"""Set packing in the layout of OR-Library.

The file holds the numbers of rows and of columns, each column's weight, and for each row the number of its
columns and then these, counted from 1. Each column is a vertex, and a packing has at most one of each row.
"""

import numpy as np

from stabcut._arrays import Integers
from stabcut.errors import InputError
from stabcut.formats.builders.groups import group_conflicts
from stabcut.formats.draft import Draft, check_size, cut_off
from stabcut.formats.rows import TextRows
from stabcut.formats.source import Source
from stabcut.formats.values import shown, whole

_HEADER = "the counts 'ROWS COLUMNS'"


def read_orlib(source: Source) -> Draft:
    rows = TextRows(source, "%#")
    count, starts = _layout(rows)
    is_member = np.arange(len(rows.codes)) >= 2 + count
    is_member[starts] = False
    positions = np.flatnonzero(is_member)
    members = rows.vertices(positions, count)
    try:
        draft = group_conflicts(range(1, count + 1), starts.searchsorted(positions) - 1, members)
    except InputError as error:
        raise source.error(str(error)) from None
    draft.weights, draft.reading = (
        rows.weights(np.arange(2, 2 + count)),
        "columns that conflict if they share a row",
    )
    return draft


def is_orlib(source: Source, first_lines: list[bytes]) -> bool:
    """Whether the text has this layout, with each row's size on a line of its own, as no other table has."""
    widths = [len(line.split()) for line in first_lines]
    if (
        not first_lines
        or widths[0] != 2
        or max(widths) <= 2
        or not first_lines[0].replace(b" ", b"").isdigit()
    ):
        return False
    if 1 not in widths and sum(widths) > 2 + int(first_lines[0].split()[1][:18]):
        return False
    rows = TextRows(source, "%#")
    try:
        starts = _layout(rows)[1]
    except InputError:
        return False
    return len(starts) > 0 and bool(np.isin(np.append(starts, starts + 1), rows.starts).all())


def _layout(rows: TextRows) -> tuple[int, Integers]:
    """The number of columns, and the position of each row's size."""
    source, cells = rows.source, len(rows.codes)
    if cells < 2:
        raise source.error(f"expected {_HEADER}: is the file cut off?")
    stated, count = rows.counts(0, list(map(rows.text, rows.codes[:2].tolist())), _HEADER)
    check_size(source, rows.lines[0], count)
    if cells < 2 + count:
        raise source.error(cut_off(cells - 2, count, "weights"), rows.lines[-1])
    starts: list[int] = []
    position = 2 + count
    while position < cells and len(starts) < stated:
        size = whole(text := rows.text(rows.codes[position]))
        if size is None or size < 0:
            raise source.error(
                f"expected the size of a row, not {shown(text)}", int(rows.lines_of(np.array(position)))
            )
        starts.append(position)
        position += 1 + size
    if position < cells:
        raise source.error(
            f"more follows the {stated:,} rows of the header", int(rows.lines_of(np.array(position)))
        )
    if len(starts) < stated or position > cells:
        raise source.error(cut_off(len(starts) - (position > cells), stated, "rows"), rows.lines[-1])
    return count, np.array(starts, dtype=np.int64)
