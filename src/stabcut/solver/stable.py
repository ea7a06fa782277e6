"""The best stable set of a graph with whole weights."""

from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from stabcut._arrays import Numbers
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.solver.accounts import Accounts
from stabcut.solver.checkpoint.state import save_sum
from stabcut.solver.crew import Crew
from stabcut.solver.engines.protocol import Data
from stabcut.solver.scheduler import Aim, Scheduler, Strategy

if TYPE_CHECKING:
    from stabcut.solver.checkpoint.keeper import Checkpoint

# Hears the best weight, the bound and the stage.
Reporter = Callable[[int, int, str], None]
# Tells, from the best weight and the bound, the gap that is as good as none.
Allowance = Callable[[int, int], float]


class Outcome(NamedTuple):
    """The best set found, a bound on all sets, and what proved it. `is_lost` tells that the cluster went."""

    vertices: Numbers
    bound: int
    engine: str
    accounts: Accounts
    is_lost: bool = False


class Means(NamedTuple):
    """What a long run has: a checkpoint, and a way to get a crew other than its own threads."""

    checkpoint: "Checkpoint | None" = None
    crew: Callable[[Run], Crew] = Crew


def best_stable_set(
    graph: Graph,
    run: Run,
    seed: int,
    allowance: Allowance,
    reporter: Reporter,
    strategy: Strategy = Strategy(),  # noqa: B008
    aim: Aim = Aim(),  # noqa: B008
    means: Means = Means(),  # noqa: B008
) -> Outcome:
    checkpoint = means.checkpoint
    # With the same seed, a later run would repeat the local searches of the first.
    seed = (seed + (checkpoint.runs if checkpoint else 0)) % 2**63
    with closing(means.crew(run.branch())) as crew:
        scheduler = Scheduler(crew, seed, strategy, allowance, aim, goes_on_later=checkpoint is not None)
        if checkpoint and checkpoint.saved:
            with checkpoint.reading():
                scheduler.resume(checkpoint.saved["sum"])
        else:
            scheduler.start(graph)
        whole = scheduler.whole

        def search() -> Data:
            return {"best": whole.best, "bound": whole.bound, "sum": save_sum(whole)}

        def report(stage: str) -> None:
            if checkpoint:
                checkpoint.save_if_due(search)
            reporter(whole.weight, whole.bound, stage)

        report("reductions")
        scheduler.solve(report)
        if checkpoint:
            checkpoint.save(search())
    return Outcome(whole.best, whole.bound, ", ".join(whole.provers()), scheduler.accounts, crew.is_lost)
