"""The exact searches of a listing, on graphs with whole weights."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stabcut._arrays import NO_VERTICES, Indices, Numbers
from stabcut._limits import MAX_WHOLE_WEIGHT_SUM
from stabcut._native import kernels
from stabcut.engines.exact.neighbourhoods import Route
from stabcut.graph import Graph
from stabcut.model.goal import SearchGoal
from stabcut.presolve.split import Subproblem
from stabcut.runtime.run import Run
from stabcut.search.driver import search
from stabcut.search.strategy import Strategy, suits_direct_search


class CutShort(Exception):
    """A search has ended without its proof, so the next set is not known."""


class Listing(NamedTuple):
    """The parameters of a listing.

    Up to `small_graph` vertices, the kernel ranks a whole graph sooner than a core could be proved. From the
    density `dense` on, a vertex rules out so many others that its searches beat those for a core. A search
    that takes more than `search_work` repays the start of the tree. In a sparse graph that is much sooner,
    after `sparse_search_work`, since the tree's reductions are stronger than the kernel's. The cliques of a
    graph below the density `sparse` are listed by neighbourhoods, which are much smaller than its complement.
    """

    strategy: Strategy = Strategy()
    small_graph: int = 128
    dense: float = 0.05
    search_work: int = 20_000_000
    sparse_search_work: int = 1_000_000
    sparse: float = 0.05

    def needs_core(self, graph: Graph) -> bool:
        return (
            graph.vertex_count > self.small_graph and len(graph.indices) < self.dense * graph.vertex_count**2
        )

    def suits_complement(self, graph: Graph) -> bool:
        count, edges = graph.vertex_count, graph.edge_count
        return (
            2 * edges >= self.sparse * count * (count - 1)
            and Route().complement_work(count, edges) < math.inf
        )


class Searcher:
    """`heartbeat` is called now and then while it works."""

    def __init__(self, run: Run, seed: int, heartbeat: Callable[[], None], listing: Listing) -> None:
        self.run, self.listing, self._seed, self._heartbeat = run, listing, seed, heartbeat

    def check_limit(self) -> None:
        if self.run.stop.reached:
            raise CutShort
        self._heartbeat()

    def best(self, graph: Graph, cutoff: int, start: Numbers = NO_VERTICES, roughly: bool = False) -> Indices:
        """The heaviest stable set if it weighs more than `cutoff`, and otherwise an empty one.

        If `roughly`, any set will do that beats the cutoff by at least half as much as the heaviest.
        """
        self.check_limit()
        found = self._directly(graph)
        if found is None:

            def allowance(weight: int, _: int) -> int:
                return max(weight - cutoff, 0) // 2 * roughly

            problem, goal = Subproblem(graph, start.astype(np.int32)), SearchGoal(cutoff, allowance=allowance)
            outcome = self.run.call(
                lambda: search(
                    problem,
                    self.run,
                    self._seed,
                    goal,
                    lambda *_: self._heartbeat(),
                    strategy=self.listing.strategy,
                )
            )
            found, weight = outcome.vertices, int(graph.weights[outcome.vertices].sum())
            if outcome.bound > max(weight, cutoff) and not (roughly and weight > cutoff):
                raise CutShort
        return np.sort(found).astype(np.int32) if graph.weights[found].sum() > cutoff else NO_VERTICES

    def _directly(self, graph: Graph) -> Numbers | None:
        if not suits_direct_search(graph, False, work := self.listing.strategy.direct_work):
            return None
        order = np.arange(graph.vertex_count, dtype=np.int32)
        kernel = kernels.DirectSearch(graph.indptr, graph.indices, order, False, self._seed)
        found = kernel.best(graph.weights, 0, MAX_WHOLE_WEIGHT_SUM, work, self.run.stop)[0]
        return None if found is None else np.array(found, dtype=np.int32)
