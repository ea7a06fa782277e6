import itertools
import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from oracles import EXAMPLE_CLIQUES, example_graph, neighbor_sets, random_graph, stable_sets

from stabcut import Cut, Graph, InputError
from stabcut.cuts.facets.dimension import facet_test
from stabcut.cuts.lifting import project


def dimension(graph, sets):
    points = [[1] + [v in chosen for v in graph.labels] for chosen in sets]
    return np.linalg.matrix_rank(np.array(points, dtype=float)) - 1 if points else -1


def rank_cut(graph, rhs):
    return Cut(tuple(graph), (1,) * len(graph), rhs)


def random_face(rng, graph, depth):
    cliques = []
    for _ in range(depth):
        neighbors, clique = neighbor_sets(graph), []
        for v in rng.sample(list(graph.labels), graph.vertex_count):
            if neighbors[v].issuperset(clique) and (len(clique) < 2 or rng.random() < 0.8):
                clique.append(v)
        if len(clique) > 1:
            cliques.append(clique)
            graph = project(graph, clique).graph
    return cliques


@pytest.mark.parametrize("depth", [0, 1, 2, 4])
def test_random_inequalities_agree_with_enumeration(depth):
    rng = random.Random(depth)
    outcomes = set()
    for _ in range(150):
        graph = random_graph(rng, rng.randint(2, 9), rng.uniform(0.2, 0.9))
        face = random_face(rng, graph, depth)
        sets = [s for s in stable_sets(graph) if all(len(s.intersection(clique)) == 1 for clique in face)]
        a = rng.choices(rng.choice([[0, 1], [1, 1, 2], [-1, 0, 0, 1, 2]]), k=graph.vertex_count)
        value = {s: sum(a[v] for v in s) for s in sets}
        rhs = max(value.values(), default=0) + rng.choice([0, 0, 0, 0, -1, 1])
        result = facet_test(graph, Cut(tuple(graph.labels), tuple(a), rhs), face)
        assert result.polytope_dimension == dimension(graph, sets)
        assert result.valid == all(total <= rhs for total in value.values())
        if result.valid:
            tight = dimension(graph, [s for s in sets if value[s] == rhs])
            assert (result.dimension, result.facet) == (tight, 0 <= tight == dimension(graph, sets) - 1)
        else:
            assert value[frozenset(result.violating_set)] > rhs and not result.facet
        outcomes.add((result.valid, result.facet))
    assert len(outcomes) == 3


@pytest.mark.parametrize("count", [5, 6, 7, 8, 9, 60, 61])
def test_holes_antiholes_and_wheels_are_facets_if_odd(count):
    hole, odd = nx.cycle_graph(count), count % 2 == 1
    assert facet_test(hole, rank_cut(hole, count // 2)).facet == odd
    assert facet_test(nx.complement(hole), rank_cut(hole, 2)).facet == odd
    wheel, rim = nx.wheel_graph(count + 1), tuple(range(1, count + 1))
    assert facet_test(wheel, Cut((0, *rim), (count // 2,) + (1,) * count, count // 2)).facet == odd
    assert not facet_test(wheel, Cut(rim, (1,) * count, count // 2)).facet


@pytest.mark.parametrize("count", [8, 9, 10, 11, 12, 13, 60])
def test_webs_and_antiwebs(count):
    """Trotter's conditions: p does not divide n for the web, and is prime to n for its complement."""
    for p in range(2, min(count // 2, 9) + 1):
        web = nx.circulant_graph(count, range(1, p))
        assert facet_test(web, rank_cut(web, count // p)).facet == (count % p != 0)
        assert facet_test(nx.complement(web), rank_cut(web, p)).dimension == count - math.gcd(count, p)


def test_a_face_with_too_many_sets_to_list():
    """Twelve 5-holes have 5^12 largest stable sets, and each hole holds one equation."""
    holes = nx.disjoint_union_all([nx.cycle_graph(5)] * 12)
    assert facet_test(holes, rank_cut(holes, 24)).dimension == 48


def test_with_little_room_for_numbers_the_answer_is_right_or_refused(monkeypatch):
    other = nx.gnp_random_graph(40, 0.3, seed=3)
    graph, sets = Graph(other.edges, other).complement(), list(nx.find_cliques(other))
    a = [0] * 40
    for v in range(40):  # Each coefficient is raised as far as 4 allows, for many tight sets.
        a[v] = min(2, 4 - max(sum(a[u] for u in s) for s in sets if v in s))
    rhs = max(sum(a[u] for u in s) for s in sets)
    expected = dimension(graph, [s for s in stable_sets(graph) if sum(a[u] for u in s) == rhs])
    outcomes = set()
    for bits in range(6, 22):
        monkeypatch.setattr("stabcut._limits.MAX_WHOLE_WEIGHT_SUM", 2**bits)
        try:
            outcomes.add(facet_test(graph, Cut(tuple(range(40)), tuple(a), rhs)).dimension)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {expected, "refused"}


def test_the_last_clique_of_the_example_is_a_facet_of_its_face_only():
    cut = rank_cut(EXAMPLE_CLIQUES[-1], 1)
    on_face = facet_test(example_graph(), cut, EXAMPLE_CLIQUES[:-1])
    assert (on_face.facet, on_face.dimension, on_face.polytope_dimension) == (True, 4, 5)
    assert not facet_test(example_graph(), cut).valid


def test_fractions_and_bounds():
    triangle = list(itertools.combinations("abc", 2))
    assert facet_test(triangle, Cut(tuple("abc"), (0.1, Fraction(1, 10), np.float64(0.1)), 0.1)).facet
    assert facet_test(triangle, Cut(("a",), (-1,), 0)).facet
    assert facet_test(triangle, Cut(("a",), (1,), 1)).dimension == 0


@pytest.mark.parametrize(
    "cut, face, cause",
    [
        (Cut((1, 99), (1, 1), 1), (), "no vertex 99"),
        (Cut((1, 1), (1, 1), 1), (), "distinct"),
        (Cut((1,), (math.nan,), 1), (), "finite"),
        (Cut((1, 2), (2**62, 2**62), 2**62), (), "past 2\\^62"),
        ("x1 <= 1", (), "stabcut.Cut"),
        (Cut((1,), (1,), 1), [(1, 2, 3), (1, 7)], "W2"),
        (Cut((1,), (1,), 1), (1, 2, 3), "list of lists"),
    ],
)
def test_bad_input(cut, face, cause):
    with pytest.raises(InputError, match=cause):
        facet_test(example_graph(), cut, face)


def test_time_limit():
    with pytest.raises(TimeoutError):
        facet_test(example_graph(), Cut((1, 2), (1, 1), 1), time_limit=0)
