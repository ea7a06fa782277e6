"""`solve`: the best stable set, clique or vertex cover, with a bound that proves it.

The arguments become a `Question` and a `Goal`. A small graph gets one call of a kernel. Any other becomes one
graph with whole weights, in a canonical order and with the forced vertices decided, which is searched once.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypedDict, Unpack, overload

from stabcut._arguments import (
    check_choice,
    check_number,
    check_target,
    check_threads,
    check_time_limit,
    check_whole,
)
from stabcut._files import PathLike
from stabcut._native import kernels
from stabcut._run import Listener, Progress, Run
from stabcut._weights import exact_sum, weight_of
from stabcut.formats import weighted_graph
from stabcut.graph import Graph, L, Weights
from stabcut.solver import small
from stabcut.solver.cliques import best_clique
from stabcut.solver.goal import Goal
from stabcut.solver.long_run import LongRun
from stabcut.solver.question import NAMES, Problem, Question
from stabcut.solver.result import SolveResult
from stabcut.solver.scale import Scale
from stabcut.solver.stable import Means, best_stable_set


class Options(TypedDict, total=False):
    """The keywords that `solve` and `solutions` share."""

    weights: Weights | None
    include: Iterable[Any] | None
    exclude: Iterable[Any] | None
    target: float | None
    gap: float | None
    threads: int | None
    progress: Listener | None


class _SolveOptions(Options, total=False):
    start: Iterable[Any] | None
    checkpoint: PathLike | None
    checkpoint_every: float | None
    cluster: object


@overload
def solve(
    graph: Graph[L] | Iterable[tuple[L, L]],
    problem: Problem = ...,
    time_limit: float | None = ...,
    seed: int = ...,
    **options: Unpack[_SolveOptions],
) -> SolveResult[L]: ...
@overload
def solve(
    graph: object,
    problem: Problem = ...,
    time_limit: float | None = ...,
    seed: int = ...,
    **options: Unpack[_SolveOptions],
) -> SolveResult[Any]: ...
def solve(
    graph: object,
    problem: Problem = "stable",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    weights: Weights | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    start: Iterable[Any] | None = None,
    target: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    progress: Listener | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_every: float | None = None,
    cluster: object = None,
) -> SolveResult[Any]:
    """Find the heaviest stable set or "clique", or the lightest vertex "cover", and prove it.

    `weights` is a mapping, a Series, an array or the name of an attribute. The answer has all labels of
    `include` and none of `exclude`, and is no worse than the known set `start`. The run ends early once
    `target` is reached or shown impossible, or once value and bound differ by at most the share `gap`.
    At the time limit or Ctrl-C, the result holds the best set and the best bound so far.

    The run is saved to the file `checkpoint`, every 60 or `checkpoint_every` seconds and at its end, and goes
    on from that file if it exists. `cluster` is a Dask `Client`, or the address of its scheduler.
    """
    check_choice("the problem", problem, NAMES)
    seconds, seed = check_time_limit(time_limit), check_whole("the seed", seed, 0)
    threads = None if threads is None else check_threads(threads)
    target, gap = check_target(target), 0.0 if gap is None else check_number("the gap", gap, 0)

    is_long = checkpoint is not None or checkpoint_every is not None or cluster is not None
    means = LongRun.checked(checkpoint, checkpoint_every, cluster).means if is_long else None

    is_plain = include is None and exclude is None and start is None
    given = question = None
    if not is_plain or (lists := small.from_networkx(graph, weights)) is None:
        given = weighted_graph(graph, weights)
        question = (
            None if is_plain and not len(given.loops) else Question(given, problem, include, exclude, start)
        )
        lists = small.from_graph(given)
    stop = kernels.Stop(seconds)
    if lists is not None and not is_long:
        goal = Goal(problem, lists.is_whole, target, gap)
        if result := small.solve_small(lists, problem, goal, seed, stop, question):
            if progress:
                progress(Progress(result.seconds, result.value, result.bound, result.engine))
            return result

    asked = question or Question(given or weighted_graph(graph, weights), problem)
    goal = Goal(problem, asked.given.has_whole_weights, target, gap)
    run = Run(seconds, check_threads(threads))
    run.stop = stop
    return run.call(lambda: solve_fully(asked, goal, run, seed, progress, means))


def solve_fully(
    question: Question,
    goal: Goal,
    run: Run,
    seed: int,
    progress: Listener | None = None,
    means: Callable[[Question, Graph[Any]], Means] | None = None,
) -> SolveResult[Any]:
    given, problem, start = question.given, question.problem, question.start
    scale = Scale(question.graph, problem, question.fixed)
    given_means = means(question, scale.graph) if means else Means()
    if checkpoint := given_means.checkpoint:
        # The file holds the best set of all runs, which its open work may have passed over.
        checkpoint.offer(start if start is not None else checkpoint.best)
        starts = [each for each in (start, checkpoint.best) if each is not None and len(each)]
        start = max(starts, key=lambda each: exact_sum(question.graph.weights[each]), default=start)
    aim = goal.aim(scale, start)
    known = int(scale.graph.weights[aim.start].sum())

    def report(weight: int, bound: int, stage: str) -> None:
        if progress:
            progress(
                Progress(run.stop.elapsed, scale.estimate(max(weight, known)), scale.bound(bound), stage)
            )

    search = best_clique if problem == "clique" else best_stable_set
    outcome = search(
        scale.graph,
        run,
        seed,
        goal.allowance(scale, known),
        report,
        aim=aim,
        means=given_means,
    )

    chosen = scale.restore(outcome.vertices)
    if start is not None:
        choices = chosen, scale.restore(aim.start), start
        chosen = max(choices, key=lambda choice: exact_sum(question.graph.weights[choice]))
    if scale.graph.weights[chosen].sum() > outcome.bound:
        raise AssertionError("stabcut's bound fails its own check; please report this graph")
    vertices = question.answer(chosen)
    value, bound = weight_of(given, vertices), scale.bound(outcome.bound)
    shortfall = run.limit_status if run.stop.reached else "cluster_lost" if outcome.is_lost else "converged"
    return SolveResult(
        status=goal.status(value, bound) or shortfall,
        problem=problem,
        value=value,
        bound=bound,
        solution=given.labels_of(vertices),
        vertices=given.vertex_count,
        edges=given.edge_count,
        engine=outcome.engine,
        seconds=run.stop.elapsed,
        target_reached=goal.verdict(value, bound),
        reading=given.reading,
        _target=goal.target,
        _accounts=outcome.accounts.in_units_of(scale.unit),
    )
