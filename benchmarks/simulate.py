"""A simulation of many workers, on one core.

One run does every turn in earnest, and records its seconds. But the solver is told that it has so many
workers, and gets each result at the simulated time at which it would be back. That clock counts the solver's
own seconds between turns, with those of packing them, and Dask's overhead for each turn, which is first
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

from stabcut._run import Run as Deadline
from stabcut.solver.cluster.crew import ClusterCrew
from stabcut.solver.cluster.outbox import SECONDS_PER_WORKER
from stabcut.solver.cluster.pace import Pace
from stabcut.solver.cluster.parcel import Parcel
from stabcut.solver.crew import Crew, Done, Turn
from stabcut.solver.engines.branch_and_bound import BranchAndBound
from stabcut.solver.engines.protocol import Engine, Standing, Task
from stabcut.solver.frontiers.queue import Branch, Loan
from stabcut.solver.reductions import NO_VERTICES
from stabcut.solver.stable import Means, best_stable_set
from stabcut.solver.subproblem import Subproblem

ROUNDS, BATCHES, LARGE_BATCH = 5, 100, 20


def overhead(vertices: int, density: float) -> Run:
    """For a turn that only takes a branch to a worker and back: how long it takes alone, and the processor
    time for a batch and for each turn in it, of our process or of Dask's scheduler, whichever is more."""
    graph = random_graph(vertices, density, 0)
    branch = Branch(NO_VERTICES, np.arange(vertices, dtype=np.int32))
    turn = Turn(BranchAndBound, Standing(NO_VERTICES, 0, vertices, 0, loan=Loan([branch], 0)), 0)
    with local_cluster(1) as client, closing(ClusterCrew(client, False, Deadline())) as crew:
        task = Task(Subproblem(graph), crew.run, 0)
        crew.submit(task, turn._replace(work=1e9)).result()
        delays = timeit.repeat(lambda: crew.submit(task, turn).result(), number=1, repeat=100)

        def cost(turns: int) -> float:
            start = clocks(client)
            for _ in range(BATCHES):
                wait([crew.submit(task, turn) for _ in range(turns)])
            return float(max(clocks(client) - start)) / BATCHES

        single, large = np.median([(cost(1), cost(LARGE_BATCH)) for _ in range(ROUNDS)], axis=0).tolist()
    each = (large - single) / (LARGE_BATCH - 1)
    return {"delay": float(np.median(delays)), "turn": each, "batch": single - each}


def clocks(client: Client) -> np.ndarray:
    return np.array([time.process_time(), client.run_on_scheduler(lambda: time.process_time())])


class Simulated(Crew):
    """The `costs` of turns and batches are charged to the one process that arranges all turns."""

    can_help = False

    def __init__(self, workers: int, costs: Run, run: Deadline) -> None:
        super().__init__(run)
        self._workers, self._costs, self._pace, self._batch = workers, costs, Pace(), 0.0
        self._due: list[tuple[float, int, Future[Done]]] = []
        self._numbers, self._mark = itertools.count(), time.thread_time()
        self.clock = self.arranging = 0.0
        self.turns: list[tuple[float, float, str]] = []

    @property
    def size(self) -> int:
        return self._workers

    def least_work(self, task: Task, engine: type[Engine]) -> float:
        return self._pace.least_work(task, engine, self.size)

    def submit(self, task: Task, turn: Turn) -> Future[Done]:
        parcel = None if self._pace.keeps_at_home(task, turn) else Parcel(turn)
        self._tick()
        future, due = super().submit(task, parcel.open() if parcel else turn), self.clock
        if parcel:
            answer = Parcel(future.result())
            seconds, self._mark = time.thread_time() - self._mark, time.thread_time()
            answer.open()
            self._tick(self._costs["turn"])
            if self.clock > self._batch:
                self._tick(self._costs["batch"])
                self._batch = max(self.clock, self._batch + SECONDS_PER_WORKER * self.size)
            self.turns.append((self._batch, seconds, turn.engine.name))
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
    graph, run, crews = random_graph(vertices, density, 0), Deadline(), []

    def hire(inner: Deadline) -> Crew:
        crews.append(Simulated(workers, costs, inner) if workers > 1 else Crew(inner))
        return crews[0]

    start = time.thread_time()
    outcome = best_stable_set(graph, run, 0, lambda *_: 0, lambda *_: None, means=Means(crew=hire))
    found = {"seconds": time.thread_time() - start, "value": len(outcome.vertices), "bound": outcome.bound}
    if workers == 1:
        return found
    return found | {"clock": crews[0].clock, "arranging": crews[0].arranging, "turns": crews[0].turns}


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
        starts, lengths = np.array([turn[:2] for turn in many["turns"]]).T
        busy = np.clip(many["clock"] - starts, 0, lengths).sum()
        if one and (one["value"], one["bound"]) != (many["value"], many["bound"]):
            raise SystemExit("the two runs differ")
        figures = {
            "One thread, s": one.get("seconds"),
            "Turns": len(starts),
            "Their seconds": busy,
            "Simulated seconds": many["clock"],
            "Until all workers have a turn": starts[: workers + 1].max(),
            "Spent arranging turns": many["arranging"],
            "Share of the time that workers are busy": busy / workers / many["clock"],
            "Efficiency against one thread": one["seconds"] / workers / many["clock"] if one else None,
            "Delay of a turn, ms": 1000 * costs["delay"],
            "Dask's processor time for a turn, ms": 1000 * costs["turn"],
            "And for a batch, ms": 1000 * costs["batch"],
        }
        print_table(["Measure", "Value"], figures.items())
