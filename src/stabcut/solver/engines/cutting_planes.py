"""The cutting-plane loop of `bound`, whose safe dual bound also decides vertices."""

import math

import numpy as np

from stabcut._arrays import dot
from stabcut.cuts.finder import CutFinder
from stabcut.heuristics.incumbent import Incumbent
from stabcut.relaxation.centre_loop import CentreLoop
from stabcut.relaxation.state import Relaxation
from stabcut.solver.engines.protocol import Cutting, Engine, Frontier, Gain, Hands, Standing, Task

# Beyond this many vertices and edges, one round of cuts takes many seconds and gigabytes.
_LARGEST = 3_000_000
# A gap of this share of the bound is closed by a search or not at all. If none ends within the time limit,
# the cuts' bound is the result, so they have this promise, though their gains come only now and then.
_WIDE_GAP, _LAST_HOPE = 0.25, 15
# The searches first get this work, in which most of them end or show that they will.
_WORK_BEFORE_LAST_HOPE = 500_000_000
# The centre of a dense graph lags far behind its LP, which is solved once this work has shown that it is
# needed. In a wide graph the simplex method is much slower than the centre.
_WORK_BEFORE_LP = 100_000_000
# The centre moves on with no new cuts while its own value explains less than this share of the gap.
_EXPLAINED = 0.5


class _LatestCuts(Frontier):
    def lend(self, standing: Standing, work: float, hands: Hands) -> Relaxation | None:
        super().lend(standing, work, hands)
        return standing.relaxation


class CuttingPlanes(Engine):
    name = "cutting planes"
    frontier = _LatestCuts
    takes_help = True

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._finder = CutFinder(task.graph, seed=task.seed)
        self._loop: CentreLoop | None = None

    @staticmethod
    def promise(task: Task, standing: Standing) -> float:
        if task.graph.vertex_count + task.graph.edge_count > _LARGEST:
            return 0
        if standing.cutting is None:
            return 1
        if standing.cutting.has_converged:
            return 0.1
        is_late = task.has_deadline and standing.work > _WORK_BEFORE_LAST_HOPE
        return _LAST_HOPE if is_late and not CuttingPlanes.is_awaited(standing) else 1

    @staticmethod
    def is_awaited(standing: Standing) -> bool:
        return standing.gap <= _WIDE_GAP * standing.bound

    def advance(self, standing: Standing, work: float) -> Gain:
        cuts, loop = standing.loan, self._loop
        # The latest turn may have been done elsewhere.
        if loop is None or cuts is None or not np.array_equal(cuts.point, loop.centre):
            before, loop = self._finder.work, self._start(cuts)
        else:
            before = loop.work
        self._loop = loop
        floor = standing.floor + standing.slack
        while loop.work < before + work and loop.dual.bound >= floor + 1 and not self._task.run.stop.reached:
            loop.solves_lp = not loop.is_wide and loop.work > _WORK_BEFORE_LP
            loop.step(overlaps=loop.is_wide and self._task.run.threads > 1)
            value = dot(loop.centre, loop.graph.weights)
            if loop.is_wide and value - floor < _EXPLAINED * (loop.dual.bound - floor):
                loop.refine()
        loop.settle()
        taken, dropped = loop.dual.decided(floor)
        return Gain(
            loop.work - before,
            loop.incumbent.vertices,
            math.floor(loop.dual.bound),
            taken,
            dropped,
            relaxation=loop.relaxation,
            cutting=Cutting(loop.dual.bound, loop.centre, loop.has_converged),
        )

    def _start(self, cuts: Relaxation | None) -> CentreLoop:
        task = self._task
        incumbent = Incumbent(task.graph, task.adjacency, task.seed, task.run.stop)
        loop = CentreLoop(task.graph, self._finder, incumbent, task.run, solves_lp=False)
        if cuts is None:
            loop.start()
        else:
            loop.start_from(cuts)
        return loop
