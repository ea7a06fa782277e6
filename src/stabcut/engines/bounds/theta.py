"""The semidefinite bound. It cuts at the root, and branches where the relaxation cannot reach the aim."""

import math
import time
from fractions import Fraction
from functools import cached_property

import numpy as np

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.rows import Rows
from stabcut.cuts.semidefinite.algebra import one_thread
from stabcut.cuts.semidefinite.splitting import (
    MAX_VERTICES,
    WIDE_FOR_THETA,
    Estimate,
    Splitting,
    first_iterate,
)
from stabcut.cuts.separator import MAX_COSINE
from stabcut.engines.bounds.theta_tree import Job, Node, ThetaTree, Visit
from stabcut.engines.protocol import Engine, State, StepResult, Task

# A bound is estimated after each round of so many iterations. Most of them guess their projection, so a round
# has the work of about so many that do not.
_ROUND, _ROUND_WORK = 16, 7
# A relaxation is solved when its bound and its value differ by this share, or by this share of what the bound
# is above the aim. A cold start swings about, so there that must hold twice in a row.
_SOLVED, _CLEARLY_ABOVE = 1e-3, 0.3
# A visit has so many rounds at most. If their bounds differ by no more than that first share, more will not
# help.
_MOST_ROUNDS = 4
# Cuts are added for as long as a round of them lowers the bound by this share.
_CUT_GAIN = 2e-3
# To drop a vertex lowers the bound by about its weight times the square of its value. To take it lowers the
# bound by more where its neighbours have more of the weight, which counts to this power. So many vertices go
# at once at most.
_TAKING_POWER, _MOST_BRANCHES = 4, 16
# The exact search gets a try at each node with the work of so many iterations. After each failure it skips
# twice as many nodes, up to so many.
_SEARCH_ITERATIONS, _LONGEST_PAUSE = 8, 64
# In `solve` it waits until the other engines have had the work of so many iterations, and at least this work,
# in which most searches end. It is for a wide gap, which late in a run only a bound can narrow.
_ITERATIONS_BEFORE, _WORK_BEFORE, _LATE_PROMISE = 3000, 20_000_000_000, 100


class Theta(Engine):
    name = "theta"
    frontier = ThetaTree

    def __init__(self, task: Task, finder: CutFinder | None = None) -> None:
        super().__init__(task)
        self._finder = finder
        self._work = self._pause = self._skips_left = 0
        self._seconds_per_work = 2e-9

    @staticmethod
    def promise(task: Task, state: State) -> float:
        count, is_wide = task.graph.vertex_count, state.bound > WIDE_FOR_THETA * state.weight
        if count > MAX_VERTICES or task.reasons == kernels.Reasons.IMPLIED or not is_wide:
            return 0
        iteration = Splitting.work_per_iteration(count)
        if state.is_late:
            return _LATE_PROMISE * (state.work > 50 * iteration)
        return state.work > max(_ITERATIONS_BEFORE * iteration, _WORK_BEFORE)

    def advance(self, state: State, work: float) -> StepResult:
        job: Job = state.job
        self._work, node = 0, job.node
        weight = self._task.weight_of(np.array(node.path, dtype=np.int32))
        if node.path or node.branched:
            found, steps = self._searched(node, job.aim - weight)
            if steps is not None:
                best = np.append(node.path, found).astype(np.int32)
                bound = Fraction(max(job.aim, self._task.weight_of(best)))
                return StepResult(self._work, best, rest=Visit([node._replace(bound=bound, steps=steps)]))
        with one_thread():
            visit = self._visit(job, weight)
        return StepResult(self._work, rest=visit)

    @cached_property
    def _kernel(self) -> kernels.Subproblems:
        return kernels.Subproblems(self._task.adjacency, self._task.graph.weights)

    def _searched(self, node: Node, room: int) -> tuple[Indices, bytes | None]:
        """A set above the room if there is one, and the proof of the better of the two if the search has
        ended."""
        self._skips_left -= 1
        if self._skips_left > 0 and len(node.candidates) > 64:
            return node.candidates[:0], None
        task, work = self._task, _SEARCH_ITERATIONS * Splitting.work_per_iteration(len(node.candidates))
        found, is_complete, spent, *_, steps = self._kernel.search(
            node.candidates, room, work, task.run.stop, task.reasons
        )
        self._work += spent
        self._skips_left = self._pause = 0 if is_complete else min(2 * self._pause + 1, _LONGEST_PAUSE)
        return found, steps if is_complete else None

    def _visit(self, job: Job, weight: int) -> Visit:
        node, task = job.node, self._task
        start = node.iterate or first_iterate(node.candidates)
        relaxation = Splitting(task.graph, start.among(node.candidates, np.array(node.path)), task.run.stop)
        is_root, rows = not (node.path or node.branched), Rows.join()
        best, is_solved = self._solved(
            relaxation,
            -math.inf if is_root else job.aim + 1 - weight,
            node.iterate is not None and not is_root,
        )
        if best is not None:
            square = relaxation.proven(best)
            self._work += 2 * Splitting.work_per_iteration(len(node.candidates))
            if node.steps is None or weight + square.bound < node.bound:
                node = node._replace(
                    bound=weight + square.bound, steps=square.step(node.candidates) if task.reasons else b""
                )

        may_go_on = is_solved and not job.only_solves
        if may_go_on and is_root and node.bound < (1 - _CUT_GAIN) * node.before_cuts:
            relaxation.add(rows := self._separated(relaxation))
            node = node._replace(before_cuts=float(node.bound))
        nodes = [node._replace(iterate=relaxation.iterate())]
        if may_go_on and not rows.size and node.bound >= job.aim + 1:
            nodes = self._branched(nodes[0], relaxation, float(node.bound - (job.aim + 1)))
        return Visit(nodes, is_solved, relaxation.x if is_root and best else None, rows)

    def _solved(self, relaxation: Splitting, needed: float, is_warm: bool) -> tuple[Estimate | None, bool]:
        """Iterate until the bound is below what is needed, or clearly will not be. Gives the best one, and
        whether it got that far."""
        best, agreements, cost = None, int(is_warm), Splitting.work_per_iteration(len(relaxation.x))
        bounds = []
        for _ in range(_MOST_ROUNDS):
            for done in range(_ROUND):
                if not self._iterate(relaxation, cost, may_guess=done < _ROUND - 1):
                    return best or (
                        relaxation.estimate() if done and self._has_time(3 * cost) else None
                    ), False
                if not is_warm and done == _ROUND // 2:  # A cold start has yet to find its step.
                    relaxation.balance()
            last = relaxation.estimate()
            self._work += cost
            bounds.append(last.bound)
            best = min(best or last, last, key=lambda estimate: estimate.bound)
            tolerance = max(_SOLVED * best.bound, _CLEARLY_ABOVE * (best.bound - needed) if needed > 0 else 0)
            agreements = (agreements + 1) * (abs(best.bound - relaxation.value) <= tolerance)
            if best.bound * (1 + _SOLVED / 2) < needed or agreements == 2:
                return best, True
            relaxation.balance()
        return best, max(bounds) - min(bounds) <= _SOLVED * bounds[0]

    def _has_time(self, work: int) -> bool:
        return self._task.run.stop.remaining > self._seconds_per_work * work

    def _iterate(self, relaxation: Splitting, cost: int, may_guess: bool) -> bool:
        """Nothing can cut an iteration short, so none begins unless there is time for it and for its
        proof."""
        if not self._has_time(5 * cost):
            return False
        start = time.perf_counter()
        work = relaxation.advance(may_guess)
        self._work += work
        if work == cost:
            self._seconds_per_work = (time.perf_counter() - start) / cost
        return True

    def _separated(self, relaxation: Splitting) -> Rows:
        task, graph, x = self._task, relaxation.graph, relaxation.x
        finder = self._finder.on(graph) if self._finder else CutFinder(graph, seed=task.next_seed())
        work = _ROUND_WORK * Splitting.work_per_iteration(len(x))
        found, _ = finder.separate(x, task.run, work, relaxation.tight_cuts)
        self._work += finder.work
        found = found.take(found.violations(x) > 0)
        return found.take(kernels.select_rows(found, x, found.size, MAX_COSINE))

    def _branched(self, node: Node, relaxation: Splitting, excess: float) -> list[Node]:
        """On the vertices that lower the bound most both ways, until their loss should be enough."""
        graph, shares = self._task.graph, relaxation.x * relaxation.graph.weights
        gains = relaxation.x * shares
        scores = gains * relaxation.among_neighbours(shares) ** _TAKING_POWER
        places = np.lexsort((-gains, -scores))[:_MOST_BRANCHES]
        places = places[: np.searchsorted(np.cumsum(gains[places]), excess) + 1]
        vertices, candidates, children = node.candidates[places].tolist(), node.candidates, []
        for vertex in vertices:
            candidates = candidates[candidates != vertex]
            fitting = np.setdiff1d(candidates, graph.neighbors(vertex))
            children.append(Node((*node.path, vertex), fitting, node.bound, iterate=node.iterate))
        return [node._replace(candidates=candidates, branched=(*node.branched, *vertices)), *children]
