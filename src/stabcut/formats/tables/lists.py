"""Rows that each list any number of vertices: adjacency lists, SIF and chains of arrows."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from stabcut._arrays import Mask, Numbers, distinct, starts_of
from stabcut.formats.draft import Draft
from stabcut.formats.rows import EMPTY, TextRows
from stabcut.formats.tables.header import SETTLE
from stabcut.formats.tables.labels import build_of, vertices_of
from stabcut.formats.tables.sheet import Sheet
from stabcut.formats.tables.words import name_of, sure_ends
from stabcut.formats.values import is_number

NETWORKX = re.compile(rb"\s*#.*\n\s*# GMT .*\n")  # How its adjacency lists start.
_LIST_NAMES = re.compile(r"(neighbou?r|adj|adjacent|adjacency|adjlist|friend|conflict|nn)s?(list)?\d*")
# A title, a subtitle and a header are the most that stand above a list.
_MAX_TITLES = 3
# From this many rows on, weights are not all numbers of vertices, and none of their own row, by chance.
_ROWS_PAST_CHANCE = 30


class Lists:
    """The filled cells of the rows from `first` on: their codes, rows and places in their rows."""

    def __init__(self, rows: TextRows, first: int = 0) -> None:
        self.rows, self.first = rows, first
        codes = rows.codes[rows.starts[first] :]
        is_filled = codes != EMPTY
        self.codes = codes[is_filled]
        self.owners = np.repeat(np.arange(len(rows) - first), rows.widths[first:])[is_filled]
        self.sizes = np.bincount(self.owners, minlength=len(rows) - first)
        self.starts = starts_of(self.sizes)
        self.places = np.arange(len(self.codes)) - self.starts[self.owners]

    def vertices(self, is_kept: Mask, kind: str = "vertices") -> tuple[Sequence[Hashable], Numbers]:
        """The labels in these cells, and the vertex of each."""
        kept = np.flatnonzero(is_kept)
        if not len(kept) and kind == "vertices":
            raise self.rows.source.error("the file lists no vertex: is it cut off?")
        return vertices_of(self.rows, self.codes[kept], lambda at: self.line(kept[at.argmax()]), kind)

    def stars(self, has_relations: bool = False) -> Draft:
        """Join each row's first cell to the others. With `has_relations`, its second cell is no vertex."""
        is_vertex = (self.places != 1) | (not has_relations)
        vertices = np.empty(len(self.codes), dtype=np.int32)
        labels, vertices[is_vertex] = self.vertices(is_vertex)
        heads = np.flatnonzero(self.places > has_relations)
        reading = "adjacency list: each row holds a vertex and then its neighbours"
        if has_relations:
            reading = "SIF: each row holds a vertex and then its neighbours; left out column 2"
        return Draft(
            labels, vertices[self.starts[self.owners[heads]]], vertices[heads], is_open=True, reading=reading
        )

    def line(self, position: int) -> int:
        return int(self.rows.lines[self.first + self.owners[position]])


def read_adjacency_list(sheet: Sheet) -> Draft:
    rows, source = sheet.rows(), sheet.source
    if NETWORKX.match(source.text) and sheet.choices.header is None:
        lists = Lists(rows)
        if not _is_closed(lists):
            cause = "NetworkX gives each vertex one line, which this file does not"
            advice = "it is cut off, or labels hold blanks; to read it as it is, give --no-header"
            raise source.error(f"{cause}: {advice}")
        return lists.stars()
    first = first_row(sheet)
    if first and not _is_header(sheet.head[first - 1]) and sum(map(bool, sheet.head[first - 1])) > 1:
        lists = Lists(rows, first)
        if _is_closed(lists):  # As neighbours, the words above would have rows too.
            _note_title(sheet)
            return lists.stars()
    return Lists(rows, first_list(sheet)).stars()


def first_row(sheet: Sheet) -> int:
    """The first row after those that may be titles or a header: none of their cells comes again."""
    rows, header = sheet.rows(), sheet.choices.header
    if header is not None:
        return min(int(header), len(rows))
    builds = {build_of(cell) for cells in sheet.head[_MAX_TITLES:] or sheet.head[-1:] for cell in cells}
    for row in range(min(_MAX_TITLES, len(rows) - 1)):
        cells, end = [cell for cell in rows.cells(row) if cell], rows.starts[row + 1]
        words = rows.codes[rows.starts[row] : end]
        if all(map(is_number, cells)) or np.isin(words[words < EMPTY], rows.codes[end:]).any():
            return row
        if _is_header(cells):
            return row + 1
        if builds.issuperset(map(build_of, cells)):
            return row
    return max(0, min(_MAX_TITLES, len(rows) - 1))


def first_list(sheet: Sheet) -> int:
    """The first row of data. A row that only may be a title is kept, with a warning."""
    rows, first = sheet.rows(), first_row(sheet)
    if not first or sheet.choices.header or _is_header(rows.cells(first - 1)):
        return first
    above, below = (
        [cell for cells in part for cell in cells if cell]
        for part in (sheet.head[:first], sheet.head[first:])
    )
    has_blanks = all(" " in cell for cell in above) and not any(" " in cell for cell in below)
    if has_blanks or all(map(is_number, below)):
        _note_title(sheet)
        return first
    if set(map(build_of, above)).isdisjoint(map(build_of, below)):
        cause = f"took {rows.quoted(0)} for vertices, though they are unlike the others"
        sheet.source.warn(f"{cause}; {SETTLE}", rows.lines[0])
    return 0


def _note_title(sheet: Sheet) -> None:
    if sheet.choices.header is None:
        cause = f"skipped {sheet.sample.quoted(0)} as a title; if it is none, give --no-header"
        sheet.source.warn(cause, sheet.sample.lines[0])


def _is_header(cells: list[str]) -> bool:
    return _names_lists(cells) or bool(sure_ends(cells))


def _names_lists(cells: list[str]) -> bool:
    names = [name_of(cell) for cell in cells if cell]
    return len(names) > 1 and all(map(_LIST_NAMES.fullmatch, names[1:]))


def _is_closed(lists: Lists) -> bool:
    """Whether each vertex has one row of its own."""
    firsts = distinct(lists.codes[lists.starts[:-1]])
    return len(firsts) == len(lists.sizes) and bool(np.isin(lists.codes, firsts).all())


def is_adjacency_list(sheet: Sheet) -> bool:
    """Whether each vertex has one row, which lists others. Refuses what may as well be edges with data."""
    head, sample = sheet.head, sheet.sample
    if len(head) < 2 or any(sure_ends(cells) for cells in head[:_MAX_TITLES] if not is_number(cells[0])):
        return False
    firsts = sample.column(0)[_MAX_TITLES:]
    if len(distinct(firsts)) < len(firsts):
        return False
    if len(head[0]) == 2 and (sample.column(1) != EMPTY).all() and len(sample) == sample.max_rows:
        return False
    if any(is_number(cell) and not cell.isdigit() for cells in head[-3:] for cell in cells[2:3]):
        return False
    rows, first = sheet.rows(), first_row(sheet)
    lists = Lists(rows, first)
    if len(lists.sizes) < 2 or (lists.sizes == 2).all() or lists.sizes.max() < 2 or not _is_closed(lists):
        return False
    numbers = np.unique(lists.codes, return_inverse=True)[1]
    others = np.flatnonzero(lists.places)
    tails, heads = numbers[lists.starts[lists.owners[others]]], numbers[others]
    arcs = distinct(tails << 32 | heads)
    is_mutual = np.isin(heads << 32 | tails, arcs)
    has_header = (
        first > 0 and lists.sizes.max() == sum(map(bool, head[first - 1])) and not np.ptp(lists.sizes)
    )
    if first and _names_lists(head[first - 1]):
        return True
    if len(arcs) < len(others) or ((tails == heads).any() and not is_mutual.all() and lists.sizes.min() > 1):
        return False
    if is_mutual.all():
        _check_count_row(sheet, lists)
        return bool((tails != heads).all() or np.ptp(lists.sizes))
    is_cut = lists.sizes[:-1].min() > 1 and lists.sizes[-1] == 1 and not sheet.source.text.endswith(b"\n")
    is_counted = lists.sizes[0] == 1 and lists.codes[0] >= 0 and not np.ptp(lists.sizes[1:])  # Then edges.
    if has_header or is_cut or is_counted:
        return False
    if lists.sizes.min() == 1 or np.ptp(lists.sizes) > 1 or (lists.codes < 0).all():
        _check_count_row(sheet, lists)
        return True
    cause = "each row may be a vertex and its neighbours, or an edge and its data"
    readings = "give --format adjlist or --format edgelist"
    if lists.sizes.max() > 3 or np.ptp(lists.sizes) or len(lists.sizes) >= _ROWS_PAST_CHANCE:
        sheet.doubt(cause, readings)
    elif len(lists.sizes) > 4:
        is_path = len(distinct(heads[::2])) == len(lists.sizes)
        if not is_path and 2 * is_mutual[1::2].sum() > len(lists.sizes):
            sheet.doubt(cause, readings)
        else:
            sheet.source.warn(f"took the third column for weights, though {cause}; to settle it, {readings}")
    return False


def _check_count_row(sheet: Sheet, lists: Lists) -> None:
    count = len(lists.sizes) - 1
    is_alone = lists.sizes[0] == 1 and lists.codes[0] == count and count not in lists.codes[1:]
    if is_alone and sheet.choices.header is None:
        cause = f"this may count the vertices, or be an isolated one; {SETTLE}"
        raise sheet.source.error(cause, lists.line(0))


def read_sif(sheet: Sheet) -> Draft:
    """Rows of a vertex, a kind of relation and its partners, or of one vertex alone."""
    lists = Lists(sheet.rows(), first_list(sheet))
    for row in np.flatnonzero(lists.sizes == 2)[:1] + lists.first:
        cause = f"expected 'VERTEX RELATION VERTEX', not {lists.rows.quoted(row)}"
        raise sheet.source.error(
            cause + ": is the file cut off?" * int(row == len(lists.rows) - 1), lists.rows.lines[row]
        )
    return lists.stars(has_relations=True)


def read_chains(sheet: Sheet) -> Draft:
    """Rows of vertices, each joined to the next."""
    lists = Lists(sheet.rows(), first_list(sheet))
    for row in np.flatnonzero(lists.sizes < lists.rows.widths[lists.first :])[:1] + lists.first:
        raise sheet.source.error("an edge needs two ends: is the file cut off?", lists.rows.lines[row])
    labels, vertices = lists.vertices(lists.places >= 0)
    heads, reading = np.flatnonzero(lists.places), "arrows: each joins the vertices at its two sides"
    return Draft(labels, vertices[heads - 1], vertices[heads], is_open=True, reading=reading)
