"""Rows that each list any number of vertices: adjacency lists, SIF, chains of arrows, and groups."""

import re

import numpy as np

from stabcut._arrays import Integers, Mask, starts_of
from stabcut._convert.columns import name_of, sure_ends
from stabcut._convert.conflicts import pairs_within
from stabcut.errors import InputError
from stabcut.formats.draft import Draft
from stabcut.formats.edge_header import given_columns
from stabcut.formats.names import vertices_of
from stabcut.formats.rows import EMPTY, TextRows, distinct
from stabcut.formats.table import Table, build_of
from stabcut.formats.values import is_number

NETWORKX = re.compile(rb"\s*#.*\n\s*# GMT .*\n")  # How its adjacency lists start.
_LIST_NAMES = re.compile(r"(neighbou?r|adj|adjacent|adjacency|adjlist|friend|conflict|nn)s?(list)?\d*")
_GROUP_NAMES = re.compile(r"(group|member|clique)s?(id|name)?\d*")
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

    def draft(self, tails: Integers, heads: Integers, is_vertex: Mask | None = None) -> Draft:
        """The graph of these pairs of positions."""
        kept = np.arange(len(self.codes)) if is_vertex is None else np.flatnonzero(is_vertex)
        if not len(kept):
            raise self.rows.source.error("the file lists no vertex: is it cut off?")
        labels, numbers = vertices_of(self.rows, self.codes[kept], lambda at: self.line(kept[at.argmax()]))
        vertices = np.empty(len(self.codes), dtype=np.int32)
        vertices[kept] = numbers
        return Draft(labels, vertices[tails], vertices[heads], is_open=True)

    def stars(self, skipped: int = 0) -> Draft:
        """Join each row's first cell to the others, after the `skipped` ones that follow it."""
        heads = np.flatnonzero(self.places > skipped)
        return self.draft(
            self.starts[self.owners[heads]], heads, (self.places == 0) | (self.places > skipped)
        )

    def line(self, position: int) -> int:
        return int(self.rows.lines[self.first + self.owners[position]])


def read_adjacency_list(table: Table) -> Draft:
    rows, source = table.rows(), table.source
    if NETWORKX.match(source.text) and table.choices.header is None:
        lists = Lists(rows)
        if not _is_closed(lists):
            cause = "NetworkX gives each vertex one line, which this file does not"
            advice = "it is cut off, or labels hold blanks; to read it as it is, give --no-header"
            raise source.error(f"{cause}: {advice}")
        return lists.stars()
    first = _first_row(table)
    if first and not _is_header(table.head[first - 1]) and sum(map(bool, table.head[first - 1])) > 1:
        lists = Lists(rows, first)
        if _is_closed(lists):  # As neighbours, the words above would have rows too.
            _note_title(table)
            return lists.stars()
    return Lists(rows, _first_list(table)).stars()


def _first_row(table: Table) -> int:
    """The first row after those that may be titles or a header: none of their cells comes again."""
    rows, header = table.rows(), table.choices.header
    if header is not None:
        return min(int(header), len(rows))
    builds = {build_of(cell) for cells in table.head[_MAX_TITLES:] or table.head[-1:] for cell in cells}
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


def _first_list(table: Table) -> int:
    """The first row of data. A row that only may be a title is kept, with a warning."""
    rows, first = table.rows(), _first_row(table)
    if not first or table.choices.header or _is_header(rows.cells(first - 1)):
        return first
    above, below = (
        [cell for cells in part for cell in cells if cell]
        for part in (table.head[:first], table.head[first:])
    )
    has_blanks = all(" " in cell for cell in above) and not any(" " in cell for cell in below)
    if has_blanks or all(map(is_number, below)):
        _note_title(table)
        return first
    if set(map(build_of, above)).isdisjoint(map(build_of, below)):
        cause = f"took {rows.quoted(0)} for vertices, though they are unlike the others"
        table.source.warn(f"{cause}; settle it with --header or --no-header", rows.lines[0])
    return 0


def _note_title(table: Table) -> None:
    if table.choices.header is None:
        cause = f"skipped {table.sample.quoted(0)} as a title; if it is none, give --no-header"
        table.source.warn(cause, table.sample.lines[0])


def _is_header(cells: list[str]) -> bool:
    return _names_lists(cells) or bool(sure_ends(cells))


def _names_lists(cells: list[str]) -> bool:
    names = [name_of(cell) for cell in cells if cell]
    return len(names) > 1 and all(map(_LIST_NAMES.fullmatch, names[1:]))


def _is_closed(lists: Lists) -> bool:
    """Whether each vertex has one row of its own."""
    firsts = distinct(lists.codes[lists.starts[:-1]])
    return len(firsts) == len(lists.sizes) and bool(np.isin(lists.codes, firsts).all())


def is_adjacency_list(table: Table) -> bool:
    """Whether each vertex has one row, which lists others. Refuses what may as well be edges with data."""
    head, sample = table.head, table.sample
    if len(head) < 2 or any(sure_ends(cells) for cells in head[:_MAX_TITLES] if not is_number(cells[0])):
        return False
    firsts = sample.column(0)[_MAX_TITLES:]
    if len(distinct(firsts)) < len(firsts):
        return False
    if len(head[0]) == 2 and (sample.column(1) != EMPTY).all() and len(sample) == sample.max_rows:
        return False
    if any(is_number(cell) and not cell.isdigit() for cells in head[-3:] for cell in cells[2:3]):
        return False
    rows, first = table.rows(), _first_row(table)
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
        _check_count_row(table, lists)
        return bool((tails != heads).all() or np.ptp(lists.sizes))
    is_cut = lists.sizes[:-1].min() > 1 and lists.sizes[-1] == 1 and not table.source.text.endswith(b"\n")
    is_counted = lists.sizes[0] == 1 and lists.codes[0] >= 0 and not np.ptp(lists.sizes[1:])  # Then edges.
    if has_header or is_cut or is_counted:
        return False
    if lists.sizes.min() == 1 or np.ptp(lists.sizes) > 1 or (lists.codes < 0).all():
        _check_count_row(table, lists)
        return True
    cause = "each row may be a vertex and its neighbours, or an edge and its data"
    readings = "give --format adjlist or --format edgelist"
    if lists.sizes.max() > 3 or np.ptp(lists.sizes) or len(lists.sizes) >= _ROWS_PAST_CHANCE:
        table.doubt(cause, readings)
    elif len(lists.sizes) > 4:
        is_path = len(distinct(heads[::2])) == len(lists.sizes)
        if not is_path and 2 * is_mutual[1::2].sum() > len(lists.sizes):
            table.doubt(cause, readings)
        else:
            table.source.warn(f"took the third column for weights, though {cause}; to settle it, {readings}")
    return False


def _check_count_row(table: Table, lists: Lists) -> None:
    count = len(lists.sizes) - 1
    is_alone = lists.sizes[0] == 1 and lists.codes[0] == count and count not in lists.codes[1:]
    if is_alone and table.choices.header is None:
        cause = "this may count the vertices, or be an isolated one; settle it with --header or --no-header"
        raise table.source.error(cause, lists.line(0))


def read_sif(table: Table) -> Draft:
    """Rows of a vertex, a kind of relation and its partners, or of one vertex alone."""
    lists = Lists(table.rows(), _first_list(table))
    for row in np.flatnonzero(lists.sizes == 2)[:1] + lists.first:
        cause = f"expected 'VERTEX RELATION VERTEX', not {lists.rows.quoted(row)}"
        raise table.source.error(
            cause + ": is the file cut off?" * int(row == len(lists.rows) - 1), lists.rows.lines[row]
        )
    return lists.stars(skipped=1)


def read_chains(table: Table) -> Draft:
    """Rows of vertices, each joined to the next."""
    lists = Lists(table.rows(), _first_list(table))
    for row in np.flatnonzero(lists.sizes < lists.rows.widths[lists.first :])[:1] + lists.first:
        raise table.source.error("an edge needs two ends: is the file cut off?", lists.rows.lines[row])
    heads = np.flatnonzero(lists.places)
    return lists.draft(heads - 1, heads)


def read_groups(table: Table, has_names: bool) -> Draft:
    """Each row is a group, after its name if `has_names`. With two columns, each is a group and a member."""
    rows, source = table.rows(), table.source
    if table.choices.columns:
        header, columns = given_columns(table)
        first = header + 1 if header is not None else _first_group(table)
        groups, members = (rows.column(column)[first:] for column in columns)
        for row in np.flatnonzero(members == EMPTY)[:1] + first:
            raise source.error(f"the row {rows.quoted(row)} has no member", rows.lines[row])
        labels, numbers = vertices_of(rows, members, lambda at: rows.lines[first + at.argmax()])
        order = np.flatnonzero(groups != EMPTY)
        order = order[np.argsort(groups[order], kind="stable")]
        draft, sizes = (
            Draft(labels, numbers[order], numbers, is_open=True),
            np.unique_counts(groups[order]).counts,
        )
    else:
        lists = Lists(rows, _first_group(table))
        members = np.flatnonzero(lists.places >= has_names)
        draft, sizes = lists.draft(members, members, lists.places >= has_names), lists.sizes - has_names
    try:
        draft.tails, draft.heads = pairs_within(sizes, draft.tails)
    except InputError as error:
        raise source.error(str(error)) from None
    return draft


def _first_group(table: Table) -> int:
    head = table.head
    for row in range(min(_first_row(table) + 1, len(head) - 1)) if table.choices.header is None else ():
        is_header = any(_GROUP_NAMES.fullmatch(name_of(cell)) for cell in head[row])
        is_header &= not any(
            _GROUP_NAMES.fullmatch(name_of(cell)) for cells in head[row + 1 :] for cell in cells
        )
        if is_header and not table.choices.columns:
            cause = (
                "this may be a header: give --columns GROUP,MEMBER if each row is a group's name and a member"
            )
            raise table.source.error(f"{cause}, and else --header or --no-header", table.rows().lines[row])
        if is_header:
            return row + 1
    return _first_list(table)
