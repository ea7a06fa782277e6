import itertools
import random
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest
from oracles import (
    WEIGHTS,
    best_weight,
    highs_maximum,
    is_stable,
    random_graph,
    site_graph,
    stable_sets,
    weighted_graphs,
)

import stabcut
from stabcut.api.solve import Context, solve_with
from stabcut.search.strategy import Strategy


@pytest.fixture(params=["direct", "full"])
def solve(request):
    """Small graphs get one call of a kernel, which would leave the tree untested on them."""
    return (
        stabcut.solve if request.param == "direct" else partial(solve_with, Context(Strategy(direct_work=0)))
    )


@pytest.mark.kernels
@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("problem", ["stable", "clique", "cover"])
def test_against_enumeration(problem, kind, solve):
    for graph in weighted_graphs(kind, 120, 13):
        conflicts = graph.complement() if problem == "clique" else graph
        weights, best = graph.weights.tolist(), best_weight(conflicts)
        expected = sum(weights) - best if problem == "cover" else best
        expected = pytest.approx(expected, abs=1e-12) if kind == "fractional" else expected
        result = solve(graph, problem)
        assert (result.status, result.value, result.bound) == ("optimal", expected, expected)
        assert sum(weights[vertex] for vertex in result.solution) == expected
        stable = set(graph.labels) - set(result.solution) if problem == "cover" else result.solution
        assert is_stable(conflicts, stable)


@pytest.mark.parametrize("kind", ["equal", "small", "fractional"])
@pytest.mark.parametrize("threads", [1, 3])
def test_site_graphs_against_highs(kind, threads):
    graph = site_graph(random.Random(kind), 420, 19, WEIGHTS[kind])
    result = stabcut.solve(graph, threads=threads)
    assert result.status == "optimal" and result.value == pytest.approx(highs_maximum(graph))


@pytest.mark.parametrize("problem", ["stable", "clique", "cover"])
def test_weights_of_thirty_orders_of_magnitude(problem, solve):
    rng = random.Random(problem)
    for _ in range(400):
        size, scales = rng.randint(1, 11), [10 ** rng.uniform(-10, 20) for _ in range(rng.randint(2, 6))]
        weights = [rng.choice(scales) * rng.choice([1, 1, rng.uniform(0.5, 2)]) for _ in range(size)]
        graph = random_graph(rng, size, rng.uniform(0.1, 0.7), weights)
        sets = stable_sets(graph.complement() if problem == "clique" else graph)
        answers = [set(range(size)) - chosen for chosen in sets] if problem == "cover" else sets
        values = [sum(Fraction(weights[vertex]) for vertex in answer) for answer in answers]
        best, result = (min if problem == "cover" else max)(values), solve(graph, problem)
        assert result.status == "optimal" and set(result.solution) in answers
        assert abs(Fraction(result.value) - best) <= best / 10**6
        assert result.bound <= best if problem == "cover" else result.bound >= best


def test_a_huge_weight_keeps_a_vertex_out_of_the_cover(solve):
    result = solve(stabcut.Graph([(1, 2), (3, 4)], weights=[1e20, 1.0, 0.5, 40.0]), "cover")
    assert (result.status, result.value, result.bound, result.solution) == ("optimal", 1.5, 1.5, [2, 3])


def test_a_cover_whose_weights_cancel_is_not_called_optimal_beyond_its_precision(solve):
    # The hole hangs on the heavy triangle, whose cover the last weight cancels.
    edges = [(0, 1), (1, 2), (0, 2), *((3 + v, 3 + (v + 1) % 5) for v in range(5)), (0, 3)]
    graph = stabcut.Graph(edges, range(9), [1e20] * 3 + [1.5, 2.5, 3.5, 4.5, 5.5, -2e20])
    result = solve(graph, "cover")
    assert result.status == "converged" and result.bound <= 8.5 <= result.value


def test_a_bipartite_graph_takes_one_flow():
    graph = nx.grid_2d_graph(30, 31)
    nx.set_node_attributes(graph, {(i, j): 10 + (7 * i + 3 * j) % 4 for i, j in graph}, "weight")
    result = solve_with(Context(Strategy(direct_work=0)), graph)
    assert result.value == highs_maximum(stabcut.formats.as_graph(graph)) and result.engine == "reductions"


def test_one_seed_gives_one_set():
    graph = site_graph(random.Random(1), 500, 20, WEIGHTS["equal"])
    first, second = (stabcut.solve(graph, seed=3, threads=1) for _ in range(2))
    assert first.solution == second.solution and first.engine != "reductions"


def test_a_planted_set_ends_the_run_at_the_clique_bound():
    rng = random.Random(0)
    groups = [range(12 * g, 12 * g + 12) for g in range(24)]
    planted = {rng.choice(group) for group in groups}
    pairs = [(u, v) for u in range(288) for v in range(u)]
    edges = [
        (u, v) for u, v in pairs if u // 12 == v // 12 or (rng.random() < 0.17 and not {u, v} <= planted)
    ]
    result = stabcut.solve(edges)
    assert (result.status, result.value) == ("optimal", 24)


def test_a_sparse_clique_needs_no_complement():
    graph = nx.gnm_random_graph(20_000, 40_000, seed=0)
    graph.add_edges_from((u, v) for u in range(0, 7000, 1000) for v in range(0, u, 1000))
    result = stabcut.solve(graph, "clique")
    assert (result.status, result.solution) == ("optimal", list(range(0, 7000, 1000)))


@pytest.mark.parametrize("problem", ["stable", "clique", "cover"])
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_leaves_a_set_and_a_bound(problem, seconds):
    graph = random_graph(random.Random(0), 400, 0.9 if problem == "clique" else 0.1)
    seen = []
    result = stabcut.solve(graph, problem, seconds, progress=seen.append)
    assert result.status == "time_limit" and seen and len(result.solution) == result.value > 0
    assert result.bound < result.value if problem == "cover" else result.bound > result.value


def test_answers_are_in_the_users_labels():
    graph = nx.Graph([("a", (1, 2)), ((1, 2), frozenset())])
    graph.nodes[(1, 2)]["weight"] = 3
    assert stabcut.solve(graph).solution == [(1, 2)]
    assert stabcut.solve(graph, "cover").solution == ["a", frozenset()]


def test_a_timetable_on_several_threads():
    """Its first greedy set may meet the bound."""
    count = itertools.count()
    cells = [
        (row, c % 8, (c + c // 8) % 8) for row in range(8) for c in itertools.islice(count, 12 + 7 * row)
    ]
    groups = [[cell for cell in cells if cell[side] == k] for side in range(3) for k in range(8)]
    graph = stabcut.Graph.from_groups(groups, weights={cell: 10 + cell[0] for cell in cells})
    for threads, seed in itertools.product((2, 4), range(20)):
        assert stabcut.solve(graph, seed=seed, threads=threads).value == sum(range(10, 18))


@pytest.mark.parametrize("heaviest", [1, 10**6])
def test_a_group_past_the_longest_list_is_reduced(heaviest):
    weights = sorted(random.Random(0).choices(range(1, heaviest + 1), k=2100))
    result = stabcut.solve(stabcut.Graph.from_arrays(2100, *np.triu_indices(2100, 1), weights))
    assert (result.value, result.bound, result.engine) == (weights[-1], weights[-1], "reductions")


def test_a_large_graph_has_a_set_and_a_bound_with_no_time():
    graph = stabcut.Graph(nx.grid_2d_graph(300, 300))
    result = stabcut.solve(graph, time_limit=0)
    assert result.status == "time_limit" and 0 < result.value <= 45_000 <= result.bound


def test_the_rounding_of_floats_never_loses_the_start():
    graph = stabcut.Graph([(1, 2), (0, 4)], range(5), [1.00000005, 1.00000001, 1.00000005, 1.0, 1e11])
    assert stabcut.solve(graph, "cover", start=[0, 1]).value <= 1.00000005 + 1.00000001
