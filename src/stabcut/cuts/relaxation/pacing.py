"""When the loop of `auto` solves its LP, and when it has stalled."""

import bisect
from collections.abc import Callable
from typing import NamedTuple

from stabcut.cuts.relaxation.lp import LpSolution

# The LP is solved when the work since the last solve is this many times what the next should take.
_WORK_PER_LP = 4.0
# It is solved beside the next rounds, and waited for when they have done this many times its work.
_LP_LAG = 1.2
# A loop has stalled when, since this share of its work was done, it closed less than this share of the gap.
# A patient loop waits longer, since on dense graphs the bound falls in steps that lie ever further apart.
_STALL, _PATIENT_STALL = (1 / 3, 0.01), (1 / 10, 0.001)
# Fewer rounds than this say nothing about progress: degenerate LPs can hold a bound for a while.
_STALL_ROUNDS = 25
# Nor does less work than this for each pair of vertices, up to a few seconds' worth.
_STALL_WORK_PER_PAIR, _STALL_WORK = 50_000, 3_000_000_000


class _PendingLp(NamedTuple):
    wait: Callable[[], LpSolution]
    estimate: int
    due: float


class LpSchedule:
    """An LP is solved beside the rounds, once the loop has done the work `first_due`. Its result counts from
    a certain work on, never sooner, so that the number of threads changes nothing."""

    def __init__(self, first_due: float) -> None:
        self.last_round = -1
        self._first_due, self._work_at_last = first_due, 0
        self._surprise = 1.0  # How many times its estimate the last LP took.
        self._pending: _PendingLp | None = None

    def affordable(self, work: int) -> float:
        return (work - self._work_at_last) / _WORK_PER_LP

    def is_awaited(self, work: int) -> bool:
        return self._pending is not None and work >= self._pending.due

    def may_start(self, work: int, estimate: Callable[[], int], affordable: float) -> bool:
        return self._pending is None and work >= self._first_due and estimate() * self._surprise <= affordable

    def start(self, estimate: int, wait: Callable[[], LpSolution], work: int, rounds: int) -> None:
        self._pending = _PendingLp(wait, estimate, work + _LP_LAG * estimate * self._surprise)
        self._work_at_last, self.last_round = work, rounds

    def settle(self, accept: Callable[[LpSolution], LpSolution], has_cuts: bool) -> None:
        """Wait for the LP, if one is being solved."""
        if self._pending is not None:
            pending, self._pending = self._pending, None
            work = accept(pending.wait()).work
            self._work_at_last += work
            self._surprise = work / pending.estimate if has_cuts else 1.0


class BoundHistory:
    """The work and the bound after each round."""

    def __init__(self, vertex_count: int, is_patient: bool) -> None:
        self._least_work = min(_STALL_WORK_PER_PAIR * vertex_count**2, _STALL_WORK)
        self._stall = _PATIENT_STALL if is_patient else _STALL
        self._works, self._bounds = list[int](), list[float]()

    def add(self, work: int, bound: float) -> None:
        self._works.append(work)
        self._bounds.append(bound)

    def bound_at(self, work: float, rounds_back: int) -> float:
        """The bound after this work, or so many rounds ago if that is earlier."""
        return self._bounds[min(bisect.bisect(self._works, work), len(self._bounds) - rounds_back)]

    def has_stalled(self, progress: Callable[[float, int], float]) -> bool:
        if len(self._bounds) < _STALL_ROUNDS or self._works[-1] < self._least_work:
            return False
        since, share = self._stall
        return progress(since, _STALL_ROUNDS) <= share
