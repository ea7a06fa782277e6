"""DIMACS text, and PACE, which is the same without the `e` before each edge."""

import numpy as np

from stabcut._arrays import Integers
from stabcut.formats.draft import Draft, assign_weights, check_size
from stabcut.formats.rows import EMPTY, TextRows
from stabcut.formats.source import Source
from stabcut.formats.values import is_number

_HEADER = "a header 'p edge VERTICES EDGES'"
_OTHER_PROBLEMS = ("cnf", "wcnf", "sat", "hs", "min", "max", "asn")


def read_dimacs(source: Source) -> Draft:
    rows = TextRows(source, "cC#%", max_columns=3)
    tags = rows.column(0)
    headers = np.flatnonzero(rows.is_any(tags, "p"))
    is_tagged = rows.is_any(tags, "e", "a")
    # Some collections start each edge with `p`, and the header with `p edge` or with `n e`.
    if len(headers) and not is_tagged[headers[0] :].any():
        others = np.flatnonzero(rows.is_any(tags[: headers[0]], "n"))
        headers = np.concatenate([others[rows.is_any(_seconds(rows, others), "e")], headers])
        is_tagged[headers[1:]] = _seconds(rows, headers[1:]) >= 0
        headers = headers[~is_tagged[headers]]
    draft, header = _read_header(rows, headers[:2].tolist())
    tags[header] = EMPTY
    count = len(draft.labels)
    is_title = np.flatnonzero(_seconds(rows, np.arange(header)) < 0)  # It may start with any letter.
    tags[is_title], is_tagged[is_title] = EMPTY, False

    is_weight = rows.is_any(tags, "n")
    if not is_weight.any() and not rows.is_any(tags, "d").any():  # After `d`, `v` lines hold coordinates.
        is_weight = rows.is_any(tags, "v")
    is_bare = np.zeros(len(rows), dtype=bool)
    if not is_tagged.any():
        is_bare = (tags >= 0) | np.isin(
            tags, [-1 - k for k, word in enumerate(rows.words) if is_number(word)]
        )
        is_bare[:header] = False
    is_known = is_tagged | is_weight | is_bare | rows.is_any(tags, "p", "d", "v", "x")
    is_known[header] = True
    if len(unknown := header + np.flatnonzero(~is_known[header:])):
        more = f", and {len(unknown) - 1:,} more such lines" * (len(unknown) > 1)
        source.warn(f"skipped {rows.quoted(unknown[0])}, which is not DIMACS{more}", rows.lines[unknown[0]])

    edges = np.flatnonzero(is_tagged | is_bare)
    if is_tagged.any():
        rows.check_widths(edges, 3, 4, "an edge 'e VERTEX VERTEX'")
        first = rows.starts[edges] + 1
    else:
        rows.check_widths(edges, 2, 3, "an edge 'VERTEX VERTEX'")
        first = rows.starts[edges]
    draft.tails, draft.heads = rows.vertices(first, count), rows.vertices(first + 1, count)

    if len(weighted := np.flatnonzero(is_weight)):
        rows.check_widths(weighted, 3, 3, "a weight 'n VERTEX WEIGHT'")
        first = rows.starts[weighted] + 1
        assign_weights(
            source, draft, rows.vertices(first, count), rows.weights(first + 1), rows.lines[weighted]
        )
        if len(edges) and weighted[0] > edges[-1] and _stops_early(rows.codes[first].tolist(), count):
            cause = f"the weights stop at vertex {len(weighted):,} of {count:,}, and the rest weigh 1"
            source.warn(f"THE FILE MAY BE CUT OFF: {cause}", rows.lines[weighted[-1]])
    return draft


def _seconds(rows: TextRows, some: Integers) -> Integers:
    """The code of the second cell of these rows."""
    return np.where(rows.widths[some] > 1, rows.codes.take(rows.starts[some] + 1, mode="clip"), EMPTY)


def _stops_early(vertices: list[int], count: int) -> bool:
    return len(vertices) < count and vertices == list(range(1, len(vertices) + 1))


def _read_header(rows: TextRows, headers: list[int]) -> tuple[Draft, int]:
    source = rows.source
    if not headers:
        raise source.error(f"expected {_HEADER}; if this is neither DIMACS nor PACE, give --format")
    if len(headers) > 1:
        raise source.error("a second 'p' line: a file holds one graph", rows.lines[headers[1]])
    row = headers[0]
    line = int(rows.lines[row])
    rows.check_widths(np.array(headers), 3, 5, _HEADER)
    cells = rows.cells(row)[1:]
    if cells[0].lower() in _OTHER_PROBLEMS:
        raise source.error(f"'p {cells[0]}' is another kind of problem than a graph", line)
    count, edges = rows.counts(row, [*cells, ""][not is_number(cells[0]) :][:2], _HEADER)
    check_size(source, line, count, edges)
    nothing = np.empty(0, dtype=np.int64)
    return Draft(range(1, count + 1), nothing, nothing, stated_edges=edges, stated_line=line), row
