"""Tells what kind of graph an object is, and reads those of NetworkX, igraph and rustworkx."""

import os
from collections.abc import Iterable, Mapping, Set
from itertools import chain
from typing import Any

import numpy as np

from stabcut._vertices import distinct_labels, is_frame, is_instance, plain_labels
from stabcut.errors import InputError
from stabcut.formats.draft import MISSING, Draft
from stabcut.formats.objects.arrays import from_array, from_mapping, from_pairs
from stabcut.formats.objects.matrices import from_sparse, is_sparse
from stabcut.graph import Graph

_KINDS = (
    "a stabcut, NetworkX, igraph or rustworkx graph, an adjacency matrix, a data frame, "
    "a dict of neighbours, or a list or array of pairs"
)


def draft_of(graph: Any, prefers_edges: bool = False) -> Draft:
    """`prefers_edges` says that an array of two columns holds edges, even if it is square."""
    if isinstance(graph, list | tuple | Set):  # NetworkX's view of edges is a set, and a mapping too.
        if is_instance(graph, "networkx.classes.reportviews", "NodeView"):
            raise InputError(
                "these are the nodes of a graph; give the graph itself, or Graph(vertices=nodes)"
            )
        return from_pairs(graph)
    if isinstance(graph, Graph):
        return _from_graph(graph)
    if is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph)
    if is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph)
    if is_instance(graph, "rustworkx", "PyGraph") or is_instance(graph, "rustworkx", "PyDiGraph"):
        return _from_rustworkx(graph)
    if isinstance(graph, np.ndarray):
        return from_array(graph, prefers_edges)
    if is_sparse(graph):
        return from_sparse(graph)
    if isinstance(graph, str | os.PathLike):
        raise InputError(f"a graph is {_KINDS}; for a file, call stabcut.read({os.fspath(graph)!r}) first")
    if is_frame(graph):
        from stabcut.formats.tables.frames import read_frame

        return read_frame(graph)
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


def _from_graph(graph: Graph) -> Draft:
    tails, heads = (np.append(ends, graph.loops) for ends in graph.edge_arrays())
    reading = graph.reading or ""
    return Draft(
        graph.labels, tails, heads, graph.weights, reading=reading, cliques=graph._cliques, keeps_loops=True
    )


def _from_networkx(graph: Any) -> Draft:
    number = {label: place for place, label in enumerate(graph)}
    ends = np.fromiter(map(number.__getitem__, chain.from_iterable(graph.edges())), dtype=np.int64)
    data = [values for _, values in graph.nodes(data=True)]
    return _with_data(Draft(plain_labels(number), ends[::2], ends[1::2], ordered_by="object"), data)


def _with_data(draft: Draft, data: list[Mapping[Any, Any]]) -> Draft:
    draft.attribute = lambda name: [values.get(name, MISSING) for values in data]
    draft.attribute_names = lambda: chain.from_iterable(data)
    return draft


def _from_igraph(graph: Any) -> Draft:
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    names = graph.vs.attributes()

    def attribute(name: Any) -> list[Any]:
        values = graph.vs[name] if name in names else [None] * graph.vcount()
        return [MISSING if value is None else value for value in values]

    draft = Draft(
        range(graph.vcount()), ends[:, 0], ends[:, 1], attribute=attribute, attribute_names=lambda: names
    )
    if "name" in names:
        given = enumerate(graph.vs["name"])
        draft.labels = distinct_labels(place if name is None else name for place, name in given)
    return draft


def _from_rustworkx(graph: Any) -> Draft:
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
    return _with_data(Draft(names if are_names else tuple(indices), ends[:, 0], ends[:, 1]), data)
