"""The best stable set of a graph with whole weights."""

from collections.abc import Callable
from typing import NamedTuple

from stabcut._arrays import Numbers
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.solver.accounts import Accounts
from stabcut.solver.scheduler import Aim, Scheduler, Strategy

# Hears the best weight, the bound and the stage.
Reporter = Callable[[int, int, str], None]
# Tells, from the best weight and the bound, the gap that is as good as none.
Allowance = Callable[[int, int], float]


class Outcome(NamedTuple):
    """The best set found, a bound on all sets, and what proved it."""

    vertices: Numbers
    bound: int
    engine: str
    accounts: Accounts


def best_stable_set(
    graph: Graph,
    run: Run,
    seed: int,
    allowance: Allowance,
    reporter: Reporter,
    strategy: Strategy = Strategy(),  # noqa: B008
    aim: Aim = Aim(),  # noqa: B008
) -> Outcome:
    scheduler = Scheduler(graph, run, seed, strategy, allowance, aim)
    whole = scheduler.whole
    reporter(whole.weight, whole.bound, "reductions")
    scheduler.solve(lambda stage: reporter(whole.weight, whole.bound, stage))
    return Outcome(whole.best, whole.bound, ", ".join(whole.provers()), scheduler.accounts)
