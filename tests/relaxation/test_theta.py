"""The semidefinite bound against its known values and against enumeration."""

import itertools
import math
import pickle
import random

import certificate_files
import networkx as nx
import numpy as np
import pytest
import threadpoolctl
from oracles import WEIGHTS, best_weight, networkx_maximum, random_graph, weighted_graphs

import stabcut
from stabcut import Graph, InputError
from stabcut.cuts.rows import Rows
from stabcut.cuts.semidefinite.algebra import eigenpairs, one_thread
from stabcut.cuts.semidefinite.iterate import Iterate
from stabcut.cuts.semidefinite.projection import Projection
from stabcut.engines.bounds import theta_tree


def theta(graph, problem="stable", **options):
    result = stabcut.bound(graph, problem, "theta", **{"threads": 1} | options)
    verdict = stabcut.verify(graph, result.certificate, weights=options.get("weights"))
    assert verdict.upper_bound == result.upper_bound, verdict.reason
    return result


def hamming(length, distance):
    pairs = itertools.combinations(range(2**length), 2)
    return Graph([(u, v) for u, v in pairs if (u ^ v).bit_count() < distance])


def of_cycle(count):
    """Lovász's formula for an odd cycle."""
    return count * math.cos(math.pi / count) / (1 + math.cos(math.pi / count))


@pytest.mark.parametrize(
    ("graph", "value"),
    [
        (nx.cycle_graph(5), math.sqrt(5)),
        (nx.cycle_graph(21), of_cycle(21)),
        (nx.petersen_graph(), 4),
        (nx.paley_graph(61).to_undirected(), math.sqrt(61)),
        (nx.strong_product(nx.cycle_graph(5), nx.cycle_graph(5)), 5),
        (hamming(6, 4), 4),  # Schrijver's example, in which Lovász's value is 16/3.
    ],
)
def test_known_values(graph, value):
    result = theta(graph, rounds=0)
    assert value <= result.upper_bound == result.initial_bound <= value * 1.005
    assert sum(result.point.values()) == pytest.approx(value, rel=0.15)


def test_weights_are_exact_on_a_perfect_graph():
    rng, graph = random.Random(0), nx.interval_graph([(v, v + 3 + v % 4) for v in range(40)])
    weights = {vertex: rng.randint(1000, 9000) for vertex in graph}
    best = networkx_maximum(stabcut.formats.as_graph(graph, weights))
    assert best <= theta(graph, weights=weights, rounds=0).upper_bound <= best * 1.01


def test_cuts_go_below_theta():
    """Each of ten 5-cycles has θ = √5, and its own inequality brings that to 2."""
    result = theta(nx.disjoint_union_all([nx.cycle_graph(5)] * 10), rounds=4)
    assert result.initial_bound > 22.3 and result.upper_bound < 21 and result.cuts["rank"] >= 5


@pytest.mark.parametrize("threads", [1, 2])
def test_branching_goes_on_to_the_optimum(threads, tmp_path):
    graph = random_graph(random.Random(0), 90, 0.2)
    result = theta(graph, threads=threads)
    assert result.status == "optimal" and result.lower_bound == math.floor(
        result.upper_bound
    ) == networkx_maximum(graph)
    assert result.initial_bound > result.lower_bound + 2
    pickle.loads(pickle.dumps(result.certificate)).write(tmp_path / "proof")
    assert "branch" in {kind for kind, _ in certificate_files.read(tmp_path / "proof")[1]}


def test_nodes_that_have_lost_their_iterates_start_again(monkeypatch):
    monkeypatch.setattr(theta_tree, "_MOST_BYTES", 20_000)
    graph = random_graph(random.Random(0), 90, 0.2)
    result = theta(graph)
    assert result.status == "optimal" and result.lower_bound == networkx_maximum(graph)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_small_graphs(kind):
    for graph in weighted_graphs(kind, 8, 10):
        for problem, conflicts in (("stable", graph), ("clique", graph.complement())):
            result = theta(graph, problem)
            assert result.status == "optimal" and result.lower_bound == pytest.approx(best_weight(conflicts))
            assert result.upper_bound >= best_weight(conflicts) * (1 - 1e-15)


def test_a_loop_and_a_run_with_no_time():
    graph = Graph([(1, 1), (1, 2), (2, 3)], weights={1: 9}, keep_loops=True)
    assert theta(graph).lower_bound == 1 and theta(graph, time_limit=0).upper_bound >= 1


def test_the_limit_on_vertices():
    with pytest.raises(InputError, match="at most 2,000 vertices, and this graph has 2,001"):
        stabcut.bound(Graph([], range(2001)), method="theta")


def test_only_auto_with_a_wide_gap_points_to_theta():
    wide = random_graph(random.Random(0), 300, 0.3)
    assert "theta" in stabcut.bound(wide, time_limit=0.5).summary()
    assert "theta" not in stabcut.bound(nx.cycle_graph(7)).summary()


def symmetric(seed, size):
    matrix = np.random.default_rng(seed).normal(size=(size, size))
    return (matrix + matrix.T).astype(np.float32)


def semidefinite_part(matrix):
    values, vectors = np.linalg.eigh(matrix.astype(np.float64))
    return (vectors * values.clip(0)) @ vectors.T


@pytest.mark.parametrize("shift", [-99, -5, 5, 99])
def test_a_guessed_projection_is_right_to_first_order(shift):
    matrix, move = symmetric(0, 30) + shift * np.eye(30, dtype=np.float32), symmetric(1, 30) / 200
    projection = Projection(matrix)
    assert projection.part == pytest.approx(semidefinite_part(matrix), abs=1e-4)
    assert projection.is_near(matrix + move) and not projection.is_near(2 * matrix)
    error = np.linalg.norm(projection.guess(matrix + move) - semidefinite_part(matrix + move))
    assert error < np.linalg.norm(move) / 100


def test_an_iterate_for_some_vertices_has_their_part_of_the_matrix():
    matrix, vertices = symmetric(0, 6), np.array([2, 3, 5, 7, 11], np.int32)
    iterate = Iterate(vertices, Iterate.triangle_of(matrix), 1.0, Rows.join(), np.zeros(0))
    part = iterate.among(vertices[[1, 4]], vertices[:1]).matrix()
    assert part == pytest.approx(matrix[np.ix_([0, 2, 5], [0, 2, 5])], rel=1e-3)


def test_blas_has_one_thread_until_the_last_user_leaves():
    def threads():
        return {each["num_threads"] for each in threadpoolctl.threadpool_info() if each["user_api"] == "blas"}

    matrix = np.random.default_rng(0).random((30, 30), np.float32)
    values, vectors = eigenpairs(matrix + matrix.T)
    assert (vectors.T * values) @ vectors == pytest.approx(matrix + matrix.T, abs=1e-4)
    with threadpoolctl.threadpool_limits(2, "blas"):
        before, first, second = threads(), one_thread(), one_thread()
        first.__enter__(), second.__enter__(), first.__exit__(None, None, None)
        assert 1 in threads()
        second.__exit__(None, None, None)
        assert threads() == before
