"""The exact searches of a listing, on graphs with whole weights."""

from collections.abc import Callable

import numpy as np

from stabcut._arrays import Indices, Numbers
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.solver import small
from stabcut.solver.reductions import NO_VERTICES
from stabcut.solver.scheduler import Aim
from stabcut.solver.stable import best_stable_set


class CutShort(Exception):
    """A search has ended without its proof, so the next set is not known."""


class Searcher:
    """`heartbeat` is called now and then while it works."""

    def __init__(self, run: Run, seed: int, heartbeat: Callable[[], None]) -> None:
        self.run, self._seed, self._heartbeat = run, seed, heartbeat

    def check_limit(self) -> None:
        if self.run.stop.reached:
            raise CutShort
        self._heartbeat()

    def best(self, graph: Graph, floor: int, start: Numbers = NO_VERTICES, roughly: bool = False) -> Indices:
        """The heaviest stable set if it weighs more than `floor`, and otherwise an empty one.

        If `roughly`, any set will do that beats the floor by at least half as much as the heaviest.
        """
        self.check_limit()
        found = self._directly(graph)
        if found is None:

            def allowance(weight: int, _: int) -> int:
                return max(weight - floor, 0) // 2 * roughly

            aim = Aim(start.astype(np.int32), floor)
            outcome = self.run.call(
                lambda: best_stable_set(
                    graph, self.run, self._seed, allowance, lambda *_: self._heartbeat(), aim=aim
                )
            )
            found, weight = outcome.vertices, int(graph.weights[outcome.vertices].sum())
            if outcome.bound > max(weight, floor) and not (roughly and weight > floor):
                raise CutShort
        return np.sort(found).astype(np.int32) if graph.weights[found].sum() > floor else NO_VERTICES

    def _directly(self, graph: Graph) -> Numbers | None:
        if graph.vertex_count > small.MOST_VERTICES:
            return None
        weights, order = graph.weights.tolist(), range(graph.vertex_count)
        found = kernels.search_small(
            graph.indptr, graph.indices, weights, order, False, self._seed, small.WORK, self.run.stop
        )
        return None if found is None else np.array(found, dtype=np.int32)
