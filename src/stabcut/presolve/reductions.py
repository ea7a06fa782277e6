"""Exact reductions of a graph with whole weights, and the postsolve of what they leave."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from stabcut._arrays import NO_VERTICES, Numbers
from stabcut._native import kernels
from stabcut.graph import Graph
from stabcut.presolve.trail import Reduction, read_trail

# The rules of cpp/reductions/rules/, the cheapest first.
RULES = (
    "heavy vertices",
    "weight transfer",
    "degree two",
    "edges",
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
    keeps_trail: bool = False


class Kernel(NamedTuple):
    """The best stable set weighs `offset` more than that of `graph`, whose components lie in a row.

    `accounts` holds each rule's name, its work and seconds, and how many vertices it removed. The clock may
    have `cut_short` the rules.
    """

    graph: Graph
    offset: int
    postsolve: kernels.Postsolve
    accounts: list[tuple[str, int, float, int]]
    cut_short: bool
    trail: list[Reduction] | None = None


def reduce(
    graph: Graph,
    stop: kernels.Stop,
    effort: Effort = Effort(),  # noqa: B008
    taken: Numbers = NO_VERTICES,
    dropped: Numbers = NO_VERTICES,
    seconds: float = math.inf,
) -> Kernel:
    """The kernel of the sets with all of `taken` and none of `dropped`, after at most so many seconds.

    At the stop, a large graph is its own kernel but for `dropped`, and holds its other sets too.
    """
    if stop.reached and graph.edge_count > _MOST_ENTRIES:
        return _unreduced(graph, dropped)
    weights, own_stop = graph.weights.copy(), stop.within(seconds)
    weights[dropped] = 0
    credit = effort.credit * (
        graph.vertex_count + min(graph.edge_count, _EDGES_WITH_CREDIT * graph.vertex_count)
    )
    credit = min(credit, effort.credit * _MOST_ENTRIES)
    rules = sorted(effort.rules, key=RULES.index)
    adjacency = kernels.Adjacency(graph.indptr, graph.indices)
    found = kernels.reduce(
        adjacency,
        weights,
        taken.astype(np.int32),
        rules,
        credit,
        effort.reward,
        effort.keeps_trail,
        seconds,
        stop,
    )
    if found is None:
        return _unreduced(graph, dropped)
    starts, heads, weights, offset, postsolve, accounts, changes = found
    trail = read_trail(changes, rules) if effort.keeps_trail else None
    return Kernel(
        Graph._from_adjacency(starts, heads, weights), offset, postsolve, accounts, own_stop.reached, trail
    )


def _unreduced(graph: Graph, dropped: Numbers) -> Kernel:
    count, kept = graph.vertex_count, np.delete(np.arange(graph.vertex_count), dropped)
    postsolve = kernels.Postsolve.unpack(np.append([count, count, len(kept)], kept).astype(np.int32))
    return Kernel(graph._induced(kept) if len(dropped) else graph, 0, postsolve, [], True)
