"""The graph: labels, weights and sparse adjacency."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from stabcut import _limits
from stabcut._arrays import Indices, Integers, Numbers, gather, starts_of
from stabcut._convert import conflicts
from stabcut._convert.adjacency import adjacency, checked_ends
from stabcut._convert.objects import parts_of
from stabcut._convert.parts import Parts, distinct_labels, loop_note, plain_labels, warn
from stabcut._convert.weights import check_row_numbers, checked_weights, weights_for
from stabcut.errors import InputError

if TYPE_CHECKING:
    import typing_extensions  # Type checkers bring it; `typing` has defaults only from Python 3.13.

    L = typing_extensions.TypeVar("L", bound=Hashable, default=Any)
else:
    L = TypeVar("L", bound=Hashable)
K = TypeVar("K", bound=Hashable)
# A mapping or a Series by label, the weights in the order of the labels, or the name of an attribute.
Weights: TypeAlias = Mapping[Any, Any] | Iterable[Any] | ArrayLike | Hashable
Metric: TypeAlias = Literal["euclidean", "manhattan", "chebyshev", "haversine"]

_COMPLEMENT_BLOCK = 1 << 24  # Matrix cells that `complement` holds at a time.


class Graph(Generic[L]):
    """An immutable undirected graph with a label of type `L` and a weight for each vertex.

    Vertex `i` has the label `labels[i]`, the weight `weights[i]` (int64 if all are whole, else float64)
    and the sorted neighbours `indices[indptr[i]:indptr[i + 1]]`. Repeated edges merge; loops are dropped.
    """

    labels: Sequence[L]
    weights: Numbers
    indptr: Integers
    indices: Indices

    @overload
    def __init__(
        self, edges: Mapping[L, Iterable[L]], vertices: Iterable[L] = (), weights: Weights | None = None
    ) -> None: ...
    @overload
    def __init__(
        self,
        edges: Graph[L] | Iterable[Sequence[L]] = (),
        vertices: Iterable[L] = (),
        weights: Weights | None = None,
    ) -> None: ...
    @overload
    def __init__(
        self: Graph[Any], edges: object, vertices: Iterable[Hashable] = (), weights: Weights | None = None
    ) -> None: ...
    def __init__(self, edges: Any = (), vertices: Iterable[Any] = (), weights: Weights | None = None) -> None:
        """Take pairs of labels, or any other kind of graph. `vertices` come first, then the other labels.

        `weights` lists the weights in that order, names an attribute, or is a mapping or a Series by label.
        A vertex that is left out keeps the weight that it has, which is 1 in a list of pairs.
        """
        is_graph = isinstance(edges, Graph)
        parts = edges._parts(with_edges=True) if is_graph else parts_of(edges, prefers_edges=True)
        self._assemble(parts, vertices, weights)

    @overload
    @classmethod
    def from_arrays(
        cls,
        vertex_count: int,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: Weights | None = None,
        labels: None = None,
    ) -> Graph[int]: ...
    @overload
    @classmethod
    def from_arrays(
        cls,
        vertex_count: int,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: Weights | None = None,
        labels: Iterable[K] = ...,
    ) -> Graph[K]: ...
    @classmethod
    def from_arrays(
        cls,
        vertex_count: int,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: Weights | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> Graph[Any]:
        """Take the edges `tails[k]`-`heads[k]` over the vertices 0 to `vertex_count - 1`."""
        first, second = checked_ends(vertex_count, tails, heads)
        names = range(vertex_count) if labels is None else labels
        names = names if isinstance(names, range) else distinct_labels(names)
        if len(names) != vertex_count:
            raise InputError(f"{len(names)} labels for {vertex_count} vertices")
        values = weights_for(
            Parts(names, first, second), weights, labels if isinstance(labels, Sized) else names
        )
        return cls._from_adjacency(*adjacency(vertex_count, first, second), values, names)

    @classmethod
    def from_groups(
        cls,
        groups: Mapping[Any, Iterable[K]] | Iterable[Iterable[K]],
        vertices: Iterable[K] = (),
        weights: Weights | None = None,
    ) -> Graph[K]:
        """The graph whose stable sets hold at most one label of each group. A mapping's values are groups.

        A group of one is a vertex with no conflict. `vertices` and `weights` are as for `Graph`.
        """
        return cls._from_parts(conflicts.from_groups(groups), vertices, weights)

    @overload
    @classmethod
    def from_points(
        cls,
        points: Mapping[K, Any],
        distance: float,
        weights: Weights | None = None,
        *,
        metric: Metric = ...,
    ) -> Graph[K]: ...
    @overload
    @classmethod
    def from_points(
        cls,
        points: ArrayLike | Iterable[Any],
        distance: float,
        weights: Weights | None = None,
        labels: Iterable[Hashable] | None = None,
        *,
        metric: Metric = ...,
    ) -> Graph[Any]: ...
    @classmethod
    def from_points(
        cls,
        points: Any,
        distance: float,
        weights: Weights | None = None,
        labels: Iterable[Hashable] | None = None,
        *,
        metric: Metric = "euclidean",
    ) -> Graph[Any]:
        """The graph in which two points conflict if they are at most `distance` apart.

        `points` are rows of coordinates, a mapping of labels to them, or a data frame with the labels as its
        index. For "haversine" they are latitudes and longitudes in degrees, and `distance` is in kilometres.
        """
        parts = conflicts.from_points(points, distance, labels, metric)
        if labels is None and isinstance(parts.labels, range):
            check_row_numbers(weights, len(parts.labels))
        values = weights_for(parts, weights, labels if isinstance(labels, Sized) else parts.labels)
        arrays = adjacency(len(parts.labels), parts.tails, parts.heads)
        return cls._from_adjacency(*arrays, values, parts.labels)

    @classmethod
    def _from_adjacency(
        cls, indptr: Integers, indices: Indices, weights: Any = None, labels: Sequence[Any] | None = None
    ) -> Graph:
        graph = cls.__new__(cls)
        graph._store(indptr, indices, weights, labels)
        return graph

    @classmethod
    def _from_parts(cls, parts: Parts, vertices: Iterable[Hashable], weights: Weights | None) -> Graph:
        graph = cls.__new__(cls)
        graph._assemble(parts, vertices, weights)
        return graph

    def _parts(self, with_edges: bool = False) -> Parts:
        tails, heads = self.edge_arrays() if with_edges else (self.indices[:0], self.indices[:0])
        return Parts(self.labels, tails, heads, weights=self.weights)

    def _assemble(self, parts: Parts, vertices: Iterable[Hashable], weights: Weights | None) -> None:
        if not isinstance(vertices, Iterable):
            raise InputError(f"vertices must be a list of labels, such as range(n), not {vertices!r:.50}")
        listed: Any = vertices if isinstance(vertices, Sized) else tuple(vertices)
        if len(listed):
            if weights is None and type(listed) is dict and all(isinstance(x, Real) for x in listed.values()):
                warn("took only the keys of `vertices`; if its values are weights, give it as `weights`")
            parts = parts.led_by(plain_labels(listed))
        values = weights_for(parts, weights, listed)
        count = len(parts.labels)
        self._store(*adjacency(count, parts.tails, parts.heads), values, parts.labels)
        if loops := int(np.count_nonzero(parts.tails == parts.heads)):
            warn(loop_note(loops))

    def _store(self, indptr: Integers, indices: Indices, weights: Any, labels: Sequence[Any] | None) -> None:
        labels = range(len(indptr) - 1) if labels is None else labels
        weights = checked_weights(weights, labels)
        for array in (indptr, indices, weights):
            array.setflags(write=False)
        vars(self).update(indptr=indptr, indices=indices, weights=weights, labels=labels)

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

    def labels_of(self, numbers: ArrayLike) -> list[L]:
        """The labels of these vertex numbers."""
        labels = self.labels
        return [labels[number] for number in np.asarray(numbers).tolist()]

    def complement(self) -> Graph[L]:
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
