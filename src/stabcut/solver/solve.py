"""`solve`: the best stable set, clique or vertex cover, with a bound that proves it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from stabcut._arguments import check_choice, check_threads, check_time_limit, check_whole
from stabcut._arrays import Mask, gather
from stabcut._run import Listener, Progress, Run
from stabcut._text import bound_text, number_text
from stabcut._weights import FLOAT_TOLERANCE, float_above, weight_of, whole_weights
from stabcut.formats import as_graph
from stabcut.graph import Graph
from stabcut.solver.cliques import best_clique
from stabcut.solver.stable import best_stable_set

_NAMES = {"stable": "stable set", "clique": "clique", "cover": "vertex cover"}


@dataclass(frozen=True)
class SolveResult:
    """`solution` weighs `value`. No set weighs more than `bound`, and no cover less.

    `engine` names what proved the bound, for the largest component first.
    """

    status: str
    problem: str
    value: float
    bound: float
    solution: list[Hashable] = field(repr=False)
    vertices: int
    edges: int
    engine: str
    seconds: float
    _accounts: object = None

    def summary(self) -> str:
        return (
            f"status  {self.status} after {self.seconds:.2f} s\n"
            f"graph   {self.vertices:,} vertices, {self.edges:,} edges\n"
            f"value   {number_text(self.value)}"
            f", by a {_NAMES[self.problem]} of {len(self.solution):,} vertices\n"
            f"bound   {bound_text(self.bound, self.value)}, proved by {self.engine}"
        )


def solve(
    graph: object,
    problem: str = "stable",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    threads: int | None = None,
    progress: Listener | None = None,
) -> SolveResult:
    """Find the heaviest stable set or "clique", or the lightest vertex "cover", and prove it.

    At the time limit or Ctrl-C, the result holds the best set and the best bound so far.
    """
    given = as_graph(graph)
    check_choice("the problem", problem, _NAMES)
    seed = check_whole("the seed", seed, 0)
    run = Run(check_time_limit(time_limit), check_threads(threads))
    weights, exponent = whole_weights(given)
    tolerance = 0 if given.has_whole_weights else FLOAT_TOLERANCE / 2
    total = weight_of(given, np.arange(given.vertex_count))

    def in_users_terms(weight: int) -> float:
        """A stable set's scaled weight, rounded so that a bound stays one."""
        if given.has_whole_weights:
            return total - weight if problem == "cover" else weight
        exact = weight / Fraction(2) ** exponent
        if problem == "cover":
            return -float_above(exact - Fraction(math.nextafter(total, -math.inf))) + 0.0
        return float_above(exact)

    def report(weight: int, bound: int, stage: str) -> None:
        if progress:
            progress(Progress(run.stop.elapsed, in_users_terms(weight), in_users_terms(bound), stage))

    def work() -> SolveResult:
        whole = Graph._from_adjacency(given.indptr, given.indices, weights)
        outcome = (best_clique if problem == "clique" else best_stable_set)(
            whole, run, seed, lambda weight, _: tolerance * weight, report
        )
        is_chosen = np.zeros(given.vertex_count, dtype=bool)
        is_chosen[outcome.vertices] = True
        is_chosen &= weights > 0
        weight = int(weights[is_chosen].sum())
        if weight > outcome.bound or not _is_valid(given, is_chosen, problem):
            raise AssertionError("stabcut's result fails its own check; please report this graph")
        is_optimal = outcome.bound - weight <= tolerance * weight
        vertices = np.flatnonzero(~is_chosen if problem == "cover" else is_chosen)
        return SolveResult(
            status="optimal" if is_optimal else run.limit_status if run.stop.reached else "converged",
            problem=problem,
            value=weight_of(given, vertices),
            bound=in_users_terms(outcome.bound),
            solution=given.labels_of(vertices),
            vertices=given.vertex_count,
            edges=given.edge_count,
            engine=outcome.engine,
            seconds=run.stop.elapsed,
_accounts=outcome.accounts,
        )

    return run.call(work)


def _is_valid(graph: Graph, is_chosen: Mask, problem: str) -> bool:
    vertices = np.flatnonzero(is_chosen)
    arcs = np.count_nonzero(is_chosen[graph.indices[gather(graph.indptr, vertices)[1]]])
    return bool(arcs == (len(vertices) * (len(vertices) - 1) if problem == "clique" else 0))
