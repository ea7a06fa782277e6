"""Edge lists as text: SNAP, CSV and TSV. Here are the signs of a misread that only text can show."""

import re

import numpy as np

from stabcut._arrays import distinct
from stabcut.formats.draft import Draft, check_size
from stabcut.formats.rows import EMPTY
from stabcut.formats.tables.header import SETTLE, find_header
from stabcut.formats.tables.labels import build_of
from stabcut.formats.tables.lists import read_sif
from stabcut.formats.tables.notation import unbalanced
from stabcut.formats.tables.pairs import choose_ends, read_pairs
from stabcut.formats.tables.sheet import OPEN_FORMATS, Sheet, sample_lines
from stabcut.formats.tables.table import SAMPLE_ROWS, Column
from stabcut.formats.tables.text import TextTable, offered
from stabcut.formats.tables.words import sure_ends
from stabcut.formats.values import shown

_SNAP_COUNTS = re.compile(rb"(?im)^#[ \t]*Nodes:[ \t]*(\d{1,18})[ \t,]+Edges:[ \t]*(\d{1,18})\s")
_DICT = re.compile(rb"(?m)[ \t,;|] ?\{('.*)?\}[ \t]*$")
_LISTS = ("adjlist", "groups", "edgelist")


def read_edge_list(sheet: Sheet, is_two_sided: bool) -> Draft:
    """`is_two_sided` says that each of the two columns has its own vertices."""
    lines = sample_lines(sheet.source, 8)
    has_dicts = bool(lines) and all(map(_DICT.search, lines[len(lines) // 2 :]))
    sheet = _without_dicts(sheet) if has_dicts else sheet
    table, choices = TextTable(sheet, find_header(sheet)), sheet.choices
    is_open = choices.format in OPEN_FORMATS and not choices.columns and not is_two_sided
    ends = choose_ends(table, choices.columns, choices.where, is_open)
    is_open &= not sure_ends(table.header.names or [])
    a, b = ends.parts[0]
    if is_open and not table.has_names:
        if (a.place, b.place) == (0, 2) and table.columns[1].kind == "text" and _is_sif(table):
            return read_sif(sheet)
        if b.place == a.place + 1:
            _check_later_cells(table, a, b)
    if table.header.first and table.header.names is None:
        title = shown(" ".join(sheet.head[0]).strip())
        sheet.source.warn(f"skipped {title} as a title", sheet.sample.lines[0])
        if len(table.columns) == 2 and not sheet.head[0][0] and a.is_distinct and is_open:
            table.doubt("this looks like one column, and the names of its rows", "weights", "edgelist")
    if not choices.where and (draft := _below_counts(table)) is not None:
        return draft

    draft = read_pairs(table, ends, choices.where, choices.keeps_loops, is_two_sided)
    if not len(table.kept) and not choices.has_weight_table:
        raise sheet.source.error("the edge list has a header but no edges: is the file cut off?")
    _check_widths(table)
    if table.header.doubt and not (has_dicts and _DICT.search(lines[0])):
        raise table.header.doubt
    if is_open:
        _check_labels(table, draft)
    if not choices.where:
        _note_counts(table, draft)
    return draft


def _without_dicts(sheet: Sheet) -> Sheet:
    """NetworkX ends each row with a dict of the edge's data, which has separators of its own."""
    source = sheet.source
    if sheet.separator != " ":
        source.text, source.separator = _DICT.sub(b"", source.text), sheet.separator
        return Sheet(source, sheet.choices)
    rows = sheet.rows(2)
    for row in np.flatnonzero(rows.widths > 2)[: 0 if sheet.choices.format or sheet.choices.columns else 4]:
        if rows.lines[row] > 3 or b"{" in source.text.split(b"\n", 3)[rows.lines[row] - 1]:
            cause = (
                f"{rows.quoted(row)} has more than two words before its data, so labels seem to hold blanks"
            )
            raise source.error(
                f"{cause}; write it with another delimiter, or give --columns", rows.lines[row]
            )
    return sheet


def _is_sif(table: TextTable) -> bool:
    """Whether rows of a vertex, a relation and a vertex go on with more vertices, or may be one alone."""
    if len(table.columns) == 3 or table.sheet.choices.where:
        return not table.sheet.choices.where
    first, _, third, fourth = table.columns[:4]
    if fourth.kind != third.kind or (fourth.cells == EMPTY).any():
        return fourth.kind in (third.kind, "nothing")
    are_known = np.isin(fourth.values, np.append(first.values, third.values)).all()
    if third.kind == "text" and (are_known or (len(third.cells) == 1 and third.resembles(fourth))):
        return True
    if are_known or (third.kind == "text" and third.resembles(fourth)):
        table.sheet.doubt("the fourth column may hold vertices too", "give --format sif or --columns 1,3")
    return False


def _check_later_cells(table: TextTable, a: Column, b: Column) -> None:
    """Rows of more than two vertices: those of an adjacency list, or groups."""
    later = [column for column in table.left_out(()) if column.place > b.place]
    if not later:
        return
    sizes = np.sum([column.cells != EMPTY for column in (a, b, *later)], axis=0)
    known, texts = np.append(a.values, b.values), [column for column in later if column.kind == "text"]
    cause = "the rows seem to hold more than two vertices, or labels with a separator that lack quotes"
    if all(column.kind == "whole" for column in (a, b, *later)) and np.ptp(sizes):
        is_counted = later[0].cells[0] == len(sizes) - 1  # Then the first row gives the size.
        is_closed = a.is_distinct and np.isin(later[-1].values, known).all() and sizes.min() > 1
        if np.ptp(sizes) > 1 or (is_closed and not is_counted):
            table.doubt(cause, *_LISTS)
    if not texts or "text" not in (a.kind, b.kind):
        return
    cells = np.concatenate([column.cells[column.cells != EMPTY] for column in texts])
    if len(table.sheet.sample) == SAMPLE_ROWS:  # In a long file, vertices may come again only much later.
        cells = cells[:200]
        labels = set(table.sheet.rows(b.place + 1, exactly=True).words)
        known = np.array([code for code in cells.tolist() if a.text(code) in labels])
    others = [word for column in texts for word in column.words]
    is_alike = set(map(build_of, others)) <= set(map(build_of, a.words + b.words))
    is_alike &= 2 * len(distinct(cells)) > len(cells)  # Or else these are a few kinds of edge.
    is_one_name = len(sizes) > len(a.values) == len(sizes) - a.repeats(b) and not b.is_constant
    is_one_name &= table.sheet.separator == " " and a.kind == later[0].kind == "text" and not a.shared(b)
    is_plain = len(texts) > 1 or np.ptp(sizes) or re.search(r"\d", "".join(others))
    if is_one_name or 3 * np.count_nonzero(np.isin(cells, known)) >= len(cells) or (is_alike and is_plain):
        table.doubt(cause, *_LISTS)
    elif is_alike:
        table.warn(f"ignored the third column; if it holds vertices, give {offered('adjlist', 'groups')}")


def _below_counts(table: TextTable) -> Draft | None:
    """The graph, if the first row can only be `VERTICES EDGES`, or Matrix Market's `ROWS COLUMNS ENTRIES`."""
    sheet, source = table.sheet, table.sheet.source
    sizes = sheet.sample.codes[: sheet.sample.starts[1]].tolist()
    if sheet.choices.header is not None or table.header.first or len(sizes) not in (2, 3) or min(sizes) < 0:
        return None
    rows = sheet.rows(2)
    if (
        len(rows) < 3
        or sizes[-1] != len(rows) - 1
        or sizes[0] != sizes[-2]
        or sheet.choices.columns not in ((), ("1", "2"))
    ):
        return None
    count, ends = sizes[0], rows.columns([0, 1], 1)
    if ends.min() < 0 or ends.max() > count - (ends.min() == 0):
        return None
    is_apart = (rows.widths[1:] != len(sizes)).all() or len(sizes) == 3
    if not is_apart and (sizes[-1] <= count or count < 4):
        source.warn(
            f"took this row for an edge, but it may count the vertices and edges; {SETTLE}", rows.lines[0]
        )
        return None
    cause = "took this row for the counts of vertices and edges; if it is an edge, give --no-header"
    source.warn(cause, rows.lines[0])
    check_size(source, rows.lines[0], count)
    base = int(ends.min() > 0)
    reading = table.describe("pairs", "ends column 1 and column 2, below a row of counts", table.columns[:2])
    return Draft(range(base, base + count), ends[0] - base, ends[1] - base, reading=reading)


def _check_widths(table: TextTable) -> None:
    rows, kept, choices = table.rows, table.kept, table.sheet.choices
    widths = rows.widths[table.header.first :]
    widths = widths if len(widths) == len(kept) else rows.widths[kept]
    for row in kept[widths != widths[:1]][:1]:
        cause = f"{rows.widths[row]} columns, where line {rows.lines[kept[0]]} has {widths[0]}"
        if not (choices.format or choices.columns) and rows.separator == " " and np.ptp(widths) > 1:
            raise rows.source.error(f"{cause}; give {offered(*_LISTS)}", rows.lines[row])
        rows.source.warn(
            f"{cause}; a row is one edge, and a label with a separator needs quotes", rows.lines[row]
        )


def _check_labels(table: TextTable, draft: Draft) -> None:
    """The last signs of a misread: mostly loops, labels that were split inside brackets, or tags."""
    if 2 * np.count_nonzero(draft.tails == draft.heads) > max(len(draft.tails), 2):
        table.doubt(
            "most rows would be loops, so --columns may have to pick other ends", "bipartite", "edgelist"
        )
    tails, heads = ([str(draft.labels[v]) for v in side[:40].tolist()] for side in (draft.tails, draft.heads))
    split = [row for row in zip(tails, heads, strict=True) if any(map(unbalanced, row))]
    is_quoted = b'"' in table.sheet.source.text[:4096]
    if (
        2 * len(split) > len(tails)
        and not is_quoted
        and re.search(r"[(\[{]\w|\w[\]}]", " ".join(tails + heads))
    ):
        cause = f"labels such as {shown(next(filter(unbalanced, split[0])))} would have unbalanced brackets"
        table.doubt(f"{cause}, as if a label with a separator lacked its quotes", "edgelist")
    first = table.columns[0]
    if (
        len(table.columns) > 2
        and table.columns[1].kind == "whole"
        and {"e", "v"} <= {*first.words} <= {*"tvenpc"}
    ):
        table.doubt(
            "a letter seems to tell the kind of each row, in another way than DIMACS does", "edgelist"
        )


def _note_counts(table: TextTable, draft: Draft) -> None:
    source = table.sheet.source
    if counts := _SNAP_COUNTS.search(source.text, 0, 1 << 16):
        vertices, draft.stated_edges, draft.stated_in_comment = int(counts[1]), int(counts[2]), True
        draft.stated_line = source.text.count(b"\n", 0, counts.start()) + 1
        is_whole = len(draft.tails) >= draft.stated_edges
        if vertices > len(draft.labels) and is_whole and not table.sheet.choices.has_weight_table:
            cause = f"only {len(draft.labels):,} of the {vertices:,} vertices are in an edge"
            source.warn(f"{cause}; name the isolated ones in --weights FILE", draft.stated_line)
