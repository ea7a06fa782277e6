"""Which turns are worth sending to a worker, and how long they should then be."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from stabcut.solver.engines.protocol import Task


@dataclass(frozen=True)
class Pace:
    """A task stays `at_home` until its turns have had this work. Most components need less, and a turn on a
    worker takes some milliseconds to arrange.

    There it has a `share` of the task's work so far, from `least` to `ample`, since it takes 10 ms or so to
    get there and back. And it has `per_hand` for each hand, since one process arranges them all.
    """

    at_home: int = 30_000_000
    share: float = 0.03
    least: int = 100_000_000
    ample: int = 600_000_000
    per_hand: int = 8_000_000
    _works: WeakKeyDictionary[Task, float] = field(default_factory=WeakKeyDictionary, init=False)

    def least_work(self, task: Task, hands: int) -> float:
        if (so_far := self._works.get(task, 0)) < self.at_home:
            return 0
        return max(min(self.share * so_far, self.ample), self.least, self.per_hand * hands)

    def keeps_at_home(self, task: Task, work: float) -> bool:
        """It is asked once for each turn."""
        before = self._works.get(task, 0)
        self._works[task] = before + work
        return before < self.at_home
