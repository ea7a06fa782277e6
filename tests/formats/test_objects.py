"""Graphs from other libraries."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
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


def test_a_stored_zero_is_no_edge_and_is_told():
    with pytest.warns(stabcut.InputWarning, match="from_scores"):
        assert as_graph(scipy.sparse.coo_array(([0.0], ([0], [1])), shape=(2, 2))).edge_count == 0


def test_pairs(seen):
    graph = as_graph(iter([np.array([5, 6]), ["a", 5], (6, 5)]))
    assert seen(graph).matches([(5, 6), ("a", 5)])
    assert list(map(type, graph.labels)) == [int, int, str]
    assert as_graph(graph) is graph
    assert as_graph([]).vertex_count == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("make", [as_graph, stabcut.Graph])
@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(2, 3), nx.path_graph(3), nx.cycle_graph("abc"), nx.bull_graph()]
)
def test_every_form_of_one_graph(seen, make, graph):
    matrix = nx.to_pandas_adjacency(graph) if graph.number_of_nodes() != 6 else graph
    forms = [
        graph,
        graph.edges,
        graph.adj,
        dict.fromkeys(graph.edges, 0.5),
        nx.to_dict_of_lists(graph),
        nx.to_dict_of_dicts(graph),
        nx.to_pandas_edgelist(graph).assign(weight=2)[["weight", "target", "source"]],
        pd.DataFrame(list(graph.edges), columns=["who", "whom"]),
        pd.DataFrame(list(graph.edges), columns=["who", "whom"]).groupby("who")["whom"].agg(list),
        matrix,
        matrix if matrix is graph else matrix.iloc[::-1],
        matrix if matrix is graph else matrix.reset_index(drop=True),
        rustworkx.networkx_converter(graph),
        rustworkx.networkx_converter(graph, keep_attributes=True),
        stabcut.Graph(graph),
    ]
    for form in forms:
        assert seen(make(form)).matches(graph.edges, list(graph)), form


def test_rustworkx_indices_and_payloads(seen):
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from([{"weight": 2}, None, {"size": 3}, None])
    graph.add_edges_from_no_data([(0, 2), (3, 2)])
    graph.remove_node(1)
    assert seen(as_graph(graph)).matches([(0, 2), (2, 3)], {0: 2, 2: 1, 3: 1})
    assert seen(as_graph(graph, "size")).matches([(0, 2), (2, 3)], {0: 1, 2: 3, 3: 1})
    assert seen(as_graph(graph.edge_list())).matches([(0, 2), (2, 3)])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [int, float, np.uint8, str, object])
@pytest.mark.parametrize("edges", [[(4, 2)], [(0, 1), (2, 3)], [(0, 1), (1, 2)], [(9, 1), (1, 2), (7, 9)]])
def test_arrays_of_edges(kind, edges):
    expected = as_graph([tuple(map(str, edge)) for edge in edges] if kind is str else edges)
    found = as_graph(np.array(edges).astype(kind))
    assert json.dumps(found.labels) == json.dumps(expected.labels)
    assert found.indices.tolist() == expected.indices.tolist()


def test_a_square_of_two_that_fits_both_readings_is_told(seen):
    with pytest.warns(stabcut.InputWarning, match="for two edges"):
        assert seen(as_graph(np.array([[0, 1], [2, 0]]))).matches([(0, 1), (0, 2)])
    assert seen(as_graph(np.array([[0, 3], [3, 0]]))).matches([(0, 1)])
    assert seen(stabcut.Graph(np.array([[0, 3], [3, 0]]))).matches([(0, 3)])


def test_named_ends_are_no_matrix(seen):
    assert seen(as_graph(pd.DataFrame({"source": [0, 1], "target": [1, 0]}))).matches([(0, 1)])
    frame = pd.DataFrame({"u": [0, 1, 2], "v": [1, 2, 3], "weight": [2, 3, 4]})
    assert seen(as_graph(frame)).matches([(0, 1), (1, 2), (2, 3)])


def test_labels_are_plain():
    one, two = np.int32(1), np.str_("b")
    for graph in (
        stabcut.Graph([(one, (one, two))], np.array([7]), {two: 2}),
        stabcut.Graph.from_arrays(3, [], [], labels=[one, two, (one,)]),
        stabcut.Graph.from_groups(np.array([[1, 2, 3]])),
        as_graph(nx.Graph([(one, two)])),
    ):
        assert "np." not in repr(graph.labels)


@pytest.mark.parametrize(
    "value, cause",
    [
        ("graph.col", "stabcut.read"),
        ({1: 2}, "list of its neighbours"),
        ({"source": [1], "target": [2]}, "holds columns"),
        ({"a": [("b", 2)], "b": []}, "carry a weight"),
        ({"a": [0, 1, 0], "b": [1, 0, 0], "c": [0, 0, 0]}, "rows of an adjacency matrix"),
        (pd.DataFrame({"p": [1], "q": [2], "r": [3]}), "give the two ends"),
        (pd.DataFrame({"source": [1, 2], "target": [2, None]}), "row 1 .* has no value"),
        (np.array([[0.5, 1], [2, 3], [4, 5]]), "from_points"),
        (np.zeros((2, 5), dtype=int), "array.T"),
        (pd.DataFrame({"name": ["a", "b"], "size": [0.5, 2]}), "weights or coordinates"),
        (pd.DataFrame([(0, 1, 5), (1, 2, 3), (2, 3, 4)]), "three edges or a matrix"),
        (nx.grid_2d_graph(2, 2).nodes, "the nodes of a graph"),
        (None, "not NoneType"),
        ([(1, 2, 3)], "pair"),
        (["ab"], "pair"),
        ([([], 1)], "hashable"),
        (np.zeros((4, 3)), "square"),
        (np.array([["a"]]), "numbers"),
        (np.array([[0, np.nan], [0, 0]]), "NaN in row 0, column 1"),
        (np.array([[0, 1, np.inf], [1, 0, 1], [np.inf, 1, 0]]), "the infinity in row 0, column 2"),
        (pd.DataFrame({"name": ["mill", "dam"], "x": [1, 2], "y": [5, 6]}), "from_points"),
        (scipy.sparse.coo_array((10**12, 10**12)), "past the limit"),
    ],
)
def test_refused(value, cause):
    with pytest.raises(stabcut.InputError, match=cause):
        as_graph(value)
