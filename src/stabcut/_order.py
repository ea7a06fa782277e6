"""An order of the vertices that depends on their labels alone, and so not on the order of a file's rows."""

import dataclasses
from collections.abc import Sequence
from itertools import chain
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np

from stabcut._arrays import Numbers, starts_of
from stabcut.graph import Graph

# Up to this many labels, Python sorts them sooner than NumPy can take them over.
_FEW = 500
# As an array, every text takes the room of the longest, so that may have at most this many bytes.
_LONGEST_TEXT = 128


def sorted_vertices(labels: Sequence[Any]) -> list[int]:
    """The vertex numbers by rising label. Objects that only their address tells apart keep their order."""
    vertices = range(len(labels))
    if type(labels) is range and labels.step > 0:
        return list(vertices)
    kinds = set(map(type, labels))
    if kinds == {tuple}:
        kinds = set(map(type, chain.from_iterable(labels)))
    keys = labels if kinds == {int} or kinds == {str} else list(map(_key, labels))
    return sorted(vertices, key=keys.__getitem__)


def canonical_order(labels: Sequence[Any]) -> Numbers:
    """`sorted_vertices` as an array, quickly for many numbers, short texts and tuples of them."""
    if isinstance(labels, range):
        return np.arange(len(labels))[:: 1 if labels.step > 0 else -1]
    if len(labels) > _FEW and (columns := _columns(labels)):
        return np.lexsort(columns[::-1]) if len(columns) > 1 else np.argsort(columns[0])
    return np.array(sorted_vertices(labels), dtype=np.int64)


def _columns(labels: Sequence[Any]) -> list[Numbers] | None:
    """A table of numbers whose rows compare as the labels do, if there is a simple one."""
    kinds = set(map(type, labels))
    if kinds == {int} or kinds == {float}:
        numbers = np.array(labels)
        is_exact = numbers.dtype.kind in "iu" if kinds == {int} else not np.isnan(numbers).any()
        return [numbers] if is_exact else None
    if kinds == {str}:
        whole = "".join(labels)
        texts = labels if whole.isascii() else [text.encode(errors="surrogatepass") for text in labels]
        if "\0" in whole or (longest := max(map(len, texts))) > _LONGEST_TEXT:
            return None
        words = np.array(texts, dtype=f"S{8 * (longest // 8 + 1)}").view(">u8").reshape(len(labels), -1)
        return [column.astype(np.uint64) for column in words.T if column.min() < column.max()]
    parts: list[list[Any]]
    if kinds == {int, str}:
        parts = [
            [1 if type(label) is str else 0 for label in labels],
            [0 if type(label) is str else label for label in labels],
            [label if type(label) is str else "" for label in labels],
        ]
    elif kinds == {tuple} and len(set(map(len, labels))) == 1:
        parts = [list(map(itemgetter(place), labels)) for place in range(len(labels[0]))]
    else:
        return None
    columns: list[Numbers] = []
    for part in parts:
        if (more := _columns(part)) is None:
            return None
        columns += more
    return columns


def _key(label: Any) -> tuple[Any, ...]:
    """Labels of any types compare by this. Equal labels, such as 1 and 1.0, have equal keys."""
    if isinstance(label, str):
        return 1, label
    if isinstance(label, (int, Real)) and label == label:
        return 0, label
    if isinstance(label, tuple):
        return 2, tuple(map(_key, label))
    if isinstance(label, frozenset):
        return 3, tuple(sorted(map(_key, label)))
    name = type(label).__qualname__
    if dataclasses.is_dataclass(label):
        return 4, name, tuple(_key(getattr(label, f.name)) for f in dataclasses.fields(label) if f.compare)
    text = repr(label)
    return 5, name, "" if " at 0x" in text else text


def renumbered(graph: Graph[Any], vertices: Numbers, labels: Sequence[Any] | None = None) -> Graph[Any]:
    """The subgraph on these distinct vertices, numbered in their order."""
    if np.all(vertices[1:] > vertices[:-1]):
        part = graph if len(vertices) == graph.vertex_count else graph._induced(vertices)
        return Graph._from_adjacency(part.indptr, part.indices, part.weights, labels)
    place = np.full(graph.vertex_count, -1, dtype=np.int32)
    place[vertices] = np.arange(len(vertices))
    tails, heads = np.repeat(place, np.diff(graph.indptr)), place[graph.indices]
    if len(vertices) < graph.vertex_count:
        is_inside = (tails >= 0) & (heads >= 0)
        tails, heads = tails[is_inside], heads[is_inside]
    arcs = tails.astype(np.int64)
    arcs <<= 32
    arcs |= heads
    arcs.sort()
    indptr = starts_of(np.bincount(tails, minlength=len(vertices)))
    return Graph._from_adjacency(indptr, arcs.astype(np.int32), graph.weights[vertices], labels)
