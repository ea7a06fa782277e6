"""Branch and bound, as a queue of self-contained subproblems that threads take up."""

import random
import threading
from typing import NamedTuple

import numpy as np

from stabcut import _tuning
from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.heuristics.incumbent import Incumbent


class Subproblem(NamedTuple):
    """The stable sets with all of `taken`, which weigh `weight`, and otherwise only `candidates`."""

    taken: tuple[int, ...]
    weight: int
    candidates: Indices


class Tree:
    """`open` holds the subproblems that may still have a set better than the incumbent."""

    def __init__(self, graph: Graph, adjacency: kernels.Adjacency, incumbent: Incumbent, run: Run) -> None:
        self._graph, self._incumbent, self._run = graph, incumbent, run
        self._kernel = kernels.Subproblems(adjacency, graph.weights)
        self._lock = threading.Lock()
        self.open = [Subproblem((), 0, np.arange(graph.vertex_count, dtype=np.int32))]

    @property
    def bound(self) -> int:
        bounds = (part.weight + self._kernel.bound(part.candidates, self._run.stop) for part in self.open)
        return max(self._incumbent.weight, max(bounds, default=0))

    def split(self) -> None:
        """Start again from enough subproblems to share out and to judge progress by."""
        self.open = [Subproblem((), 0, np.arange(self._graph.vertex_count, dtype=np.int32))]
        while 0 < len(self.open) < _tuning.SUBPROBLEMS and not self._run.stop.reached:
            largest = max(range(len(self.open)), key=lambda i: len(self.open[i].candidates))
            self.open += self._children(self.open.pop(largest))
        # In a random order, the first few tell how long all will take.
        random.Random(0).shuffle(self.open)

    def split_last(self) -> None:
        """Split the subproblem that `search` has just left unfinished."""
        self.open += self._children(self.open.pop())

    def search(self, work: float) -> bool:
        """Spend about this work, and tell whether every subproblem that was begun has ended."""
        queue = self.open[::-1]
        unfinished: list[Subproblem] = []
        spent = 0

        def take_up(_: int) -> None:
            nonlocal spent
            while True:
                with self._lock:
                    if not queue or unfinished or spent >= work:
                        return
                    part = queue.pop()
                    floor = self._incumbent.weight - part.weight
                best, is_complete, cost = self._kernel.search(
                    part.candidates, floor, int(work), self._run.stop
                )
                with self._lock:
                    spent += cost
                    self._offer((*part.taken, *best.tolist()))
                    if not is_complete:
                        unfinished.append(part)

        self._run.map(take_up, range(min(self._run.threads, len(queue))))
        self.open = queue[::-1] + unfinished
        return not unfinished

    def _children(self, part: Subproblem) -> list[Subproblem]:
        self._offer(part.taken)
        is_candidate = np.zeros(self._graph.vertex_count, dtype=bool)
        is_candidate[part.candidates] = True
        floor = self._incumbent.weight - part.weight
        children = []
        for vertex in self._kernel.split(part.candidates, floor, self._run.stop).tolist():
            is_candidate[vertex] = False
            fits = is_candidate.copy()
            fits[self._graph.neighbors(vertex)] = False
            weight = part.weight + int(self._graph.weights[vertex])
            children.append(Subproblem((*part.taken, vertex), weight, np.flatnonzero(fits).astype(np.int32)))
        return children

    def _offer(self, vertices: tuple[int, ...]) -> None:
        chosen = np.array(vertices, dtype=np.int32)
        if self._graph.weights[chosen].sum() > self._incumbent.weight:
            self._incumbent.offer(chosen)
