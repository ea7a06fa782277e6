"""Questions, lists of sets, weights, builders and long runs."""

import dataclasses
import warnings
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import stabcut

PATH = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
TALKS = stabcut.Graph(PATH, weights={"b": 2})


def test_solutions():
    assert [each.value for each in islice(stabcut.solutions(TALKS), 4)] == [3, 3, 3, 2]
    news = []
    best = stabcut.solutions(TALKS, "stable", 10, 0, gap=0, threads=1, progress=news.append)
    assert isinstance(best, stabcut.Solutions) and best.status == "open"
    sets = list(best)
    assert sorted(sets) == [["a", "c", "e"], ["b", "d"], ["b", "e"]] and best.status == "complete"
    assert all(isinstance(each, stabcut.Solution) and each.proven for each in sets)
    assert len(list(stabcut.solutions(PATH, weights={"b": 2}, target=3, include=["b"], exclude=["e"]))) == 1
    assert [each.value for each in stabcut.solutions(TALKS, "clique")] == [3, 3, 2, 2]
    assert next(stabcut.solutions(TALKS, "cover")).value == 3


def test_forced_vertices():
    assert stabcut.solve(TALKS, include=["c"]).solution == ["a", "c", "e"]
    assert stabcut.solve(TALKS, "cover", exclude=["b"], include=["e"]).solution == ["a", "c", "e"]
    with pytest.raises(stabcut.InputError, match="'a' and 'b'"):
        stabcut.solve(TALKS, include=["a", "b"])


def test_targets_gaps_and_starts():
    assert stabcut.solve(TALKS).target_reached is None
    assert stabcut.solve(TALKS, target=3).target_reached is True
    assert stabcut.solve(TALKS, target=4).target_reached is False
    graph = nx.gnp_random_graph(300, 0.1, seed=1)
    assert stabcut.solve(graph, target=20).status == "target"
    assert stabcut.solve(graph, target=250).status == "target_impossible"
    rough = stabcut.solve(graph, gap=3)
    assert rough.status == "gap_limit" and rough.bound - rough.value <= 3 * rough.value
    assert stabcut.solve(graph, time_limit=0, start=rough.solution).value >= rough.value
    with pytest.raises(stabcut.InputError):
        stabcut.solve(TALKS, start=["a", "b"])


def test_the_result():
    result = stabcut.solve(TALKS, "stable", None, 0)
    keys = "status problem value bound solution vertices edges engine seconds target_reached"
    assert set(keys.split()) <= {field.name for field in dataclasses.fields(result)}
    assert "optimal" in result.summary() and "<table" in result._repr_html_()


@pytest.mark.parametrize(
    "weights",
    [
        {"b": 5},
        pd.Series({"b": 5}),
        [1, 5, 1, 1, 1],
        np.array([1.0, 5, 1, 1, 1]),
        (Decimal(1), Fraction(5), 1, 1, 1),
    ],
)
def test_weights(weights):
    for graph in (PATH, nx.Graph(PATH), TALKS):
        assert stabcut.solve(graph, weights=weights).value == 6
        assert stabcut.formats.weighted_graph(graph, weights).weights.tolist() == [1, 5, 1, 1, 1]
    assert stabcut.bound(PATH, weights=weights).lower_bound == 6


def test_weights_by_attribute_and_by_the_order_of_a_graph():
    graph = nx.Graph(PATH)
    graph.add_node("b", profit=5)
    assert stabcut.solve(graph, weights="profit").value == 6
    assert stabcut.formats.as_graph(TALKS, weight=None).weights.tolist() == [1] * 5
    numbered = stabcut.Graph([(2, 0), (0, 1)])
    assert list(numbered.labels) == [2, 0, 1]
    assert stabcut.solve(numbered, weights=[1, 5, 1]).solution == [0]


def test_groups_and_points():
    rooms = stabcut.Graph.from_groups(
        [["yoga", "choir", "chess"], ["chess", "film"], ["bar"]], (), {"yoga": 2}
    )
    assert sorted(stabcut.solve(rooms).solution) == ["bar", "film", "yoga"]
    assert stabcut.Graph.from_groups({"hall": ["a", "b"]}, vertices=["z"]).vertex_count == 3
    places = {"mill": (0, 0), "dam": (3, 4), "farm": (9, 9)}
    assert sorted(stabcut.solve(stabcut.Graph.from_points(places, 5, {"dam": 3})).solution) == ["dam", "farm"]
    rows = list(places.values())
    for metric, distance, edges in (("manhattan", 7, 1), ("chebyshev", 6, 2), ("haversine", 600, 1)):
        graph = stabcut.Graph.from_points(rows, distance, [1, 2, 3], list(places), metric=metric)
        assert (graph.edge_count, list(graph.labels)) == (edges, list(places))
    frame = pd.DataFrame(rows, index=list(places))
    assert list(stabcut.Graph.from_points(frame, 5).labels) == list(places)


def test_a_loop_warns_a_cover():
    with pytest.warns(stabcut.InputWarning, match="loop"):
        assert stabcut.solve([(1, 1), (2, 3)], "cover").value == 1


def test_checkpoints():
    graph, options = nx.gnp_random_graph(100, 0.2, seed=1), {"checkpoint": "new.run", "checkpoint_every": 0}
    assert stabcut.solve(graph, time_limit=0, **options).status == "time_limit"
    assert stabcut.solve(graph, **options).value == nx.max_weight_clique(nx.complement(graph), None)[1]


def test_a_cluster():
    distributed = pytest.importorskip("distributed")
    graph, where = nx.gnp_random_graph(100, 0.2, seed=1), "127.0.0.1:0"
    options = {"protocol": "tcp://", "host": "127.0.0.1"}
    options |= {"dashboard_address": where, "worker_dashboard_address": where}
    with (
        warnings.catch_warnings(action="ignore"),
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert stabcut.solve(graph, cluster=client).value == stabcut.solve(graph).value
        assert client.status == "running"
