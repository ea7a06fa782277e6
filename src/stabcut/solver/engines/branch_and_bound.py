"""Branch and bound, on self-contained branches that any thread or machine can take up."""

import random

import numpy as np

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.solver.engines.protocol import Engine, Gain, Standing, Task
from stabcut.solver.frontiers.queue import Branch, BranchQueue, Loan, Rest

# What it takes to write down a branch.
_WORK_PER_BRANCH = 10_000
# Where a turn has to end on time, no search is begun with less than this share of its work left.
_LAST_SEARCH = 0.15
# The search is as deep as a set is large, so it loses promise beyond this size. If the graph then has more
# vertices than this too, a single node takes a good part of a second.
_LARGE_SET, _LARGE_GRAPH = 100, 1200
# A gap of a few of the set's vertices keeps even a deep search narrow. Its first branches are slow to close,
# so it needs this promise to show what it can do.
_NEAR_GAP, _NEAR_PROMISE = 12, 8
# A slack below this share of the floor, such as that of float weights, saves no work, so it is not used.
_LEAST_SLACK = 1e-5


class BranchAndBound(Engine):
    name = "branch and bound"
    frontier = BranchQueue
    is_search = True

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._graph, self._kernel = task.graph, kernels.Subproblems(task.adjacency, task.graph.weights)
        self._best: Indices | None = None
        self._floor = self._work = 0

    @staticmethod
    def promise(task: Task, standing: Standing) -> float:
        size = max(len(standing.best), _LARGE_SET)
        if task.graph.vertex_count > (kernels.MAX_SEARCH_VERTICES if size == _LARGE_SET else _LARGE_GRAPH):
            return 0
        is_near = size > _LARGE_SET and standing.gap * len(standing.best) <= _NEAR_GAP * standing.weight
        return _NEAR_PROMISE if is_near else 2 * _LARGE_SET / size

    def advance(self, standing: Standing, work: float) -> Gain:
        self._floor = standing.floor + standing.slack * (standing.slack > _LEAST_SLACK * standing.floor)
        self._best, self._work = None, 0
        rest = self._split(standing.loan) if standing.loan.pieces else self._search(standing.loan, work)
        return Gain(self._work, self._best, rest=rest)

    def _split(self, loan: Loan) -> Rest:
        """Make enough branches to share out and to judge progress by."""
        branches, stop = list(loan.branches), self._task.run.stop
        while 0 < len(branches) < loan.pieces and self._work < loan.patience and not stop.reached:
            largest = max(range(len(branches)), key=lambda i: len(branches[i].candidates))
            branches += self._children(branches.pop(largest))
        # In a random order, the first few tell how long all will take.
        random.Random(0).shuffle(branches)
        return Rest([branch._replace(share=1 / len(branches)) for branch in branches], self._floor)

    def _search(self, loan: Loan, work: float) -> Rest:
        """Search branches until this work is spent, or until one outlasts the patience."""
        branches, stop, works = list(loan.branches), self._task.run.stop, []
        work = loan.patience * (1 - _LAST_SEARCH) if loan.needs_branches else work
        while branches and self._work <= work:
            patience = loan.patience - self._work * loan.needs_branches
            branch, self._floor = branches.pop(), max(self._floor, self._task.floor)
            best, is_complete, cost, refuted, left = self._kernel.search(
                branch.candidates, self._floor - self._weight(branch.taken), patience, stop
            )
            self._work += cost
            works.append(cost)
            self._offer(np.append(branch.taken, best))
            if is_complete:
                continue
            # The root's first branches are no sample of the others.
            kept = left / (left + len(refuted)) if left and len(branch.taken) else 1
            branch = Branch(branch.taken, np.setdiff1d(branch.candidates, refuted), kept * branch.share)
            splits = (loan.needs_branches or (loan.is_patient and len(refuted) == 0)) and not stop.reached
            branches += self._children(branch) if splits else [branch]
            return Rest(branches, self._floor, works, not stop.reached)
        return Rest(branches, self._floor, works)

    def _children(self, branch: Branch) -> list[Branch]:
        self._offer(branch.taken)
        is_candidate = np.zeros(self._graph.vertex_count, dtype=bool)
        is_candidate[branch.candidates] = True
        floor = self._floor - self._weight(branch.taken)
        vertices, work = self._kernel.split(branch.candidates, floor, self._task.run.stop)
        self._work += work + _WORK_PER_BRANCH * len(vertices)
        children = []
        for vertex in vertices:
            is_candidate[vertex] = False
            fits = is_candidate.copy()
            fits[self._graph.neighbors(vertex)] = False
            candidates = np.flatnonzero(fits).astype(np.int32)
            children.append(Branch(np.append(branch.taken, vertex), candidates, branch.share / len(vertices)))
        return children

    def _weight(self, vertices: Indices) -> int:
        return int(self._graph.weights[vertices].sum())

    def _offer(self, vertices: Indices) -> None:
        if (weight := self._weight(vertices)) > self._floor:
            self._best, self._floor = vertices, weight
