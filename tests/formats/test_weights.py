"""Weights in every form, on every kind of graph."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from stabcut import Graph, InputError, InputWarning
from stabcut.formats import as_graph, weighted_graph

pytestmark = pytest.mark.filterwarnings("error")
PATH, NAMED = [(0, 1), (1, 2)], [("a", "b"), ("b", "c")]
GRAPHS = [
    PATH,
    np.array([*PATH, (1, 0)]),
    nx.Graph(PATH),
    igraph.Graph(PATH),
    nx.to_numpy_array(nx.Graph(PATH)),
]
FORMS = [
    lambda: [1, 5, 1],
    lambda: (Decimal(1), Fraction(5), np.True_),
    lambda: np.array([1, 5, 1], dtype=np.uint8),
    lambda: iter([1, 5, 1]),
    lambda: {0: 1, 1: 5, 2: 1}.values(),
    lambda: {np.int64(1): 5},
    lambda: Counter([1] * 5),
    lambda: {1: 5}.items(),
    lambda: pd.Series({1: 5, 0: 1, 2: 1}),
    lambda: pd.Series({1: 5}),
    lambda: pd.Series([1, 5, 1], dtype="Int64"),
    lambda: pd.DataFrame({"w": [5, 1, 1]}, index=[1, 2, 0]),
]


def by_label(graph):
    return dict(zip(graph.labels, graph.weights.tolist(), strict=True))


@pytest.mark.parametrize("make", [lambda g, w: Graph(g, weights=w), as_graph, weighted_graph])
def test_no_form_is_ignored(make):
    for graph in (*GRAPHS, Graph(PATH)):
        for form in FORMS:
            assert by_label(make(graph, form())) == {0: 1, 1: 5, 2: 1}


def test_a_series_goes_by_label_whatever_the_order():
    assert by_label(Graph([(2, 0), (0, 1)], weights=pd.Series([7, 8, 9]))) == {0: 7, 1: 8, 2: 9}
    assert by_label(Graph(NAMED, weights=pd.Series({"z": 2, "b": 5}))) == {"a": 1, "b": 5, "c": 1, "z": 2}


def test_columns_of_one_table_stay_together():
    table = pd.DataFrame({"id": [2, 0, 1], "name": ["c", "a", "b"], "w": [9, 7, 8]})
    for rows in (table, table.sort_values("w")):
        assert by_label(Graph(PATH, rows.id, rows.w)) == {0: 7, 1: 8, 2: 9}
        assert by_label(Graph.from_arrays(3, [0], [1], rows.w, rows.name)) == {"a": 7, "b": 8, "c": 9}
    assert by_label(Graph(NAMED, list(table.name), table.w)) == {"a": 7, "b": 8, "c": 9}
    with pytest.warns(InputWarning, match="by position"):
        assert by_label(Graph(PATH, list(table.id), table.w)) == {0: 7, 1: 8, 2: 9}


def test_a_series_beside_rows_with_no_labels():
    filtered = pd.Series([7, 8], index=[3, 5])
    with pytest.warns(InputWarning, match="by position"):
        assert Graph.from_arrays(2, [0], [1], filtered).weights.tolist() == [7, 8]
    with pytest.raises(InputError, match="the rows have no labels"):
        Graph.from_points([0, 1], 1, pd.Series([7, 8], index=[1, 0]))


def test_attributes_and_what_a_mapping_leaves_out():
    graph = nx.Graph(NAMED)
    graph.add_node("b", weight=2, profit=5)
    assert by_label(weighted_graph(graph, "profit")) == {"a": 1, "b": 5, "c": 1}
    assert by_label(Graph(graph, ["z", "c"], "profit")) == {"z": 1, "a": 1, "b": 5, "c": 1}
    assert by_label(weighted_graph(graph, graph.degree)) == {"a": 1, "b": 2, "c": 1}
    for each in (graph, Graph(graph), Graph(Graph(graph), ["c"])):
        assert by_label(weighted_graph(each, {"a": 3})) == {"a": 3, "b": 2, "c": 1}
        assert set(as_graph(each, None).weights) == {1}


def test_decimals_stay_exact_if_whole():
    assert Graph(PATH, weights=[Decimal(2**61 + 1), Decimal("2.00"), 1]).weights.tolist() == [2**61 + 1, 2, 1]
    assert Graph(PATH, weights=[Decimal("0.1"), 1, 1]).weights.tolist() == [0.1, 1, 1]


def test_an_array_of_weights_is_copied():
    weights = np.array([1, 5, 1])
    graph = weighted_graph(Graph(PATH), weights)
    weights[0] = 9
    assert graph.weights.tolist() == [1, 5, 1]


@pytest.mark.parametrize(
    "graph, weights, cause",
    [
        (nx.Graph(nx.path_graph(2)), "weight", "no vertex has the attribute 'weight'"),
        (igraph.Graph(PATH, vertex_attrs={"profit": [1, 2, 3]}), "proft", "did you mean 'profit'"),
        (PATH, "profit", "has no such attribute"),
        (Graph(PATH), 5, "weights cannot be 5"),
        (nx.Graph(PATH), {"1": 5}, "the weights name '1', which is no vertex of the graph, though 1 is"),
        (Graph(PATH), {7: 5}, "no vertex"),
        (PATH, {1, 2, 3}, "a set has no order"),
        (PATH, np.ones((3, 1)), "flat array"),
        (PATH, pd.Series([1, 2], index=[0, 0]), "vertex 0 has two weights"),
        (PATH, pd.Series([1, None, 1]), "vertex 1 is nan"),
        ([(1, 2), (2, 3)], pd.Series([1, 5, 1]), r"series.to_numpy\(\)"),
        (PATH, pd.DataFrame({"v": [0, 1, 2], "w": [1, 5, 1]}), "one column"),
        (PATH, [1, Decimal("NaN"), 1], "vertex 1 is nan"),
    ],
)
def test_refused(graph, weights, cause):
    with pytest.raises(InputError, match=cause):
        weighted_graph(graph, weights)


def test_doubts_are_told_at_the_line_of_the_call():
    for make, cause in [
        (lambda: Graph(PATH, weights={"1": 5}), "though 1 is"),
        (lambda: Graph(NAMED, {"b": 5}), "give it as `weights`"),
        (lambda: Graph([(1, 1)]), "ignored 1 loop"),
    ]:
        with pytest.warns(InputWarning, match=cause) as caught:
            make()
        assert caught[0].filename == __file__


PAIRS = [(2, 0), (3, 1), (0, 3)]


@pytest.mark.parametrize(
    "pairs", [PAIRS, set(PAIRS), iter(PAIRS), np.array(PAIRS), pd.DataFrame(PAIRS, columns=["i", "j"])]
)
def test_pairs_of_row_numbers_index_the_weights(pairs):
    graph = Graph(pairs, weights=np.array([5, 6, 7, 8, 9]))
    assert by_label(graph) == {0: 5, 1: 6, 2: 7, 3: 8, 4: 9}
    assert graph.labels_of(graph.neighbors(graph.numbers_of([0])[0])) == [2, 3]


def test_groups_of_row_numbers_index_the_weights():
    assert by_label(Graph.from_groups([[2, 0], {1, 0}], weights=[5, 6, 7])) == {0: 5, 1: 6, 2: 7}


def test_an_order_that_the_user_has_seen_is_kept():
    assert by_label(weighted_graph(Graph(PAIRS), [5, 6, 7, 8])) == {2: 5, 0: 6, 3: 7, 1: 8}
    assert by_label(Graph(PAIRS, [3, 2, 1, 0], [5, 6, 7, 8])) == {3: 5, 2: 6, 1: 7, 0: 8}
    assert by_label(Graph([(1, 2), (2, 3)], weights=[5, 6, 7])) == {1: 5, 2: 6, 3: 7}
    assert by_label(Graph(nx.Graph([("b", "a")]), weights=[5, 6])) == {"b": 5, "a": 6}


def test_an_order_that_the_user_may_not_have_seen_is_told_or_refused():
    for graph, order in (([("b", "a"), ("d", "c")], "b, a, d, c"), (nx.Graph(PAIRS), "2, 0, 3, 1")):
        with pytest.warns(InputWarning, match=f"in the order {order}"):
            assert Graph(graph, weights=[5, 6, 7, 8]).weights.tolist() == [5, 6, 7, 8]
    for graph, cause in (
        ({("b", "a"), ("d", "c")}, "a set has no order"),
        ([(2, 1), (4, 3)], r"range\(1, 5\)"),
    ):
        with pytest.raises(InputError, match=cause):
            Graph(graph, weights=[5, 6, 7, 8])
