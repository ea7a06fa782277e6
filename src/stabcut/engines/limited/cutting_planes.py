"""Cutting planes under limits, which give the other engines their prices, their point and their cuts."""

import math

import numpy as np

from stabcut._arrays import Floats
from stabcut.cuts.relaxation.limited_loop import LimitedLoop
from stabcut.engines.bounds.cutting_planes import CuttingPlanes
from stabcut.engines.findings import Cutting, Prices
from stabcut.engines.protocol import State, StepResult, Task

# A value of the centre that is further than this from 0 and 1 is fractional.
_FRACTIONAL = 0.01
# A limit that binds makes about so many vertices fractional, which no cut of the graph can mend.
_FRACTIONAL_PER_LIMIT = 40
# Until no more than those are left, the proof of a narrow gap waits for the cuts.
_AWAITED_PROMISE = 30


class LimitedCuttingPlanes(CuttingPlanes):
    _loop: LimitedLoop | None

    @staticmethod
    def promise(task: Task, state: State) -> float:
        assert task.limits is not None
        promise = 0 if task.limits.is_clique else CuttingPlanes.promise(task, state)
        return _AWAITED_PROMISE if promise and is_narrow(state) and not is_ripe(state) else promise

    def advance(self, state: State, work: float) -> StepResult:
        task, cuts, loop, before = self._task, state.job, self._loop, self._finder.work
        assert task.limits is not None
        # The latest step may have been done elsewhere.
        if loop is None or cuts is None or not np.array_equal(cuts.point, loop.centre):
            prices = known.values if (known := state.found(Prices)) else np.zeros(task.limits.rows.size)
            loop = self._loop = LimitedLoop(task.graph, task.limits.rows, prices, self._finder, task.run)
            loop.start(cuts)
        else:
            before = loop.work
        offset = task.limits.offset
        loop.best_value = cutoff = state.cutoff + state.slack - offset
        while loop.work < before + work and loop.dual.bound >= cutoff + 1 and not task.run.stop.reached:
            loop.step()
            loop.refine()
        relaxation, bound = loop.relaxation, max(math.floor(loop.dual.bound) + offset, 0)
        cutting = Cutting(loop.dual.bound + offset, loop.centre, loop.has_converged)
        findings = [relaxation, cutting, Prices(loop.prices)]
        return StepResult(loop.work - before, None, bound, loop.dual, findings=findings, rest=relaxation)


def is_ripe(state: State) -> bool:
    """Whether cuts have done what they can."""
    cutting, prices = state.found(Cutting), state.found(Prices)
    if cutting is None or prices is None:
        return False
    binding = np.count_nonzero(prices.values)
    return cutting.has_converged or _fractional(cutting.point) <= _FRACTIONAL_PER_LIMIT * math.sqrt(binding)


def is_narrow(state: State) -> bool:
    """Whether the LP is a good guide: its point is mostly whole."""
    cutting = state.found(Cutting)
    return cutting is not None and bool((cutting.point**2).sum() >= 0.5 * cutting.point.sum())


def _fractional(point: Floats) -> int:
    return int(np.count_nonzero(np.minimum(point, 1 - point) > _FRACTIONAL))
