"""`bound`: an upper bound by cutting planes, with its certificate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, TypedDict, Unpack, overload

import numpy as np

from stabcut._arguments import check_choice, check_number, check_threads, check_time_limit, check_whole
from stabcut._arrays import Floats, Indices, Numbers
from stabcut._order import canonical_order, renumbered
from stabcut._text import Lines, labels_text, lines_html, lines_text, number_text, reading_lines
from stabcut._weights import weight_of
from stabcut.cuts.cut import KINDS
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.parameters import PaperParameters
from stabcut.cuts.relaxation.centre_loop import CentreLoop, Settings
from stabcut.cuts.relaxation.dual import Dual, safe_dual
from stabcut.cuts.relaxation.loop import Loop
from stabcut.cuts.relaxation.paper_loop import PaperLoop
from stabcut.cuts.rows import Rows
from stabcut.cuts.separator import check_separation
from stabcut.formats import weighted_graph
from stabcut.graph import Graph, L, Weights
from stabcut.heuristics.incumbent import Incumbent
from stabcut.proof.certificate import Certificate, graph_sha256
from stabcut.runtime.run import Listener, Progress, Run


@dataclass(frozen=True)
class BoundResult(Generic[L]):
    """No set weighs more than `upper_bound`, and `solution` weighs `lower_bound`.

    `cuts` counts the cuts added, by kind. `history` and `lower_history` hold pairs of seconds and a bound.
    `median_support` and `largest_support` describe the rows that prove the bound.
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
    _order: Numbers = field(repr=False, compare=False)
    _dual: Dual = field(repr=False, compare=False)
    _x: Floats = field(repr=False, compare=False)

    @cached_property
    def certificate(self) -> Certificate:
        """The cuts and multipliers that prove `upper_bound`."""
        rows = self._dual.rows
        cuts = rows._replace(vertices=self._order[rows.vertices]).cuts(self._graph)
        multipliers = self._dual.multipliers.tolist()
        digest = graph_sha256(self._graph)
        return Certificate(
            self.problem, digest, self.upper_bound, tuple(self.solution), tuple(cuts), tuple(multipliers)
        )

    @cached_property
    def point(self) -> dict[L, float]:
        """The last LP solution, by label."""
        return dict(zip(self._graph.labels, self._x[np.argsort(self._order)].tolist(), strict=True))

    def summary(self) -> str:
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
        ]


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
    """Bound the weight of a stable set, or with `problem="clique"` of a clique, by cutting planes.

    The run ends at the time limit, after `rounds` rounds, at a bound of `target` or below, when the bound
    meets the best set, when it stops falling, or at Ctrl-C. No cut has more than `max_support` vertices.
    `weights` is a mapping, a Series, an array or the name of an attribute.
    """
    given = weighted_graph(graph, weights)
    check_choice("the problem", problem, ("stable", "clique"))
    given = given._with_loops_weightless() if problem == "stable" else given
    check_separation(method, max_support, seed, parameters)
    rounds = None if rounds is None else check_whole("rounds", rounds, 0)
    target = None if target is None else check_number("the target", target)
    run = Run(seconds := check_time_limit(time_limit), check_threads(threads))

    # Before anything is known, no set weighs more than all vertices.
    dual = safe_dual(given.weights, Rows.join(), np.zeros(0))
    latest = _State(np.arange(given.vertex_count), dual, np.zeros(given.vertex_count))
    history: list[tuple[float, float]] = []
    lower_history: list[tuple[float, float]] = []
    has_returned = False

    def record(state: _State) -> None:
        nonlocal latest
        latest, value = state, weight_of(given, state.order[state.vertices])
        for trail, number in ((history, state.dual.bound), (lower_history, value)):
            if not trail or trail[-1][1] != number:
                trail.append((run.stop.elapsed, number))
        if progress and not has_returned:
            progress(Progress(run.stop.elapsed, value, state.dual.bound, f"round {state.rounds}"))

    def result(status: str) -> BoundResult:
        nonlocal has_returned
        has_returned = True
        record(state := latest)
        sizes, vertices = state.dual.rows.sizes, np.sort(state.order[state.vertices])
        vertices = np.setdiff1d(vertices, given.loops) if problem == "stable" else vertices
        return BoundResult(
            status=status,
            problem=problem,
            method=method,
            upper_bound=state.dual.bound,
            lower_bound=weight_of(given, vertices),
            initial_bound=state.dual.bound if state.initial_bound is None else state.initial_bound,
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
            _order=state.order,
            _dual=state.dual,
            _x=state.x,
        )

    def work() -> BoundResult:
        order = canonical_order(given.labels)
        conflicts = renumbered(given, order)
        conflicts = conflicts.complement() if problem == "clique" else conflicts
        finder = CutFinder(conflicts, method, max_support, seed, parameters)
        incumbent = Incumbent(conflicts, finder.adjacency, seed, run.stop)
        parts = conflicts, finder, incumbent, run
        # With no time limit, nothing else would end a run that gains ever less.
        loop = (
            CentreLoop(*parts, Settings(is_patient=seconds < math.inf))
            if method == "auto"
            else PaperLoop(*parts)
        )
        incumbent.search()
        record(_state_of(order, loop))
        if not run.stop.reached:
            loop.start()
        initial_bound = loop.dual.bound
        record(_state_of(order, loop, initial_bound))
        while not (status := _status(loop, run, rounds, target)):
            loop.step()
            record(_state_of(order, loop, initial_bound))
        if status in ("converged", "round_limit"):
            loop.finish()
            incumbent.search_at_length()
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
    dual: Dual
    x: Floats
    vertices: Indices = np.zeros(0, dtype=np.int32)
    rounds: int = 0
    cut_counts: tuple[int, ...] = (0,) * len(KINDS)
    initial_bound: float | None = None


def _state_of(order: Numbers, loop: Loop, initial_bound: float | None = None) -> _State:
    counts = tuple(loop.cut_counts.tolist())
    return _State(order, loop.dual, loop.x, loop.incumbent.vertices, loop.rounds, counts, initial_bound)


def _status(loop: Loop, run: Run, rounds: int | None, target: float | None) -> str | None:
    if loop.is_optimal:
        return "optimal"
    if target is not None and loop.dual.bound <= target:
        return "target"
    if run.stop.reached:
        return run.limit_status
    if rounds is not None and loop.rounds >= rounds:
        return "round_limit"
    return "converged" if loop.has_converged else None
