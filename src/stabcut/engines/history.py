"""What an engine, or a way of working within one, has lately gained, and so how much it deserves the next
step."""

import bisect
import math
from typing import NamedTuple

from stabcut.graph import Graph

# An engine that suits a component is credited with this gain, so that it gets work before it has gained.
_HOPE = 0.02
# A step that finds a better set counts as this gain more, up to this sum, however small the step is beside
# the gap. The set is what the user takes home.
_SUCCESS, _MOST_SUCCESS = 0.2, 0.6
# A step of a search that can end in time counts this many times as much as closing the same share of the gap:
# bounds stall, while a search ends.
_PROOF_BONUS = 16
# A search that has once closed much of a gap keeps this gain, since bounds of whole weights fall in steps.
_PAST = 0.2
# A first bound has no earlier one to compare with. It counts as this gain, so that there soon is a second.
_FIRST_BOUND = 0.1
# No gain counts for more than this, or one great success would starve the other engines for long.
_MOST_GAIN = 3
# Totals nearer to each other than this share of the work are not both kept, so a long run has few.
_FINEST_STEP = 0.02
# With this progress, next to nothing is left. More would overflow.
_ALL_BUT_DONE = 100


class Steps(NamedTuple):
    """The `first` step is enough for most small graphs. A later one is a `share` of the engine's work so far,
    up to the `longest` at which progress still shows. Each takes at least `per_entry` for each vertex and
    edge, or handing over the set would take most of it."""

    first: int = 2_000_000
    share: float = 0.25
    longest: int = 200_000_000
    per_entry: int = 50

    def least(self, graph: Graph) -> int:
        return max(self.first, self.per_entry * (graph.vertex_count + graph.edge_count))

    def next(self, graph: Graph, work_so_far: float) -> float:
        return max(self.least(graph), min(self.share * work_so_far, self.longest))


class Totals(NamedTuple):
    work: float = 0.0
    closed: float = 0.0
    progress: float = 0.0
    successes: int = 0


class History:
    """Gains are logarithms of shares of what was left, so that they add up, and early and late ones compare.

    `totals` go back to half of its work. `pending` is the work of its steps that are running.
    """

    def __init__(self, least_work: int, is_search: bool = False) -> None:
        self._past, self._least = _PAST * is_search, least_work
        self.totals, self.pending = [Totals()], 0.0
        self._bound: int | None = None

    def add(self, work: float, closed: float, progress: float, has_better_set: bool) -> None:
        """Count a step that `closed` this share of the gap, and did this share of the rest of a search."""
        last = self.totals[-1]
        now = Totals(
            last.work + max(work, self._least / 4),
            last.closed + _logarithm(closed),
            last.progress + _logarithm(progress),
            last.successes + has_better_set,
        )
        del self.totals[
            : max(bisect.bisect(self.totals, now.work / 2, key=lambda totals: totals.work) - 1, 0)
        ]
        if len(self.totals) > 1 and now.work - self.totals[-2].work < _FINEST_STEP * now.work:
            self.totals.pop()
        self.totals.append(now)

    @property
    def recent_progress(self) -> float:
        return self.totals[-1].progress - self.totals[0].progress

    def closed_by(self, bound: int | None, weight: int) -> float:
        """The share of its own gap that this bound closes. It counts also behind a better bound."""
        if bound is None:
            return 0
        before, self._bound = self._bound, bound
        return _FIRST_BOUND if before is None else (before - bound) / max(before - weight, 1)

    def can_end(self, reach: float) -> bool:
        """Whether a search that goes on as it lately has needs no more work than this."""
        # The recent work has done this multiple of what is left.
        done = math.expm1(min(self.recent_progress, _ALL_BUT_DONE))
        return done > 0 and done * reach >= self.totals[-1].work - self.totals[0].work

    def merit(self, promise: float, reach: float = math.inf, pending: float = 0) -> float:
        """The gain in the later half of its work, for all its work. The best merit gets the step, so engines
        end up with work in proportion to their gains.

        A search that would need more work than `reach` cannot end in time.
        """
        then, now = self.totals[0], self.totals[-1]
        recent = now.closed - then.closed + min(_SUCCESS * (now.successes - then.successes), _MOST_SUCCESS)
        recent = max(recent, self._past * min(now.closed, 1))
        if self.can_end(reach):
            recent += _PROOF_BONUS * self.recent_progress
        return (min(recent, _MOST_GAIN) + _HOPE * promise) / (now.work + pending + self._least / 4)


def _logarithm(share: float) -> float:
    return -math.log1p(-min(max(share, 0), 0.99))
