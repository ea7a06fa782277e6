"""Branch and bound, on self-contained branches that any thread or machine can take up."""

import random
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stabcut._arrays import NO_VERTICES, Indices, Mask
from stabcut._native import kernels
from stabcut.engines.exact.branch_proof import Entry
from stabcut.engines.exact.branch_queue import Branch, BranchQueue, Job, Rest, shared_out
from stabcut.engines.exact.orbits import Orbits, find_orbits
from stabcut.engines.protocol import Engine, State, StepResult, Task

# What it takes to write down a branch.
_WORK_PER_BRANCH = 10_000
# A branch that may be symmetric is split by its orbits once its search has taken this work, and so much more
# for each pair of candidates. That is several times what it takes to find the orbits.
_WORK_BEFORE_ORBITS, _WORK_PER_PAIR = 2_000_000, 30
# Where a step has to end on time, no search is begun with less than this share of its work left.
_LAST_SEARCH = 0.15
# The search is as deep as a set is large, so it loses promise beyond this size. If the graph then has more
# vertices than this too, a single node takes a good part of a second.
_LARGE_SET, _LARGE_GRAPH = 100, 1200
# A gap of a few of the set's vertices keeps even a deep search narrow. Its first branches are slow to close,
# so it needs this promise to show what it can do.
_NEAR_GAP, _NEAR_PROMISE = 12, 8
# A slack below this share of the cutoff, such as that of float weights, saves no work, so it is not used.
_LEAST_SLACK = 1e-5


class Searched(NamedTuple):
    """A search that was cut short has `refuted` some candidates, and has so many of its first branches
    `left`. Its `steps` prove what it has shown, unless they are None."""

    best: Indices | None
    is_complete: bool
    work: int
    refuted: Indices
    left: int
    steps: bytes | None


class BranchAndBound(Engine):
    name = "branch and bound"
    frontier = BranchQueue
    is_search = True

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._best: Indices | None = None
        self._cutoff = self._work = 0
        self._entries: list[Entry] = []

    @staticmethod
    def promise(task: Task, state: State) -> float:
        size = max(len(state.best), _LARGE_SET)
        if task.graph.vertex_count > (kernels.MAX_SEARCH_VERTICES if size == _LARGE_SET else _LARGE_GRAPH):
            return 0
        is_near = size > _LARGE_SET and state.gap * len(state.best) <= _NEAR_GAP * state.weight
        return _NEAR_PROMISE if is_near else 2 * _LARGE_SET / size

    def advance(self, state: State, work: float) -> StepResult:
        self._cutoff = state.cutoff + state.slack * (state.slack > _LEAST_SLACK * state.cutoff)
        self._best, self._work, self._entries = None, 0, []
        rest = self._split(state.job) if state.job.split_into else self._search(state.job, work)
        return StepResult(self._work, self._best, rest=rest._replace(entries=self._entries))

    def _split(self, job: Job) -> Rest:
        """Make enough branches to share out and to judge progress by."""
        branches, stop = list(job.branches), self._task.run.stop
        while 0 < len(branches) < job.split_into and self._work < job.patience and not stop.reached:
            largest = max(range(len(branches)), key=lambda i: len(branches[i].candidates))
            branches += self._children(branches.pop(largest))
        # In a random order, the first few tell how long all will take.
        random.Random(0).shuffle(branches)
        return Rest(shared_out(1, branches), self._cutoff)

    def _search(self, job: Job, work: float) -> Rest:
        """Search branches until this work is spent, or until one outlasts the patience."""
        branches, stop, works = list(job.branches), self._task.run.stop, list[int]()
        work = job.patience * (1 - _LAST_SEARCH) if job.needs_branches else work
        while branches and self._work <= work:
            patience = job.patience - self._work * job.needs_branches
            branch, self._cutoff = branches.pop(), max(self._cutoff, self._task.cutoff)
            if branch.may_be_symmetric:
                patience = min(patience, _WORK_BEFORE_ORBITS + _WORK_PER_PAIR * len(branch.candidates) ** 2)
            best, is_complete, cost, refuted, left, steps = self._search_branch(branch, patience)
            self._work += cost
            self._offer(best)
            if branch.may_be_symmetric and not is_complete:
                return Rest(branches + self._children(branch), self._cutoff, works)
            works.append(cost)
            self._note(branch, [], steps or b"")
            if is_complete:
                continue
            # The root's first branches are no sample of the others.
            kept = left / (left + len(refuted)) if left and len(branch.taken) else 1
            branch = Branch(branch.taken, np.setdiff1d(branch.candidates, refuted), kept * branch.share)
            splits = job.needs_branches or steps is None or (job.is_patient and len(refuted) == 0)
            branches += self._children(branch) if splits and not stop.reached else [branch]
            return Rest(branches, self._cutoff, works, not stop.reached)
        return Rest(branches, self._cutoff, works)

    def _children(self, branch: Branch) -> list[Branch]:
        self._offer(branch.taken)
        is_candidate = np.zeros(self._task.graph.vertex_count, dtype=bool)
        is_candidate[branch.candidates] = True
        vertices, work, steps = self._branching_vertices(branch)
        orbits, orbit_work = self._orbits(branch) if branch.may_be_symmetric and len(vertices) else (None, 0)
        if orbits:
            self._note(branch, [], orbits.step)
            vertices = vertices[np.argsort(-orbits.sizes(vertices), kind="stable")]
        children = {}
        for vertex in vertices.tolist():
            if is_candidate[vertex]:
                is_candidate[vertex] = False
                children[vertex] = self._fitting(is_candidate, vertex)
                is_candidate[orbits.of(vertex) if orbits else vertex] = False
        self._note(branch, list(children), steps)
        self._work += work + orbit_work + _WORK_PER_BRANCH * len(children)
        branches = [
            Branch(np.append(branch.taken, np.int32(vertex)), candidates, may_be_symmetric=bool(orbits))
            for vertex, candidates in children.items()
        ]
        return shared_out(branch.share, branches)

    def _orbits(self, branch: Branch) -> tuple[Orbits | None, int]:
        return find_orbits(self._task, self._task.adjacency, self._task.graph.weights, branch.candidates)

    @cached_property
    def _kernel(self) -> kernels.Subproblems:
        return kernels.Subproblems(self._task.adjacency, self._task.graph.weights)

    def _search_branch(self, branch: Branch, work: int) -> Searched:
        cutoff = self._cutoff - self._task.weight_of(branch.taken)
        result = self._kernel.search(branch.candidates, cutoff, work, self._task.run.stop, self._task.reasons)
        found = Searched(np.append(branch.taken, result[0]), *result[1:])
        if self._task.reasons and not found.is_complete:
            # It has refuted those candidates in a reduced graph, from which no proof leads back to the
            # branch.
            return found._replace(refuted=NO_VERTICES, steps=None)
        return found

    def _branching_vertices(self, branch: Branch) -> tuple[Indices, int, bytes]:
        cutoff = self._cutoff - self._task.weight_of(branch.taken)
        return self._kernel.split(branch.candidates, cutoff, self._task.run.stop, self._task.reasons)

    def _note(self, branch: Branch, vertices: list[int], steps: bytes) -> None:
        if self._task.reasons:
            self._entries.append(Entry(tuple(branch.taken.tolist()), vertices, steps))

    def _fitting(self, is_candidate: Mask, vertex: int) -> Indices:
        fits = is_candidate.copy()
        fits[self._task.graph.neighbors(vertex)] = False
        return np.flatnonzero(fits).astype(np.int32)

    def _offer(self, vertices: Indices | None) -> None:
        if vertices is not None and (weight := self._task.weight_of(vertices)) > self._cutoff:
            self._best, self._cutoff = vertices, weight
