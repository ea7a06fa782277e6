"""The graph: labels, weights and sparse adjacency."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stabcut import _limits
from stabcut._arrays import Indices, Integers, Numbers, gather, starts_of
from stabcut.errors import InputError

_COMPLEMENT_BLOCK = 1 << 24  # Matrix cells that `complement` holds at a time.


class Graph:
    """An immutable undirected graph with a label and a weight for each vertex.

    Vertex `i` has the label `labels[i]`, the weight `weights[i]` (int64 if all are whole, else float64)
    and the sorted neighbours `indices[indptr[i]:indptr[i + 1]]`. Repeated edges merge; loops are dropped.
    """

    labels: Sequence[Hashable]
    weights: Numbers
    indptr: Integers
    indices: Indices

    def __init__(
        self,
        edges: Iterable[Sequence[Hashable]] = (),
        vertices: Iterable[Hashable] = (),
        weights: Mapping[Any, float] | ArrayLike | None = None,
    ) -> None:
        """Take pairs of labels. `vertices` come first, then the other labels as they appear.

        `weights` lists the weights in that order, or maps labels to weights, with 1 for those left out.
        """
        index: dict[Hashable, int] = {}
        ends = []
        try:
            for label in vertices:
                index.setdefault(label, len(index))
            for edge in edges:
                if isinstance(edge, str | bytes) or len(edge) != 2:
                    raise InputError(f"an edge must be a pair of labels, not {edge!r}")
                ends += [index.setdefault(label, len(index)) for label in edge]
        except TypeError as error:
            raise InputError(f"edges must be pairs of hashable labels: {error}") from None
        if isinstance(weights, Mapping):
            for label in weights:
                index.setdefault(label, len(index))
            weights = [weights.get(label, 1) for label in index]
        numbered = np.array(ends, dtype=np.int64)
        self._store(*_adjacency(len(index), numbered[::2], numbered[1::2]), weights, tuple(index))

    @classmethod
    def from_arrays(
        cls,
        vertex_count: int,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: ArrayLike | None = None,
        labels: Sequence[Hashable] | None = None,
    ) -> Graph:
        """Take the edges `tails[k]`-`heads[k]` over the vertices 0 to `vertex_count - 1`."""
        if labels is not None and not isinstance(labels, range):
            labels = tuple(labels)
            if len(set(labels)) != len(labels):
                raise InputError("two vertices have the same label")
        return cls._from_adjacency(*_adjacency(vertex_count, tails, heads), weights, labels)

    @classmethod
    def _from_adjacency(
        cls,
        indptr: Integers,
        indices: Indices,
        weights: ArrayLike | None = None,
        labels: Sequence[Hashable] | None = None,
    ) -> Graph:
        graph = cls.__new__(cls)
        graph._store(indptr, indices, weights, labels)
        return graph

    def _store(
        self, indptr: Integers, indices: Indices, weights: ArrayLike | None, labels: Sequence[Hashable] | None
    ) -> None:
        count = len(indptr) - 1
        labels = range(count) if labels is None else labels
        if len(labels) != count:
            raise InputError(f"{len(labels)} labels for {count} vertices")
        arrays: dict[str, Numbers] = {
            "indptr": indptr,
            "indices": indices,
            "weights": _checked_weights(weights, labels),
        }
        for array in arrays.values():
            array.flags.writeable = False
        vars(self).update(arrays, labels=labels)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Graph is immutable")

    def __repr__(self) -> str:
        return f"Graph({self.vertex_count} vertices, {self.edge_count} edges)"

    @property
    def vertex_count(self) -> int:
        return len(self.indptr) - 1

    @property
    def edge_count(self) -> int:
        return len(self.indices) // 2

    @property
    def has_whole_weights(self) -> bool:
        return bool(self.weights.dtype == np.int64)

    def neighbors(self, vertex: int) -> Indices:
        """The numbers of the neighbours of the vertex with this number."""
        return self.indices[self.indptr[vertex] : self.indptr[vertex + 1]]

    def edge_arrays(self) -> tuple[Indices, Indices]:
        """Each edge once, as sorted arrays of smaller and larger vertex numbers."""
        tails = np.repeat(np.arange(self.vertex_count, dtype=np.int32), np.diff(self.indptr))
        forward = tails < self.indices
        return tails[forward], self.indices[forward]

    def numbers_of(self, labels: Iterable[Hashable]) -> Indices:
        """The vertex numbers of these labels."""
        numbers = []
        for label in labels:
            try:
                numbers.append(self._number_of[label])
            except (KeyError, TypeError):
                raise InputError(f"the graph has no vertex {label!r}") from None
        return np.array(numbers, dtype=np.int32)

    def labels_of(self, numbers: ArrayLike) -> list[Hashable]:
        """The labels of these vertex numbers."""
        labels = self.labels
        return [labels[number] for number in np.asarray(numbers).tolist()]

    def complement(self) -> Graph:
        """The graph whose stable sets are the cliques of this one."""
        count = self.vertex_count
        edge_count = count * (count - 1) // 2 - self.edge_count
        if edge_count > _limits.MAX_COMPLEMENT_EDGES:
            raise InputError(
                f"the complement would have {edge_count:,} edges, past the limit of "
                f"{_limits.MAX_COMPLEMENT_EDGES:,}; `solve` finds cliques without building it"
            )
        degrees = np.diff(self.indptr)
        indptr = starts_of(count - 1 - degrees)
        indices = np.empty(indptr[-1], dtype=np.int32)
        step = max(1, _COMPLEMENT_BLOCK // max(count, 1))
        for first in range(0, count, step):
            last = min(count, first + step)
            rows = np.arange(last - first)
            block = np.ones((len(rows), count), dtype=bool)
            block[rows, rows + first] = False
            present = self.indices[self.indptr[first] : self.indptr[last]]
            block[np.repeat(rows, degrees[first:last]), present] = False
            indices[indptr[first] : indptr[last]] = np.nonzero(block)[1]
        return Graph._from_adjacency(indptr, indices, self.weights, self.labels)

    def _induced(self, vertices: Numbers, weights: Numbers | None = None) -> Graph:
        """The subgraph on these sorted vertex numbers, labelled 0, 1, ..., with `weights` if given."""
        position = np.full(self.vertex_count, -1, dtype=np.int32)
        position[vertices] = np.arange(len(vertices))
        starts, entries = gather(self.indptr, vertices)
        heads = position[self.indices[entries]]
        inside = heads >= 0
        weights = self.weights[vertices] if weights is None else weights
        return Graph._from_adjacency(starts_of(inside)[starts], heads[inside], weights)

    def _inner_arcs(self, vertices: Numbers) -> int:
        """Twice the number of edges among these distinct vertices."""
        is_chosen = np.zeros(self.vertex_count, dtype=bool)
        is_chosen[vertices] = True
        return int(np.count_nonzero(is_chosen[self.indices[gather(self.indptr, vertices)[1]]]))

    def _is_stable(self, vertices: Numbers) -> bool:
        return self._inner_arcs(vertices) == 0

    @cached_property
    def _number_of(self) -> dict[Hashable, int]:
        return {label: number for number, label in enumerate(self.labels)}


def _adjacency(count: int, tails: ArrayLike, heads: ArrayLike) -> tuple[Integers, Indices]:
    if not isinstance(count, int | np.integer) or not 0 <= count <= _limits.MAX_VERTICES:
        raise InputError(f"a graph has from 0 to {_limits.MAX_VERTICES:,} vertices, not {count!r}")
    first, second = np.asarray(tails), np.asarray(heads)
    if first.ndim != 1 or first.shape != second.shape:
        raise InputError("tails and heads must be flat arrays of one length")
    if len(first) > _limits.MAX_EDGES:
        raise InputError(f"{len(first):,} edges are past the limit of {_limits.MAX_EDGES:,}")
    for ends in (first, second):
        if len(ends) and (ends.dtype.kind not in "iu" or ends.min() < 0 or ends.max() >= count):
            raise InputError(f"the ends of edges must be whole numbers from 0 to {count - 1}")
    proper = first != second
    first, second = first[proper].astype(np.int64, copy=False), second[proper].astype(np.int64, copy=False)
    arcs = np.concatenate([first << 32 | second, second << 32 | first])
    arcs.sort()
    distinct = np.ones(len(arcs), dtype=bool)
    distinct[1:] = arcs[1:] != arcs[:-1]
    arcs = arcs[distinct]
    indptr = np.searchsorted(arcs, np.arange(count + 1, dtype=np.int64) << 32).astype(np.int64, copy=False)
    return indptr, arcs.astype(np.int32)


def _checked_weights(weights: ArrayLike | None, labels: Sequence[Hashable]) -> Numbers:
    if weights is None:
        return np.ones(len(labels), dtype=np.int64)
    if isinstance(weights, np.ndarray) and weights.dtype.kind in "biuf":
        values = weights
    else:
        values = np.array(weights, dtype=object)
    if values.shape != (len(labels),):
        raise InputError(f"{values.size} weights for {len(labels)} vertices")
    if values.dtype == object:
        for label, value in zip(labels, values, strict=True):
            if not isinstance(value, Real):
                raise InputError(f"the weight of vertex {label!r} is not a number: {value!r}")
        whole = all(isinstance(value, Integral) for value in values)
    else:
        whole = values.dtype.kind != "f"
    if whole:
        if sum(map(abs, map(int, values.tolist()))) > _limits.MAX_WHOLE_WEIGHT_SUM:
            raise InputError("whole weights may sum to 2^62 at most; give them as floats or scale them down")
        return values.astype(np.int64)
    try:
        floats = values.astype(np.float64)
    except OverflowError:
        raise InputError("a weight is too large for a float") from None
    for vertex in np.flatnonzero(~np.isfinite(floats))[:1]:
        raise InputError(f"the weight of vertex {labels[vertex]!r} is {floats[vertex]}, not a finite number")
    with np.errstate(over="ignore"):
        total = np.abs(floats).sum()
    if total > _limits.MAX_FLOAT_WEIGHT_SUM:
        raise InputError(f"float weights may sum to {_limits.MAX_FLOAT_WEIGHT_SUM:g} at most")
    return floats.astype(np.int64) if total < 2**53 and np.all(floats == np.floor(floats)) else floats
