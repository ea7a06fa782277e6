"""A simulation of many workers, on one core.

One run does every step in earnest, and records its seconds. But the solver is told that it has so many
workers, and gets each result at the simulated time at which it would be back. That clock counts the solver's
own seconds between steps, with those of packing them, and Dask's overhead for each step, which is first
measured on a real worker.
"""

import heapq
import itertools
import time
import timeit
from collections.abc import Collection
from concurrent.futures import Future, wait
from contextlib import closing

import numpy as np
from cluster import local_cluster
from common import Run, Store, options, print_table
from distributed import Client
from generate import random_graph

from stabcut._arrays import NO_VERTICES
from stabcut.engines.exact.branch_and_bound import BranchAndBound
from stabcut.engines.exact.branch_queue import Branch, Job
from stabcut.engines.protocol import Engine, State, Task
from stabcut.presolve.split import Subproblem
from stabcut.runtime.dask.outbox import SECONDS_PER_WORKER
from stabcut.runtime.dask.parcel import Parcel
from stabcut.runtime.run import Run as Deadline
from stabcut.search.cluster.executor import ClusterExecutor
from stabcut.search.cluster.pace import Pace
from stabcut.search.driver import search
from stabcut.search.executor import Done, Executor, Step

ROUNDS, BATCHES, LARGE_BATCH = 5, 100, 20


def overhead(vertices: int, density: float) -> Run:
    """For a step that only takes a branch to a worker and back: how long it takes alone, and the processor
    time for a batch and for each step in it, of our process or of Dask's scheduler, whichever is more."""
    graph = random_graph(vertices, density, 0)
    branch = Branch(NO_VERTICES, np.arange(vertices, dtype=np.int32))
    step = Step(BranchAndBound, State(NO_VERTICES, 0, vertices, 0, job=Job([branch], 0)), 0)
    with local_cluster(1) as client, closing(ClusterExecutor(client, False, Deadline())) as executor:
        task = Task(graph, executor.run, 0)
        executor.submit(task, step._replace(work=1e9)).result()
        delays = timeit.repeat(lambda: executor.submit(task, step).result(), number=1, repeat=100)

        def cost(steps: int) -> float:
            start = clocks(client)
            for _ in range(BATCHES):
                wait([executor.submit(task, step) for _ in range(steps)])
            return float(max(clocks(client) - start)) / BATCHES

        single, large = np.median([(cost(1), cost(LARGE_BATCH)) for _ in range(ROUNDS)], axis=0).tolist()
    each = (large - single) / (LARGE_BATCH - 1)
    return {"delay": float(np.median(delays)), "turn": each, "batch": single - each}


def clocks(client: Client) -> np.ndarray:
    return np.array([time.process_time(), client.run_on_scheduler(lambda: time.process_time())])


class Simulated(Executor):
    """The `costs` of steps and batches are charged to the one process that arranges all steps."""

    can_help = False

    def __init__(self, workers: int, costs: Run, run: Deadline) -> None:
        super().__init__(run)
        self._workers, self._costs, self._pace, self._batch = workers, costs, Pace(), 0.0
        self._due: list[tuple[float, int, Future[Done]]] = []
        self._numbers, self._mark = itertools.count(), time.thread_time()
        self.clock = self.arranging = 0.0
        self.steps: list[tuple[float, float, str]] = []

    @property
    def size(self) -> int:
        return self._workers

    def least_work(self, task: Task, engine: type[Engine]) -> float:
        return self._pace.least_work(task, engine, self.size)

    def submit(self, task: Task, step: Step) -> Future[Done]:
        parcel = None if self._pace.keeps_at_home(task, step) else Parcel(step)
        self._tick()
        future, due = super().submit(task, parcel.open() if parcel else step), self.clock
        if parcel:
            answer = Parcel(future.result())
            seconds, self._mark = time.thread_time() - self._mark, time.thread_time()
            answer.open()
            self._tick(self._costs["turn"])
            if self.clock > self._batch:
                self._tick(self._costs["batch"])
                self._batch = max(self.clock, self._batch + SECONDS_PER_WORKER * self.size)
            self.steps.append((self._batch, seconds, step.engine.name))
            due = self._batch + self._costs["delay"] + seconds
        heapq.heappush(self._due, (due, next(self._numbers), future))
        return future

    def wait(self, running: Collection[Future[Done]]) -> Collection[Future[Done]]:
        self._tick()
        if self.run.stop.reached:
            return list(running)
        self.clock, done = max(self.clock, self._due[0][0]), []
        while self._due and self._due[0][0] <= self.clock:
            done.append(heapq.heappop(self._due)[2])
        return done

    def _tick(self, more: float = 0) -> None:
        spent, self._mark = time.thread_time() - self._mark + more, time.thread_time()
        self.clock, self.arranging = self.clock + spent, self.arranging + spent


def simulate(vertices: int, density: float, workers: int, costs: Run) -> Run:
    graph, run, executors = random_graph(vertices, density, 0), Deadline(), []

    def hire(inner: Deadline) -> Executor:
        executors.append(Simulated(workers, costs, inner) if workers > 1 else Executor(inner))
        return executors[0]

    start = time.thread_time()
    outcome = search(Subproblem(graph), run, executor_for=hire)
    found = {"seconds": time.thread_time() - start, "value": len(outcome.vertices), "bound": outcome.bound}
    if workers == 1:
        return found
    return found | {
        "clock": executors[0].clock,
        "arranging": executors[0].arranging,
        "turns": executors[0].steps,
    }


if __name__ == "__main__":
    parser = options(__doc__, data=False)
    parser.add_argument("--vertices", type=int, default=800)
    parser.add_argument("--density", type=float, default=0.35, help="of the random graph's edges")
    parser.add_argument("--workers", type=int, default=256)
    arguments = parser.parse_args()
    store, shape, workers = (
        Store(arguments, "simulate"),
        (arguments.vertices, arguments.density),
        arguments.workers,
    )
    costs = store.get("overhead", overhead, *shape)
    many, one = (store.get(f"{shape} on {count}", simulate, *shape, count, costs) for count in (workers, 1))
    if many:
        starts, lengths = np.array([step[:2] for step in many["turns"]]).T
        busy = np.clip(many["clock"] - starts, 0, lengths).sum()
        if one and (one["value"], one["bound"]) != (many["value"], many["bound"]):
            raise SystemExit("the two runs differ")
        figures = {
            "One thread, s": one.get("seconds"),
            "Steps": len(starts),
            "Their seconds": busy,
            "Simulated seconds": many["clock"],
            "Until all workers have a step": starts[: workers + 1].max(),
            "Spent arranging steps": many["arranging"],
            "Share of the time that workers are busy": busy / workers / many["clock"],
            "Efficiency against one thread": one["seconds"] / workers / many["clock"] if one else None,
            "Delay of a step, ms": 1000 * costs["delay"],
            "Dask's processor time for a step, ms": 1000 * costs["turn"],
            "And for a batch, ms": 1000 * costs["batch"],
        }
        print_table(["Measure", "Value"], figures.items())
