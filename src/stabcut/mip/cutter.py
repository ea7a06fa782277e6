"""Decides which cuts another solver gets, and when it is better off with none."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from stabcut._arrays import Floats, Mask
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.conflicts import Conflicts, find_conflicts
from stabcut.mip.analysis.graph_model import GraphAnswer, GraphModel, Listener
from stabcut.mip.analysis.linear import LinearModel, SafeBound
from stabcut.mip.analysis.probing import with_hidden_conflicts
from stabcut.mip.analysis.recognition import OwnModel, recognised
from stabcut.mip.analysis.switched import is_any_violated, switched_bounds
from stabcut.mip.attachment import Attachment, Host, Relay
from stabcut.mip.root.points import NOISE, NONE_FRACTIONAL, ModelSeparator
from stabcut.mip.root.trial import Trial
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


class Offer(NamedTuple):
    """What the root's search has for the host, besides cuts.

    `is_packing` says whether the model is little more than its conflicts, `guess` may hold a solution to try,
    and no solution that the host still allows is below the `bound`. A `cover` can take the place of the rows
    of two literals.
    """

    is_packing: bool = False
    guess: Floats | None = None
    bound: SafeBound = SafeBound()
    cover: Rows = Rows.join()


class _Reading(NamedTuple):
    model: LinearModel
    conflicts: Conflicts


class _AtRoot(NamedTuple):
    """No cuts have been sought yet."""


class _AtNodes(NamedTuple):
    """The root's cuts have paid. The last `misses` calls found none, and the gap `is_wide` or not."""

    separator: ModelSeparator
    root_bound: float
    is_wide: bool = False
    misses: int = 0


class _Waiting(NamedTuple):
    """The first trial could not afford this packing model. It gets a second look after so many `pivots`."""

    pivots: float
    separator: ModelSeparator


class _Off(NamedTuple):
    """The host is left to itself."""


class Cutter:
    """Serves one solve. A solver that gets no cuts keeps to its own path.

    It begins at the root, and goes on to the nodes, to waiting, or off. Waiting ends at the nodes or off.
    """

    def __init__(self, report: Attachment, seed: int) -> None:
        report._reset()
        self.offer, self._report, self._seed = Offer(), report, seed
        self._phase: _AtRoot | _AtNodes | _Waiting | _Off = _AtRoot()
        self._reading: _Reading | None = None
        self._own: OwnModel | None = None
        self._is_recognised = self._has_solved_graph = False

    @property
    def is_off(self) -> bool:
        return isinstance(self._phase, _Off | _Waiting)

    @property
    def is_plain_graph(self) -> bool:
        return isinstance(self._own, GraphModel)

    def is_due(self, depth: int, pivots: int) -> bool:
        """Whether to `separate` at a node of this depth, when the host has made so many pivots."""
        match self._phase:
            case _Waiting(due):
                return pivots >= due
            case _AtNodes(is_wide=True):
                return True
        return not self.is_off and depth % _DEPTHS == 0

    def as_graph(self, host: Host, run: Run) -> LinearModel | None:
        """The model, if our own solver takes it."""
        with self._visit(run):
            model, conflicts = self._read(host, run)
            if not self._is_recognised and host.is_whole(model):
                self._own = in_thread(lambda: recognised(model, conflicts), run.stop, host.is_stopping)
            self._is_recognised = True
        return self._reading.model if self._reading and self._own else None

    def solve_graph(self, host: Host, run: Run) -> GraphAnswer | None:
        """Our own solver's answer to the model of `as_graph`. It needs no LP of the host's."""
        answer, own = None, self._own
        with self._visit(run):
            if own and (fixed := host.fixings()) is not None:
                limit, relay = host.gap_limit(), Relay(host)
                answer = in_thread(
                    lambda: own.with_fixed(fixed).solve(run, self._seed, limit, Listener(solution=relay.put)),
                    run.stop,
                    relay.poll,
                    grace=_GRAPH_GRACE,
                )
                self._report.verdict, self._has_solved_graph = own.verdict, True
                self._phase = _Off() if run.stop.interrupted else self._phase
        return answer

    def is_pressed(self, host: Host, run: Run) -> bool:
        """Whether it takes no LP to see that the model is little more than conflicts that hold it back."""
        with self._visit(run):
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
        cuts, phase = Rows.join(), self._phase
        # Each phase names the next once its work has ended. A thread that is left behind keeps the separator.
        self._phase = _Off()
        with self._visit(run):
            match phase:
                case _AtRoot():
                    cuts = self._at_root(host, run, has_lp)
                    cuts = self._with_switched_bounds(cuts, host, run) if has_lp else cuts
                case _AtNodes():
                    cuts = self._at_node(phase, host, run)
                case _Waiting():
                    cuts = self._look_again(phase, host, run)
        self._report.cuts += cuts.size
        return cuts

    def decided(self, incumbent: float) -> list[tuple[int, int]]:
        """Columns, and the values that the offer's bound gives them in every solution better than this
        one."""
        if self._reading is None or not math.isfinite(incumbent):
            return []
        model = self._reading.model
        most = math.ceil(incumbent - model.offset) - 1 + model.offset if model.objective_step else incumbent
        return self.offer.bound.decided(most + NOISE * abs(most))

    @contextmanager
    def _visit(self, run: Run) -> Iterator[None]:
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

    def _read(self, host: Host, run: Run) -> _Reading:
        if self._reading is None:
            model = host.read(run.stop)
            self._reading = _Reading(
                model, in_thread(lambda: find_conflicts(model), run.stop, host.is_stopping)
            )
            self._report.conflicts = self._reading.conflicts.cliques.size
        return self._reading

    def _at_root(self, host: Host, run: Run, has_lp: bool) -> Rows:
        model, shown = self._read(host, run)
        conflicts = in_thread(
            lambda: with_hidden_conflicts(model, shown, model.gains > 0), run.stop, host.is_stopping
        )
        self._report.conflicts = conflicts.cliques.size
        if not conflicts.cliques.size:
            return self._switch_off("the model has no conflicts")
        separator = ModelSeparator(conflicts, len(model.costs), self._seed)
        x = host.point() if has_lp else np.full(len(model.costs), 0.5)
        if not separator.is_fractional(x).any():
            return self._switch_off(NONE_FRACTIONAL)
        trial = Trial(model, conflicts, separator, x, host.gap_limit())
        self.offer = Offer(_is_packing(model, conflicts, separator.has_conflict))
        cuts = (
            self._switch_off(trial.excuse)
            if trial.excuse
            else self._try(model, conflicts, separator, trial, host, run)
        )
        if self.offer.is_packing and not (cuts.size or run.stop.reached) and math.isfinite(trial.second_look):
            self._phase = _Waiting(trial.second_look, separator)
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
        root, has_ended = self._searched(
            lambda search: search.for_solver(model, conflicts, separator, trial), host, run
        )
        # After an interrupt, cuts would only make the solver wait for one more LP.
        if run.stop.interrupted or (root.doubt and not root.enough):
            return self._switch_off(_why_stopped(run.stop) if run.stop.reached else root.doubt)
        self.offer = Offer(
            self.offer.is_packing, root.guess, SafeBound() if fixed is None else root.bound, root.cover
        )
        if root.doubt:
            return self._switch_off(
                root.doubt if root.is_whole else "the solver's gap limit is within reach without them"
            )
        self._phase = _AtNodes(separator, root.after) if has_ended else _Off()
        return self._taken(root, host)

    def _look_again(self, waiting: _Waiting, host: Host, run: Run) -> Rows:
        model, incumbent = self._read(host, run).model, host.gap_limit().incumbent
        if not math.isfinite(incumbent):
            return Rows.join()
        separator, pivots = waiting.separator, Trial.budget.share * waiting.pivots
        root, _ = self._searched(
            lambda search: search.look_again(model, separator, pivots, incumbent), host, run
        )
        if root.doubt or run.stop.reached or not _is_wide(root.after, incumbent):
            return Rows.join()
        self._phase = _AtNodes(separator, root.after, is_wide=True)
        return self._taken(root, host)

    def _searched(
        self, work: Callable[["RootSearch"], None], host: Host, run: Run
    ) -> tuple["RootCuts", bool]:
        """The best cuts so far, and whether the work has ended."""
        from stabcut.mip.root.search import RootSearch

        relay = Relay(host)
        search = RootSearch(run, self._seed, on_solution=relay.put)
        try:
            in_thread(lambda: work(search), run.stop, relay.poll)
        except Stopped:
            return search.best, False
        return search.best, True

    def _taken(self, root: "RootCuts", host: Host) -> Rows:
        # The host's fixings hold only for solutions that are better than its own.
        ends = (host.sign() * min(end, host.gap_limit().incumbent) for end in (root.before, root.after))
        self._report.bound_before, self._report.bound_after = ends
        self._report.verdict = "they close much of the gap that the conflicts cause"
        return root.cuts

    def _at_node(self, last: _AtNodes, host: Host, run: Run) -> Rows:
        x = host.point()
        cuts = in_thread(lambda: last.separator.separate(x, run, _CUTS_PER_NODE), run.stop, host.is_stopping)
        misses = 0 if cuts.size else last.misses + 1
        is_wide = self.offer.is_packing and _is_wide(last.root_bound, host.gap_limit().incumbent)
        if is_wide or (self._report.cuts <= _CUTS_PER_VARIABLE * len(x) and misses < _PATIENCE):
            self._phase = last._replace(is_wide=is_wide, misses=misses)
        return cuts

    def _switch_off(self, verdict: str) -> Rows:
        """That our own solver has had the model is the better thing to report, unless something has
        failed."""
        self._phase = _Off()
        if not self._has_solved_graph or self._report.error:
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
