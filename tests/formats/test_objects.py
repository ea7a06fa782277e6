"""Graphs from other libraries."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import stabcut
from stabcut.formats import as_graph


def test_networkx_keeps_labels_weights_and_isolated_vertices(seen):
    graph = nx.MultiDiGraph([((0, 1), "a"), ("a", (0, 1)), ("a", "a"), ("a", frozenset({2}))])
    graph.add_node(7, weight=2.5, size=4)
    edges = [((0, 1), "a"), ("a", frozenset({2}))]
    for name, weight in (("weight", 2.5), ("size", 4), (None, 1)):
        with pytest.warns(stabcut.InputWarning, match="ignored 1 loop ") as caught:
            assert seen(as_graph(graph, name)).matches(edges, dict.fromkeys(graph, 1) | {7: weight})
        assert len(caught) == 1


def test_igraph(seen):
    graph = pytest.importorskip("igraph").Graph(3, [(0, 1), (1, 0)], directed=True)
    assert seen(as_graph(graph)).matches([(0, 1)], range(3))
    graph.vs["name"], graph.vs["weight"] = ["a", "b", "c"], [2, None, 4]
    assert seen(as_graph(graph)).matches(["ab"], {"a": 2, "b": 1, "c": 4})


@pytest.mark.parametrize(
    "kind", [np.asarray, scipy.sparse.csr_array, scipy.sparse.coo_matrix, scipy.sparse.lil_array]
)
def test_matrices(seen, kind):
    rng = np.random.default_rng(0)
    for count in (1, 2, 5, 30):
        matrix = rng.normal(size=(count, count)) * (rng.random((count, count)) < 0.2) * (1 - np.eye(count))
        edges = [(a, b) for a in range(count) for b in range(count) if matrix[a, b]]
        assert seen(as_graph(kind(matrix))).matches(edges, range(count))


def test_a_stored_zero_is_no_edge():
    assert as_graph(scipy.sparse.coo_array(([0.0], ([0], [1])), shape=(2, 2))).edge_count == 0


def test_pairs(seen):
    graph = as_graph(iter([np.array([5, 6]), ["a", 5], (6, 5)]))
    assert seen(graph).matches([(5, 6), ("a", 5)])
    assert list(map(type, graph.labels)) == [int, int, str]
    assert as_graph(graph) is graph
    assert as_graph([]).vertex_count == 0


@pytest.mark.parametrize(
    "value, cause",
    [
        ("graph.col", "stabcut.read"),
        ({1: 2}, "list of its neighbours"),
        (None, "not NoneType"),
        ([(1, 2, 3)], "pair"),
        (["ab"], "pair"),
        ([([], 1)], "hashable"),
        (np.zeros((4, 3)), "square"),
        (np.array([["a"]]), "numbers"),
        (np.array([[0, np.nan], [0, 0]]), "NaN in row 0, column 1"),
        (scipy.sparse.coo_array((10**12, 10**12)), "past the limit"),
    ],
)
def test_refused(value, cause):
    with pytest.raises(stabcut.InputError, match=cause):
        as_graph(value)
