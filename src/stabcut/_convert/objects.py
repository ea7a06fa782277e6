"""Tells what kind of graph an object is, and reads those of NetworkX, igraph and rustworkx."""

import os
from collections.abc import Iterable, Mapping, Set
from itertools import chain
from typing import Any

import numpy as np

from stabcut._convert.arrays import from_array, from_mapping, from_pairs, from_sparse
from stabcut._convert.frames import from_frame, is_frame
from stabcut._convert.parts import MISSING, Parts, distinct_labels, is_instance, plain_labels
from stabcut.errors import InputError

_KINDS = (
    "a stabcut, NetworkX, igraph or rustworkx graph, an adjacency matrix, a data frame, "
    "a dict of neighbours, or a list or array of pairs"
)


def parts_of(graph: Any, prefers_edges: bool = False) -> Parts:
    """`prefers_edges` says that an array of two columns holds edges, even if it is square."""
    if isinstance(graph, list | tuple | Set):  # NetworkX's view of edges is a set, and a mapping too.
        if is_instance(graph, "networkx.classes.reportviews", "NodeView"):
            raise InputError(
                "these are the nodes of a graph; give the graph itself, or Graph(vertices=nodes)"
            )
        return from_pairs(graph)
    if is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph)
    if is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph)
    if is_instance(graph, "rustworkx", "PyGraph") or is_instance(graph, "rustworkx", "PyDiGraph"):
        return _from_rustworkx(graph)
    if isinstance(graph, np.ndarray):
        return from_array(graph, prefers_edges)
    if is_instance(graph, "scipy.sparse", "sparray") or is_instance(graph, "scipy.sparse", "spmatrix"):
        return from_sparse(graph)
    if isinstance(graph, str | os.PathLike):
        raise InputError(f"a graph is {_KINDS}; for a file, call stabcut.read({os.fspath(graph)!r}) first")
    if is_frame(graph):
        return from_frame(graph)
    if isinstance(graph, Mapping):
        return from_mapping(graph)
    if is_instance(graph, "pandas", "Series") and graph.index.name and set(map(type, graph)) != {tuple}:
        return from_mapping(dict(zip(distinct_labels(graph.index), graph, strict=True)))
    if len(getattr(graph, "shape", ())) == 2 and hasattr(graph, "__array__"):  # A tensor.
        return from_array(np.asarray(graph), prefers_edges)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | bytearray):
        return from_pairs(graph)
    if is_instance(graph, "rustworkx", "EdgeList"):
        return from_pairs(list(graph))
    raise InputError(f"a graph is {_KINDS}, not {type(graph).__name__}")


def _from_networkx(graph: Any) -> Parts:
    number = {label: place for place, label in enumerate(graph)}
    ends = np.fromiter(map(number.__getitem__, chain.from_iterable(graph.edges())), dtype=np.int64)
    data = [values for _, values in graph.nodes(data=True)]
    return _with_data(Parts(plain_labels(number), ends[::2], ends[1::2]), data)


def _with_data(parts: Parts, data: list[Mapping[Any, Any]]) -> Parts:
    parts.attribute = lambda name: [values.get(name, MISSING) for values in data]
    parts.attribute_names = lambda: chain.from_iterable(data)
    return parts


def _from_igraph(graph: Any) -> Parts:
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    names = graph.vs.attributes()

    def attribute(name: Any) -> list[Any]:
        values = graph.vs[name] if name in names else [None] * graph.vcount()
        return [MISSING if value is None else value for value in values]

    parts = Parts(range(graph.vcount()), ends[:, 0], ends[:, 1], False, attribute, lambda: names)
    if "name" in names:
        given = enumerate(graph.vs["name"])
        parts.labels = distinct_labels(place if name is None else name for place, name in given)
    return parts


def _from_rustworkx(graph: Any) -> Parts:
    """The labels are the payloads if those are distinct names, and otherwise the indices."""
    indices, payloads = list(graph.node_indices()), graph.nodes()
    ends = np.searchsorted(indices, np.array(list(graph.edge_list()), dtype=np.int64).reshape(-1, 2))
    data = [each if isinstance(each, Mapping) else getattr(each, "__dict__", {}) for each in payloads]
    names = plain_labels(
        values.get("__networkx_node__", each) for values, each in zip(data, payloads, strict=True)
    )
    try:
        are_names = all(isinstance(name, str | int | tuple) for name in names) and len(set(names)) == len(
            names
        )
    except TypeError:
        are_names = False
    return _with_data(Parts(names if are_names else tuple(indices), ends[:, 0], ends[:, 1]), data)
