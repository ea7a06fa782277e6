"""Finds the two columns of an edge list that hold the ends, and the row where its edges start."""

import re
from dataclasses import dataclass, replace

from stabcut._convert.columns import name_of, paired_ends, sure_ends
from stabcut.errors import InputError
from stabcut.formats.rows import TextRows
from stabcut.formats.table import Table
from stabcut.formats.values import is_number, shown

WEIGHT_NAMES = ("weight", "weights", "profit", "score", "cost", "value")
RELATION_NAMES = ("interaction", "interactiontype", "relation", "relationship", "predicate", "rel")
_NO_ENDS = ("", "id", "index", "edge", "edgeid", "no", "weight", "value", "cost", "type", "label", "time")


@dataclass
class Ends:
    first: int  # The first row that is an edge.
    columns: list[int]
    names: list[str] | None = None  # The header, if there is one.
    is_sure: bool = False  # The user or the header leaves no doubt of the columns.
    is_paired: bool = False  # The header has names such as gene1 and gene2.
    refusal: InputError | None = None  # Due if these columns are taken: the first row may be a header.
    title: str = ""  # A warning about the rows before the first.
    note: str = ""  # A warning that is due if these columns are taken.


def given_columns(table: Table) -> tuple[int | None, list[int]]:
    """The row that has the names of --columns, if they are names, and the two columns."""
    head, header, given = table.head, table.choices.header, list(table.choices.columns or ())
    are_numbers = all(text.isdecimal() and len(text) < 10 for text in given)
    for row, cells in enumerate(head if header is not False else ()):
        if are_numbers and (row or not (header or not cells[0])):
            break
        for names, wanted in ((cells, given), ([c.casefold() for c in cells], [g.casefold() for g in given])):
            if all(name in names for name in wanted):
                return row, [names.index(name) for name in wanted]
    width = len(head[0]) if head else 0
    if not are_numbers:
        widest = max(head[:5], key=lambda cells: sum(map(bool, cells)), default=[])
        found = "there is none" if header is False else "it has " + ", ".join(map(shown, widest[:10]))
        raise table.source.error(f"--columns: no header has {shown(given[0])} and {shown(given[1])}: {found}")
    if not all(1 <= int(text) <= width for text in given) or int(given[0]) == int(given[1]):
        raise table.source.error(f"--columns: the columns count from 1 to {width}, so not {','.join(given)}")
    return None, [int(text) - 1 for text in given]


def locate(table: Table, chosen: list[int] | None = None) -> Ends:
    """The first guess at the ends, from the header and the options, or the start of `chosen` columns."""
    source, head, header = table.source, table.head, table.choices.header
    named_row, given = given_columns(table) if table.choices.columns else (None, chosen or [])
    if named_row is not None:
        return Ends(named_row + 1, given, head[named_row], is_sure=True)
    full = [row for row, cells in enumerate(head) if sum(map(bool, cells)) >= 2]
    if not full:
        raise source.error("found no row with two vertices; if this is no edge list, give --format")
    ends = None if header is False else _below_known_names(table, full)
    ends = ends or _below_other_names(table, full[0], given)
    return replace(ends, columns=given, is_sure=True, note="") if given else ends


def _below_known_names(table: Table, full: list[int]) -> Ends | None:
    head, header = table.head, table.choices.header
    top, below = head[full[0]], head[full[0] + 1 :]
    if below and top[:3] == ["", "0", "1"] and below[0][0]:  # A data frame's index and its unnamed columns.
        return Ends(full[0] + 1, [1, 2], top, is_sure=not any(top[4:]))
    if below and top[:2] == ["0", "1"] and not any(is_number(cell) for cells in below for cell in cells[:2]):
        if header is None:
            cause = "took this row for a header of numbers; if it is an edge, give --no-header"
            table.source.warn(cause, table.sample.lines[full[0]])
        return Ends(full[0] + 1, [0, 1], top)
    for row in full:
        if is_number(head[row][0]) and is_number(head[row][1]):
            continue
        columns = sure_ends(head[row])
        is_sure = bool(columns)
        if not is_sure and not any(map(is_number, head[row])):
            columns = next(iter(paired_ends(head[row])), [])
        if not columns:
            continue
        rows = table.rows(max(columns) + 1)
        above = [cell for earlier in full if earlier < row for cell in _ends(head[earlier], columns)]
        if _recurs(rows, row, columns, above):
            break
        ends = Ends(row + 1, columns, head[row], is_sure, is_paired=True)
        recurs = _recurs(rows, row, columns, _ends(head[row], columns))
        if is_sure and recurs and header is None:
            cause = "took this row for a header, though vertices have its names"
            table.source.warn(f"{cause}; settle it with --header or --no-header", rows.lines[row])
        has_weights = any(name_of(cell) in WEIGHT_NAMES for cell in head[row])
        if is_sure or (header and not above) or has_weights or _has_corner(head, row):
            return ends
        if not recurs and not _looks_alike(head, row, columns):
            _note_skipped_rows(rows, head, row, columns)
            return ends
        break
    return None


def _has_corner(head: list[list[str]], row: int) -> bool:
    """Whether this row leaves its first cell empty, above the names of the rows."""
    return (
        not head[row][0]
        and all(head[row][1:3])
        and len(head[row]) > 2
        and all(c[0] for c in head[row + 1 :] or [[""]])
    )


def _below_other_names(table: Table, first: int, given: list[int]) -> Ends:
    head, header = table.head, table.choices.header
    filled = [column for column, cells in enumerate(zip(*head[first:], strict=True)) if any(cells)]
    columns = given or filled[:2]
    rows = table.rows(max(columns) + 1)
    last = None if header is False else _row_above_numbers(rows, head, columns)
    refusal = None
    if last is None and header is not False:
        try:
            last = (
                first
                if header or _has_corner(head, first) or _is_header(rows, head, first, columns)
                else None
            )
        except InputError as error:
            refusal = None if _has_commented_header(table.source.text) else error
    if last is None:
        title = f"skipped {shown(' '.join(head[0]).strip())} as a title" * (first > 0)
        return Ends(first, columns, refusal=refusal, title=title)
    _note_skipped_rows(rows, head, last, columns)
    ends = Ends(last + 1, columns, head[last])
    if table.separator != " " or _has_corner(head, last):
        _choose_likely_columns(ends, head[last + 1 :])
    elif len(filled) > 2 and rows.widths[last] != rows.widths[-1]:  # These may be any words of a title.
        ends.names = None
    return ends


def _has_commented_header(text: bytes) -> bool:
    """Whether the last comment above the rows names a source and a target."""
    comments = re.match(rb"(?:\s*+[#%]([^\n]*+)\n)++", text[:4096])
    return bool(
        comments and sure_ends(re.findall(r"[^\s,;|]+", comments[1].decode(errors="replace"))) == [0, 1]
    )


def _note_skipped_rows(rows: TextRows, head: list[list[str]], header: int, columns: list[int]) -> None:
    for row in [row for row in range(header) if all(_ends(head[row], columns))][:1]:
        cause = f"skipped {rows.quoted(row)} as a title; if it is an edge, give --no-header"
        rows.source.warn(cause, rows.lines[row])


def _choose_likely_columns(ends: Ends, below: list[list[str]]) -> None:
    """Under a header of unknown names: the first two columns, unless two others alone hold text."""
    names = ends.names or []
    likely = [column for column, cell in enumerate(names) if name_of(cell) not in _NO_ENDS]
    if len(likely) < 2:
        return
    texts = [column for column in likely if not all(is_number(cells[column]) for cells in below)]
    chosen = texts if len(texts) == 2 and texts[0] in likely[:2] else likely[:2]
    is_plain = chosen == ends.columns or (not names[0] and chosen == [1, 2])
    if not is_plain or (len(likely) > 2 and chosen != texts):
        cause = f"took the columns {shown(names[chosen[0]])} and {shown(names[chosen[1]])} for the ends"
        ends.note = f"{cause}; to choose others, give --columns"
    ends.columns = chosen


def _ends(cells: list[str], columns: list[int]) -> list[str]:
    return [cells[column] for column in columns]


def _recurs(rows: TextRows, row: int, columns: list[int], cells: list[str]) -> bool:
    """Whether any of these cells is an end in the rows below `row`, copies of that row aside."""
    wanted = {cell for cell in cells if cell and not is_number(cell)}
    if not wanted:
        return any(map(is_number, cells)) and all(map(is_number, cells))
    codes = {code for code in rows.codes[: rows.starts[row + 1]].tolist() if rows.text(code) in wanted}
    tails, heads = (rows.column(column)[row:] for column in columns)
    is_copy = (tails == tails[0]) & (heads == heads[0])
    return any((((tails == code) | (heads == code)) & ~is_copy).any() for code in codes)


def _looks_alike(head: list[list[str]], row: int, columns: list[int]) -> bool:
    """Whether this row's ends are built like other labels, as n1 is like n7, and siteA like siteC."""

    def shapes(cell: str) -> set[str]:
        return {re.sub(r"\d+", "0", cell), cell[:-1] + "?" if cell[-1:].isalpha() else cell}

    others = {shape for cells in head[row + 1 :] for cell in _ends(cells, columns) for shape in shapes(cell)}
    return not others or all(shapes(cell) & others for cell in _ends(head[row], columns))


def _row_above_numbers(rows: TextRows, head: list[list[str]], columns: list[int]) -> int | None:
    """The last row of words, if the ends of the edges below it are numbers."""
    kinds = [sum(map(is_number, _ends(cells, columns))) for cells in head]
    first = kinds.index(2) if 2 in kinds else 0
    if not first or kinds[first - 1] or 2 * kinds[first:].count(2) <= len(kinds[first:]):
        return None
    above = [cell for cells in head[:first] for cell in _ends(cells, columns) if not is_number(cell)]
    if _recurs(rows, first - 1, columns, above) or not all(_ends(head[first - 1], columns)):
        return None
    return first - 1


def _is_header(rows: TextRows, head: list[list[str]], row: int, columns: list[int]) -> bool:
    """Whether a first row with unknown names is a header. Refuses to guess."""
    ends, below = _ends(head[row], columns), head[row + 1 :]
    if any(map(is_number, head[row])) or not below or _recurs(rows, row, columns, ends):
        return False
    if name_of(head[row][1]) in RELATION_NAMES or any(
        name and all(is_number(cells[column]) for cells in below) for column, name in enumerate(head[row])
    ):
        return True
    if _looks_alike(head, row, columns) and " ".join(ends).lower() not in ("u v", "i j", "x y"):
        return False
    cause = f"{shown(ends[0])} and {shown(ends[1])} appear nowhere else, so this may be a header or an edge"
    raise rows.source.error(f"{cause}; settle it with --header or --no-header", rows.lines[row])
