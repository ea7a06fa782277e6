"""Branch and bound, as a queue of self-contained branches that threads take up."""

import random
import threading
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.solver.engines.protocol import Gain, Standing, Task

# With this many branches threads stay busy, and the share that is closed says how far the search is.
_BRANCHES = 256
# The whole graph is first searched in one piece with this work, which is enough for most small graphs.
_FIRST_WORK = 10_000_000
# A branch is searched with up to this work at a time. One that takes longer is split.
_LONGEST_SEARCH = 1_000_000_000
# A new start is worth the loss of this share of the search.
_LITTLE = 0.1
# What it takes to write down a branch.
_WORK_PER_BRANCH = 10_000
# The search is as deep as a set is large, so it loses promise beyond this size. If the graph then has more
# vertices than this too, a single node takes a good part of a second.
_LARGE_SET, _LARGE_GRAPH = 100, 1200
# A gap of a few of the set's vertices keeps even a deep search narrow. Its first branches are slow to close,
# so it needs this promise to show what it can do.
_NEAR_GAP, _NEAR_PROMISE = 12, 8


class Branch(NamedTuple):
    """The stable sets with all of `taken`, which weigh `weight`, and otherwise only `candidates`.

    `share` is its guessed share of the whole search.
    """

    taken: tuple[int, ...]
    weight: int
    candidates: Indices
    share: float = 1.0


class BranchAndBound:
    name = "branch and bound"

    def __init__(self, task: Task) -> None:
        self._task, self._graph = task, task.graph
        self._kernel: kernels.Subproblems | None = None
        self._lock = threading.Lock()
        self._open: list[Branch] = []
        self._best: tuple[int, ...] = ()
        self._floor = self._work = 0
        self._split_at = (0, 0)
        self._patience = _FIRST_WORK

    def promise(self, standing: Standing) -> float:
        size = max(len(standing.best), _LARGE_SET)
        if self._graph.vertex_count > (kernels.MAX_SEARCH_VERTICES if size == _LARGE_SET else _LARGE_GRAPH):
            return 0
        is_near = size > _LARGE_SET and standing.gap * len(standing.best) <= _NEAR_GAP * standing.weight
        return _NEAR_PROMISE if is_near else 2 * _LARGE_SET / size

    def advance(self, standing: Standing, work: float) -> Gain:
        self._floor = max(self._floor, standing.floor)
        start = self._work
        if self._kernel is None:
            self._kernel = kernels.Subproblems(self._task.adjacency, self._graph.weights)
            self._open = [self._root()]
        elif self._should_start_again():
            self._split(self._kernel)
        before = self._left()
        self._search(self._kernel, work * self._task.run.threads)
        progress = 1 - self._left() / before if before else 1
        return Gain(
            self._work - start,
            np.array(self._best, dtype=np.int32),
            None if self._open else self._floor,
            progress=progress,
        )

    def _should_start_again(self) -> bool:
        """A better set makes for fewer branches, and more patience for a finer split."""
        floor, patience = self._split_at
        is_coarse = len(self._open) < _BRANCHES / 2 and patience < self._patience
        return (floor < self._floor or is_coarse) and self._left() > 1 - _LITTLE

    def _root(self) -> Branch:
        return Branch((), 0, np.arange(self._graph.vertex_count, dtype=np.int32))

    def _left(self) -> float:
        return sum(branch.share for branch in self._open)

    def _split(self, kernel: kernels.Subproblems) -> None:
        """Start again from enough branches to share out and to judge progress by."""
        branches, self._split_at = [self._root()], (self._floor, self._patience)
        end = self._work + self._patience
        while 0 < len(branches) < _BRANCHES and self._work < end and not self._task.run.stop.reached:
            largest = max(range(len(branches)), key=lambda i: len(branches[i].candidates))
            branches += self._children(kernel, branches.pop(largest))
        # In a random order, the first few tell how long all will take.
        random.Random(0).shuffle(branches)
        self._open = [branch._replace(share=1 / len(branches)) for branch in branches]

    def _search(self, kernel: kernels.Subproblems, work: float) -> None:
        """Search branches until this work is spent, or until one outlasts the patience, which then grows."""
        run, patience = self._task.run, max(self._patience, int(work))
        unfinished: list[Branch] = []
        end = self._work + work

        def take_up(_: int) -> None:
            while True:
                with self._lock:
                    if not self._open or unfinished or self._work >= end:
                        return
                    branch = self._open.pop()
                    floor = self._floor - branch.weight
                best, is_complete, cost = kernel.search(branch.candidates, floor, patience, run.stop)
                with self._lock:
                    self._work += cost
                    self._offer((*branch.taken, *best.tolist()))
                    if not is_complete:
                        unfinished.append(branch)

        run.map(take_up, range(min(run.threads, len(self._open))))
        for branch in unfinished:
            is_long = patience >= _LONGEST_SEARCH and not run.stop.reached
            self._open += self._children(kernel, branch) if is_long else [branch]
        if unfinished:
            self._patience = min(3 * patience, _LONGEST_SEARCH)

    def _children(self, kernel: kernels.Subproblems, branch: Branch) -> list[Branch]:
        self._offer(branch.taken)
        is_candidate = np.zeros(self._graph.vertex_count, dtype=bool)
        is_candidate[branch.candidates] = True
        vertices, work = kernel.split(branch.candidates, self._floor - branch.weight, self._task.run.stop)
        self._work += work + _WORK_PER_BRANCH * len(vertices)
        children = []
        for vertex in vertices.tolist():
            is_candidate[vertex] = False
            fits = is_candidate.copy()
            fits[self._graph.neighbors(vertex)] = False
            weight = branch.weight + int(self._graph.weights[vertex])
            candidates = np.flatnonzero(fits).astype(np.int32)
            children.append(Branch((*branch.taken, vertex), weight, candidates, branch.share / len(vertices)))
        return children

    def _offer(self, vertices: tuple[int, ...]) -> None:
        if (weight := int(self._graph.weights[list(vertices)].sum())) > self._floor:
            self._best, self._floor = vertices, weight
