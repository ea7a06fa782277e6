"""Matrix Market, as coordinates or as an array. Each entry that is not zero is an edge."""

import re
from dataclasses import replace

import numpy as np

from stabcut._arrays import Floats, Integers
from stabcut.errors import InputError
from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft, check_size, cut_off
from stabcut.formats.objects.matrices import check_entries_are_meant, from_entries
from stabcut.formats.rows import TextRows
from stabcut.formats.source import Source
from stabcut.formats.values import entry_of, shown

BANNER = re.compile(rb"(?im)^[ \t]*%+[ \t]*MatrixMarket\b(.*)")
_COMMENTED_SIZE = re.compile(rb"\s*%+\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})\s*")


def read_matrix_market(source: Source, choices: Choices) -> Draft:
    banner = BANNER.search(source.text)
    kinds = banner[1].lower().split() if banner else []
    rows = TextRows(source, "%#")
    is_array = b"array" in kinds
    form = "the size 'ROWS COLUMNS'" if is_array else "the size 'ROWS COLUMNS ENTRIES'"
    banner_line = source.text.count(b"\n", 0, banner.start()) if banner else 0
    header = int(np.searchsorted(rows.lines, banner_line, side="right"))
    if header == len(rows):
        raise source.error(f"expected {form}: is the file cut off?")
    line = int(rows.lines[header])
    if not is_array and (hidden := _size_in_comment(rows, header)):
        header, (count, columns, stated) = header - 1, hidden
    else:
        rows.check_widths(np.array([header]), 3 - is_array, 3 - is_array, form)
        count, columns, stated = [*rows.counts(header, rows.cells(header), form), 0][:3]
    if count != columns:
        raise source.error(f"an adjacency matrix must be square, not {count:,} by {columns:,}", line)
    check_size(source, line, count, stated)

    body = np.arange(header + 1, len(rows))
    first = rows.starts[body]
    parts = 2 if b"complex" in kinds else 1
    is_skew = b"skew-symmetric" in kinds
    is_triangle = is_skew or b"symmetric" in kinds or b"hermitian" in kinds
    if is_array:
        stated = count * (count + 1) // 2 - count * is_skew if is_triangle else count * count
        rows.check_widths(body, parts, parts, "one entry")
    else:
        has_values = len(body) > 0 and b"pattern" not in kinds and rows.widths[body[0]] > 2
        parts *= has_values
        rows.check_widths(body, 2 + parts, 4, "an entry 'ROW COLUMN" + " VALUE" * parts + "'")
    if len(body) < stated:
        raise source.error(cut_off(len(body), stated, "entries"), line)
    if len(body) > stated:
        raise source.error(f"more entries than the {stated:,} of the header", rows.lines[body[stated]])

    if not is_array:
        tails, heads = rows.vertices(first, count), rows.vertices(first + 1, count)
        first += 2
    elif is_triangle:
        tails, heads = np.triu_indices(count, int(is_skew))
    else:
        tails, heads = np.divmod(np.arange(stated), max(count, 1))
    if choices.where and parts != 1:
        raise source.error("--where needs entries that are real numbers, and this matrix has none")
    values = np.ones(stated) if not parts else entries(rows, first)
    values = np.hypot(values, entries(rows, first + 1)) if parts == 2 else values
    if not is_array and not choices.where and (zeros := stated - np.count_nonzero(values)):
        source.warn(f"an entry of 0 is no edge; the file lists {zeros:,}")
    for entry in np.flatnonzero(np.isinf(values) & (tails != heads) & (not choices.where))[:1]:
        readings = "give --where '!=0' or --where '<inf and !=0'"
        raise source.error(
            f"an infinite entry may be an edge or the lack of one; {readings}", rows.lines[body[entry]]
        )
    try:
        check_entries_are_meant(choices.where)
    except InputError as error:
        raise source.error(str(error)) from None
    return replace(
        from_entries(count, tails, heads, values, choices.where, source.warn), labels=range(1, count + 1)
    )


def _size_in_comment(rows: TextRows, first: int) -> tuple[int, int, int] | None:
    """Some collections turn the size into a comment, so that the rest is an edge list."""
    above = rows.source.text.split(b"\n", rows.lines[first] - 1)[:-1]
    sizes = [size for line in above if (size := _COMMENTED_SIZE.fullmatch(line))]
    cells = rows.cells(first)
    if not sizes:
        return None
    a, b, c = map(int, sizes[-1].groups())
    entries = len(rows) - first
    if len(cells) == 3 and cells[0] == cells[1] and (cells[2] == str(entries - 1) or entries not in (a, c)):
        return None
    return (b, c, a) if a != b and b == c else (a, b, c)


def entries(rows: TextRows, positions: Integers) -> Floats:
    codes = rows.codes[positions]
    values = np.where(codes >= 0, codes, np.array(list(map(entry_of, rows.words)))[np.maximum(-1 - codes, 0)])
    for position in positions[np.isnan(values)][:1]:
        cause = f"the entry {shown(rows.text(rows.codes[position]))} is not a number"
        raise rows.source.error(cause, int(rows.lines_of(position)))
    return values
