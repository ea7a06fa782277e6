"""Which turns are worth sending to a worker, and how long they should then be."""

from collections import Counter
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from stabcut.solver.crew import Turn
from stabcut.solver.engines.protocol import Engine, Task


@dataclass
class Pace:
    """A task stays `at_home` until its turns have had this work. Most components need less, and a turn on a
    worker takes some milliseconds to arrange.

    There it has a `share` of its engine's work so far, from `least` to `ample`, since it takes 10 to 30 ms to
    get there and back. And it has `per_hand` for each hand, since one process arranges them all.
    """

    at_home: int = 30_000_000
    share: float = 0.15
    least: int = 50_000_000
    ample: int = 600_000_000
    per_hand: int = 8_000_000
    _works: WeakKeyDictionary[Task, Counter[str]] = field(default_factory=WeakKeyDictionary, init=False)

    def least_work(self, task: Task, engine: type[Engine], hands: int) -> float:
        if (so_far := self._works.get(task, Counter[str]())).total() < self.at_home:
            return 0
        return max(min(self.share * so_far[engine.name], self.ample), self.least, self.per_hand * hands)

    def keeps_at_home(self, task: Task, turn: Turn) -> bool:
        """It is asked once for each turn."""
        works = self._works.setdefault(task, Counter())
        before = works.total()
        works[turn.engine.name] += int(turn.work)
        return before < self.at_home
