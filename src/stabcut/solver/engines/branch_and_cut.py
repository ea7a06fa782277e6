"""Branch, reduce and cut, for the last few vertices of a gap.

Each branch is reduced and split, and the parent's cuts and multipliers are carried into its pieces. So
independent gaps are closed one after another, and every bound is a safe dual bound.
"""

import math
import os
from collections.abc import Generator

import numpy as np

from stabcut._arrays import Indices, Numbers
from stabcut._native import kernels
from stabcut.cuts.finder import CutFinder
from stabcut.heuristics.incumbent import Incumbent
from stabcut.relaxation.centre_loop import CentreLoop
from stabcut.solver.engines.protocol import Gain, Standing, Task
from stabcut.solver.reductions import NO_VERTICES, Effort
from stabcut.solver.subproblem import Subproblem, split

E=lambda k,d: float(os.environ.get(k,d))
_NEAR_GAP = 3
_NODE_EFFORT = Effort(("heavy vertices", "weight transfer", "degree two", "edges"), 50, 20_000)
_EXACT_VERTICES, _EXACT_WORK = 200, 3_000_000

Search = Generator[None, None, Indices | None]


class BranchAndCut:
    name = "branch and cut"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._search: Search | None = None
        self._work = self._closed = 0.0
        self.nodes = 0

    def promise(self, standing: Standing) -> float:
        return standing.relaxation is not None and standing.gap * len(standing.best) <= _NEAR_GAP * standing.weight

    def advance(self, standing: Standing, work: float) -> Gain:
        task = self._task
        if self._search is None or standing.gap < self._gap / 2 and self._closed < 0.3:
            self._finder, self._gap, self._closed = CutFinder(task.graph, seed=task.seed, max_support=int(E('MS',64))), standing.gap, 0.0
            self._floor = standing.floor + standing.slack
            self._search = self._solve(Subproblem(task.graph, self._floor, NO_VERTICES, standing.relaxation), 1.0)
        before, closed = self._work, self._closed
        try:
            while self._work < before + work and not task.run.stop.reached:
                next(self._search)
        except StopIteration as end:
            bound = self._floor if end.value is None else int(task.graph.weights[end.value].sum())
            return Gain(self._work - before, end.value, bound)
        return Gain(self._work - before, progress=(self._closed - closed) / max(1 - closed, 1e-9))

    def _solve(self, node: Subproblem, share: float) -> Search:
        loop = self._loop_for(node)
        return (yield from self._solve_loop(loop, node.floor, share))

    def _loop_for(self, node: Subproblem) -> CentreLoop:
        task, finder = self._task, self._finder.on(node.graph)
        incumbent = Incumbent(node.graph, finder.adjacency, task.seed, task.run.stop)
        loop = CentreLoop(node.graph, finder, incumbent, task.run, solves_lp=False, is_wide=True)
        loop.start_from(node.relaxation)
        loop.refine()
        return loop

    def _solve_loop(self, loop: CentreLoop, floor: int, share: float) -> Search:
        graph, stop = loop.graph, self._task.run.stop
        self.nodes += 1
        if graph.vertex_count <= _EXACT_VERTICES and loop.dual.bound >= floor + 1:
            kernel = kernels.Subproblems(loop._finder.adjacency, graph.weights)
            found, is_complete, work = kernel.search(np.arange(graph.vertex_count, dtype=np.int32), floor, _EXACT_WORK, stop)
            self._work += work
            if is_complete:
                self._closed += share
                return found if len(found) or floor < 0 else None
        for act, need in ((loop.refine, E('R',.1)), (loop.step, E('C',.25))):
            while need < 1 and (gap := loop.dual.bound - max(floor, loop.incumbent.weight) - 1) >= 0:
                before = loop.dual.bound
                act()
                if act == loop.step: loop.refine()
                if before - loop.dual.bound <= need * gap:
                    break
        loop.incumbent.round(loop.centre)
        self._work += loop.work + 1_000_000
        yield
        best = loop.incumbent.vertices if loop.incumbent.weight > floor else None
        floor = max(floor, loop.incumbent.weight)
        x = loop.centre
        f = np.minimum(x, 1 - x) + 1e-6
        around = np.add.reduceat(np.append((f * graph.weights)[graph.indices], 0), graph.indptr[:-1])
        rel = loop.relaxation
        mass = rel.rows.coverage(rel.multipliers * rel.rows.rhs, graph.vertex_count)
        w=graph.weights
        vertex = np.argmax(eval(os.environ.get('SC', 'f*around')))
        if os.environ.get('TR'): print(' '*int(-math.log2(share)), graph.vertex_count, round(loop.dual.bound-floor,1), loop.rounds, round(x[vertex],2))
        for is_taken in (True, False):
            taken, dropped = loop.dual.decided(floor)
            if loop.dual.bound < floor + 1 or vertex in (dropped if is_taken else taken):
                self._closed += share / 2
                continue
            taken, dropped = (np.union1d(taken, [vertex]), dropped) if is_taken else (taken, np.append(dropped, vertex))
            found = yield from self._solve_branch(Subproblem(graph, floor, NO_VERTICES, rel), taken, dropped, share / 2)
            if found is not None:
                best, floor = found, int(graph.weights[found].sum())
        return best

    def _solve_branch(self, node: Subproblem, taken: Numbers, dropped: Numbers, share: float) -> Search:
        if not node.graph._is_stable(taken):
            self._closed += share
            return None
        parts = split(node, self._task.run.stop, _NODE_EFFORT, taken, dropped)
        self._work += sum(work for _, work, _ in parts.kernel.accounts)
        loops = [self._loop_for(piece) for piece in parts.pieces]
        bounds = [math.floor(loop.dual.bound) for loop in loops]
        sets = [NO_VERTICES] * len(loops)
        end = self._closed + share
        for i in sorted(range(len(loops)), key=lambda i: loops[i].graph.vertex_count):
            floor = node.floor - parts.kernel.offset - sum(bounds) + bounds[i]
            found = yield from self._solve_loop(loops[i], max(floor, -1), share * loops[i].graph.vertex_count / parts.kernel.graph.vertex_count)
            if found is None:
                self._closed = end
                return None
            sets[i], bounds[i] = found, int(loops[i].graph.weights[found].sum())
        self._closed = end
        return parts.restore(sets) if parts.kernel.offset + sum(bounds) > node.floor else None
