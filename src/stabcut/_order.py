"""An order of the vertices that depends on their labels alone, and so not on the order of a file's rows."""

import dataclasses
from collections.abc import Sequence
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from stabcut._arrays import Numbers, starts_of
from stabcut.graph import Graph

# Up to this many labels, Python sorts them sooner than NumPy can take them over.
_FEW = 500
# As an array, every text takes the room of the longest, so that may have at most this many characters.
_LONGEST_TEXT = 64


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
    """`sorted_vertices` as an array, quickly for many numbers or short texts."""
    if isinstance(labels, range):
        return np.arange(len(labels))[:: 1 if labels.step > 0 else -1]
    kinds = set(map(type, labels)) if len(labels) > _FEW else None
    if kinds == {int} and (numbers := np.array(labels)).dtype.kind in "iu":
        return np.argsort(numbers)
    if kinds == {str} and (longest := max(map(len, labels))) <= _LONGEST_TEXT:
        whole = "".join(labels)
        if "\0" not in whole:
            texts = labels if whole.isascii() else [text.encode(errors="surrogatepass") for text in labels]
            longest = longest if texts is labels else max(map(len, texts))
            words = np.array(texts, dtype=f"S{longest + -longest % 8}").view(">u8").reshape(len(labels), -1)
            return np.lexsort(words.T[::-1].astype(np.uint64))
    return np.array(sorted_vertices(labels), dtype=np.int64)


def _key(label: Any) -> tuple[Any, ...]:
    """Labels of any types compare by this. Equal labels, such as 1 and 1.0, have equal keys."""
    if isinstance(label, str):
        return 1, label
    if isinstance(label, int | Real) and label == label:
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
