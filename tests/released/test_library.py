"""The functions and classes for graphs, cuts, certificates and facets."""

import itertools
import math
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import stabcut

HOLE = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)]
WHEEL = HOLE + [("hub", v) for v in range(1, 6)]
PAIRS = "12 13 14 15 23 25 26 34 36 37 38 47 48 58 67 68 78"
PAPER = [(int(u), int(v)) for u, v in PAIRS.split()]
CLIQUES = [(1, 2, 3), (1, 3, 4), (1, 4, 5), (2, 5, 6, 7, 8)]
PAPER_CUT = ({1: 1, 2: 1, 3: 2, 4: 1, 6: 1, 7: 1, 8: 1}, 2)
METHODS = ["auto", "clique", "basic", "strengthened"]


def terms(cut):
    return dict(zip(cut.vertices, cut.coefficients, strict=True)), cut.rhs


def holds(cut, edges):
    weights, rhs = terms(cut)
    stable_sets = nx.find_cliques(nx.complement(nx.Graph(edges)))
    return all(sum(weights.get(vertex, 0) for vertex in each) <= rhs for each in stable_sets)


def test_errors_and_warnings():
    assert issubclass(stabcut.InputError, ValueError) and issubclass(stabcut.InputWarning, Warning)
    with pytest.raises(stabcut.InputError):
        stabcut.solve(HOLE, "no such problem")


def test_graph():
    by_place = stabcut.Graph([("a", "b"), ("b", "c")], ["d"], {"a": 2.5})
    by_name = stabcut.Graph(edges=[("a", "b"), ("b", "c")], vertices=["d"], weights={"a": 2.5})
    for graph in (by_place, by_name):
        assert (graph.vertex_count, graph.edge_count, graph.has_whole_weights) == (4, 2, False)
        assert dict(zip(graph.labels, graph.weights, strict=True)) == {"a": 2.5, "b": 1, "c": 1, "d": 1}
        [b] = graph.numbers_of(["b"])
        assert set(graph.labels_of(graph.neighbors(b))) == {"a", "c"}
        assert set(graph.labels_of(graph.indices[graph.indptr[b] : graph.indptr[b + 1]])) == {"a", "c"}
        pairs = zip(*(graph.labels_of(ends) for ends in graph.edge_arrays()), strict=True)
        assert sorted(map(sorted, pairs)) == [["a", "b"], ["b", "c"]]
        assert graph.complement().edge_count == 4
    in_order = stabcut.Graph([("a", "b")], weights=[3, 4])
    assert list(in_order.weights) == [3, 4] and in_order.has_whole_weights


def test_graph_from_arrays():
    tails, heads = np.array([0, 1]), np.array([1, 2])
    by_place = stabcut.Graph.from_arrays(3, tails, heads, [1, 5, 1], ["a", "b", "c"])
    by_name = stabcut.Graph.from_arrays(
        vertex_count=3, tails=tails, heads=heads, weights=[1, 5, 1], labels=["a", "b", "c"]
    )
    assert stabcut.solve(by_place).solution == stabcut.solve(by_name).solution == ["b"]
    assert sorted(stabcut.solve(stabcut.Graph.from_arrays(3, tails, heads)).solution) == [0, 2]


@pytest.mark.parametrize("problem", ["stable", "clique", "cover"])
def test_solve(problem, sites, weigh, best, capfd):
    seen = []
    by_place = stabcut.solve(sites, problem, 600, 1)
    by_name = stabcut.solve(
        graph=sites, problem=problem, time_limit=None, seed=2, threads=2, progress=seen.append
    )
    for result in (by_place, by_name):
        assert isinstance(result, stabcut.SolveResult) and (result.status, result.problem) == (
            "optimal",
            problem,
        )
        assert result.value == weigh(result.solution, problem) == best[problem]
        assert abs(result.bound - result.value) < 1
        assert (result.vertices, result.edges) == (len(sites), sites.number_of_edges())
        assert (
            isinstance(result.engine, str) and result.seconds >= 0 and str(result.value) in result.summary()
        )
    assert all(isinstance(each, stabcut.Progress) for each in seen) and capfd.readouterr() == ("", "")


def test_weights():
    assert stabcut.solve(stabcut.Graph(HOLE, weights={1: 2**61 + 1})).value == 2**61 + 2
    assert stabcut.solve(stabcut.Graph(WHEEL, weights={"hub": 2.5})).value == pytest.approx(2.5)
    free = stabcut.Graph([], ["none", "less", "some"], [0, -1, 1])
    assert stabcut.solve(free).solution == stabcut.solve(free, "clique").solution == ["some"]
    assert sorted(stabcut.solve(free, "cover").solution) == ["less", "none"]


@pytest.mark.parametrize("function", [stabcut.solve, stabcut.bound])
def test_progress_and_a_time_limit(function):
    seen = []
    result = function(nx.gnp_random_graph(700, 0.1, seed=1), time_limit=1, progress=seen.append)
    assert result.status == "time_limit" and result.solution and seen
    for each in seen:
        assert each.seconds >= 0 and each.value <= each.bound and isinstance(each.stage, str)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", ["stable", "clique"])
def test_bound(problem, method, sites, weigh, best):
    result = stabcut.bound(sites, problem, method, 600, 1, rounds=30)
    assert isinstance(result, stabcut.BoundResult) and (result.problem, result.method) == (problem, method)
    assert result.status in ("optimal", "converged", "round_limit") and 0 <= result.rounds <= 30
    assert weigh(result.solution, problem) == result.lower_bound <= best[problem] <= result.upper_bound
    assert result.upper_bound <= result.initial_bound and result.seconds >= 0
    assert (result.vertices, result.edges) == (len(sites), sites.number_of_edges())
    assert all(result.cuts[kind] >= 0 for kind in ("clique", "rank", "weighted_rank"))
    assert 0 <= result.median_support <= result.largest_support <= len(sites)
    assert all(seconds >= 0 and bound >= best[problem] for seconds, bound in result.history)
    assert all(seconds >= 0 and bound <= best[problem] for seconds, bound in result.lower_history)
    assert all(label in sites and 0 <= value <= 1 for label, value in result.point.items())
    assert isinstance(result.summary(), str) and stabcut.verify(sites, result.certificate).valid


def test_the_options_of_bound():
    graph = nx.gnp_random_graph(70, 0.3, seed=1)
    options = {
        "problem": "stable",
        "method": "auto",
        "time_limit": None,
        "seed": 3,
        "max_support": 12,
        "progress": None,
    }
    one, two = (stabcut.bound(graph=graph, rounds=3, threads=threads, **options) for threads in (1, 2))
    assert one.upper_bound == two.upper_bound and one.status == "round_limit" and one.largest_support <= 12
    assert stabcut.bound(graph, target=60).status == "target"
    fields = {
        "min_violation": 0.03,
        "min_depth": 10,
        "max_depth": 20,
        "enumerate_every": 10,
        "enumeration_cap": 200,
    }
    fields |= {"max_iterations": 50, "max_cuts": 20}
    assert {name: getattr(stabcut.PaperParameters(), name) for name in fields} == fields
    parameters = stabcut.PaperParameters(**fields | {"min_depth": 2})
    result = stabcut.bound(
        stabcut.Graph(WHEEL, weights={"hub": 1.5}), method="strengthened", parameters=parameters
    )
    assert result.lower_bound <= result.upper_bound < 2.001


@pytest.mark.parametrize("method", METHODS)
def test_separator(method):
    parameters = None if method == "auto" else stabcut.PaperParameters(min_depth=1)
    by_place = stabcut.Separator(WHEEL, method)
    by_name = stabcut.Separator(
        graph=WHEEL, method=method, max_support=6, seed=1, threads=1, parameters=parameters
    )
    x = dict.fromkeys(by_place.graph.labels, 0.5)
    for cuts in (by_place.separate(list(x.values())), by_name.separate(x=x, max_cuts=2, time_limit=600)):
        assert cuts and all(isinstance(cut, stabcut.Cut) and holds(cut, WHEEL) for cut in cuts)
        for cut in cuts:
            assert (
                cut.violation(x) == pytest.approx(sum(cut.coefficients) / 2 - cut.rhs)
                and cut.violation(x) > 0
            )
    assert len(cuts) <= 2 and by_place.separate(dict.fromkeys(x, -1)) == []


def test_cut():
    kinds = [
        stabcut.Cut((1, 2, 3), a, rhs).kind for a, rhs in [((1, 1, 1), 1), ((1, 1, 1), 2), ((1, 2, 1), 2)]
    ]
    assert kinds == ["clique", "rank", "weighted_rank"]
    assert str(stabcut.Cut((1, "hub"), (1, 2), 2)) == "x[1] + 2 x[hub] <= 2"


def test_project_and_lift():
    for projection in (
        stabcut.project(WHEEL, ["hub", 1, 2]),
        stabcut.project(graph=WHEEL, clique=["hub", 1, 2]),
    ):
        assert isinstance(projection, stabcut.Projection) and projection.false_edges == ((3, 5),)
        assert projection.graph.edge_count == 11
    lifting = stabcut.lift(PAPER, CLIQUES)
    assert isinstance(lifting, stabcut.Lifting) and terms(lifting.cut) == PAPER_CUT and lifting.exact
    assert lifting.factors == (0, 2, -1) and [set(each) for each in lifting.cliques] == list(
        map(set, CLIQUES)
    )
    assert [len(edges) for edges in lifting.false_edges] == [4, 2, 0] and len(lifting.witnesses) == 3
    assert stabcut.lift(PAPER, CLIQUES, "basic", 10**9).factors == (1, 1, 0)
    assert holds(stabcut.lift(graph=PAPER, cliques=CLIQUES, method="strengthened", budget=1).cut, PAPER)


def test_certificates():
    certificate = stabcut.bound(HOLE).certificate
    certificate.write("proof.json")
    assert isinstance(certificate, stabcut.Certificate)
    for verdict in (
        stabcut.verify(HOLE, "proof.json", time_limit=600),
        stabcut.verify(HOLE, Path("proof.json")),
        stabcut.verify(graph=HOLE, certificate=stabcut.Certificate.read("proof.json")),
    ):
        assert isinstance(verdict, stabcut.Verdict) and verdict.valid and 2 <= verdict.upper_bound < 3
    verdict = stabcut.verify(HOLE[:4], certificate)
    assert (verdict.valid, verdict.upper_bound) == (False, None) and "another graph" in verdict.reason


def test_explain():
    steps = stabcut.explain(PAPER, CLIQUES)
    assert isinstance(steps, stabcut.Explanation) and steps.factors == (0, 2, -1) and steps.facet
    assert terms(steps.cut) == PAPER_CUT and "lambda2 = 2" in steps.summary()
    steps.plot("steps.png")
    assert Path("steps.png").read_bytes().startswith(b"\x89PNG")
    opposite = nx.complement(nx.Graph(PAPER))
    basic = stabcut.explain(
        graph=opposite, cliques=CLIQUES, method="basic", problem="clique", time_limit=600, seed=1
    )
    assert basic.factors == (1, 1, 0) and basic.facet is False
    assert holds(stabcut.explain(HOLE).cut, HOLE) and stabcut.explain([(1, 2)]) is None


def test_facet_test():
    result = stabcut.facet_test(PAPER, stabcut.lift(PAPER, CLIQUES).cut)
    assert (
        isinstance(result, stabcut.FacetTest)
        and result.valid
        and result.facet
        and result.violating_set is None
    )
    assert (result.dimension, result.polytope_dimension) == (7, 8)
    last = stabcut.Cut(CLIQUES[3], (1,) * 5, 1)
    result = stabcut.facet_test(graph=PAPER, cut=last, face=(), time_limit=None)
    assert (
        not result.valid and result.dimension is None and len(set(result.violating_set) & set(CLIQUES[3])) > 1
    )
    assert stabcut.facet_test(PAPER, last, CLIQUES[:3], 600).facet
    for size in (0.1, Fraction(1, 3)):
        assert stabcut.facet_test(HOLE, stabcut.Cut((1, 2, 3, 4, 5), (size,) * 5, 2 * size)).facet
    assert stabcut.facet_test(HOLE, stabcut.Cut((1,), (-1,), 0)).facet
    assert stabcut.facet_test(HOLE, stabcut.Cut((1,), (1,), 2)).dimension == -1
    with pytest.raises(TimeoutError):
        hard = nx.gnp_random_graph(600, 0.1, seed=1)
        stabcut.facet_test(hard, stabcut.Cut(tuple(hard), (1,) * 600, 70), time_limit=0.01)


def test_facet_conditions():
    conditions = stabcut.facet_conditions(PAPER, CLIQUES)
    assert isinstance(conditions, stabcut.FacetConditions) and conditions.met and conditions.k == 3
    assert sorted(map(sorted, conditions.classes)) == [[1], [2, 4], [3, 5]]
    conditions = stabcut.facet_conditions(graph=PAPER, cliques=[*CLIQUES[:3], (2, 5, 6)])
    assert not conditions.met and conditions.failed == "last clique" and "maximal" in conditions.reason


def test_answers_come_in_the_users_labels():
    labels = [(0, 1), frozenset({2}), "three", 4.5, math]
    result = stabcut.solve(list(itertools.combinations(labels, 2)), "clique")
    assert set(result.solution) == set(labels)
