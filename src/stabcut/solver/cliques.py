"""The best clique of a graph with whole weights. A sparse graph's complement is never built."""

from stabcut import _limits
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.solver.neighbourhoods import search_neighbourhoods
from stabcut.solver.scheduler import Aim
from stabcut.solver.stable import Allowance, Means, Outcome, Reporter, best_stable_set

# Below this density the neighbourhoods of a graph are much smaller than its complement.
_SPARSE_DENSITY = 0.05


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
    means: Means = Means(),  # noqa: B008
) -> Outcome:
    if suits_complement(graph):
        return best_stable_set(graph.complement(), run, seed, allowance, reporter, aim=aim, means=means)
    return search_neighbourhoods(graph, run, reporter, aim, allowance, means)
