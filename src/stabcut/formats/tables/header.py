"""Where the data of a text table starts, and the names above it.

A row is a header if it has the names that the user gave or that ends usually have, or if it has words above
numbers. It is data if it holds numbers, or if its labels come again or look like the others. A first row that
is neither is a doubt.
"""

import re
from typing import NamedTuple

import numpy as np

from stabcut._arrays import distinct
from stabcut.errors import InputError
from stabcut.formats.tables import words
from stabcut.formats.tables.sheet import Sheet
from stabcut.formats.tables.words import name_of, paired_ends, sure_ends
from stabcut.formats.values import is_number, shown

SETTLE = "settle it with --header or --no-header"


class Header(NamedTuple):
    """`doubt` is due if nothing else is wrong with the table: its first row may be a header."""

    first: int
    names: list[str] | None = None
    doubt: InputError | None = None


def find_header(sheet: Sheet) -> Header:
    head, said = sheet.head, sheet.choices.header
    full = [row for row, cells in enumerate(head) if sum(map(bool, cells)) >= 2]
    if not full:
        raise sheet.source.error("found no row with two vertices; if this is no edge list, give --format")
    top, found = full[0], None
    if said is not False:
        found = (
            _above_row_names(sheet) or named_header(sheet) or _by_names(sheet, full) or _by_cells(sheet, top)
        )
    if found and found.names is not None:
        return found
    names = None if said is False else _in_last_comment(sheet)
    if names == head[top]:
        return Header(top + 1, names) if found else Header(top)
    return Header(top, names) if names or not found else found


def named_header(sheet: Sheet) -> Header | None:
    """The first row with all names that the options give."""
    rows = [row for row, cells in enumerate(sheet.head) if _has_given_names(sheet, cells)]
    return Header(rows[0] + 1, sheet.head[rows[0]]) if rows and sheet.choices.header is not False else None


def _has_given_names(sheet: Sheet, cells: list[str]) -> bool:
    given = [
        part for name in sheet.choices.columns for part in ([name] if name in cells else name.split("+"))
    ]
    given += [condition.column for condition in sheet.choices.where]
    names = {name_of(name) for name in given if not name.isdecimal()} - {""}
    return bool(names) and names <= set(map(name_of, cells))


def _usual_ends(cells: list[str]) -> list[int]:
    """The columns of this row that are named as ends usually are."""
    if all(map(is_number, cells[:2])):
        return []
    return sure_ends(cells) or ([] if any(map(is_number, cells)) else next(iter(paired_ends(cells)), []))


def _by_names(sheet: Sheet, full: list[int]) -> Header | None:
    head, said = sheet.head, sheet.choices.header
    top, below = head[full[0]], head[full[0] + 1 :]
    if below and top[:3] == ["", "0", "1"] and below[0][0]:  # A data frame's index and its unnamed columns.
        return Header(full[0] + 1, top)
    if below and top[:2] == ["0", "1"] and not any(is_number(cell) for cells in below for cell in cells[:2]):
        if said is None:
            cause = "took this row for a header of numbers; if it is an edge, give --no-header"
            sheet.source.warn(cause, sheet.sample.lines[full[0]])
        return Header(full[0] + 1, top)
    row = next((row for row in full if _usual_ends(head[row])), None)
    if row is None:
        return None
    cells, columns = head[row], _usual_ends(head[row])
    if _recurs(sheet, row, columns, [head[above][c] for above in full if above < row for c in columns]):
        return None
    recurs = _recurs(sheet, row, columns, [cells[column] for column in columns])
    if sure_ends(cells):
        if recurs and said is None:
            cause = f"took this row for a header, though vertices have its names; {SETTLE}"
            sheet.source.warn(cause, sheet.sample.lines[row])
        return Header(row + 1, cells)
    has_weights = any(name_of(cell) in words.WEIGHTS for cell in cells)
    is_plain = has_weights or (said and row == full[0]) or _has_corner(head, row)
    return (
        _header_at(sheet, row, columns)
        if is_plain or not (recurs or _looks_alike(head, row, columns))
        else None
    )


def _by_cells(sheet: Sheet, top: int) -> Header | None:
    """For a header of unknown names."""
    head, choices = sheet.head, sheet.choices
    filled = [column for column, cells in enumerate(zip(*head[top:], strict=True)) if any(cells)]
    given = [
        int(name) - 1 for name in choices.columns if name.isdecimal() and 0 < int(name[:9]) <= len(head[0])
    ]
    columns = given if len(given) == 2 else filled[:2]
    ends = [[cells[column] for column in columns] for cells in head]

    # The last row of words above ends that are numbers, below any titles.
    numbers = [sum(map(is_number, each)) for each in ends]
    first = numbers.index(2) if 2 in numbers else 0
    if first and not numbers[first - 1] and all(ends[first - 1]) and 2 * numbers.count(2) > len(head) - first:
        above = [cell for each in ends[:first] for cell in each if not is_number(cell)]
        if not _recurs(sheet, first - 1, columns, above):
            return _header_at(sheet, first - 1, columns)

    cells, below = head[top], head[top + 1 :]
    if choices.header or _has_corner(head, top):
        return _header_at(sheet, top, columns)
    if any(map(is_number, cells)) or not below or _recurs(sheet, top, columns, ends[top]):
        return None
    is_above_numbers = any(name and all(is_number(each[c]) for each in below) for c, name in enumerate(cells))
    if is_above_numbers or name_of(cells[1]) in words.RELATION_NAMES:
        return _header_at(sheet, top, columns)
    is_alike = _looks_alike(head, top, columns) and " ".join(ends[top]).lower() not in ("u v", "i j", "x y")
    if is_alike or (len(filled) > 2 and _recurs(sheet, top, filled[:3], [cells[filled[2]]])):
        return None
    cause = f"{' and '.join(map(shown, ends[top]))} appear nowhere else, so this may be a header or an edge"
    return Header(top, None, sheet.source.error(f"{cause}; {SETTLE}", sheet.sample.lines[top]))


def _header_at(sheet: Sheet, row: int, columns: list[int]) -> Header:
    head, sample = sheet.head, sheet.sample
    for title in [above for above in range(row) if all(head[above][column] for column in columns)][:1]:
        cause = f"skipped {sample.quoted(title)} as a title; if it is an edge, give --no-header"
        sheet.source.warn(cause, sample.lines[title])
    # Between blanks, a row with another number of words than those below may be any title.
    is_title = sheet.separator == " " and len(head[row]) > 2 and sample.widths[row] != sample.widths[-1]
    return Header(row + 1, [] if is_title and not _usual_ends(head[row]) else head[row])


def _has_corner(head: list[list[str]], row: int) -> bool:
    """Whether this row leaves its first cell empty, above the names of the rows."""
    cells, below = head[row], head[row + 1 :]
    return len(cells) > 2 and not cells[0] and all(cells[1:3]) and bool(below) and all(c[0] for c in below)


def _recurs(sheet: Sheet, row: int, columns: list[int], cells: list[str]) -> bool:
    """Whether any of these cells stands in these columns below `row`, copies of that row aside."""
    wanted = {cell for cell in cells if cell and not is_number(cell)}
    if not wanted:
        return any(map(is_number, cells)) and all(map(is_number, cells))
    rows = sheet.rows(max(columns) + 1)
    codes = [code for code in rows.codes[: rows.starts[row + 1]].tolist() if rows.text(code) in wanted]
    below = np.array([rows.column(column)[row:] for column in columns])
    is_copy = (below == below[:, :1]).all(axis=0)
    return any(((below == code).any(axis=0) & ~is_copy).any() for code in set(codes))


def _looks_alike(head: list[list[str]], row: int, columns: list[int]) -> bool:
    """Whether this row's ends are built like other labels, as n1 is like n7, and siteA like siteC."""

    def shapes(cell: str) -> set[str]:
        return {re.sub(r"\d+", "0", cell), cell[:-1] + "?" if cell[-1:].isalpha() else cell}

    others = {shape for cells in head[row + 1 :] for column in columns for shape in shapes(cells[column])}
    return not others or all(shapes(head[row][column]) & others for column in columns)


def _in_last_comment(sheet: Sheet) -> list[str] | None:
    """The header of SNAP's and PLINK's files is a comment."""
    comments = re.match(rb"(?:\s*+[#%]([^\n]*+)\n)++", sheet.source.text[:4096])
    names = re.findall(r"[^\s,;|]+", comments[1].decode(errors="replace")) if comments else []
    fits = len(names) == len(sheet.head[0]) and not any(map(is_number, names))
    fits = fits and bool(_usual_ends(names) or _has_given_names(sheet, names))
    return names if fits else names[:2] if sure_ends(names) == [0, 1] else None


def _above_row_names(sheet: Sheet) -> Header | None:
    """R and pandas write no cell above the names of the rows, so their header is one cell short."""
    sample, choices = sheet.sample, sheet.choices
    width = int(sample.widths[-1])
    row = int(np.argmax(sample.widths == width)) - 1
    if width < 3 or not 0 <= row < len(sheet.head) - 1 or sample.widths[row] != width - 1:
        return None
    firsts, seconds, thirds = (sample.column(column)[row + 1 :] for column in range(3))
    if np.ptp(sample.widths[row + 1 :]) or len(distinct(firsts)) < len(firsts):
        return None
    names, cells = sample.cells(row), sample.cells(row + 1)
    found = Header(row + 1, ["", *names])
    lines = sheet.source.text[: 1 << 16].split(b"\n")
    top, below = (b"".join(lines[line - 1 : line]) for line in sample.lines[row : row + 2])
    is_indented = len(top) - len(top.lstrip(b" ")) > len(below) - len(below.lstrip(b" "))
    is_marked = is_indented or (below[:1] == top[:1] == b'"' and firsts[0] >= 0)
    if any(map(is_number, names)) or not all(names):
        return found if is_marked and names == list(map(str, range(len(names)))) else None
    if is_marked:
        return found

    is_counter = firsts[0] in (0, 1) and (np.diff(firsts) == 1).all()
    is_header = bool(choices.header or _usual_ends(names) or _has_given_names(sheet, names))
    if not is_counter and (not is_header or _recurs(sheet, row, list(range(width)), names)):
        return None
    if not all(map(is_number, cells)):
        has_weights = width == 3 and is_number(cells[2]) and not is_number(cells[1])
        return found if not has_weights and (is_counter or not np.isin(firsts, seconds).any()) else None
    is_path = is_counter and (seconds == firsts + 1)[: max(1, len(firsts) - 1)].all()
    if is_path or (thirds < 0).any() or (choices.columns and all(map(str.isdigit, choices.columns))):
        return None
    cause, line = "the header has one name fewer than the rows have cells", sample.lines[row]
    readings = "pick the two ends with --columns 2,3 or --columns 1,2"
    if is_counter and (is_header or sheet.separator != " "):
        sheet.source.warn(f"took the first column for row names, as {cause}; to settle it, {readings}", line)
        return found
    if not choices.columns and choices.format != "edgelist":
        sheet.doubt(f"{cause}, so the first column may name the rows", readings, line)
    return found if choices.columns else None
