"""The best clique of a graph with whole weights. A sparse graph's complement is never built."""

import threading

import numpy as np

from stabcut import _limits
from stabcut._arrays import Numbers
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.solver.accounts import Accounts
from stabcut.solver.scheduler import Aim
from stabcut.solver.stable import Allowance, Outcome, Reporter, best_stable_set

# Below this density the neighbourhoods of a graph are much smaller than its complement.
_SPARSE_DENSITY = 0.05
# The search of neighbourhoods is done in this many parts, which share the best clique and the threads.
_NEIGHBOURHOOD_PARTS = 64
_NAME = "neighbourhoods"


def suits_complement(graph: Graph) -> bool:
    """Whether its cliques are better sought as the stable sets of its complement."""
    pairs = graph.vertex_count * (graph.vertex_count - 1) // 2
    # A complement too large for the exact search is of use only where it is the sparser of the two.
    least = _SPARSE_DENSITY if graph.vertex_count <= kernels.MAX_SEARCH_VERTICES else 0.5
    return graph.edge_count >= least * pairs and pairs - graph.edge_count <= _limits.MAX_COMPLEMENT_EDGES


def best_clique(
    graph: Graph,
    run: Run,
    seed: int,
    allowance: Allowance,
    reporter: Reporter,
    aim: Aim = Aim(),  # noqa: B008
) -> Outcome:
    if suits_complement(graph):
        return best_stable_set(graph.complement(), run, seed, allowance, reporter, aim=aim)
    return search_neighbourhoods(graph, run, reporter, aim, allowance)


def search_neighbourhoods(
    graph: Graph,
    run: Run,
    reporter: Reporter,
    aim: Aim = Aim(),  # noqa: B008
    allowance: Allowance = lambda *_: 0,
) -> Outcome:
    kernel = kernels.Neighbourhoods(kernels.Adjacency(graph.indptr, graph.indices), graph.weights)
    weights, parts, lock = graph.weights, _NEIGHBOURHOOD_PARTS, threading.Lock()
    best: Numbers = np.flatnonzero(weights == weights.max(initial=1))[:1]
    # A search that is stopped from the start only adds up the weights of each neighbourhood.
    bounds = [kernel.search(0, 1, 0, kernels.Stop(0))[1]] * parts
    first_weight, first_bound = int(weights[best].sum()), bounds[0]

    def search(part: int) -> None:
        nonlocal best
        with lock:
            weight, bound = int(weights[best].sum()), max(bounds)
        floor = max(weight + int(allowance(weight, bound)), aim.floor)
        if weight >= aim.enough or floor >= bound:
            return
        found, bound = kernel.search(part, parts, floor, run.stop)
        with lock:
            best, bounds[part] = max(best, found, key=lambda vertices: weights[vertices].sum()), bound
            reporter(int(weights[best].sum()), max(bounds), _NAME)

    reporter(first_weight, first_bound, _NAME)
    run.map(search, range(parts))
    accounts = Accounts()
    accounts.add_turn(
        _NAME, run.stop.elapsed, int(weights[best].sum()) - first_weight, first_bound - max(bounds)
    )
    return Outcome(best, max(bounds), _NAME, accounts)
