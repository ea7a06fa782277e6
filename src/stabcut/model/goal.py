"""When a solve has done what was asked: at a proof, at a target, or within a gap."""

import bisect
import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from stabcut._weights import FLOAT_ROUNDING, FLOAT_TOLERANCE
from stabcut.model.scale import Scale

# The search aims at this share of the gap that was asked for, so that rounding cannot take it past that.
_SAFE_SHARE = 1 - 1e-6
# Any component of the search may keep a gap, once it has its share of this one.
_ANY_GAP = 2.0**100


# Tells, from the best weight and the bound, the gap that is as good as none.
Allowance = Callable[[int, int], float]


class SearchGoal(NamedTuple):
    """The search ends at a proof, at a bound of `cutoff`, at a set that weighs `enough`, or within the
    `allowance`. All count in its whole weights. It gives up after this `work`.

    Under limits it also gives up at a `Stall` with this `patience`.
    """

    cutoff: int = 0
    enough: float = math.inf
    allowance: Allowance = lambda weight, bound: 0
    work: float = math.inf
    patience: float = math.inf


class Goal:
    """It judges a `value` and a `bound` in the user's weights, and tells the search the same in its own."""

    def __init__(
        self, is_least: bool, is_whole: bool, target: float | None, gap: float, is_enough: bool = True
    ) -> None:
        """The best value `is_least`, or else largest. Without `is_enough`, a set that reaches the target does
        not end the search."""
        self._is_least, self._is_enough = is_least, is_enough
        self.target, self._is_whole, self._gap = target, is_whole, min(gap, _ANY_GAP)
        self._sign = -1 if is_least else 1

    def to_the_optimum(self) -> "Goal":
        """The goal that nothing meets but the optimum, or a proof that the target is impossible."""
        return Goal(self._is_least, self._is_whole, self.target, 0.0, is_enough=False)

    def reaches(self, value: float) -> bool:
        if (target := self.target) is None:
            return False
        rounding = 0 if self._is_whole or math.isinf(target) else FLOAT_ROUNDING * abs(target)
        return self._sign * value >= self._sign * target - rounding

    def is_out_of_reach(self, bound: float) -> bool:
        return self.target is not None and not self.reaches(bound)

    def verdict(self, value: float | None, bound: float | None) -> bool | None:
        """Whether the target can be reached, if there is one and that is known.

        The value is None with no set, and the bound too if there can be none.
        """
        if self.target is None:
            return None
        if value is not None and self.reaches(value):
            return True
        return None if bound is not None and self.reaches(bound) else False

    def is_optimal(self, value: float, bound: float) -> bool:
        return abs(bound - value) <= (0 if self._is_whole else FLOAT_TOLERANCE * abs(value))

    def is_within_gap(self, value: float, bound: float) -> bool:
        """The gap is a share of the smaller of the two in size, as for a model."""
        return abs(Fraction(bound) - Fraction(value)) <= self._share * Fraction(min(abs(value), abs(bound)))

    @cached_property
    def _share(self) -> Fraction:
        """The gap as it was written, so that 13 is within 0.3 of 10."""
        return Fraction(str(self._gap))

    def status(self, value: float, bound: float) -> str | None:
        """The best that can be said of this result, or None if it falls short of the goal."""
        if self.is_optimal(value, bound):
            return "optimal"
        if (verdict := self.verdict(value, bound)) is False:
            return "target_impossible"
        if verdict and self._is_enough:
            return "target"
        return "gap_limit" if self.is_within_gap(value, bound) else None

    def for_search(self, scale: Scale, start_weight: int | None) -> SearchGoal:
        """A set is of no use if it misses the target, or if it beats the start by no more than is allowed."""
        cutoff, enough, allowance, total = 0, math.inf, self._allowance(scale), scale.total
        if self.target is not None:
            cutoff = max(_first(lambda weight: self.reaches(scale.bound(weight)), 0, total) - 1, 0)
        if self.target is not None and self._is_enough:
            enough = _first(
                lambda weight: self.reaches(scale.estimate(weight - scale.error)), scale.least, total
            )
        if (known := start_weight) is not None:
            cutoff = max(
                cutoff, _first(lambda bound: bound - known > allowance(known, bound), known, total) - 1
            )
        return SearchGoal(cutoff, enough, allowance)

    def _allowance(self, scale: Scale) -> Allowance:
        if not self._gap:
            return scale.allowance

        @lru_cache(1)
        def allowance(weight: int, bound: int) -> float:
            # Components share the gap out by their size, but one may keep more if the others have kept less.
            if weight >= scale.least and self.is_within_gap(
                scale.estimate(weight - scale.error), scale.bound(bound)
            ):
                return _ANY_GAP
            return scale.allowance(weight, bound, _SAFE_SHARE * self._gap)

        return allowance


def _first(holds: Callable[[int], bool], least: int, most: int) -> int:
    """The first of these numbers from which on a condition holds, or one more than the last."""
    return least + bisect.bisect_left(range(least, most + 1), True, key=holds)
