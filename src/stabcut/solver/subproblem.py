"""Subproblems, and how one is reduced and split into smaller ones."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Indices, Numbers
from stabcut._native import kernels
from stabcut.graph import Graph
from stabcut.relaxation.state import Relaxation
from stabcut.solver.reductions import NO_VERTICES, Effort, reduce


class Subproblem(NamedTuple):
    """Find the best stable set of `graph`, whose weights are whole, if it weighs more than `floor`.

    `start` holds vertices to make a first set of, and `relaxation` cuts that are known. Both only save time.
    """

    graph: Graph
    floor: int = 0
    start: Indices = NO_VERTICES
    relaxation: Relaxation | None = None


class Way(NamedTuple):
    """The way `back` from a kernel, and the kernel's vertex at which each of its pieces begins."""

    back: kernels.WayBack
    firsts: list[int]

    def restore(self, sets: list[Indices]) -> Indices:
        """From a stable set of each piece to one of the graph that was split."""
        chosen = [vertices + first for vertices, first in zip(sets, self.firsts, strict=True)]
        return self.back.restore(np.concatenate([NO_VERTICES, *chosen]).astype(np.int32))


class Split(NamedTuple):
    """`pieces` with no edge between them, whose best sets weigh `offset` less than that of the graph.

    `accounts` are those of the reductions, which the clock may have `cut_short`.
    """

    pieces: list[Subproblem]
    offset: int
    way: Way
    cut_short: bool = False
    accounts: Sequence[tuple[str, int, float, int]] = ()


def split(
    subproblem: Subproblem,
    stop: kernels.Stop,
    effort: Effort,
    taken: Numbers = NO_VERTICES,
    dropped: Numbers = NO_VERTICES,
    seconds: float = math.inf,
) -> Split:
    """Decide these vertices, reduce the rest for at most `seconds`, and part it into its components.

    After the stop, all components that are left come as one piece.
    """
    own_stop = stop.within(seconds)
    kernel = reduce(subproblem.graph, stop, effort, taken, dropped, seconds)
    graph = kernel.graph
    is_start = np.zeros(subproblem.graph.vertex_count)
    is_start[subproblem.start] = 1
    is_start = kernel.way_back.carry_point(is_start)
    relaxation = subproblem.relaxation and subproblem.relaxation.carried(kernel.way_back)
    pieces, firsts, first = [], [], 0
    for end in _ends_of_components(graph):
        end = graph.vertex_count if stop.reached else end
        if first == end:
            break
        starts, weights = graph.indptr[first : end + 1], graph.weights[first:end]
        heads = graph.indices[starts[0] : starts[-1]] - np.int32(first)
        start = np.flatnonzero(is_start[first:end]).astype(np.int32)
        pieces.append(
            Subproblem(
                Graph._from_adjacency(starts - starts[0], heads, weights),
                start=start[np.argsort(-weights[start], kind="stable")],
                relaxation=relaxation and relaxation.between(first, end),
            )
        )
        firsts.append(first)
        first = end
    return Split(pieces, kernel.offset, Way(kernel.way_back, firsts), own_stop.reached, kernel.accounts)


def _ends_of_components(graph: Graph) -> list[int]:
    """A component ends where no vertex so far has a later neighbour."""
    vertices = np.arange(graph.vertex_count)
    reach, has_edge = vertices.copy(), np.diff(graph.indptr) > 0
    reach[has_edge] = np.maximum(graph.indices[graph.indptr[1:][has_edge] - 1], vertices[has_edge])
    ends: list[int] = (np.flatnonzero(np.maximum.accumulate(reach) == vertices) + 1).tolist()
    return ends
