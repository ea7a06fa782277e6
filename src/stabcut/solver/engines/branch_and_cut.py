"""Branch, reduce and cut, for the last few vertices of a gap.

Each branch is reduced and split, and its parent's cuts and multipliers are carried into the pieces. So gaps
that have come apart are closed one after another, and every bound is a safe dual bound.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from stabcut._arrays import Indices, Numbers
from stabcut._native import kernels
from stabcut.cuts.finder import CutFinder
from stabcut.heuristics.incumbent import Incumbent
from stabcut.relaxation.centre_loop import CentreLoop
from stabcut.solver.engines.protocol import Gain, Standing, Task
from stabcut.solver.reductions import Effort
from stabcut.solver.subproblem import Split, Subproblem, split

# Gaps count in typical vertices of the best set. One of the first size takes some hundred nodes, and the
# promise falls with the square of the gap, within these limits. One of the second size would never be closed.
_FAIR_GAP, _HOPELESS_GAP = 0.7, 30
_LEAST_PROMISE, _MOST_PROMISE = 0.02, 10
# A node's centre moves on, and then gets more cuts, for as long as a round closes this share of its gap.
_MOVE_SHARE, _CUT_SHARE = 0.1, 0.2
# Larger cuts take longer to find than they save in a node.
_MAX_SUPPORT = 64
# The reductions of a node are the cheap ones, since it is nearly a kernel already.
_NODE_EFFORT = Effort(("heavy vertices", "weight transfer", "degree two", "edges"), 50, 20_000)
# Up to this size, the exact search gets a try with the work that a node takes in any case.
_EXACT_VERTICES, _NODE_WORK = 200, 2_000_000
# The search starts again from a gap half the size, unless it has closed this share of its tree.
_RESTART_SHARE = 0.3
# The branch that takes a vertex decides its neighbours too, and is about this share of the work.
_TAKEN_SHARE = 0.15
# That is a rough guess, and the easy branches close first. So only this share of the progress is claimed.
_TRUST = 0.2

# A search yields another whose result it needs, or None for a pause. It returns the best set above its floor.
_Search = Generator[Any, Indices | None, Indices | None]


class _Place(NamedTuple):
    """Where a node stands: it is piece `number` of `split`, whose pieces have the best `sets` so far.

    The rest of the graph weighs at most `outside`, and the node is about this `share` of the whole search.
    """

    outside: int = 0
    share: float = 1.0
    above: tuple[_Place, Split, list[Indices], int] | None = None


class BranchAndCut:
    name = "branch and cut"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._stack: list[_Search] = []
        self._finder: CutFinder | None = None
        self._best: Indices | None = None
        self._floor = self._first_gap = 0
        self._work = self._closed = 0.0

    def promise(self, standing: Standing) -> float:
        if standing.relaxation is None or standing.dual is None:
            return 0
        gap = (standing.dual.bound - standing.floor - 1) * len(standing.best) / standing.weight
        fit = (_FAIR_GAP / max(gap, 1e-9)) ** 2
        return 0 if gap > _HOPELESS_GAP else min(max(fit, _LEAST_PROMISE), _MOST_PROMISE)

    def advance(self, standing: Standing, work: float) -> Gain:
        self._floor, start = max(self._floor, standing.floor + standing.slack), self._work
        if not self._stack or (2 * standing.gap < self._first_gap and self._closed < _RESTART_SHARE):
            root = self._loop_for(Subproblem(self._task.graph, relaxation=standing.relaxation))
            self._stack, self._first_gap = [self._search_node(root, self._floor, _Place())], standing.gap
            self._closed = 0.0
        left, result = max(1 - self._closed, 1e-9), None
        while self._stack:
            try:
                inner, result = self._stack[-1].send(result), None
            except StopIteration as end:
                self._stack.pop()
                result = end.value
                continue
            if inner is not None:
                self._stack.append(inner)
            elif self._work >= start + work or self._task.run.stop.reached:
                return Gain(self._work - start, self._best, progress=_TRUST * (1 - (1 - self._closed) / left))
        return Gain(self._work - start, self._best, self._floor)

    def _loop_for(self, node: Subproblem) -> CentreLoop:
        task = self._task
        self._finder = self._finder or CutFinder(task.graph, max_support=_MAX_SUPPORT, seed=task.seed)
        finder = self._finder.on(node.graph)
        incumbent = Incumbent(node.graph, finder.adjacency, task.seed, task.run.stop)
        loop = CentreLoop(node.graph, finder, incumbent, task.run, solves_lp=False, is_wide=True)
        assert node.relaxation is not None
        loop.start_from(node.relaxation)
        loop.refine()
        incumbent.round(loop.centre)
        return loop

    def _search_node(self, loop: CentreLoop, floor: int, place: _Place) -> _Search:
        graph, best, closed = loop.graph, None, self._closed

        def raise_floor(found: Indices | None = None) -> None:
            nonlocal best, floor
            if found is not None and (weight := int(graph.weights[found].sum())) > floor:
                best, floor = found, weight
                self._offer(found, place)
            floor = max(floor, self._floor - place.outside)

        raise_floor(loop.incumbent.vertices)
        is_solved = False
        if graph.vertex_count <= _EXACT_VERTICES and loop.dual.bound >= floor + 1:
            kernel = kernels.Subproblems(loop.adjacency, graph.weights)
            everything = np.arange(graph.vertex_count, dtype=np.int32)
            found, is_solved, work = kernel.search(everything, floor, _NODE_WORK, self._task.run.stop)
            self._work += work
            raise_floor(found)
        if not is_solved:
            _tighten(loop, floor, self._task.run.threads > 1)
            raise_floor(loop.incumbent.vertices)
        self._work += loop.work + _NODE_WORK
        yield None
        vertex = np.array([_most_doubtful(loop)])
        for is_taken in (True, False):
            raise_floor()
            if is_solved or loop.dual.bound < floor + 1:
                break
            taken, dropped = loop.dual.decided(floor)
            taken, dropped = (
                (np.union1d(taken, vertex), dropped) if is_taken else (taken, np.union1d(dropped, vertex))
            )
            if graph._is_stable(taken) and not np.isin(vertex, dropped if is_taken else taken).any():
                share = place.share * (_TAKEN_SHARE if is_taken else 1 - _TAKEN_SHARE)
                branch = Subproblem(graph, floor, relaxation=loop.relaxation)
                raise_floor((yield self._search_branch(branch, taken, dropped, place._replace(share=share))))
            self._closed = closed + place.share * _TAKEN_SHARE
        self._closed = closed + place.share
        return best

    def _search_branch(self, node: Subproblem, taken: Numbers, dropped: Numbers, place: _Place) -> _Search:
        """The smaller pieces are solved first, so that the floor of the largest is as high as it can be."""
        parts = split(node, self._task.run.stop, _NODE_EFFORT, taken, dropped)
        self._work += sum(work for _, work, _, _ in parts.kernel.accounts)
        loops = [self._loop_for(piece) for piece in parts.pieces]
        bounds, sets = (
            [math.floor(loop.dual.bound) for loop in loops],
            [loop.incumbent.vertices for loop in loops],
        )
        for number in sorted(range(len(loops)), key=lambda number: loops[number].graph.vertex_count):
            graph, others = loops[number].graph, parts.kernel.offset + sum(bounds) - bounds[number]
            share = place.share * graph.vertex_count / parts.kernel.graph.vertex_count
            inner = _Place(place.outside + others, share, (place, parts, sets, number))
            found = yield self._search_node(loops[number], max(node.floor - others, -1), inner)
            if found is None:
                return None
            sets[number], bounds[number] = found, int(graph.weights[found].sum())
        return parts.restore(sets)

    def _offer(self, vertices: Indices, place: _Place) -> None:
        while place.above is not None:
            place, parts, sets, number = place.above
            vertices = parts.restore([*sets[:number], vertices, *sets[number + 1 :]])
        if (weight := int(self._task.graph.weights[vertices].sum())) > self._floor:
            self._best, self._floor = vertices, weight


def _tighten(loop: CentreLoop, floor: int, overlaps: bool) -> None:
    for adds_cuts, share in ((False, _MOVE_SHARE), (True, _CUT_SHARE)):
        while (gap := loop.dual.bound - max(floor, loop.incumbent.weight) - 1) >= 0:
            before = loop.dual.bound
            if adds_cuts:
                loop.step(overlaps)
            loop.refine()
            if before - loop.dual.bound <= share * gap:
                break


def _most_doubtful(loop: CentreLoop) -> int:
    """The vertex that is furthest from a whole value, and holds most of the dual bound of the large cuts."""
    rows, multipliers, x = loop.relaxation
    holdings = rows.coverage(multipliers * rows.rhs, len(x)) + loop.graph.weights
    return int(np.argmax((np.minimum(x, 1 - x) + 1e-6) * holdings))
