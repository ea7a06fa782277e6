"""Each reduction and each engine alone, against enumeration or another solver."""

import random

import numpy as np
import pytest
from oracles import (
    WEIGHTS,
    best_weight,
    highs_maximum,
    is_stable,
    networkx_maximum,
    random_graph,
    site_graph,
    stable_sets,
    weighted_graphs,
)

from stabcut import Graph
from stabcut._native import kernels
from stabcut._run import UNLIMITED_WORK, Run
from stabcut._weights import whole_weights
from stabcut.cuts.finder import CutFinder
from stabcut.heuristics.incumbent import Incumbent
from stabcut.relaxation.centre_loop import CentreLoop
from stabcut.solver.branch_and_cut import BranchAndCut
from stabcut.solver.cliques import search_neighbourhoods
from stabcut.solver.pieces import pieces
from stabcut.solver.reductions import RULES, apply_persistency, apply_rules
from stabcut.solver.tree import Tree


def as_whole(graph):
    return Graph.from_arrays(graph.vertex_count, *graph.edge_arrays(), whole_weights(graph)[0])


def incumbent_of(graph, run):
    adjacency = kernels.Adjacency(graph.indptr, graph.indices)
    return adjacency, Incumbent(graph, adjacency, 0, run.stop)


@pytest.mark.kernels
@pytest.mark.parametrize("rule", [*RULES, "all", "persistency"])
def test_reductions(rule):
    rng, removed = random.Random(rule), 0
    for _ in range(400):
        size, weigh = rng.randint(1, 11), rng.choice(list(WEIGHTS.values()))
        graph = as_whole(random_graph(rng, size, rng.uniform(0.1, 0.7), [weigh(rng) for _ in range(size)]))
        flags = RULES.get(rule, sum(RULES.values()))
        kernel = apply_persistency(graph) if rule == "persistency" else apply_rules(graph, Run().stop, flags)
        assert kernel.offset + best_weight(kernel.graph) == best_weight(graph)
        for chosen in rng.choices(stable_sets(kernel.graph), k=5):
            restored = kernel.restore(np.array(sorted(chosen), dtype=np.int32))
            assert is_stable(graph, restored.tolist())
            assert graph.weights[restored].sum() >= kernel.offset + kernel.graph.weights[sorted(chosen)].sum()
        removed += kernel.graph.vertex_count < np.count_nonzero(graph.weights)
    assert removed > 40


@pytest.mark.kernels
@pytest.mark.parametrize("kind", WEIGHTS)
def test_tree(kind):
    for number, graph in enumerate(map(as_whole, weighted_graphs(kind, 120, 42))):
        run, best = Run(threads=1 + number % 2), networkx_maximum(graph)
        adjacency, incumbent = incumbent_of(graph, run)
        tree = Tree(graph, adjacency, incumbent, run)
        if number % 3 == 0:
            tree.split()
            if not tree.search(300):
                tree.split_last()
            assert incumbent.weight <= best <= tree.bound
        tree.search(UNLIMITED_WORK)
        assert not tree.open and incumbent.weight == tree.bound == best
        assert is_stable(graph, incumbent.vertices.tolist())


@pytest.mark.parametrize(
    ("count", "density", "kind"),
    [(70, 0.2, "equal"), (75, 0.25, "small"), (110, 0.4, "small"), (200, 0.7, "equal"), (300, 0.8, "small")],
)
def test_tree_on_graphs_with_deep_searches(count, density, kind):
    rng, run = random.Random(count), Run()
    graph = random_graph(rng, count, density, [WEIGHTS[kind](rng) for _ in range(count)])
    adjacency, incumbent = incumbent_of(graph, run)
    assert Tree(graph, adjacency, incumbent, run).search(UNLIMITED_WORK)
    assert incumbent.weight == networkx_maximum(graph)


@pytest.mark.kernels
@pytest.mark.parametrize("kind", WEIGHTS)
def test_neighbourhoods(kind):
    for graph in map(as_whole, weighted_graphs(kind, 60, 25)):
        best = networkx_maximum(graph.complement())
        outcome = search_neighbourhoods(graph, Run(threads=2), lambda *_: None)
        assert graph.weights[outcome.vertices].sum() == outcome.bound == best
        assert is_stable(graph.complement(), outcome.vertices.tolist())
        assert search_neighbourhoods(graph, Run(0), lambda *_: None).bound >= best


@pytest.mark.parametrize("kind", WEIGHTS)
def test_branch_and_cut(kind):
    for graph in map(as_whole, weighted_graphs(kind, 25, 40)):
        if not graph.weights.any():
            continue
        run, best = Run(), networkx_maximum(graph)
        loop = CentreLoop(graph, CutFinder(graph), incumbent_of(graph, run)[1], run)
        loop.start()
        # A poor set leaves the finding to SCIP.
        loop.incumbent = incumbent_of(graph, run)[1]
        loop.incumbent.offer(np.flatnonzero(graph.weights)[:1])
        search = BranchAndCut(loop, run, 0)
        search.search(60)
        assert loop.incumbent.weight <= best <= search.bound <= best * (1 + 2e-7)
        assert kind in ("huge", "fractional") or loop.incumbent.weight == search.bound


def test_pieces_hold_the_whole_graph():
    graph = site_graph(random.Random(0), 900, 3.5)
    parts = list(pieces(graph, Run().stop))
    assert len(parts) > 2 and sorted(np.concatenate([vertices for _, vertices in parts])) == list(range(900))
    assert sum(highs_maximum(piece) for piece, _ in parts) == highs_maximum(graph)
