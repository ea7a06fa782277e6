"""Edge lists: SNAP text, CSV and TSV. Columns other than the two ends are ignored."""

import re
from collections.abc import Hashable

import numpy as np

from stabcut._arrays import Integers, Mask
from stabcut.formats.draft import Draft, check_size
from stabcut.formats.edge_doubts import Doubts
from stabcut.formats.edge_header import Ends, locate
from stabcut.formats.lists import read_sif
from stabcut.formats.names import vertices_of
from stabcut.formats.notation import unbalanced
from stabcut.formats.row_names import with_row_names
from stabcut.formats.rows import EMPTY, TextRows
from stabcut.formats.table import OPEN_FORMATS, Table, build_of, is_total, sample_lines
from stabcut.formats.values import is_number, shown

_SNAP_COUNTS = re.compile(rb"(?im)^#[ \t]*Nodes:[ \t]*(\d{1,18})[ \t,]+Edges:[ \t]*(\d{1,18})\s")
_DICT = re.compile(rb"(?m)[ \t,;|] ?\{('.*)?\}[ \t]*$")
_LISTS = "--format adjlist for a vertex and its neighbours, or --format groups for groups"


def read_edge_list(table: Table, is_two_sided: bool) -> Draft:
    """`is_two_sided` says that each of the two columns has its own vertices."""
    lines = sample_lines(table.source, 8)
    has_dicts = bool(lines) and all(map(_DICT.search, lines[len(lines) // 2 :]))
    table = with_row_names(_without_dicts(table) if has_dicts else table)
    source, choices = table.source, table.choices
    found = locate(table)
    is_open = choices.format in OPEN_FORMATS and not found.is_sure and not is_two_sided
    columns = Doubts(table, found).columns_of_ends() if is_open else found.columns
    if found.note and columns == found.columns:
        source.warn(found.note, table.sample.lines[found.first - 1])
    if columns != found.columns and not found.names:
        if columns == [0, 2] and _is_sif(table, found.first):
            return read_sif(table)
        found = locate(table, columns) if found.refusal else found
    if found.title:
        source.warn(found.title, table.sample.lines[0])
    rows, first = table.rows(max(columns) + 1), found.first
    ends = rows.columns(columns, first)
    is_edge = _is_edge(rows, ends, found, columns)
    kept = np.arange(first, len(rows))
    if not is_edge.all():
        kept, ends = kept[is_edge], ends[:, is_edge]
    if not len(kept) and not choices.has_weight_table:
        raise source.error("the edge list has a header but no edges: is the file cut off?")
    if choices.header is None and first == 0 and (draft := _below_counts(rows, kept, ends)) is not None:
        return draft
    _check_rows(rows, kept, ends, choices.format is None and not choices.columns)
    if found.refusal and not (has_dicts and _DICT.search(lines[0])):
        raise found.refusal
    if is_open:
        _check_ends(table, rows, kept, ends)

    labels, numbers = vertices_of(rows, ends, lambda marked: rows.lines[kept[marked.any(axis=0).argmax()]])
    draft = Draft(labels, numbers[0], numbers[1], is_open=True)
    if is_two_sided:
        _part_sides(draft)
    if counts := _SNAP_COUNTS.search(source.text, 0, 1 << 16):
        draft.stated_edges, draft.stated_in_comment = int(counts[2]), True
        draft.stated_line = source.text.count(b"\n", 0, counts.start()) + 1
        if int(counts[1]) > len(labels) and len(kept) >= int(counts[2]) and not choices.has_weight_table:
            cause = f"only {len(labels):,} of the {int(counts[1]):,} vertices are in an edge"
            source.warn(f"{cause}; name the isolated ones in --weights FILE", draft.stated_line)
    return draft


def _without_dicts(table: Table) -> Table:
    """NetworkX ends each row with a dict of the edge's data, which has separators of its own."""
    source = table.source
    if table.separator != " ":
        source.text = _DICT.sub(b"", source.text)
        source.separator = table.separator
        return Table(source, table.choices)
    if table.choices.format or table.choices.columns:
        return table
    rows = table.rows(2)
    for row in np.flatnonzero(rows.widths > 2)[:4].tolist():
        if rows.lines[row] > 3 or b"{" in source.text.split(b"\n", 3)[rows.lines[row] - 1]:
            cause = (
                f"{rows.quoted(row)} has more than two words before its data, so labels seem to hold blanks"
            )
            raise source.error(
                f"{cause}; write it with another delimiter, or give --columns", rows.lines[row]
            )
    return table


def _is_sif(table: Table, first: int) -> bool:
    """Whether rows of a vertex, a relation and a vertex go on with more vertices, or may be one alone."""
    sample = table.sample
    thirds, fourths = (sample.column(column)[first:] for column in (2, 3))
    fourths = fourths[fourths != EMPTY]
    if not len(fourths) or np.ptp(sample.widths[first:]):
        return len(fourths) == 0 or bool((fourths < 0).all() == (thirds < 0).all() or (thirds >= 0).all())
    if (thirds < 0).all() != (fourths < 0).all() or is_number(sample.text(fourths[0])) != (thirds[0] >= 0):
        return False
    are_known = np.isin(fourths, np.concatenate([sample.column(0), thirds])).all()
    builds = [{build_of(sample.text(code)) for code in codes[:40].tolist()} for codes in (thirds, fourths)]
    if thirds[0] < 0 and (are_known or (len(thirds) == 1 and builds[0] == builds[1])):
        return True
    if are_known or (thirds[0] < 0 and builds[0] & builds[1]):
        table.doubt("the fourth column may hold vertices too", "give --format sif or --columns 1,3")
    return False


def _below_counts(rows: TextRows, kept: Integers, ends: Integers) -> Draft | None:
    """The graph, if the first row can only be `VERTICES EDGES`, or Matrix Market's `ROWS COLUMNS ENTRIES`."""
    sizes = rows.codes[: rows.starts[1]].tolist() if len(kept) > 2 else []
    if len(sizes) not in (2, 3) or sizes[-1] != len(kept) - 1 or sizes[0] != sizes[-2]:
        return None
    count, low, high = sizes[0], ends[:, 1:].min(), ends[:, 1:].max()
    if low < 0 or high > count - (low == 0):
        return None
    is_apart = (rows.widths[kept[1:]] != len(sizes)).all() or len(sizes) == 3
    if not is_apart and (sizes[-1] <= count or count < 4):
        cause = "took this row for an edge, but it may count the vertices and edges"
        rows.source.warn(f"{cause}; settle it with --header or --no-header", rows.lines[0])
        return None
    cause = "took this row for the counts of vertices and edges; if it is an edge, give --no-header"
    rows.source.warn(cause, rows.lines[0])
    check_size(rows.source, rows.lines[0], count)
    base = int(low > 0)
    return Draft(range(base, base + count), ends[0, 1:] - base, ends[1, 1:] - base)


def _check_ends(table: Table, rows: TextRows, kept: Integers, ends: Integers) -> None:
    """The last signs of a misread, which need all rows."""
    is_loop = ends[0] == ends[1]
    if 2 * np.count_nonzero(is_loop) > max(len(kept), 2):
        readings = "give --columns to pick the ends, --format bipartite if each column has its own vertices"
        line = rows.lines[kept[is_loop.argmax()]]
        table.doubt("most rows would be loops", f"{readings}, or --format edgelist", line)
    tails, heads = (list(map(rows.text, side[:40].tolist())) for side in ends)
    split = [row for row, pair in enumerate(zip(tails, heads, strict=True)) if any(map(unbalanced, pair))]
    is_quoted = b'"' in table.source.text[:4096]
    if (
        split
        and not is_quoted
        and 2 * len(split) > len(tails)
        and re.search(r"[(\[{]\w|\w[\]}]", " ".join(tails + heads))
    ):
        label = tails[split[0]] if unbalanced(tails[split[0]]) else heads[split[0]]
        cause = f"labels such as {shown(label)} would have unbalanced brackets"
        readings = "put labels that hold a separator in double quotes, or give --format edgelist"
        table.doubt(cause, readings, rows.lines[kept[split[0]]])


def _part_sides(draft: Draft) -> None:
    """If the sides share labels, call those of the first column L1, L2, ... and the others R1, R2, ..."""
    (lefts, tails), (rights, heads) = (np.unique(e, return_inverse=True) for e in (draft.tails, draft.heads))
    if len(lefts) + len(rights) > len(draft.labels):
        labels: list[Hashable] = [f"L{draft.labels[vertex]}" for vertex in lefts.tolist()]
        labels += [f"R{draft.labels[vertex]}" for vertex in rights.tolist()]
        draft.labels, draft.tails, draft.heads = labels, tails, heads + len(lefts)


def _is_edge(rows: TextRows, ends: Integers, found: Ends, columns: list[int]) -> Mask:
    """Leaves out the header's copies in joined files, a row of units below it, and a row of totals."""
    first, is_edge = found.first, np.ones(ends.shape[1], dtype=bool)
    header = rows.codes[rows.starts[max(first - 1, 0)] : rows.starts[first]]
    if len(is_edge) and len(header) > max(columns) and (header[columns] < EMPTY).all():
        copies = np.flatnonzero(ends[0] == header[columns[0]])
        copies = copies[ends[1, copies] == header[columns[1]]]
        if len(copies) and not found.is_sure:  # Below `u,v,weight`, the row `u,v,2` is an edge.
            lines = rows.source.text.split(b"\n")
            words = [
                re.findall(rb"\w+", lines[line - 1]) for line in rows.lines[[first - 1, *first + copies]]
            ]
            copies = copies[[each == words[0] for each in words[1:]]]
        is_edge[copies] = False
        if all(rows.text(code) in ("", "-") for code in ends[:, 0]):
            is_edge[0] = False
    says_total = len(is_edge) > 1 and is_total(rows.text(ends[0, -1]))
    if says_total and all(code >= EMPTY or np.count_nonzero(ends == code) == 1 for code in ends[:, -1]):
        rows.source.warn("skipped a row of totals", rows.lines[-1])
        is_edge[-1] = False
    return is_edge


def _check_rows(rows: TextRows, kept: Integers, ends: Integers, is_guess: bool) -> None:
    """Notice rows that lack an end, or that have more cells than others."""
    if not len(kept):
        return
    source, widths = rows.source, rows.widths[kept[0] : kept[-1] + 1]
    widths = widths if len(widths) == len(kept) else rows.widths[kept]
    is_blank = ends == EMPTY
    if any(map(str.isspace, rows.words)):
        is_blank |= np.isin(ends, [-1 - number for number, word in enumerate(rows.words) if word.isspace()])
    for row in kept[is_blank.any(axis=0)][:1]:
        cut = "the file may be cut off; " * int(row == len(rows) - 1)
        cause = f"an edge needs two ends, not {rows.quoted(row)}; {cut}isolated vertices go in --weights FILE"
        raise source.error(f"{cause}; if this is no edge list, give {_LISTS}", rows.lines[row])
    for row in kept[widths != widths[0]][:1]:
        cause = f"{rows.widths[row]} columns, where line {rows.lines[kept[0]]} has {widths[0]}"
        if is_guess and rows.separator == " " and np.ptp(widths) > 1:
            cause += "; give --format edgelist to take the first two of each row as an edge"
            raise source.error(f"{cause}, {_LISTS}", rows.lines[row])
        source.warn(f"{cause}; a row is one edge, and a label with a separator needs quotes", rows.lines[row])
