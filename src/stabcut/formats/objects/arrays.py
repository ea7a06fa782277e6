"""Lists of pairs, dicts of neighbours, and arrays of edges."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from stabcut._arrays import Numbers
from stabcut._vertices import is_instance, plain_labels
from stabcut.errors import InputError, warn
from stabcut.formats.draft import Draft
from stabcut.formats.objects.matrices import from_dense


def from_pairs(pairs: Iterable[Any], vertices: Iterable[Hashable] = ()) -> Draft:
    number = {label: place for place, label in enumerate(vertices)}
    ends: list[int] = []
    for pair in pairs:
        try:
            if type(pair) is not tuple and isinstance(pair, str | bytes | Mapping):
                raise TypeError
            tail, head = pair
            ends += (number.setdefault(tail, len(number)), number.setdefault(head, len(number)))
        except (TypeError, ValueError):
            cause = f"an edge must be a pair of hashable labels, not {pair!r:.80}"
            if isinstance(pair, list | tuple) and len(pair) > 2:
                cause += (
                    "; for edges with data give [edge[:2] for edge in edges], for an adjacency matrix "
                    "numpy.array(rows), and for groups Graph.from_groups(rows)"
                )
            raise InputError(cause) from None
    numbered = np.array(ends, dtype=np.int64)
    order = "chance" if isinstance(pairs, set | frozenset) else "appearance"
    return Draft(plain_labels(number), numbered[::2], numbered[1::2], is_open=True, ordered_by=order)


def from_mapping(neighbors: Mapping[Any, Any]) -> Draft:
    """A dict of each vertex's neighbours, or one whose keys are the edges."""
    if all(isinstance(key, tuple | frozenset) and len(key) == 2 for key in neighbors):
        values = list(neighbors.values())
        if all(isinstance(value, Mapping) for value in values):
            if values and not any(values):
                raise InputError(
                    "the keys of this dict may be edges or vertices; give list(it) for edges, "
                    "or Graph(vertices=it)"
                )
            if all(isinstance(name, str) for value in values for name in value):
                return from_pairs(neighbors)
        elif not any(map(_is_collection, values)):
            return from_pairs(neighbors)
    for vertex, others in neighbors.items():
        if not _is_collection(others):
            raise InputError(
                f"a dict must map each vertex to a list of its neighbours, not {vertex!r:.50} "
                f"to {others!r:.50}; if its items are edges, give list(it.items())"
            )
    draft = from_pairs(((vertex, other) for vertex in neighbors for other in neighbors[vertex]), neighbors)
    _check_neighbors(neighbors, draft)
    if len(draft.labels) == len(neighbors):
        draft.ordered_by = "object"
    return draft


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _check_neighbors(neighbors: Mapping[Any, Any], draft: Draft) -> None:
    """Refuse the dicts that hold something else than neighbours."""
    others = draft.labels[len(neighbors) :]
    if {"source", "target"} <= neighbors.keys() and others:
        raise InputError('this dict holds columns; give zip(it["source"], it["target"])')
    for label in others:
        if type(label) is tuple and len(label) == 2 and label[0] in neighbors and label[1] not in neighbors:
            raise InputError(f"the neighbour {label!r:.50} seems to carry a weight; list the labels alone")
    rows: Collection[Any] = neighbors.values()
    is_square = len(rows) > 2 and all(isinstance(row, Collection) and len(row) == len(rows) for row in rows)
    if is_square and all(
        all(type(x) in (int, float, bool) and x in (0, 1) for x in (r.values() if type(r) is dict else r))
        for r in rows
    ):
        raise InputError("this dict holds the rows of an adjacency matrix; give pandas.DataFrame(it)")


def from_array(array: Numbers, prefers_edges: bool) -> Draft:
    """Edges in two columns, or a square adjacency matrix. `prefers_edges` settles what fits both."""
    if array.ndim == 1 and (array.dtype.kind in "OV" or not len(array)):
        return from_pairs(array.tolist())
    if (
        array.ndim != 2
        or array.shape[1] != 2
        or (len(array) == 2 and not prefers_edges and _is_matrix(array))
    ):
        return from_dense(array)
    if is_instance(array, "numpy.ma", "MaskedArray") and np.ma.is_masked(array):
        raise InputError("the array of edges has masked entries")
    array = np.asarray(array)
    if array.dtype.kind == "f":
        for row in np.flatnonzero(~np.isfinite(array).all(axis=1))[:1]:
            raise InputError(f"row {row} of the array of edges is {array[row].tolist()}")
        if not prefers_edges:
            if not _is_whole(array):
                raise InputError("an array of edges holds labels, not fractions; see Graph.from_points")
            array = array.astype(np.int64)
    if array.dtype.kind not in "iu":
        return from_pairs(array if array.dtype.kind in "mM" else array.tolist())
    labels, firsts, ends = np.unique(array.ravel(), return_index=True, return_inverse=True)
    order = np.argsort(firsts)  # Vertices are in the order in which they first appear, as for a list.
    ends = np.argsort(order)[ends]
    return Draft(
        tuple(labels[order].tolist()),
        ends[::2],
        ends[1::2],
        is_open=True,
        ordered_by="appearance",
        reading="array of edges",
    )


def _is_whole(array: Numbers) -> bool:
    return bool(((array == np.round(array)) & (np.abs(array) < 2**53)).all())


def _is_matrix(square: Numbers) -> bool:
    """Whether an array of two rows and two columns is an adjacency matrix, and not two edges."""
    if square.dtype.kind not in "iuf" or not _is_whole(square):
        return square.dtype.kind in "bfc"
    (a, b), (c, d) = square.tolist()
    if a == b or c == d or (b == c and a == d == 0):  # As edges, these are loops or repeats.
        return True
    if a != d or (a and b != c):
        return False
    is_matrix = square.dtype.kind == "f" or b == c
    warn(
        f"took this 2 by 2 array for {'an adjacency matrix' if is_matrix else 'two edges'}; "
        "to settle it, give edges as a list, or a matrix as `array != 0`"
    )
    return bool(is_matrix)
