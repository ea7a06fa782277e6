"""Parts a graph into few cliques, which a greedy cover finds only in a lucky order of the vertices."""

import numpy as np

from stabcut._arrays import Indices, starts_of
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph

# The first partition is improved for this work, which is about a twentieth of a second.
_WORK = 50_000_000


def few_cliques(graph: Graph, adjacency: kernels.Adjacency, enough: int, stop: kernels.Stop) -> Rows:
    """Disjoint cliques that hold every vertex. The search ends once there are only `enough` of them."""
    if 4 * graph.edge_count > graph.vertex_count**2:
        owners = _by_saturation(graph, stop)
    else:
        owners, _ = kernels.partition_into_cliques(adjacency, np.zeros(0, np.int32), enough, 0, 0, stop)
    owners, _ = kernels.partition_into_cliques(adjacency, owners, enough, _WORK, 0, stop)
    sizes, members = np.bincount(owners), np.argsort(owners, kind="stable").astype(np.int32)
    return Rows(starts_of(sizes), members, np.ones(len(members), np.int64), np.ones_like(sizes))


def _by_saturation(graph: Graph, stop: kernels.Stop) -> Indices:
    """Each vertex's clique, by Brélaz's colouring of the complement: whoever fits the fewest chooses next."""
    count = graph.vertex_count
    owners, misfits = np.full(count, -1, np.int32), np.zeros(count, np.int64)
    is_barred = np.zeros((count, count), dtype=bool)  # By clique and vertex. The edges take more memory.
    while (owners < 0).any() and not stop.reached:
        vertex = int(np.argmax(np.where(owners < 0, misfits, -1)))
        owners[vertex] = clique = np.argmin(is_barred[:, vertex])
        is_new = ~is_barred[clique]
        is_new[graph.indices[graph.indptr[vertex] : graph.indptr[vertex + 1]]] = False
        is_barred[clique] |= is_new
        misfits += is_new
    left = np.flatnonzero(owners < 0)
    owners[left] = owners.max() + 1 + np.arange(len(left))
    return owners
