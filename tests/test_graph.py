"""Graph against plain sets."""

import itertools
import random

import numpy as np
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
        (lambda: Graph.from_arrays(2, [0], [2]), "from 0 to 1"),
        (lambda: Graph.from_arrays(2, [0], [1], labels="aa"), "same label"),
        (lambda: Graph.from_arrays(10**12, [], []), "vertices"),
        (lambda: Graph.from_arrays(20_000, [], []).complement(), "complement"),
    ],
)
def test_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
