"""The cutting-plane loop of `bound`, whose safe dual bound also decides vertices."""

import math

from stabcut.cuts.finder import CutFinder
from stabcut.heuristics.incumbent import Incumbent
from stabcut.relaxation.centre_loop import CentreLoop
from stabcut.solver.engines.protocol import Gain, Standing, Task

# Beyond this many vertices and edges, one round of cuts takes many seconds and gigabytes.
_LARGEST = 3_000_000
# A gap of this share of the bound is closed by a search or not at all. If none ends within the time limit,
# the cuts' bound is the result, so they have this promise, though their gains come only now and then.
_WIDE_GAP, _LAST_HOPE = 0.25, 15
# The centre of a dense graph lags far behind its LP, which is solved once this work has shown that it is
# needed. In a wide graph the simplex method is much slower than the centre.
_WORK_BEFORE_LP = 100_000_000
# The centre moves on with no new cuts while its own value explains less than this share of the gap.
_EXPLAINED = 0.5


class CuttingPlanes:
    name = "cutting planes"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._loop: CentreLoop | None = None

    def promise(self, standing: Standing) -> float:
        if self._task.graph.vertex_count + self._task.graph.edge_count > _LARGEST:
            return 0
        if self._loop is None:
            return 1
        if self._loop.has_converged:
            return 0.1
        is_last_hope = standing.gap > _WIDE_GAP * standing.bound and math.isfinite(
            self._task.run.stop.remaining
        )
        return _LAST_HOPE if is_last_hope else 1

    def advance(self, standing: Standing, work: float) -> Gain:
        before = 0 if self._loop is None else self._loop.work
        loop = self._loop = self._loop or self._start()
        floor = standing.floor + standing.slack
        while loop.work < before + work and loop.dual.bound >= floor + 1 and not self._task.run.stop.reached:
            loop.solves_lp = not loop.is_wide and loop.work > _WORK_BEFORE_LP
            loop.step(overlaps=loop.is_wide and self._task.run.threads > 1)
            value = float((loop.centre * loop.graph.weights).sum())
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
            dual=loop.dual,
        )

    def _start(self) -> CentreLoop:
        task = self._task
        incumbent = Incumbent(task.graph, task.adjacency, task.seed, task.run.stop)
        loop = CentreLoop(
            task.graph, CutFinder(task.graph, seed=task.seed), incumbent, task.run, solves_lp=False
        )
        if task.subproblem.relaxation is None:
            loop.start()
        else:
            loop.start_from(task.subproblem.relaxation)
        return loop
