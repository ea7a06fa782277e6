"""Small graphs that take many turns, each with engines to prove it and with another solver's optimum."""

import itertools
import random
from functools import cache

from oracles import highs_maximum, networkx_maximum, random_graph, site_graph

from stabcut import Graph
from stabcut.solver.engines.annealing import Annealing
from stabcut.solver.engines.branch_and_bound import BranchAndBound
from stabcut.solver.engines.branch_and_cut import BranchAndCut, Nodes
from stabcut.solver.engines.clique_branching import CliqueBranching
from stabcut.solver.engines.clique_partition import CliquePartition
from stabcut.solver.engines.cutting_planes import CuttingPlanes
from stabcut.solver.frontiers.queue import BranchQueue, Sizes
from stabcut.solver.record import Turns
from stabcut.solver.reductions import Effort
from stabcut.solver.scheduler import Strategy


class FirstCuts(CuttingPlanes):
    @staticmethod
    def promise(task, standing):
        return standing.cutting is None


class FirstPartition(CliquePartition):
    @staticmethod
    def promise(task, standing):
        return standing.partition is None or standing.partition.max() >= 430


class FirstSet(Annealing):
    @staticmethod
    def promise(task, standing):
        return standing.weight < 400


class ShortSearches(BranchAndBound):
    class frontier(BranchQueue):
        sizes = Sizes(first_work=5000, branches=16, longest_search=20_000)


class WeakNodes(BranchAndCut):
    nodes = Nodes(exact_vertices=10, phases=())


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


SHORT = Turns(first=20_000, longest=20_000, per_entry=15)
GRAPHS = {"branches": dense, "tree": islands, "pieces": sites, "clauses": formula}
STRATEGIES = {
    "branches": Strategy([ShortSearches], Effort(()), turns=SHORT),
    "tree": Strategy([FirstCuts, WeakNodes], Effort(()), turns=SHORT),
    "pieces": Strategy([CuttingPlanes, WeakNodes], Effort(["heavy vertices"]), 0, SHORT),
    "clauses": Strategy([FirstPartition, FirstSet, CliqueBranching], Effort(()), turns=SHORT),
}
