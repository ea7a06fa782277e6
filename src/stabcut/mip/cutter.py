"""Decides which cuts another solver gets, and when it is better off with none."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from stabcut._arrays import Floats, Mask
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.conflicts import Conflicts, find_conflicts
from stabcut.mip.analysis.graph_model import VERDICT, GraphAnswer, GraphModel, is_graph
from stabcut.mip.analysis.linear import GapLimit, LinearModel, SafeBound
from stabcut.mip.analysis.probing import with_hidden_conflicts
from stabcut.mip.analysis.switched import is_any_violated, switched_bounds
from stabcut.mip.root.points import NOISE, NONE_FRACTIONAL, ModelSeparator
from stabcut.mip.root.trial import SECOND_LOOK_SHARE, Trial
from stabcut.runtime.run import Run
from stabcut.runtime.waiting import Stopped, in_thread

if TYPE_CHECKING:
    from stabcut.mip.root.search import RootCuts, RootSearch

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
# Cuts at every node make it three times slower. That pays in a packing model whose gap is still this share of
# the objective, since there they shrink the tree tenfold. Elsewhere they are sought at every tenth depth.
_WIDE_GAP, _DEPTHS = 0.05, 10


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


class _Look(NamedTuple):
    pivots: float
    model: LinearModel
    separator: ModelSeparator


class Cutter:
    """Serves one solve. A solver that gets no cuts keeps to its own path.

    Once there are cuts, `is_packing` says whether the model is little more than its conflicts, `guess`
    may hold a solution to try, and no solution that the host still allows is below the `bound`.
    A `cover` can take the place of the rows of two literals.
    """

    def __init__(self, report: Attachment, seed: int) -> None:
        report._reset()
        self.is_off = self.is_packing = False
        self.guess: Floats | None = None
        self.bound, self.cover = SafeBound(), Rows.join()
        self._report, self._seed = report, seed
        self._separator: ModelSeparator | None = None
        self._reading: tuple[LinearModel, Conflicts] | None = None
        self._is_graph: bool | None = None
        self._second_look: _Look | None = None
        self._misses, self._root_bound, self._is_wide = 0, math.inf, False

    def is_due(self, depth: int, pivots: int) -> bool:
        """Whether to `separate` at a node of this depth, when the host has made so many pivots."""
        if self._second_look is not None:
            return pivots >= self._second_look.pivots
        return not self.is_off and (self._is_wide or depth % _DEPTHS == 0)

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

    def is_pressed(self, host: Host, run: Run) -> bool:
        """Whether it takes no LP to see that the model is little more than conflicts that hold it back."""
        with self._turn(run):
            model, conflicts = self._read(host, run)
            has_conflict = conflicts.has_conflict(len(model.costs))
            return _is_packing(model, conflicts, has_conflict) and bool(
                (model.gains[has_conflict] > 0).mean() > 0.5
            )
        return False

    def separate(self, host: Host, run: Run, has_lp: bool = True) -> Rows:
        """Cuts over the model's columns. Call it only if it `is_due`.

        The first call needs no LP of the host's if the model `is_pressed`.
        """
        cuts = Rows.join()
        with self._turn(run):
            if (look := self._second_look) is not None:
                self._second_look = None
                cuts = self._look_again(look, host, run)
            elif self._separator is not None:
                cuts = self._later(self._separator, host, run)
            else:
                cuts = self._first(host, run, has_lp)
                cuts = self._with_switched_bounds(cuts, host, run) if has_lp else cuts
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
        finally:
            self._report.seconds += time.perf_counter() - start

    def decided(self, incumbent: float) -> list[tuple[int, int]]:
        """Columns, and the values that the `bound` gives them in every solution better than this one."""
        if self._reading is None or not math.isfinite(incumbent):
            return []
        model = self._reading[0]
        most = math.ceil(incumbent - model.offset) - 1 + model.offset if model.objective_step else incumbent
        return self.bound.decided(most + NOISE * abs(most))

    def _read(self, host: Host, run: Run) -> tuple[LinearModel, Conflicts]:
        if self._reading is None:
            model = host.read(run.stop)
            self._reading = model, in_thread(lambda: find_conflicts(model), run.stop, host.is_stopping)
            self._report.conflicts = self._reading[1].cliques.size
        return self._reading

    def _first(self, host: Host, run: Run, has_lp: bool) -> Rows:
        report, (model, shown) = self._report, self._read(host, run)
        conflicts = in_thread(
            lambda: with_hidden_conflicts(model, shown, model.gains > 0), run.stop, host.is_stopping
        )
        report.conflicts = conflicts.cliques.size
        if not conflicts.cliques.size:
            return self._switch_off("the model has no conflicts")
        separator = self._separator = ModelSeparator(conflicts, len(model.costs), self._seed)
        x = host.point() if has_lp else np.full(len(model.costs), 0.5)
        if not separator.is_fractional(x).any():
            return self._switch_off(NONE_FRACTIONAL)
        trial = Trial(model, conflicts, separator, x, host.gap_limit())
        self.is_packing = _is_packing(model, conflicts, separator.has_conflict)
        cuts = (
            self._switch_off(trial.excuse)
            if trial.excuse
            else self._try(model, conflicts, separator, trial, host, run)
        )
        if self.is_packing and not (cuts.size or run.stop.reached) and math.isfinite(trial.second_look):
            self._second_look = _Look(trial.second_look, model, separator)
        return cuts

    def _with_switched_bounds(self, cuts: Rows, host: Host, run: Run) -> Rows:
        """These are few and need no search, so they have no trial."""
        switched = Rows.join() if run.stop.reached else switched_bounds(*self._read(host, run))
        if not (switched.size and is_any_violated(switched, host.point())):
            return cuts
        if not cuts.size:
            self._report.verdict = "they tighten bounds that a choice among conflicting variables switches"
        return Rows.join([cuts, switched])

    def _try(
        self,
        model: LinearModel,
        conflicts: Conflicts,
        separator: ModelSeparator,
        trial: Trial,
        host: Host,
        run: Run,
    ) -> Rows:
        # A solution that breaks what the host's presolve has fixed would be of no use to it.
        if (fixed := host.fixings()) is not None:
            model = model.fixed_at(fixed)
        root = self._searched(lambda search: search.search(model, conflicts, separator, trial), host, run)
        # After an interrupt, cuts would only make the solver wait for one more LP.
        if run.stop.interrupted or (root.doubt and not root.enough):
            return self._switch_off(_why_stopped(run.stop) if run.stop.reached else root.doubt)
        self.guess, self.cover = root.guess, root.cover
        self.bound = SafeBound() if fixed is None else root.bound
        if root.doubt == NONE_FRACTIONAL:
            return self._switch_off(NONE_FRACTIONAL)
        if root.doubt:
            return self._switch_off("the solver's gap limit is within reach without them")
        return self._taken(root, host)

    def _look_again(self, look: _Look, host: Host, run: Run) -> Rows:
        """For a packing model that is still far from solved, and that the first trial could not afford."""
        incumbent, pivots = host.gap_limit().incumbent, SECOND_LOOK_SHARE * look.pivots
        if not math.isfinite(incumbent):
            return Rows.join()
        root = self._searched(lambda search: search.look_again(*look[1:], pivots, incumbent), host, run)
        if root.doubt or run.stop.reached or not _is_wide(root.after, incumbent):
            self.is_off = True
            return Rows.join()
        self._is_wide = True
        return self._taken(root, host)

    def _searched(self, work: Callable[["RootSearch"], None], host: Host, run: Run) -> "RootCuts":
        from stabcut.mip.root.search import RootSearch

        search, self.is_off = RootSearch(run, self._seed), True
        with suppress(Stopped):
            in_thread(lambda: work(search), run.stop, host.is_stopping)
            self.is_off = False  # A thread that was left behind would still have the separator.
        return search.best

    def _taken(self, root: "RootCuts", host: Host) -> Rows:
        report, self._root_bound = self._report, root.after
        # The host's fixings hold only for solutions that are better than its own.
        ends = (host.sign() * min(end, host.gap_limit().incumbent) for end in (root.before, root.after))
        report.bound_before, report.bound_after = ends
        report.verdict = "they close much of the gap that the conflicts cause"
        return root.cuts

    def _later(self, separator: ModelSeparator, host: Host, run: Run) -> Rows:
        x = host.point()
        cuts = in_thread(lambda: separator.separate(x, run, _CUTS_PER_NODE), run.stop, host.is_stopping)
        self._misses = 0 if cuts.size else self._misses + 1
        self._is_wide = self.is_packing and _is_wide(self._root_bound, host.gap_limit().incumbent)
        has_enough = self._report.cuts > _CUTS_PER_VARIABLE * len(x) or self._misses >= _PATIENCE
        self.is_off = has_enough and not self._is_wide
        return cuts

    def _switch_off(self, verdict: str) -> Rows:
        self.is_off = True
        if self._report.verdict != VERDICT or self._report.error:
            self._report.verdict = verdict
        return Rows.join()


def _is_wide(bound: float, incumbent: float) -> bool:
    return incumbent - bound > _WIDE_GAP * abs(incumbent)


def _is_packing(model: LinearModel, conflicts: Conflicts, has_conflict: Mask) -> bool:
    is_other_row = ~(
        conflicts.is_packing_above | conflicts.is_packing_below | conflicts.is_link | model.is_idle
    )
    is_other_column = ~has_conflict.reshape(-1, 2).any(axis=1)
    return bool(has_conflict.any() and max(is_other_row.mean(), is_other_column.mean()) <= _OTHER_SHARE)


def graph_seconds(left: float) -> float:
    """How long our own solver may work on a graph problem, when the host has so many seconds left."""
    return _GRAPH_SHARE * left if math.isfinite(left) else _GRAPH_SECONDS


def _why_stopped(stop: kernels.Stop) -> str:
    if stop.interrupted:
        return "the solve was stopped while they were sought"
    return "our share of the time limit ran out before they were seen to pay"
