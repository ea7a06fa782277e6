"""Exact reductions of a graph with whole weights, and the way back from what they leave."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Indices, Numbers
from stabcut._native import kernels
from stabcut.graph import Graph

# The rules of cpp/reductions/rules/, the cheapest first.
RULES = (
    "heavy vertices",
    "weight transfer",
    "degree two",
    "edges",
    "twins",
    "persistency",
    "struction",
    "neighbourhood removal",
    "unconfined",
    "small cuts",
    "dense struction",
    "growth by 2",
    "growth by 12",
    "growth by 64",
)
NO_VERTICES: Indices = np.zeros(0, dtype=np.int32)
# So many edges a vertex bring credit. More make the rules slower, but the gain no larger.
_EDGES_WITH_CREDIT = 6
# A rule that has found nothing among so many vertices and edges will find little among the rest.
_MOST_ENTRIES = 150_000


class Effort(NamedTuple):
    """A rule may spend `credit` for each vertex and edge, and `reward` more for each vertex that it removes.

    The credit is a few passes over a sparse graph, and the reward about what the engines spend on a vertex.
    """

    rules: Collection[str] = RULES
    credit: int = 300
    reward: int = 500_000


class Kernel(NamedTuple):
    """The best stable set weighs `offset` more than that of `graph`, whose components lie in a row.

    `accounts` holds each rule's name, its work and seconds, and how many vertices it removed.
    """

    graph: Graph
    offset: int
    way_back: kernels.WayBack
    accounts: list[tuple[str, int, float, int]]


def reduce(
    graph: Graph,
    stop: kernels.Stop,
    effort: Effort = Effort(),  # noqa: B008
    taken: Numbers = NO_VERTICES,
    dropped: Numbers = NO_VERTICES,
    seconds: float = math.inf,
) -> Kernel:
    """The kernel of the sets with all of `taken` and none of `dropped`, after at most so many seconds.

    At the stop, a large graph is its own kernel, and holds its other sets too.
    """
    if stop.reached and graph.edge_count > _MOST_ENTRIES:
        return _unreduced(graph)
    weights = graph.weights.copy()
    weights[dropped] = 0
    credit = effort.credit * (
        graph.vertex_count + min(graph.edge_count, _EDGES_WITH_CREDIT * graph.vertex_count)
    )
    credit = min(credit, effort.credit * _MOST_ENTRIES)
    rules = sorted(effort.rules, key=RULES.index)
    adjacency = kernels.Adjacency(graph.indptr, graph.indices)
    found = kernels.reduce(
        adjacency, weights, taken.astype(np.int32), rules, credit, effort.reward, seconds, stop
    )
    if found is None:
        return _unreduced(graph)
    starts, heads, weights, offset, way_back, accounts = found
    return Kernel(Graph._from_adjacency(starts, heads, weights), offset, way_back, accounts)


def _unreduced(graph: Graph) -> Kernel:
    count = graph.vertex_count
    return Kernel(
        graph, 0, kernels.WayBack.unpack(np.append([count] * 3, np.arange(count)).astype(np.int32)), []
    )
