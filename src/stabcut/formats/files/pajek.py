"""Pajek: `*Vertices`, then any number of sections of edges, arcs, lists of neighbours or matrices."""

import re
from collections.abc import Hashable

import numpy as np

from stabcut._arrays import Integers, gather
from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft, check_size, cut_off
from stabcut.formats.files.declared import Declared
from stabcut.formats.files.matrix_market import entries
from stabcut.formats.rows import TextRows
from stabcut.formats.source import Source
from stabcut.formats.values import is_number, shown

_HEADER = "'*Vertices COUNT'"
_OF_VERTICES = ("partition", "vector", "permutation", "cluster", "hierarchy")  # These follow the network.


def read_pajek(source: Source, choices: Choices) -> Draft:
    source.text = re.sub(rb"(?m)^([ \t]*\*)[ \t]+", rb"\1", source.text)
    rows = TextRows(source, "%#", quotes=True)
    tags = [-1 - number for number, word in enumerate(rows.words) if word.startswith("*")]
    starts = np.flatnonzero(np.isin(rows.column(0), tags)).tolist()
    draft, sides = None, [0]
    ends = [(np.empty(0, dtype=np.int64),) * 2]
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        kind, line, body = rows.cells(start)[0][1:].lower(), rows.lines[start], np.arange(start + 1, end)
        if draft is None:
            if kind == "vertices":
                sides = rows.counts(
                    start, [*rows.cells(start), ""][1 : max(2, min(3, rows.widths[start]))], _HEADER
                )
                check_size(source, line, sides[0])
                draft = _vertices(rows, body, sides[0], choices)
        elif kind in ("network", "vertices"):
            raise source.error("a second network: a file holds one graph", line)
        elif kind in _OF_VERTICES:
            if any(rows.cells(row)[0].lower() == "*network" for row in starts if row > start):
                raise source.error("a second network follows: a file holds one graph", line)
            source.warn(f"ignored *{kind.title()} and all that follows it", line)
            break
        else:
            ends.append(_edges(rows, kind, start, body, sides))
    if draft is None:
        raise source.error(f"expected {_HEADER} of Pajek; for another format, give --format")
    if len(ends) == 1 and sides[0] > 1:
        source.warn("THE FILE MAY BE CUT OFF: it has no *Edges or *Arcs")
    draft.tails, draft.heads = (np.concatenate(side) for side in zip(*ends, strict=True))
    return draft


def _edges(
    rows: TextRows, kind: str, start: int, body: Integers, sides: list[int]
) -> tuple[Integers, Integers]:
    count, first = sides[0], rows.starts[body]
    if kind in ("edges", "arcs"):
        rows.check_widths(body, 2, len(rows.codes), "an edge 'VERTEX VERTEX'")
        return rows.vertices(first, count), rows.vertices(first + 1, count)
    positions = gather(rows.starts, body)[1]
    if kind in ("edgeslist", "arcslist"):
        # In a list, the sign of a vertex number means nothing.
        unsigned = [
            int(word[1:]) if re.fullmatch(r"-\d{1,18}", word) else -1 - k for k, word in enumerate(rows.words)
        ]
        signed = positions[rows.codes[positions] < 0]
        rows.codes[signed] = np.array(unsigned)[-1 - rows.codes[signed]]
        owners = np.repeat(first, rows.widths[body])
        is_other = owners != positions
        return rows.vertices(owners[is_other], count), rows.vertices(positions[is_other], count)
    if kind != "matrix":
        raise rows.source.error(f"{shown('*' + kind)} is no section of Pajek", rows.lines[start])
    # With two modes, the rows are the first and the columns the second.
    height, offset = (sides[1], sides[1]) if len(sides) > 1 and 0 < sides[1] < count else (count, 0)
    size = height * (count - offset)
    if len(positions) != size:
        cause = cut_off(len(positions), size, "entries") if len(positions) < size else "too many entries"
        raise rows.source.error(cause, rows.lines[start])
    tails, heads = np.divmod(np.flatnonzero(entries(rows, positions)), max(count - offset, 1))
    return tails, heads + offset


def _vertices(rows: TextRows, body: Integers, count: int, choices: Choices) -> Draft:
    """After a vertex's number and label come its place and shape, and then pairs of a name and a value."""
    if not len(body) and not choices.weight and choices.label in (None, "id"):
        return Draft(range(1, count + 1), body, body)
    graph = Declared(rows.source, choices)
    for number in range(1, count + 1):
        graph.add_node(number, 0)
    names: list[Hashable] = [None] * count
    listed = set()
    for row, vertex in zip(body.tolist(), rows.vertices(rows.starts[body], count).tolist(), strict=True):
        cells, line = rows.cells(row), rows.lines[row]
        if vertex in listed:
            raise rows.source.error(f"vertex {vertex + 1} is listed twice: is *Edges missing?", line)
        listed.add(vertex)
        if len(cells) > 1:
            names[vertex] = cells[1]
            graph.set(vertex, "label", cells[1], line)
        for name, value in zip(cells[2:], cells[3:], strict=False):
            if not is_number(name) and graph.wants(name):
                graph.set(vertex, name, value, line)
    return graph.draft(names)
