"""Who does the steps: this process's threads, unless a cluster takes their place."""

import time
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from typing import NamedTuple

from stabcut.engines.protocol import Engine, State, StepResult, Task
from stabcut.runtime.run import Run


class Step(NamedTuple):
    engine: type[Engine]
    state: State
    work: float

    def with_job(self, job: object) -> "Step":
        return self._replace(state=self.state._replace(job=job))


class Done(NamedTuple):
    result: StepResult
    seconds: float


class EngineCache:
    """The engines of one task that this process has made. One is made for each step that runs at once."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.rests: dict[type[Engine], object] = {}  # On a worker, what each engine has last left.
        self._idle: dict[type[Engine], list[Engine]] = {}

    def perform(self, step: Step) -> Done:
        start, idle = time.perf_counter(), self._idle.setdefault(step.engine, [])
        try:
            engine = idle.pop()
        except IndexError:
            engine = step.engine(self.task)
        result = engine.advance(step.state, step.work)
        idle.append(engine)
        return Done(result, time.perf_counter() - start)


class Executor:
    """The threads of a run. Free ones `can_help` a step that is running.

    `is_lost` tells that the executor has ended the run, because it can do no more.
    """

    can_help, is_lost = True, False

    def __init__(self, run: Run) -> None:
        self.run = run
        self._caches: dict[Task, EngineCache] = {}

    @property
    def size(self) -> int:
        """How many steps can run at once."""
        return self.run.threads

    def least_work(self, task: Task, engine: type[Engine]) -> float:
        """The work that makes it worth handing a step over."""
        return 0

    def submit(self, task: Task, step: Step) -> Future[Done]:
        if task not in self._caches:
            self._caches[task] = EngineCache(task)
        return self.run.submit(partial(self._caches[task].perform, step))

    def wait(self, running: Collection[Future[Done]]) -> Collection[Future[Done]]:
        """Steps that have ended. One that was given up at the stop is cancelled."""
        return wait(running, return_when=FIRST_COMPLETED).done

    def raise_cutoff(self, task: Task, cutoff: int) -> None:
        """Tell the steps that are running of a better set."""
        task.cutoff = cutoff

    def release(self, task: Task) -> None:
        """The task will have no more steps."""
        self._caches.pop(task, None)

    def close(self) -> None:
        """Leave nothing running."""
