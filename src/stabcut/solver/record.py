"""What an engine has lately gained on one part, and so how much it deserves the next turn."""

import bisect
import math
from typing import NamedTuple

# An engine that suits a part is credited with this gain, so that it gets work before it has gained.
_HOPE = 0.02
# A turn that finds a better set counts as this gain more, up to this sum, however small the step is beside
# the gap. The set is what the user takes home.
_SUCCESS, _MOST_SUCCESS = 0.2, 0.6
# A step of a search that can end in time counts this many times as much as closing the same share of the gap:
# bounds stall, while a search ends.
_PROOF_BONUS = 16
# No gain counts for more than this, or one great success would starve the other engines for long.
_MOST_GAIN = 3
# A first turn is enough for most small graphs. A later one is this share of the engine's work so far, up to a
# length at which progress still shows.
_FIRST_TURN, _TURN_SHARE, _LONGEST_TURN = 2_000_000, 0.25, 200_000_000
# A turn takes at least this work for each vertex and edge, or handing over the set would take most of it.
_WORK_PER_ENTRY = 50


class _Totals(NamedTuple):
    work: float = 0.0
    closed: float = 0.0
    progress: float = 0.0
    successes: int = 0


class Record:
    """Gains are logarithms of shares of what was left, so that they add up, and early and late ones compare.

    A search that would need more work than `reach` cannot end in time.
    """

    def __init__(self, entries: int, reach: float) -> None:
        self._least, self._reach = max(_FIRST_TURN, _WORK_PER_ENTRY * entries), reach
        self._totals = [_Totals()]
        self._recent = 0.0

    @property
    def turn(self) -> float:
        """The work of its next turn."""
        return max(self._least, min(_TURN_SHARE * self._totals[-1].work, _LONGEST_TURN))

    def add(self, work: float, closed: float, progress: float, has_better_set: bool) -> None:
        """Count a turn that `closed` this share of the gap, and did this share of the rest of a search."""
        last = self._totals[-1]
        now = _Totals(
            last.work + max(work, self.turn / 4),
            last.closed + _logarithm(closed),
            last.progress + _logarithm(progress),
            last.successes + has_better_set,
        )
        then = self._totals[bisect.bisect(self._totals, now.work / 2, key=lambda totals: totals.work) - 1]
        self._totals.append(now)
        self._recent = (
            now.closed - then.closed + min(_SUCCESS * (now.successes - then.successes), _MOST_SUCCESS)
        )
        if (now.progress - then.progress) * self._reach >= now.work - then.work:
            self._recent += _PROOF_BONUS * (now.progress - then.progress)

    def merit(self, promise: float) -> float:
        """The gain in the later half of its work, for all its work. The best merit gets the turn, so engines
        end up with work in proportion to their gains."""
        return (min(self._recent, _MOST_GAIN) + _HOPE * promise) / (self._totals[-1].work + self._least / 4)


def _logarithm(share: float) -> float:
    return -math.log1p(-min(max(share, 0), 0.99))
