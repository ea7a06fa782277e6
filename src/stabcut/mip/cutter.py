"""Decides which cuts another solver gets, and when it is better off with none."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

import numpy as np

from stabcut._arrays import Floats
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.cuts.rows import Rows
from stabcut.mip.conflicts import find_conflicts
from stabcut.mip.linear import LinearModel
from stabcut.mip.points import ModelSeparator
from stabcut.mip.waiting import Stopped, in_thread

if TYPE_CHECKING:
    from stabcut.mip.root import GapLimit

# Most calls at the root go to rounds that move its bound by next to nothing, so we answer only this many.
ROOT_CALLS = 3
# Of the time that a solver has left, a call of ours takes at most this share.
SHARE_OF_TIME_LIMIT = 0.25
# With fewer fractional literals than this, or this share, conflicts are not what makes a model hard.
_LEAST_FRACTIONAL, _FRACTIONAL_SHARE = 30, 0.1
# A model is a packing model if at most this share of its variables and rows is anything else.
_OTHER_SHARE = 0.1
# Each cut slows all nodes below it, so a later call gives only a few.
_CUTS_PER_NODE = 30
# After this many cuts for each variable, a large tree is better served by fast nodes.
_CUTS_PER_VARIABLE = 3
# When this many calls in a row find no cut, later ones seldom do.
_PATIENCE = 6


@dataclass
class Attachment:
    """What stabcut has done in the model's latest solve.

    `conflicts` counts cliques of literals, and `cuts` the cuts passed on. `bound_before` and `bound_after`
    are the LP bounds without and with the first batch of cuts, if there was one. `verdict` says in words why
    there are cuts or none, and `error` holds what went wrong if the separator failed.
    """

    conflicts: int = 0
    cuts: int = 0
    bound_before: float | None = None
    bound_after: float | None = None
    seconds: float = 0.0
    verdict: str = "the solver did not ask for cuts"
    error: BaseException | None = field(default=None, repr=False)

    def _reset(self, **fields: str) -> None:
        vars(self).update(vars(Attachment()) | fields)


class Host(Protocol):
    """A solver that asks for cuts. It is only ever called from its own thread."""

    def sign(self) -> int:
        """What turns its objective into one to minimise, and back."""

    def read(self, stop: kernels.Stop) -> LinearModel:
        """Its model. It may raise `Stopped`."""

    def point(self) -> Floats:
        """Its LP solution."""

    def gap_limit(self) -> "GapLimit":
        """The gap at which it stops."""

    def is_stopping(self) -> bool:
        """Whether it has been told to stop."""


class Cutter:
    """Serves one solve. The first point decides, and a solver that gets no cuts keeps to its own path.

    Once there are cuts, `is_packing` says whether the model is little more than its conflicts.
    """

    def __init__(self, report: Attachment, seed: int) -> None:
        report._reset()
        self.is_off = self.is_packing = False
        self.guess: Floats | None = None
        self._report, self._seed = report, seed
        self._separator: ModelSeparator | None = None
        self._misses = 0

    def separate(self, host: Host, run: Run) -> Rows:
        """Cuts over the model's columns. Do not call it once it `is_off`."""
        start, cuts = time.perf_counter(), Rows.join()
        try:
            cuts = self._later(self._separator, host, run) if self._separator else self._first(host, run)
        except (Stopped, KeyboardInterrupt) as error:
            if isinstance(error, KeyboardInterrupt):
                run.stop.interrupt()
            self._switch_off(self._report.verdict if self._report.cuts else _why_stopped(run.stop))
        except BaseException as error:
            self._report.error = error
            self._switch_off(f"the separator failed: {error!r}")
            raise
        self._report.cuts += cuts.size
        self._report.seconds += time.perf_counter() - start
        return cuts

    def _first(self, host: Host, run: Run) -> Rows:
        report, model = self._report, host.read(run.stop)
        conflicts = in_thread(lambda: find_conflicts(model), run.stop, host.is_stopping)
        report.conflicts = conflicts.cliques.size
        if not conflicts.cliques.size:
            return self._switch_off("the model has no conflicts")
        separator = self._separator = ModelSeparator(conflicts, len(model.costs), self._seed)
        # A solver's own clique cuts do well on long rows, and pricing needs the whole conflict graph.
        if not separator.is_small:
            return self._switch_off("the conflicts are too dense for cuts to pay")
        least = max(_LEAST_FRACTIONAL, _FRACTIONAL_SHARE * np.count_nonzero(separator.has_conflict))
        if separator.is_fractional(host.point()).sum() < least:
            return self._switch_off("few of the variables in conflict are fractional")
        from stabcut.mip.root import RootSearch

        search, limit, has_ended = RootSearch(run, self._seed), host.gap_limit(), False
        with suppress(Stopped):
            in_thread(lambda: search.search(model, conflicts, separator, limit), run.stop, host.is_stopping)
            has_ended = True
        root = search.best
        # After an interrupt, cuts would only make the solver wait for one more LP.
        if run.stop.interrupted or (root.doubt and not root.enough):
            return self._switch_off(_why_stopped(run.stop) if run.stop.reached else root.doubt)
        self.guess = root.guess if model.is_binary.all() else None
        if root.doubt:
            return self._switch_off("the solver's gap limit is within reach without them")
        if root.before is not None and root.after is not None:
            report.bound_before, report.bound_after = host.sign() * root.before, host.sign() * root.after
        report.verdict = "they close much of the gap that the conflicts cause"
        is_other_row = ~(conflicts.is_packing_above | conflicts.is_packing_below)
        is_other_column = ~separator.has_conflict.reshape(-1, 2).any(axis=1)
        self.is_packing = bool(max(is_other_row.mean(), is_other_column.mean()) <= _OTHER_SHARE)
        self.is_off = not has_ended  # The thread that was left behind still has the separator.
        return root.cuts

    def _later(self, separator: ModelSeparator, host: Host, run: Run) -> Rows:
        x = host.point()
        cuts = in_thread(lambda: separator.separate(x, run, _CUTS_PER_NODE), run.stop, host.is_stopping)
        self._misses = 0 if cuts.size else self._misses + 1
        self.is_off = self._report.cuts > _CUTS_PER_VARIABLE * len(x) or self._misses >= _PATIENCE
        return cuts

    def _switch_off(self, verdict: str) -> Rows:
        self.is_off, self._report.verdict = True, verdict
        return Rows.join()


def _why_stopped(stop: kernels.Stop) -> str:
    if stop.interrupted:
        return "the solve was stopped while they were sought"
    return "our share of the time limit ran out before they were seen to pay"
