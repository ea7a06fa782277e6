"""Who does the turns: this process's threads, unless a cluster takes their place."""

import time
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from typing import NamedTuple

from stabcut._run import Run
from stabcut.solver.engines.protocol import Engine, Gain, Standing, Task


class Turn(NamedTuple):
    engine: type[Engine]
    standing: Standing
    work: float

    def with_loan(self, loan: object) -> "Turn":
        return self._replace(standing=self.standing._replace(loan=loan))


class Done(NamedTuple):
    gain: Gain
    seconds: float


class Workshop:
    """The engines of one task that this process has made. One is made for each turn that runs at once."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._idle: dict[type[Engine], list[Engine]] = {}

    def perform(self, turn: Turn) -> Done:
        start, idle = time.perf_counter(), self._idle.setdefault(turn.engine, [])
        try:
            engine = idle.pop()
        except IndexError:
            engine = turn.engine(self.task)
        gain = engine.advance(turn.standing, turn.work)
        idle.append(engine)
        return Done(gain, time.perf_counter() - start)


class Crew:
    """The threads of a run. Free ones `can_help` a turn that is running.

    `is_lost` tells that the crew has ended the run, because it can do no more.
    """

    can_help, is_lost = True, False

    def __init__(self, run: Run) -> None:
        self.run = run
        self._shops: dict[Task, Workshop] = {}

    @property
    def size(self) -> int:
        """How many turns can run at once."""
        return self.run.threads

    def least_work(self, task: Task, engine: type[Engine]) -> float:
        """The work that makes it worth handing a turn over."""
        return 0

    def submit(self, task: Task, turn: Turn) -> Future[Done]:
        if task not in self._shops:
            self._shops[task] = Workshop(task)
        return self.run.submit(partial(self._shops[task].perform, turn))

    def wait(self, running: Collection[Future[Done]]) -> Collection[Future[Done]]:
        """Turns that have ended. One that was given up at the stop is cancelled."""
        return wait(running, return_when=FIRST_COMPLETED).done

    def raise_floor(self, task: Task, floor: int) -> None:
        """Tell the turns that are running of a better set."""
        task.floor = floor

    def release(self, task: Task) -> None:
        """The task will have no more turns."""
        self._shops.pop(task, None)

    def close(self) -> None:
        """Leave nothing running."""
