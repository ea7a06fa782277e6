"""Graphs that are already in memory. `stabcut._convert` knows their kinds."""

import numpy as np

from stabcut._convert.objects import parts_of
from stabcut._convert.weights import weights_for
from stabcut.graph import Graph, Weights


def as_graph(graph: object, weight: Weights | None = "weight") -> Graph:
    """The user's graph as a `Graph`.

    `weight` names the vertex attribute that holds the weights, or is a mapping, a Series or an array of them.
    With None every vertex weighs 1. Only the attribute "weight" may be missing from all vertices.
    """
    if isinstance(weight, str) and weight == "weight":
        return weighted_graph(graph)
    if weight is not None:
        return weighted_graph(graph, weight)
    if isinstance(graph, Graph):
        return weighted_graph(graph, np.ones(graph.vertex_count, dtype=np.int64))
    parts = parts_of(graph)
    parts.attribute = None
    return Graph._from_parts(parts, (), None)


def weighted_graph(graph: object, weights: Weights | None = None) -> Graph:
    """Any kind of graph as a `Graph`, with these weights, or with its own for None.

    A vertex that a mapping or a Series leaves out keeps its own weight. A label that the graph lacks is an
    isolated vertex if the graph is only a list of edges, and otherwise an error.
    """
    if not isinstance(graph, Graph):
        return Graph._from_parts(parts_of(graph), (), weights)
    if weights is None:
        return graph
    values = weights_for(graph._parts(), weights)
    return Graph._from_adjacency(graph.indptr, graph.indices, values, graph.labels)
