"""What a reader found, and the one way from there to a graph: limits, loops and edge counts."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from stabcut._arrays import Integers, Numbers
from stabcut._convert.adjacency import adjacency, checked_ends
from stabcut._convert.parts import loop_note, size_fault
from stabcut.errors import InputError
from stabcut.formats.source import Source
from stabcut.formats.values import shown
from stabcut.graph import Graph


@dataclass
class Draft:
    """The edges `tails[k]`-`heads[k]` as the file lists them, over positions in `labels`."""

    labels: Sequence[Hashable]
    tails: Numbers
    heads: Numbers
    weights: Numbers | None = None
    stated_edges: int | None = None  # What a header says, if the reader could not check it.
    stated_line: int = 0
    stated_in_comment: bool = False
    is_open: bool = False  # The file lists no vertices, so a table of weights may add isolated ones.
    other_names: str = ""  # An attribute that --label could take.


def check_size(source: Source, line: int, vertices: int, edges: int = 0) -> None:
    if fault := size_fault(vertices, edges):
        raise source.error(fault, line)


def cut_off(found: int, stated: int, kind: str = "edges") -> str:
    return (
        f"THE FILE MAY BE CUT OFF: its header states {stated:,} {kind}, but it has {found:,}, "
        "so a result would be for another graph; if the file is whole, correct the header"
    )


def assign_weights(
    source: Source, draft: Draft, vertices: Integers, values: Numbers, lines: Sequence[int] | Integers
) -> None:
    """Give these vertices these weights. The others keep theirs, which is 1 at first."""
    old = np.ones(len(draft.labels), dtype=np.int64) if draft.weights is None else draft.weights
    old[vertices] = 0
    weights = old.astype(np.result_type(old, values) if old.any() else values.dtype)
    weights[vertices[::-1]] = values[::-1]
    for row in np.flatnonzero(weights[vertices] != values)[:1]:
        raise source.error(f"vertex {shown(draft.labels[vertices[row]])} has two weights", lines[row])
    draft.weights = weights


def build(source: Source, draft: Draft) -> Graph:
    """Every reader gives distinct labels of Python's own types."""
    count, labels = (
        len(draft.labels),
        draft.labels if isinstance(draft.labels, range) else tuple(draft.labels),
    )
    try:
        arrays = adjacency(count, *checked_ends(count, draft.tails, draft.heads))
        graph = Graph._from_adjacency(*arrays, draft.weights, labels)
    except InputError as error:
        raise source.error(str(error)) from None
    loops = int(np.count_nonzero(draft.tails == draft.heads))
    if draft.stated_edges is not None:
        _check_edge_count(source, draft, draft.stated_edges, graph.edge_count, loops)
    if loops:
        source.warn(loop_note(loops))
    return graph


def _check_edge_count(source: Source, draft: Draft, stated: int, distinct: int, loops: int) -> None:
    listed = len(draft.tails)
    explained = {listed, listed - loops, distinct, distinct + loops, distinct + loops // 2}
    if listed == distinct + loops:  # Each edge is listed once, and the header may count it twice.
        explained |= {2 * distinct, 2 * distinct + loops, 2 * listed}
    if stated in explained or listed == 2 * stated:
        return
    if stated < distinct:
        source.warn(f"the header states {stated:,} edges, but the file has {distinct:,}", draft.stated_line)
        return
    cause = cut_off(listed if listed < stated else distinct, stated)
    if not draft.stated_in_comment:
        raise source.error(cause, draft.stated_line)
    source.warn(cause, draft.stated_line)
