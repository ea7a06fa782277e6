"""Gives the next turn to the engine and the part that have lately gained most. It knows no engine by name."""

import heapq
import itertools
import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from typing import NamedTuple

from stabcut._arrays import Indices
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.solver.accounts import Accounts
from stabcut.solver.engines import ENGINES
from stabcut.solver.engines.protocol import Engine, Gain, Standing, Task
from stabcut.solver.parts import Part, Sum
from stabcut.solver.record import Record
from stabcut.solver.reductions import NO_VERTICES, Effort
from stabcut.solver.subproblem import Split, Subproblem, split

# The first reductions take at most this share of a time limit, so that there is time for a good set.
_REDUCTION_SHARE = 0.4
# A search is out of reach if it needs more than this work for each second of the time limit, which is several
# times what a processor does.
_WORK_IN_REACH = 2e9
# An engine with less than this share of the merit of a busy one leaves the free threads to help that one.
_FAIR_MERIT = 0.8


class Strategy(NamedTuple):
    """A part is reduced and split again once the share `decided` of its vertices is decided."""

    engines: Sequence[type[Engine]] = ENGINES
    effort: Effort = Effort()
    decided: float = 0.3


class Aim(NamedTuple):
    """The search ends with a set that weighs `enough`, or with a bound of `floor`, if not with a proof before.

    `start` holds vertices to make a first set of. That set may be lighter, since it is made in the kernel.
    """

    start: Indices = NO_VERTICES
    floor: int = 0
    enough: float = math.inf


class _Turn(NamedTuple):
    part: Part
    engine: Engine
    standing: Standing


class Scheduler:
    """`allowance` tells, from the weight and the bound of `whole`, the gap that is as good as none."""

    def __init__(
        self,
        graph: Graph,
        run: Run,
        seed: int,
        strategy: Strategy,
        allowance: Callable[[int, int], float],
        aim: Aim,
    ) -> None:
        self.accounts = Accounts()
        self._run, self._seed, self._strategy, self._allowance_for = run, seed, strategy, allowance
        self._records: dict[Part, dict[Engine, Record]] = {}
        self._queue: list[tuple[float, int, Part]] = []
        self._tickets = itertools.count()
        self._latest_ticket: dict[Part, int] = {}
        self._running: dict[Future[tuple[Gain, float]], _Turn] = {}
        self._reach = _WORK_IN_REACH * (run.stop.elapsed + run.stop.remaining) * run.threads
        seconds = _REDUCTION_SHARE * run.stop.remaining
        make = partial(split, Subproblem(graph, start=aim.start), run.stop, strategy.effort, seconds=seconds)
        self.whole, self._enough = self._sum_of(make, passed_over=aim.floor), aim.enough
        self._admit(self.whole)

    def solve(self, report: Callable[[str], None]) -> None:
        """Work until no part is open, or until the stop. `report` hears which engine has had a turn."""
        while True:
            while len(self._running) < self._run.threads and self._goes_on and self._start_turn():
                continue
            if not self._running:
                return
            for future in wait(self._running, return_when=FIRST_COMPLETED).done:
                turn = self._running.pop(future)
                self._end_turn(turn, *future.result())
                report(turn.engine.name)

    @property
    def _goes_on(self) -> bool:
        return not self._run.stop.reached and self.whole.weight < self._enough

    @property
    def _allowance(self) -> float:
        return self._allowance_for(self.whole.weight, self.whole.bound)

    def _sum_of(self, make: Callable[[], Split], owner: Part | None = None, passed_over: int = 0) -> Sum:
        parts = make()
        self.accounts.add_rules(parts.kernel.accounts)
        return Sum(parts, [Task(piece, self._run, self._seed) for piece in parts.pieces], owner, passed_over)

    def _admit(self, pieces: Sum) -> None:
        for part in pieces.parts:
            if self._run.stop.reached:
                return
            entries = part.task.graph.vertex_count + part.task.graph.edge_count
            self._records[part] = {
                engine(part.task): Record(entries, self._reach) for engine in self._strategy.engines
            }
            self._enqueue(part)

    def _merits(self, part: Part, standing: Standing) -> dict[Engine, float]:
        promises = {engine: engine.promise(standing) for engine in self._records[part]}
        return {e: standing.gap * self._records[part][e].merit(p) for e, p in promises.items() if p > 0}

    def _enqueue(self, part: Part) -> None:
        self._latest_ticket.pop(part, None)
        if part not in self._records:
            return
        if not part.is_open(self._allowance):
            del self._records[part]
            return
        merits = self._merits(part, part.standing(self._allowance))
        busy = [turn.engine for turn in self._running.values()]
        if idle := [merit for engine, merit in merits.items() if engine not in busy]:
            self._latest_ticket[part] = next(self._tickets)
            heapq.heappush(self._queue, (-max(idle), self._latest_ticket[part], part))

    def _start_turn(self) -> bool:
        while self._queue:
            _, ticket, part = self._queue[0]
            if self._latest_ticket.get(part) != ticket:
                heapq.heappop(self._queue)
                continue
            standing = part.standing(self._allowance)
            merits = self._merits(part, standing) if part.is_open(self._allowance) else {}
            busy = [turn.engine for turn in self._running.values()]
            if engine := max((e for e in merits if e not in busy), key=merits.__getitem__, default=None):
                if merits[engine] < max(merits.values()) * _FAIR_MERIT:
                    return False
                work = self._records[part][engine].turn
                future = self._run.submit(partial(_timed, engine, standing, work))
                self._running[future] = _Turn(part, engine, standing)
                self._enqueue(part)
                return True
            self._enqueue(part)
        return False

    def _end_turn(self, turn: _Turn, gain: Gain, seconds: float) -> None:
        part, engine, standing = turn
        weight, bound = part.weight, part.bound
        part.accept(gain, engine.name)
        raised, lowered = part.weight - weight, bound - part.bound
        self.accounts.add_turn(engine.name, seconds, raised, lowered)
        if part not in self._records:
            return
        closed = (lowered + raised) / max(bound - weight, 1)
        self._records[part][engine].add(gain.work, closed, gain.progress, raised > 0)
        graph = part.task.graph
        is_smaller = len(gain.taken) + len(gain.dropped) >= max(
            1, self._strategy.decided * graph.vertex_count
        )
        if is_smaller and part.is_open(self._allowance) and not self._run.stop.reached:
            self._divide(part, gain, standing.floor + standing.slack, engine.name)
        self._enqueue(part)

    def _divide(self, part: Part, gain: Gain, floor: int, name: str) -> None:
        graph, now = part.task.graph, part.standing(self._allowance)
        if not graph._is_stable(gain.taken):
            part.accept(Gain(0, bound=floor), name)
            return
        subproblem = Subproblem(graph, floor, now.best, now.relaxation)
        make = partial(split, subproblem, self._run.stop, self._strategy.effort, gain.taken, gain.dropped)
        pieces = self._sum_of(make, part, floor)
        del self._records[part]
        part.divide(pieces)
        self._admit(pieces)


def _timed(engine: Engine, standing: Standing, work: float) -> tuple[Gain, float]:
    start = time.perf_counter()
    return engine.advance(standing, work), time.perf_counter() - start
