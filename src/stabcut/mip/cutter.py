"""Decides which cuts another solver gets, and when it is better off with none."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Protocol

from stabcut._arrays import Floats
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.cuts.rows import Rows
from stabcut.mip.conflicts import Conflicts, find_conflicts
from stabcut.mip.graph_model import VERDICT, GraphAnswer, GraphModel, is_graph
from stabcut.mip.linear import GapLimit, LinearModel
from stabcut.mip.points import ModelSeparator
from stabcut.mip.trial import Trial
from stabcut.mip.waiting import Stopped, in_thread

# Most calls at the root go to rounds that move its bound by next to nothing, so we answer only this many.
ROOT_CALLS = 3
# Of the time that a solver has left, a call of ours takes at most this share.
SHARE_OF_TIME_LIMIT = 0.25
# On a graph problem our solver is mostly the better one, so it goes first, with this share. With no limit it
# takes these seconds, since the user may mean to stop the solver from a callback, which has to wait for us.
_GRAPH_SHARE, _GRAPH_SECONDS = 0.8, 60.0
# All that it has found would be lost with it, so it has this many seconds to return after a stop.
_GRAPH_GRACE = 0.4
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

    def is_whole(self, linear: LinearModel) -> bool:
        """Whether the model that was read has no other part."""

    def fixings(self) -> Floats | None:
        """The values of the variables that it has fixed, and NaN. None if the objective has grown since."""

    def point(self) -> Floats:
        """Its LP solution."""

    def gap_limit(self) -> GapLimit:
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
        self._reading: tuple[LinearModel, Conflicts] | None = None
        self._is_graph: bool | None = None
        self._misses = 0

    def as_graph(self, host: Host, run: Run) -> LinearModel | None:
        """The model, if it is only a graph problem."""
        with self._turn(run):
            if self._is_graph is None:
                model, conflicts = self._read(host, run)
                self._is_graph = host.is_whole(model) and is_graph(model, conflicts)
        return self._reading[0] if self._reading and self._is_graph else None

    def solve_graph(self, host: Host, run: Run) -> GraphAnswer | None:
        """Our own solver's answer to the model of `as_graph`. It needs no LP of the host's."""
        answer = None
        with self._turn(run):
            reading, limit = self._read(host, run), host.gap_limit()
            if (fixed := host.fixings()) is not None:
                answer = in_thread(
                    lambda: GraphModel(*reading, fixed).solve(run, self._seed, limit),
                    run.stop,
                    host.is_stopping,
                    grace=_GRAPH_GRACE,
                )
                self._report.verdict, self.is_off = VERDICT, run.stop.interrupted
        return answer

    def separate(self, host: Host, run: Run) -> Rows:
        """Cuts over the model's columns. Do not call it once it `is_off`."""
        cuts = Rows.join()
        with self._turn(run):
            cuts = self._later(self._separator, host, run) if self._separator else self._first(host, run)
        self._report.cuts += cuts.size
        return cuts

    @contextmanager
    def _turn(self, run: Run) -> Iterator[None]:
        """Counts our seconds, and switches off at a stop or an error."""
        start = time.perf_counter()
        try:
            yield
        except (Stopped, KeyboardInterrupt) as error:
            if isinstance(error, KeyboardInterrupt):
                run.stop.interrupt()
            self._switch_off(self._report.verdict if self._report.cuts else _why_stopped(run.stop))
        except BaseException as error:
            self._report.error = error
            self._switch_off(f"the separator failed: {error!r}")
            raise
        self._report.seconds += time.perf_counter() - start

    def _read(self, host: Host, run: Run) -> tuple[LinearModel, Conflicts]:
        if self._reading is None:
            model = host.read(run.stop)
            self._reading = model, in_thread(lambda: find_conflicts(model), run.stop, host.is_stopping)
            self._report.conflicts = self._reading[1].cliques.size
        return self._reading

    def _first(self, host: Host, run: Run) -> Rows:
        report, (model, conflicts) = self._report, self._read(host, run)
        if not conflicts.cliques.size:
            return self._switch_off("the model has no conflicts")
        separator = self._separator = ModelSeparator(conflicts, len(model.costs), self._seed)
        x = host.point()
        if not separator.is_fractional(x).any():
            return self._switch_off("none of the variables in conflict is fractional")
        trial = Trial(model, separator, x, host.gap_limit())
        if trial.excuse:
            return self._switch_off(trial.excuse)
        from stabcut.mip.root import RootSearch

        search, has_ended = RootSearch(run, self._seed), False
        with suppress(Stopped):
            in_thread(lambda: search.search(model, conflicts, separator, trial), run.stop, host.is_stopping)
            has_ended = True
        root = search.best
        # After an interrupt, cuts would only make the solver wait for one more LP.
        if run.stop.interrupted or (root.doubt and not root.enough):
            return self._switch_off(_why_stopped(run.stop) if run.stop.reached else root.doubt)
        self.guess = root.guess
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
        self.is_off = True
        if self._report.verdict != VERDICT or self._report.error:
            self._report.verdict = verdict
        return Rows.join()


def graph_seconds(left: float) -> float:
    """How long our own solver may work on a graph problem, when the host has so many seconds left."""
    return _GRAPH_SHARE * left if math.isfinite(left) else _GRAPH_SECONDS


def _why_stopped(stop: kernels.Stop) -> str:
    if stop.interrupted:
        return "the solve was stopped while they were sought"
    return "our share of the time limit ran out before they were seen to pay"
