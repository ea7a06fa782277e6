"""The largest threshold at which there is still an answer, by bisection.

Near that threshold a trial may take very long. So each gets limited work, which grows once the thresholds
that it leaves undecided are all that lies between the best answer and the bound.
"""

import math
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from stabcut._native import kernels

A = TypeVar("A")

_FIRST_WORK, _WORK_GROWTH = 100_000_000, 3
# A decided range next to the undecided one is split for as long as it is this share of the whole gap.
_WORTH_SPLITTING = 0.1


class Bracket(NamedTuple, Generic[A]):
    """The `best` answer reaches `value`, and none more than `bound`. With no answer, the value is -inf."""

    best: A | None
    value: float
    bound: float


def widest(
    known: Bracket[A],
    least: float,
    trial: Callable[[Bracket[A], float, float], Bracket[A]],
    stop: kernels.Stop,
    is_enough: Callable[[Bracket[A]], bool],
) -> Bracket[A]:
    """No answer is below `least`. A `trial` gets what is known, a threshold and its work. It returns a value
    that reaches the threshold, or a bound below it, or what it got."""
    work, undecided = float(_FIRST_WORK), list[float]()
    while known.value < known.bound and not (stop.reached or is_enough(known)):
        undecided = [each for each in undecided if known.value < each <= known.bound]
        threshold = _next_threshold(known, least, undecided)
        if threshold is None:
            work, undecided = work * _WORK_GROWTH, []
            continue
        before, known = known, trial(known, threshold, work)
        if (known.value, known.bound) == (before.value, before.bound):
            undecided.append(threshold)
    return known


def _next_threshold(known: Bracket[A], least: float, undecided: list[float]) -> float | None:
    """Better answers come before better bounds."""
    if known.best is None:
        return None if undecided else least
    if not undecided:
        return max(known.value / 2 + known.bound / 2, math.nextafter(known.value, math.inf))
    small = _WORTH_SPLITTING * (known.bound - known.value)
    for low, high in ((known.value, min(undecided)), (max(undecided), known.bound)):
        if high - low > small and low < (middle := low / 2 + high / 2) < high:
            return middle
    return None
