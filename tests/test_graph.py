"""Graph against plain sets."""

import itertools
import math
import random

import numpy as np
import pandas as pd
import pytest
from oracles import neighbor_sets, random_graph

from stabcut import Graph, InputError


@pytest.mark.filterwarnings("ignore:ignored .* loop")
def test_direction_repeats_and_loops_are_dropped():
    rng = random.Random(0)
    for count in (1, 2, 10, 70):
        edges = [(rng.randrange(count), rng.randrange(count)) for _ in range(3 * count)]
        expected = {v: {a + b - v for a, b in edges if v in (a, b)} - {v} for v in range(count)}
        for graph in (Graph(edges, range(count)), Graph.from_arrays(count, *np.array(edges).T)):
            assert neighbor_sets(graph) == expected
            pairs = sorted((a, b) for a in expected for b in expected[a] if a < b)
            assert list(zip(*graph.edge_arrays(), strict=True)) == pairs
            assert graph.edge_count == len(pairs)


def test_labels_and_weights():
    graph = Graph([("a", (1, 2))], ["z"], {"a": 2.5, "new": 3})
    assert list(graph.labels) == ["z", "a", (1, 2), "new"]
    assert graph.weights.tolist() == [1, 2.5, 1, 3] and not graph.has_whole_weights
    assert graph.labels_of(graph.numbers_of(["new", "a"])) == ["new", "a"]
    with pytest.raises(InputError, match="no vertex 'b'"):
        graph.numbers_of("b")


def test_whole_weights_stay_exact():
    assert Graph((), "ab", [2**61 + 1, 3]).weights.tolist() == [2**61 + 1, 3]
    assert Graph((), "ab", [2.0, 3.0]).has_whole_weights


@pytest.mark.parametrize("count", [0, 1, 2, 9, 65])
def test_complement(count):
    graph = random_graph(random.Random(count), count, 0.4, list(range(count)))
    other = graph.complement()
    before, after = neighbor_sets(graph), neighbor_sets(other)
    assert all((b in before[a]) != (b in after[a]) for a, b in itertools.permutations(range(count), 2))
    assert graph.edge_count + other.edge_count == count * (count - 1) // 2
    assert other.weights.tolist() == list(range(count))


def test_a_graph_is_immutable():
    graph = Graph([(1, 2)])
    with pytest.raises(AttributeError):
        graph.labels = ()
    with pytest.raises(ValueError, match="read-only"):
        graph.weights[0] = 5


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: Graph([(1, 2, 3)]), "pair"),
        (lambda: Graph([([], 2)]), "hashable"),
        (lambda: Graph([(1, 2)], weights=[1]), "1 weights for 2 vertices"),
        (lambda: Graph([(1, 2)], weights=[1, "2"]), "not a number"),
        (lambda: Graph([(1, 2)], weights=[1, np.nan]), "vertex 2 is nan"),
        (lambda: Graph([(1, 2)], weights=[2**62, 1]), "sum to"),
        (lambda: Graph([(1, 2)], weights=[1e308, 1e308]), "sum to"),
        (lambda: Graph([(1, 2)], 5), "such as range"),
        (lambda: Graph.from_groups(["ab"]), "a group must be a list"),
        (lambda: Graph.from_groups([range(30_000)]), "groups are too large"),
        (lambda: Graph.from_points([(0, 0), (1,)], 1), "all of one length"),
        (lambda: Graph.from_points([(0, math.nan)], 1), "the point 0 is at"),
        (lambda: Graph.from_points([(0, 0)], -1), "the distance must be"),
        (lambda: Graph.from_points([(0, 0)], 1, labels="ab"), "2 labels for 1 points"),
        (lambda: Graph.from_points([(100, 0)], 1, metric="haversine"), "a latitude and then"),
        (lambda: Graph.from_points(range(30_000), 1e9), "distance is too large"),
        (lambda: Graph.from_arrays(2, [0], [2]), "from 0 to 1"),
        (lambda: Graph.from_arrays(2, [0], [1], labels="aa"), "same label"),
        (lambda: Graph.from_arrays(10**12, [], []), "vertices"),
        (lambda: Graph.from_arrays(20_000, [], []).complement(), "complement"),
    ],
)
def test_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def edges_of(graph):
    return set(map(frozenset, zip(*map(graph.labels_of, graph.edge_arrays()), strict=True)))


@pytest.mark.filterwarnings("error")
def test_groups():
    for seed in range(20):
        rng = random.Random(seed)
        groups = [rng.choices("abcdefghij", k=rng.randrange(6)) for _ in range(rng.randrange(6))]
        for given in (groups, dict(enumerate(groups)), map(iter, groups)):
            graph = Graph.from_groups(given, ["y"], {"z": 2})
            assert set(graph.labels) == {"y", "z"}.union(*groups)
            assert edges_of(graph) == {
                frozenset(p) for g in groups for p in itertools.combinations(set(g), 2)
            }


@pytest.mark.parametrize(
    "metric, measure",
    [
        ("euclidean", math.dist),
        ("manhattan", lambda p, q: sum(abs(a - b) for a, b in zip(p, q, strict=True))),
        ("chebyshev", lambda p, q: max(abs(a - b) for a, b in zip(p, q, strict=True))),
    ],
)
def test_points(metric, measure):
    for count, dimension, distance in itertools.product((0, 1, 30), (1, 2, 3), (0, 2, 5)):
        rng = random.Random(count)
        points = {f"p{k}": [rng.randrange(9) for _ in range(dimension)] for k in range(count)}
        pairs = itertools.combinations(points, 2)
        close = {frozenset((a, b)) for a, b in pairs if measure(points[a], points[b]) <= distance}
        graph = Graph.from_points(points, distance, metric=metric)
        assert list(graph.labels) == list(points) and edges_of(graph) == close


def test_places_on_the_earth():
    # A degree of the equator is 111.2 km, and half of that at 60 degrees north.
    places = pd.DataFrame({"lat": [0, 0, 60, 60], "lon": [179.5, -179.5, 0, 1]}, index=list("abcd"))
    for distance, edges in [(55, []), (56, ["cd"]), (111, ["cd"]), (112, ["ab", "cd"])]:
        graph = Graph.from_points(places, distance, pd.Series({"d": 4}), metric="haversine")
        assert edges_of(graph) == set(map(frozenset, edges)) and graph.weights.tolist() == [1, 1, 1, 4]
