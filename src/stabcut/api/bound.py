"""`bound`: an upper bound by cutting planes or by theta, with its certificate."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, TypedDict, Unpack, overload

import numpy as np

from stabcut._arguments import check_choice, check_number, check_threads, check_time_limit, check_whole
from stabcut._arrays import Floats, Numbers
from stabcut._order import canonical_order, renumbered
from stabcut._text import Lines, labels_text, lines_html, lines_text, number_text, reading_lines
from stabcut._weights import weight_of
from stabcut.cuts.cut import KINDS
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.parameters import METHODS, PaperParameters
from stabcut.cuts.relaxation.centre_loop import CentreLoop, Settings
from stabcut.cuts.relaxation.dual import Dual, safe_dual
from stabcut.cuts.relaxation.loop import Loop
from stabcut.cuts.relaxation.paper_loop import PaperLoop
from stabcut.cuts.rows import Rows
from stabcut.cuts.semidefinite.splitting import MAX_VERTICES, WIDE_FOR_THETA
from stabcut.cuts.separator import check_separation
from stabcut.errors import InputError
from stabcut.formats import weighted_graph
from stabcut.graph import Graph, L, Weights
from stabcut.heuristics.incumbent import Incumbent
from stabcut.proof.certificate import Certificate, graph_sha256
from stabcut.runtime.run import Listener, Progress, Run

if TYPE_CHECKING:
    from stabcut.api.theta_run import ThetaRun


@dataclass(frozen=True)
class BoundResult(Generic[L]):
    """The answer of `bound`. The fields are also the command's JSON keys.

    Attributes:
        status: Why the run ended, such as "optimal" or "time_limit".
        problem: "stable" or "clique".
        method: The method that was used.
        upper_bound: No set weighs more. It is not rounded down.
        lower_bound: The weight of the solution.
        initial_bound: The bound before any cuts or branches.
        solution: The labels of the best set found.
        vertices: How many vertices the graph has.
        edges: How many edges it has, before any complement.
        rounds: How many rounds of cuts were done.
        cuts: How many cuts were added, by kind: "clique", "rank" and "weighted_rank".
        median_support: The median number of vertices in the cuts that prove the bound.
        largest_support: The most vertices in one of them.
        history: Pairs of seconds and the upper bound at that time.
        lower_history: The same for the lower bound.
        seconds: How long the run took.
        reading: How the graph's file, table or array was read.
    """

    status: str
    problem: str
    method: str
    upper_bound: float
    lower_bound: float
    initial_bound: float
    solution: list[L] = field(repr=False)
    vertices: int
    edges: int
    rounds: int
    cuts: dict[str, int]
    median_support: float
    largest_support: int
    history: list[tuple[float, float]] = field(repr=False)
    lower_history: list[tuple[float, float]] = field(repr=False)
    seconds: float
    reading: str | None
    _graph: Graph[L] = field(repr=False, compare=False)
    _state: "_State" = field(repr=False, compare=False)

    @cached_property
    def certificate(self) -> Certificate:
        """The proof of `upper_bound`. For all methods but theta, it is a list of cuts with their
        multipliers."""
        if not isinstance(proof := self._state.proof, Dual):
            return proof()
        cuts = proof.rows._replace(vertices=self._state.order[proof.rows.vertices]).cuts(self._graph)
        multipliers = proof.multipliers.tolist()
        digest = graph_sha256(self._graph)
        return Certificate(
            self.problem, digest, self.upper_bound, tuple(self.solution), tuple(cuts), tuple(multipliers)
        )

    @cached_property
    def point(self) -> dict[L, float]:
        """The last solution of the relaxation, by label."""
        return dict(
            zip(self._graph.labels, self._state.x[np.argsort(self._state.order)].tolist(), strict=True)
        )

    def summary(self) -> str:
        """A few lines for people, as the command prints them."""
        return lines_text(self._lines())

    def _repr_html_(self) -> str:
        return lines_html(self._lines())

    def _lines(self) -> Lines:
        counts = ", ".join(f"{count:,} {kind.replace('_', ' ')}" for kind, count in self.cuts.items())
        name = "clique" if self.problem == "clique" else "stable set"
        upper, initial = (number_text(bound, up=True) for bound in (self.upper_bound, self.initial_bound))
        return [
            ("status", f"{self.status} after {self.rounds:,} rounds of {self.method}, {self.seconds:.2f} s"),
            *reading_lines(self.reading),
            ("graph", f"{self.vertices:,} vertices, {self.edges:,} edges"),
            ("upper bound", f"{upper}, from {initial} before the cuts"),
            (
                "lower bound",
                f"{number_text(self.lower_bound)}, by a {name} of {len(self.solution):,} vertices",
            ),
            ("cuts", counts),
            ("support", f"median {self.median_support:g}, largest {self.largest_support}"),
            ("chosen", labels_text(self.solution, "see .solution or --json")),
            *[("hint", "on a graph like this, the method theta gives a stronger bound")] * self._suits_theta,
        ]

    @property
    def _suits_theta(self) -> bool:
        is_wide = self.upper_bound > WIDE_FOR_THETA * self.lower_bound
        has_run = self.status in ("time_limit", "converged") and self.rounds > 0
        return self.method == "auto" and has_run and is_wide and self.vertices <= MAX_VERTICES


class _Options(TypedDict, total=False):
    weights: Weights | None
    rounds: int | None
    target: float | None
    max_support: int | None
    threads: int | None
    parameters: PaperParameters | None
    progress: Listener | None


@overload
def bound(
    graph: Graph[L] | Iterable[tuple[L, L]],
    problem: Literal["stable", "clique"] = ...,
    method: str = ...,
    time_limit: float | None = ...,
    seed: int = ...,
    **options: Unpack[_Options],
) -> BoundResult[L]: ...
@overload
def bound(
    graph: object,
    problem: Literal["stable", "clique"] = ...,
    method: str = ...,
    time_limit: float | None = ...,
    seed: int = ...,
    **options: Unpack[_Options],
) -> BoundResult[Any]: ...
def bound(
    graph: object,
    problem: Literal["stable", "clique"] = "stable",
    method: str = "auto",
    time_limit: float | None = 60,
    seed: int = 0,
    *,
    weights: Weights | None = None,
    rounds: int | None = None,
    target: float | None = None,
    max_support: int | None = None,
    threads: int | None = None,
    parameters: PaperParameters | None = None,
    progress: Listener | None = None,
) -> BoundResult:
    """Bound the weight of a stable set or a clique.

    The run ends at one of its limits, when the bound meets the best set, when it stops falling, or at Ctrl-C.

    Args:
        graph: A `Graph`, a list of edges, a matrix, a data frame, or a graph of another library.
        problem: "stable" or "clique".
        method: "auto" for our cutting planes; "clique", "basic" or "strengthened" for the paper's; or "theta"
            for the semidefinite bound with cuts and branching, on up to 2,000 vertices.
        time_limit: Seconds, or None for no limit.
        seed: Seeds the separation and the local search.
        weights: A mapping, a Series, an array or the name of an attribute. None keeps the graph's own.
        rounds: The run ends after so many rounds of cuts. For theta a round cuts or branches at one node,
            so 0 gives the semidefinite bound itself.
        target: The run ends at this bound or below.
        max_support: No cut has more vertices.
        threads: How many threads to use. None means every core.
        parameters: Those of the paper's methods.
        progress: A function that hears a `Progress` now and then.
    """
    original = given = weighted_graph(graph, weights)
    check_choice("the problem", problem, ("stable", "clique"))
    given = given._with_loops_weightless() if problem == "stable" else given
    check_choice("the method", method, (*METHODS, "theta"))
    check_separation("auto" if method == "theta" else method, max_support, seed, parameters)
    if method == "theta" and given.vertex_count > MAX_VERTICES:
        raise InputError(
            f"theta takes at most {MAX_VERTICES:,} vertices, and this graph has {given.vertex_count:,}; "
            "use the method auto"
        )
    rounds = None if rounds is None else check_whole("rounds", rounds, 0)
    target = None if target is None else check_number("the target", target)
    run = Run(seconds := check_time_limit(time_limit), check_threads(threads))

    # Before anything is known, no set weighs more than all vertices.
    dual = safe_dual(given.weights, Rows.join(), np.zeros(0))
    latest = _State(np.arange(given.vertex_count), dual.bound, dual.rows, dual, np.zeros(given.vertex_count))
    history: list[tuple[float, float]] = []
    lower_history: list[tuple[float, float]] = []
    has_returned = False

    def record(state: _State) -> None:
        nonlocal latest
        latest, value = state, weight_of(given, state.order[state.vertices])
        for trail, number in ((history, state.bound), (lower_history, value)):
            if not trail or trail[-1][1] != number:
                trail.append((run.stop.elapsed, number))
        if progress and not has_returned:
            progress(Progress(run.stop.elapsed, value, state.bound, f"round {state.rounds}"))

    def result(status: str) -> BoundResult:
        nonlocal has_returned
        has_returned = True
        record(state := latest)
        sizes, vertices = state.rows.sizes, np.sort(state.order[state.vertices])
        vertices = np.setdiff1d(vertices, given.loops) if problem == "stable" else vertices
        return BoundResult(
            status=status,
            problem=problem,
            method=method,
            upper_bound=state.bound,
            lower_bound=weight_of(given, vertices),
            initial_bound=state.bound if state.initial_bound is None else state.initial_bound,
            solution=given.labels_of(vertices),
            vertices=given.vertex_count,
            edges=given.edge_count,
            rounds=state.rounds,
            cuts=dict(zip(KINDS, state.cut_counts, strict=True)),
            median_support=float(np.median(sizes)) if len(sizes) else 0.0,
            largest_support=int(sizes.max(initial=0)),
            history=list(history),
            lower_history=list(lower_history),
            seconds=run.stop.elapsed,
            reading=given.reading,
            _graph=given,
            _state=state,
        )

    def work() -> BoundResult:
        loop: Loop | ThetaRun
        if method == "theta":
            from stabcut.api import theta_run

            order, loop = (
                np.arange(given.vertex_count),
                theta_run.ThetaRun(original, problem, max_support, seed, run),
            )
        else:
            order = canonical_order(given.labels)
            conflicts = renumbered(given, order)
            conflicts = conflicts.complement() if problem == "clique" else conflicts
            finder = CutFinder(conflicts, method, max_support, seed, parameters)
            parts = conflicts, finder, Incumbent(conflicts, finder.adjacency, seed, run.stop), run
            # With no time limit, nothing else would end a run that gains ever less.
            loop = (
                CentreLoop(*parts, Settings(is_patient=seconds < math.inf))
                if method == "auto"
                else PaperLoop(*parts)
            )
        loop.incumbent.search()
        record(_state_of(order, loop))
        while not run.stop.reached:
            loop.start()
            if loop.has_started:
                break
            record(_state_of(order, loop))
        initial_bound = loop.bound
        record(_state_of(order, loop, initial_bound))
        while not (status := _status(loop, run, rounds, target)):
            loop.step()
            record(_state_of(order, loop, initial_bound))
        if status in ("converged", "round_limit"):
            loop.finish()
            loop.incumbent.search_at_length()
        loop.settle()
        record(_state_of(order, loop, initial_bound))
        if loop.is_optimal or status in ("converged", "round_limit"):
            status = _status(loop, run, rounds, target) or status
        return result(status)

    # On a graph of a hundred million edges, such as a complement, even one pass takes seconds.
    return run.call(work, lambda: result(run.limit_status))


class _State(NamedTuple):
    """What a result needs of a loop, which may meanwhile go on. Its vertex `i` is the user's `order[i]`."""

    order: Numbers
    bound: float
    rows: Rows
    proof: Dual | Callable[[], Certificate]
    x: Floats
    vertices: Numbers = np.zeros(0, dtype=np.int32)
    rounds: int = 0
    cut_counts: tuple[int, ...] = (0,) * len(KINDS)
    initial_bound: float | None = None


def _state_of(order: Numbers, loop: "Loop | ThetaRun", initial_bound: float | None = None) -> _State:
    rows, proof, vertices = (
        (loop.dual.rows, loop.dual, loop.incumbent.vertices)
        if isinstance(loop, Loop)
        else (loop.rows, loop.certifier(), loop.vertices)
    )
    counts = tuple(loop.cut_counts.tolist())
    return _State(order, loop.bound, rows, proof, loop.x, vertices, loop.rounds, counts, initial_bound)


def _status(loop: "Loop | ThetaRun", run: Run, rounds: int | None, target: float | None) -> str | None:
    if loop.is_optimal:
        return "optimal"
    if target is not None and loop.bound <= target:
        return "target"
    if run.stop.reached:
        return run.limit_status
    if rounds is not None and loop.rounds >= rounds:
        return "round_limit"
    return "converged" if loop.has_converged else None
