"""The best clique of a sparse graph, from each vertex's later neighbours. No complement is built."""

from concurrent.futures import Future
from contextlib import closing
from weakref import WeakKeyDictionary

import numpy as np

from stabcut._arrays import Numbers
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.solver.accounts import Accounts
from stabcut.solver.crew import Done, Turn
from stabcut.solver.engines.protocol import Data, Engine, Gain, Standing, Task
from stabcut.solver.reductions import NO_VERTICES
from stabcut.solver.scheduler import Aim
from stabcut.solver.stable import Allowance, Means, Outcome, Reporter
from stabcut.solver.subproblem import Subproblem

# The vertices are dealt into lots, which are what is shared out and saved. Larger neighbourhoods take longer,
# so there are so many lots for each edge a vertex, within these limits.
_LOTS_PER_DEGREE, _FEWEST_LOTS, _MOST_LOTS = 16, 64, 2048
# A guess, by which a cluster leaves only the first few lots at home.
_WORK_PER_LOT = 10_000_000

_kernels = WeakKeyDictionary[Task, kernels.Neighbourhoods]()


class NeighbourhoodLots(Engine):
    """Its loan is a lot's number and the number of lots, and its bound holds for that lot."""

    name = "neighbourhoods"

    @staticmethod
    def promise(task: Task, standing: Standing) -> float:
        return 1

    def advance(self, standing: Standing, work: float) -> Gain:
        lot, lots = standing.loan
        return Gain(work, *_kernel_of(self._task).search(lot, lots, standing.floor, self._task.run.stop))


def search_neighbourhoods(
    graph: Graph,
    run: Run,
    reporter: Reporter,
    aim: Aim = Aim(),  # noqa: B008
    allowance: Allowance = lambda *_: 0,
    means: Means = Means(),  # noqa: B008
) -> Outcome:
    weights, checkpoint, name = graph.weights, means.checkpoint, NeighbourhoodLots.name
    accounts = Accounts()
    with closing(means.crew(run.branch())) as crew:
        task = Task(Subproblem(graph), crew.run, 0)
        best, bounds = _first_state(task, means)
        running: dict[Future[Done], int] = {}
        waiting = list(reversed(range(len(bounds))))

        def search() -> Data:
            return {"best": best, "bound": int(bounds.max()), "lots": bounds}

        while True:
            weight, bound = int(weights[best].sum()), int(bounds.max())
            reporter(weight, bound, name)
            if checkpoint:
                checkpoint.save_if_due(search)
            floor = max(weight + int(allowance(weight, bound)), aim.floor)
            if weight >= aim.enough or floor >= bound:
                crew.run.stop.end()
            while waiting and len(running) < crew.size and not crew.run.stop.reached:
                if bounds[lot := waiting.pop()] > floor:
                    standing = Standing(NO_VERTICES, weight, bound, floor, loan=(lot, len(bounds)))
                    running[crew.submit(task, Turn(NeighbourhoodLots, standing, _WORK_PER_LOT))] = lot
            if not running:
                break
            seconds = 0.0
            for future in crew.wait(running):
                lot = running.pop(future)
                if not future.cancelled():
                    gain, spent = future.result()
                    assert gain.vertices is not None and gain.bound is not None
                    best = max(best, gain.vertices, key=lambda vertices: weights[vertices].sum())
                    bounds[lot], seconds = min(bounds[lot], gain.bound), seconds + spent
            accounts.add_turn(name, seconds, int(weights[best].sum()) - weight, bound - int(bounds.max()))
        if checkpoint:
            checkpoint.save(search())
    return Outcome(best, bound, name, accounts, crew.is_lost)


def _first_state(task: Task, means: Means) -> tuple[Numbers, Numbers]:
    """The best clique, and a bound for each lot."""
    graph, kernel = task.graph, _kernel_of(task)
    if means.checkpoint and (saved := means.checkpoint.saved):
        with means.checkpoint.reading():
            best = np.unique(np.arange(graph.vertex_count, dtype=np.int32)[saved["best"]])
            return best, saved["lots"].copy()
    lots = min(
        max(_LOTS_PER_DEGREE * graph.edge_count // max(graph.vertex_count, 1), _FEWEST_LOTS), _MOST_LOTS
    )
    # A search that is stopped from the start only adds up the weights of each neighbourhood.
    bounds = np.full(lots, kernel.search(0, 1, 0, kernels.Stop(0))[1], dtype=np.int64)
    return np.flatnonzero(graph.weights == graph.weights.max(initial=1))[:1], bounds


def _kernel_of(task: Task) -> kernels.Neighbourhoods:
    """All turns in a process share one."""
    if task not in _kernels:
        _kernels[task] = kernels.Neighbourhoods(task.adjacency, task.graph.weights)
    return _kernels[task]
