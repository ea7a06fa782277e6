"""`solve`: the best stable set, clique or vertex cover, with a bound that proves it."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from stabcut._arguments import check_choice, check_threads, check_time_limit, check_whole
from stabcut._run import Listener, Progress, Run
from stabcut._text import bound_text, number_text
from stabcut._weights import FLOAT_TOLERANCE, weight_of
from stabcut.formats import as_graph
from stabcut.solver.accounts import Accounts
from stabcut.solver.cliques import best_clique
from stabcut.solver.scale import Scale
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
    _accounts: Accounts = field(default_factory=Accounts, repr=False, compare=False)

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

    def work() -> SolveResult:
        scale = Scale(given, problem)

        def report(weight: int, bound: int, stage: str) -> None:
            if progress:
                progress(Progress(run.stop.elapsed, scale.estimate(weight), scale.bound(bound), stage))

        search = best_clique if problem == "clique" else best_stable_set
        outcome = search(scale.graph, run, seed, scale.allowance, report)
        chosen = scale.restore(outcome.vertices)
        arcs = len(chosen) * (len(chosen) - 1) if problem == "clique" else 0
        if scale.graph.weights[chosen].sum() > outcome.bound or given._inner_arcs(chosen) != arcs:
            raise AssertionError("stabcut's result fails its own check; please report this graph")
        vertices = np.delete(np.arange(given.vertex_count), chosen) if problem == "cover" else chosen
        value, bound = weight_of(given, vertices), scale.bound(outcome.bound)
        is_optimal = abs(bound - value) <= (0 if given.has_whole_weights else FLOAT_TOLERANCE * abs(value))
        return SolveResult(
            status="optimal" if is_optimal else run.limit_status if run.stop.reached else "converged",
            problem=problem,
            value=value,
            bound=bound,
            solution=given.labels_of(vertices),
            vertices=given.vertex_count,
            edges=given.edge_count,
            engine=outcome.engine,
            seconds=run.stop.elapsed,
            _accounts=outcome.accounts.in_units_of(scale.unit),
        )

    return run.call(work)
