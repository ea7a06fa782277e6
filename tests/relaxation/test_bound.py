import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from oracles import WEIGHTS, best_weight, highs_maximum, is_stable, random_graph, site_graph, weighted_graphs

import stabcut
from stabcut.cuts.relaxation.dual import safe_dual
from stabcut.cuts.rows import Rows

METHODS = ["auto", "clique", "basic", "strengthened"]


@pytest.mark.kernels
@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("method", METHODS)
def test_bounds_enclose_the_optimum_and_verify(method, kind):
    for graph in weighted_graphs(kind, 25, 14):
        result, best = stabcut.bound(graph, method=method, rounds=8, threads=1), best_weight(graph)
        assert (
            result.lower_bound <= best * (1 + 1e-12)
            and best * (1 - 1e-15 * (kind == "fractional")) <= result.upper_bound
        )
        assert is_stable(graph, result.solution)
        if result.status == "optimal":
            assert result.lower_bound == (pytest.approx(best) if kind == "fractional" else best)
        assert stabcut.verify(graph, result.certificate).valid


def test_the_safe_bound_holds_for_any_multipliers():
    rng = np.random.default_rng(0)
    rows = Rows(
        np.array([0, 2, 5]),
        np.array([0, 1, 1, 2, 3], dtype=np.int32),
        np.array([1, 1, 1, 2, 1]),
        np.array([1, 2]),
    )
    for scale in (1e-200, 1e-3, 1, 1e17, 1e200):
        weights = rng.uniform(-1, 3, 4) * scale
        dual = safe_dual(weights, rows, rng.uniform(-0.5, 2, 2) * scale)
        left, exact = [Fraction(weight) for weight in weights], Fraction(0)
        for (vertices, coefficients, rhs), y in zip(
            dual.rows.each(), map(Fraction, dual.multipliers), strict=True
        ):
            exact += y * rhs
            for vertex, coefficient in zip(vertices, coefficients, strict=True):
                left[vertex] -= y * coefficient
        exact += sum(max(0, rest) for rest in left)
        assert exact <= dual.bound <= exact * (1 + Fraction(1, 10**12))


def test_published_bounds_of_hamming6_4():
    """The paper has 5.33 for clique cuts, and theta is the same. The optimum is 4."""
    graph = [(u, v) for u in range(64) for v in range(u) if (u ^ v).bit_count() >= 4]
    assert stabcut.bound(graph, "clique", "clique").upper_bound == pytest.approx(16 / 3, abs=0.02)
    for method in ("strengthened", "auto"):
        result = stabcut.bound(graph, "clique", method)
        assert (result.status, result.lower_bound, result.vertices, result.edges) == ("optimal", 4, 64, 704)


def test_windows_close_the_gap_of_a_site_graph():
    graph = site_graph(random.Random(3), 600, 9)
    result, best = stabcut.bound(graph, rounds=40), highs_maximum(graph)
    assert result.lower_bound <= best <= result.upper_bound < best + 0.3 * (result.initial_bound - best) + 1
    assert stabcut.verify(graph, result.certificate).valid


@pytest.mark.kernels
@pytest.mark.parametrize("method", ["auto", "strengthened"])
def test_a_seed_gives_one_result_at_any_thread_count(method):
    graph = random_graph(random.Random(1), 90, 0.3)
    runs = [stabcut.bound(graph, method=method, seed=5, rounds=6, threads=threads) for threads in (1, 2, 3)]
    assert len({(run.upper_bound, tuple(run.solution), tuple(run.cuts.values())) for run in runs}) == 1
    assert (runs[0].status, runs[0].rounds) == ("round_limit", 6)
    assert stabcut.bound(graph, method=method, seed=6, rounds=6).upper_bound != runs[0].upper_bound


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seconds", [0, 0.02])
def test_any_time_limit_gives_a_proven_bound(method, seconds):
    graph = random_graph(random.Random(2), 250, 0.5)
    result = stabcut.bound(graph, method=method, time_limit=seconds)
    assert result.status == "time_limit" and stabcut.verify(graph, result.certificate).valid


@pytest.mark.parametrize("method", ["auto", "strengthened"])
def test_target_and_support_limit(method):
    graph = random_graph(random.Random(4), 80, 0.3)
    target = stabcut.bound(graph, method="clique").upper_bound - 0.1
    result = stabcut.bound(graph, method=method, target=target, max_support=20)
    assert result.status == "target" and result.upper_bound <= target and result.largest_support <= 20
    assert [bound for _, bound in result.history] == sorted(
        (bound for _, bound in result.history), reverse=True
    )


@pytest.mark.parametrize(
    "options",
    [
        {"problem": "cover"},
        {"method": "best"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"seed": -1},
        {"threads": 0},
        {"max_support": 1},
    ],
)
def test_bad_options(options):
    with pytest.raises(stabcut.InputError):
        stabcut.bound(nx.petersen_graph(), **options)


@pytest.mark.parametrize("seed", range(3))
def test_the_first_cover_of_a_shuffled_c_fat_graph_is_optimal(seed):
    """As in the paper. This is c-fat500-2: 40 groups in a ring, each joined to itself and the next."""
    group = np.random.default_rng(seed).permutation(500) % 40
    edges = [(u, v) for u in range(500) for v in range(u) if (group[u] - group[v]) % 40 in (0, 1, 39)]
    result = stabcut.bound(edges, "clique", "clique", rounds=0, threads=1)
    assert (result.status, result.upper_bound, result.edges) == ("optimal", 26, 9139)
    assert sum(result.point.values()) == 26
    assert stabcut.verify(edges, result.certificate).valid


def test_the_published_bound_of_dense_random_graphs():
    """The paper has 10.6 for G(100, 0.5). Sequences of the heaviest cliques take several times the rounds."""
    graph = nx.gnp_random_graph(100, 0.5, seed=1)
    result = stabcut.bound(graph, method="strengthened", time_limit=None, rounds=130, target=10.6)
    assert result.status == "target"
