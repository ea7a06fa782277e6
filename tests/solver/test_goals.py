"""Targets, gaps and starts where they save a proof, and what is refused."""

import random

import networkx as nx
import numpy as np
import pytest
from oracles import WEIGHTS, highs_maximum, random_graph, site_graph

import stabcut

PROBLEMS = ["stable", "clique", "cover"]
PATH = [("a", "b"), ("b", "c")]


def hard_graph(problem, unit=1):
    """No proof is in reach, so a run ends only by its goal."""
    return random_graph(random.Random(0), 400, 0.9 if problem == "clique" else 0.1, [unit] * 400)


@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_goal_ends_a_hard_run(problem, unit):
    graph = hard_graph(problem, unit)

    def solve(size=None, **options):
        target = None if size is None else unit * (400 - size if problem == "cover" else size)
        return stabcut.solve(graph, problem, 60, threads=1, target=target, **options)

    good, never, near = solve(48), solve(150), solve(gap=0.3 if problem == "cover" else 2)
    assert (good.status, good.target_reached) == ("target", True) and "reached" in good.summary()
    assert (never.status, never.target_reached) == ("target_impossible", False)
    assert (near.status, near.target_reached) == ("gap_limit", None)
    again = stabcut.solve(graph, problem, 60, start=good.solution, target=good.value)
    assert again.status == "target"


@pytest.mark.parametrize("kind", ["equal", "small", "fractional"])
@pytest.mark.parametrize("threads", [1, 2])
def test_goals_near_the_optimum_against_highs(kind, threads):
    parts = [site_graph(random.Random(seed), 200, 17, WEIGHTS[kind]) for seed in range(2)]
    edges = [
        ((k, u), (k, v)) for k, part in enumerate(parts) for u, v in zip(*part.edge_arrays(), strict=True)
    ]
    weights = {(k, v): weight for k, part in enumerate(parts) for v, weight in enumerate(part.weights)}
    graph, best = stabcut.Graph(edges, weights=weights), sum(map(highs_maximum, parts))
    step = 1e-3 if kind == "fractional" else 1

    def solve(**options):
        result = stabcut.solve(graph, threads=threads, **options)
        assert result.value - 1e-5 <= best <= result.bound + 1e-5 and result.status != "converged"
        return result

    assert solve(target=best - step / 2).target_reached and solve(target=best + step).target_reached is False
    rough = solve(gap=0.05)
    assert rough.bound <= 1.05 * rough.value
    exact = solve(start=rough.solution)
    assert exact.status == solve(start=exact.solution).status == "optimal"


def test_goals_of_a_sparse_clique():
    graph = nx.gnm_random_graph(3000, 9000, seed=0)
    planted = list(range(0, 700, 100))
    graph.add_edges_from((u, v) for u in planted for v in planted if u < v)
    assert stabcut.solve(graph, "clique", target=3).target_reached
    assert stabcut.solve(graph, "clique", target=8).target_reached is False
    assert stabcut.solve(graph, "clique", 0, start=planted).solution == planted
    assert stabcut.solve(graph, "clique", include=[100], exclude=[0]).solution == planted[1:]


def test_a_huge_whole_target_is_exact():
    graph = stabcut.Graph(PATH, weights={"b": 2**61 + 1})
    verdicts = [stabcut.solve(graph, target=2**61 + more).target_reached for more in (1, 2, 10**400)]
    assert verdicts == [True, False, False]


@pytest.mark.parametrize("function", [stabcut.solve, stabcut.solutions])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"include": "ab"}, "list of labels"),
        ({"include": 3}, "list of labels"),
        ({"exclude": {"a": 0, "b": 1}}, "not a mapping or a mask"),
        ({"exclude": np.array([True, False, True])}, "not a mapping or a mask"),
        ({"exclude": [True, False, True]}, "not a mapping or a mask"),
        ({"exclude": ["z"]}, "exclude: the graph has no vertex 'z'"),
        ({"include": ["a"], "exclude": ["a"]}, "'a' is both included and excluded"),
        ({"include": ["a", "b"]}, "cannot include both 'a' and 'b', which an edge joins"),
        ({"gap": -1}, "gap must be"),
        ({"target": float("nan")}, "target must be"),
        ({"target": "3"}, "target must be"),
        ({"threads": 0}, "threads must be"),
        ({"weights": "profit"}, "profit"),
    ],
)
def test_bad_arguments(function, options, message):
    with pytest.raises(stabcut.InputError, match=message):
        function(nx.Graph(PATH), **options)


def test_a_loop_is_covered_only_if_its_vertex_is_included():
    graph = nx.Graph([*PATH, ("a", "a")])
    for include, cover in (([], ["b"]), (["a"], ["a", "b"])):
        with pytest.warns(stabcut.InputWarning, match="keep_loops=True"):
            assert stabcut.solve(graph, "cover", weights={"c": 2}, include=include).solution == cover
