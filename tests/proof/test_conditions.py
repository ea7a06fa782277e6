import itertools
import random

import pytest
from oracles import EXAMPLE_CLIQUES, EXAMPLE_EDGES, example_graph, neighbor_sets

from stabcut import Cut, Graph, InputError
from stabcut.cuts.facets.conditions import facet_conditions
from stabcut.cuts.facets.dimension import facet_test
from stabcut.cuts.lifting import lift, project


def built_sequence(rng, k, r, outside_count, extra):
    """A graph and a sequence along a strong hypertree. Class 0 has no outside neighbours."""
    class_of, cliques = list(range(k)), [tuple(range(k))]
    for new in range(k, k + r - 1):
        parent, i = rng.choice(cliques), rng.randrange(k)
        cliques.append((*parent[:i], new, *parent[i + 1 :]))
        class_of.append(i)
    inside, outside = range(len(class_of)), range(len(class_of), len(class_of) + outside_count)
    # Some pairs within the cliques are left out, for the projections to join.
    edges = []
    for u, v in itertools.combinations(inside, 2):
        is_needed = any(u in clique and v in clique for clique in cliques)
        if class_of[u] != class_of[v] and rng.random() < (
            1 if v < k else 1 - extra / 4 if is_needed else extra
        ):
            edges.append((u, v))
    edges += [pair for pair in itertools.combinations(outside, 2) if rng.random() < 0.6]
    for w, i in itertools.product(outside, range(1, k)):
        if rng.random() < 0.6:
            edges += [(w, v) for v in inside if class_of[v] == i and rng.random() < 0.7]
    graph = projected = Graph(edges, [*inside, *outside])
    try:
        for clique in cliques:
            projected = project(projected, clique).graph
    except InputError:
        return built_sequence(rng, k, r, outside_count, extra)
    neighbors, last = neighbor_sets(projected), [rng.choice(outside)]
    for v in rng.sample(list(neighbors), len(neighbors)):
        if neighbors[v].issuperset(last):
            last.append(v)
    return graph, [*cliques, tuple(last)]


def test_the_example_meets_the_conditions():
    conditions = facet_conditions(example_graph(), EXAMPLE_CLIQUES)
    assert (conditions.met, conditions.k, conditions.classes) == (True, 3, ((2, 4), (3, 5), (1,)))


def test_the_conditions_imply_a_facet_of_every_face():
    rng = random.Random(0)
    met = with_false_edges = 0
    for _ in range(120):
        sizes = rng.randint(1, 4), rng.randint(1, 6), rng.randint(1, 4)
        graph, cliques = built_sequence(rng, *sizes, extra=rng.choice([0, 0.8]))
        if not facet_conditions(graph, cliques).met:
            continue
        met += 1
        neighbors = neighbor_sets(graph)
        with_false_edges += any(
            u not in neighbors[v] for w in cliques[:-1] for u, v in itertools.combinations(w, 2)
        )
        lifting = lift(graph, cliques)
        assert facet_test(graph, lifting.cut).facet
        coefficients, rhs = dict.fromkeys(cliques[-1], 1), 1
        for t in range(len(cliques) - 1, 0, -1):
            result = facet_test(
                graph, Cut(tuple(coefficients), tuple(coefficients.values()), rhs), cliques[:t]
            )
            assert result.facet and result.polytope_dimension == graph.vertex_count - t
            factor = lifting.factors[t - 1]
            coefficients |= {v: coefficients.get(v, 0) + factor for v in cliques[t - 1]}
            rhs += factor
    assert met > 80 and with_false_edges > 3


PATH = [(1, 2), (2, 3), (3, 4), (4, 5)]


@pytest.mark.parametrize(
    "edges, cliques, failed, reason",
    [
        (EXAMPLE_EDGES, [(1, 2, 3), (1, 4), (7, 8)], "I", "W2 has 2 vertices"),
        (EXAMPLE_EDGES, [(1, 2, 3), (3, 7, 8), (7, 8)], "II", "W2 brings 2 new vertices"),
        (EXAMPLE_EDGES, [(1, 2, 3), (1, 3, 4), (1, 4, 5), (2, 5, 6), (7, 8)], "II", "with no earlier clique"),
        ([*EXAMPLE_EDGES, (1, 6)], EXAMPLE_CLIQUES, "III", "6 has a neighbour in every class in G0"),
        (PATH, [(2, 3), (4, 5)], "V", "{2} has 1"),
        ([*PATH, (5, 6)], [*PATH, (5, 6)], "IV", "joins it to 1"),
        (EXAMPLE_EDGES, [*EXAMPLE_CLIQUES[:3], (1, 2, 3)], "last clique", "meets the last class"),
        (EXAMPLE_EDGES, [*EXAMPLE_CLIQUES[:3], (2, 5, 6, 7)], "last clique", "8 extends it"),
        (EXAMPLE_EDGES, [(1, 2)], "last clique", "not maximal in G0"),
    ],
)
def test_the_first_failure_is_named(edges, cliques, failed, reason):
    conditions = facet_conditions(edges, cliques)
    assert (conditions.met, conditions.failed) == (False, failed)
    assert reason in conditions.reason


def test_a_maximal_clique_alone_meets_them():
    conditions = facet_conditions(EXAMPLE_EDGES, [(3, 4, 7, 8)])
    assert conditions.met and conditions.k is None


@pytest.mark.parametrize("cliques, cause", [([], "at least one"), ([(1, 2, 3), (2, 7)], "W2")])
def test_bad_sequences(cliques, cause):
    with pytest.raises(InputError, match=cause):
        facet_conditions(EXAMPLE_EDGES, cliques)
