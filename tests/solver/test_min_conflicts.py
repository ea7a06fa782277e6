"""The kernel of min conflicts, on graphs with a planted set that meets every clique."""

import numpy as np
import pytest
from oracles import is_stable

from stabcut import Graph
from stabcut._arrays import NO_VERTICES
from stabcut._native import kernels
from stabcut.runtime.run import Run

pytestmark = pytest.mark.kernels


def planted(rng, sizes, density):
    """The graph, and the clique of each vertex."""
    cliques = rng.permutation(np.repeat(np.arange(len(sizes)), sizes)).astype(np.int32)
    hidden = [rng.choice(np.flatnonzero(cliques == clique)) for clique in range(len(sizes))]
    is_edge = (rng.random((len(cliques),) * 2) < density) | (cliques[:, None] == cliques)
    is_edge[np.ix_(hidden, hidden)] = False
    return Graph.from_arrays(len(cliques), *np.nonzero(np.triu(is_edge, 1))), cliques


def found_set(graph, cliques, seed=0, work=10**8):
    kernel = kernels.MinConflicts(kernels.Adjacency(graph.indptr, graph.indices), cliques, NO_VERTICES, seed)
    found = kernel.run(work, graph.vertex_count, Run().stop)
    assert is_stable(graph, found.tolist())
    return found


@pytest.mark.parametrize(
    ("sizes", "density"),
    [
        pytest.param([8] * 20, 0.15, id="even"),
        pytest.param([1, 2, 3, 5] * 10, 0.05, id="some have one member"),
        pytest.param([63, 64, 65, 128, 129, 200], 0.9, id="several words"),
        pytest.param([3] * 120, 0.4, id="dozens of conflicts at a vertex"),
    ],
)
def test_it_finds_a_set_that_meets_every_clique(sizes, density):
    for seed in range(4):
        assert len(found_set(*planted(np.random.default_rng(seed), sizes, density), seed)) == len(sizes)


def test_a_conflict_that_no_move_mends_leaves_the_rest_to_be_solved():
    graph = Graph([(0, 1), (2, 3), (4, 5), (2, 4), (3, 4)], range(6))
    assert len(found_set(graph, np.array([0, 1, 2, 2, 3, 3], np.int32), work=10**5)) == 3
