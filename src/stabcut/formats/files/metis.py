"""METIS: a header, then a line of neighbours for each vertex. An empty line is an isolated vertex."""

import re

import numpy as np

from stabcut._arrays import Integers, gather
from stabcut.formats.draft import Draft, check_size, cut_off
from stabcut.formats.rows import TextRows
from stabcut.formats.source import Source

_HEADER = "a METIS header 'VERTICES EDGES [FMT [NCON]]' (for another format, give --format)"


def read_metis(source: Source) -> Draft:
    rows = TextRows(source, "%#", blank_rows=True)
    numeric = np.flatnonzero((rows.column(0) >= 0) & (rows.column(1) >= 0))
    if not len(numeric):
        raise source.error(f"expected {_HEADER}")
    header = int(numeric[0])
    line = int(rows.lines[header])
    rows.check_widths(numeric[:1], 2, 4, _HEADER)
    count, edges, code, weight_count = [*rows.counts(header, rows.cells(header), _HEADER), 0, 0][:4]
    check_size(source, line, count, edges)
    if not re.fullmatch("[01]{1,3}", str(code)):
        raise source.error(f"{code} is no METIS fmt code; for another format, give --format", line)
    has_sizes, has_weights, has_edge_weights = (int(digit) for digit in f"{code:03}")
    weight_count = min(max(weight_count, 1), len(rows.codes)) * has_weights
    lead, step = has_sizes + weight_count, 1 + has_edge_weights

    body = _vertex_rows(rows, header, count, may_be_blank=not lead)
    widths = rows.widths[body] - lead
    for row in body[(widths < 0) | (widths % step != 0)][:1]:
        cause = f"this count of numbers, {rows.widths[row]}, does not fit the header's fmt code {code:03}"
        raise source.error(cause + ": is the file cut off?" * int(row == len(rows) - 1), rows.lines[row])
    if lead and len(body) < count:
        raise source.error(cut_off(len(body), count, "vertices"), line)
    starts, positions = gather(rows.starts, body)
    tails = np.repeat(np.arange(len(body)), rows.widths[body])
    columns = np.arange(len(positions)) - starts[tails] - lead
    is_neighbor = (columns >= 0) & (columns % step == 0)
    draft = Draft(range(1, count + 1), tails[is_neighbor], rows.vertices(positions[is_neighbor], count))
    if has_weights:
        draft.weights = rows.weights(rows.starts[body] + has_sizes)
    if weight_count > 1:
        source.warn(f"each vertex has {weight_count} weights; took the first", line)

    proper = draft.tails != draft.heads
    arcs = np.sort(draft.tails[proper] << 32 | draft.heads[proper])
    reverse = np.sort(draft.heads[proper] << 32 | draft.tails[proper])
    if np.array_equal(arcs, reverse):
        loops = len(draft.tails) - len(arcs)
        if edges not in (len(arcs) // 2, len(arcs) // 2 + loops, len(draft.tails) // 2):
            draft.stated_edges, draft.stated_line = edges, line
        return draft
    if len(body) < count and len(draft.tails) != edges:
        raise source.error(cut_off(len(body), count, "vertices"), line)
    draft.stated_edges, draft.stated_line = edges, line
    for arc in np.setdiff1d(arcs, reverse)[:1].tolist():
        tail, head = divmod(arc, 1 << 32)
        cause = f"vertex {tail + 1} lists {head + 1}, but not the reverse, as METIS asks"
        source.warn(f"{cause}: is the file cut off, or a line missing or too many?", rows.lines[body[tail]])
    return draft


def _vertex_rows(rows: TextRows, header: int, count: int, may_be_blank: bool) -> Integers:
    """The row of each vertex. Editors drop empty lines at the end, so the last vertices may have none."""
    filled = header + 1 + np.flatnonzero(rows.widths[header + 1 :])
    if len(filled) == count or (len(filled) < count and not may_be_blank):
        return filled
    for row in filled[filled > header + count if may_be_blank else slice(count, None)][:1]:
        cause = f"more lines than the {count:,} vertices of the METIS header, where an empty line is a vertex"
        raise rows.source.error(f"{cause}; for another format, give --format", rows.lines[row])
    return np.arange(header + 1, min(header + 1 + count, len(rows)))
