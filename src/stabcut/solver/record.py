"""What an engine has lately gained on one part, and so how much it deserves the next turn."""

import bisect
import math
import os

E=lambda k,d: float(os.environ.get(k,d))
# An engine that suits a part is credited with this share of the gap, so that it gets work before it has gained.
_HOPE = E('HOPE',0.03)
# A first turn is enough for most small graphs. A later one is this share of the engine's work so far, up to a
# length at which progress still shows.
_FIRST_TURN, _TURN_SHARE, _LONGEST_TURN = 2_000_000, 0.25, 200_000_000
# A turn takes at least this work for each vertex and edge, or handing over the set would take most of it.
_WORK_PER_ENTRY = 50


class Record:
    """Gains are shares of the gap, so that early ones and late ones compare."""

    def __init__(self, entries: int) -> None:
        self._least = max(_FIRST_TURN, _WORK_PER_ENTRY * entries)
        self._works, self._gains = [0.0], [0.0]

    @property
    def turn(self) -> float:
        return max(self._least, min(_TURN_SHARE * self._works[-1], _LONGEST_TURN))

    def add(self, work: float, gain: float) -> None:
        self._works.append(self._works[-1] + max(work, self.turn / 4))
        self._gains.append(self._gains[-1] + gain)

    def merit(self, promise: float) -> float:
        """The gain in the later half of its work, for all its work. The best merit gets the turn, so engines
        end up with work in proportion to their gains."""
        work = self._works[-1]
        half = bisect.bisect(self._works, work / 2) - 1
        recent = self._gains[-1] - self._gains[half]
        return (-math.expm1(-recent) * min(1, 10 * promise) + _HOPE * promise) / (work + self._least / 4)
