"""Which steps are worth sending to a worker, and how long they should then be."""

from collections import Counter
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from stabcut.engines.protocol import Engine, Task
from stabcut.search.executor import Step


@dataclass
class Pace:
    """A task stays `at_home` until its steps have had this work. Most components need less, and a step on a
    worker takes some milliseconds to arrange.

    There it has a `share` of its engine's work so far, from `least` to `ample`, since it takes 10 to 30 ms to
    get there and back. And it has `per_worker` for each worker, since one process arranges them all.
    """

    at_home: int = 30_000_000
    share: float = 0.15
    least: int = 50_000_000
    ample: int = 600_000_000
    per_worker: int = 8_000_000
    _works: WeakKeyDictionary[Task, Counter[str]] = field(default_factory=WeakKeyDictionary, init=False)

    def least_work(self, task: Task, engine: type[Engine], workers: int) -> float:
        if (so_far := self._works.get(task, Counter[str]())).total() < self.at_home:
            return 0
        return max(min(self.share * so_far[engine.name], self.ample), self.least, self.per_worker * workers)

    def keeps_at_home(self, task: Task, step: Step) -> bool:
        """It is asked once for each step."""
        works = self._works.setdefault(task, Counter())
        before = works.total()
        works[step.engine.name] += int(step.work)
        return before < self.at_home
