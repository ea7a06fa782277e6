"""Small graphs that take many turns, each with engines to prove it and with another solver's optimum."""

import itertools
import random
from functools import cache

from oracles import highs_maximum, networkx_maximum, random_graph, site_graph

from stabcut import Graph
from stabcut.solver import engines, record
from stabcut.solver.frontiers import queue
from stabcut.solver.reductions import Effort
from stabcut.solver.scheduler import Strategy


class FirstCuts(engines.CuttingPlanes):
    @staticmethod
    def promise(task, standing):
        return standing.cutting is None


class FirstPartition(engines.CliquePartition):
    @staticmethod
    def promise(task, standing):
        return standing.partition is None or standing.partition.max() >= 430


class FirstSet(engines.Annealing):
    @staticmethod
    def promise(task, standing):
        return standing.weight < 400


@cache
def dense():
    rng = random.Random(0)
    graph = random_graph(rng, 110, 0.4, [rng.randint(100, 200) for _ in range(110)])
    return graph, networkx_maximum(graph)


@cache
def islands():
    """Parts with a gap each, which hang on one hub."""
    rng = random.Random(1)
    pairs = itertools.combinations(range(90), 2)
    edges = [(u, v) for u, v in pairs if u // 30 == v // 30 and rng.random() < 0.25]
    graph = Graph(
        edges + [(90, v) for v in range(0, 90, 4)], range(91), [rng.randint(80, 120) for _ in range(91)]
    )
    return graph, highs_maximum(graph)


@cache
def sites():
    graph = site_graph(random.Random(3), 260, 14)
    return graph, highs_maximum(graph)


@cache
def formula():
    """That of 3-SAT: an edge for each of 80 variables and a triangle for each of 350 clauses, which all hold
    for one hidden assignment."""
    rng, edges = random.Random(1), [(2 * v, 2 * v + 1) for v in range(80)]
    for first in range(160, 1210, 3):
        signs = rng.choice([signs for signs in itertools.product((0, 1), repeat=3) if len(set(signs)) == 2])
        edges += itertools.combinations(range(first, first + 3), 2)
        edges += [(first + i, 2 * v + signs[i]) for i, v in enumerate(rng.sample(range(80), 3))]
    return Graph(edges, range(1210)), 430


GRAPHS = {"branches": dense, "tree": islands, "pieces": sites, "clauses": formula}
STRATEGIES = {
    "branches": Strategy([engines.BranchAndBound], Effort(())),
    "tree": Strategy([FirstCuts, engines.BranchAndCut], Effort(())),
    "pieces": Strategy([engines.CuttingPlanes, engines.BranchAndCut], Effort(["heavy vertices"]), decided=0),
    "clauses": Strategy([FirstPartition, FirstSet, engines.CliqueBranching], Effort(())),
}


def shrink_turns(monkeypatch):
    monkeypatch.setattr(record, "_FIRST_TURN", 20_000)
    monkeypatch.setattr(record, "_LONGEST_TURN", 20_000)
    monkeypatch.setattr(record, "_WORK_PER_ENTRY", 15)
    monkeypatch.setattr(queue, "_FIRST_WORK", 5000)
    monkeypatch.setattr(queue, "_LONGEST_SEARCH", 20_000)
    monkeypatch.setattr(queue, "_SHORT_SEARCH", 5000)
    monkeypatch.setattr(queue, "_BRANCHES", 16)
    monkeypatch.setattr(engines.branch_and_cut, "_EXACT_VERTICES", 10)
    monkeypatch.setattr(engines.branch_and_cut, "_tighten", lambda *_: None)
