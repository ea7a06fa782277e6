"""Gives the next turn to the engine and the part that have lately gained most. It knows no engine by name."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from typing import NamedTuple

from stabcut._arrays import Indices
from stabcut.graph import Graph
from stabcut.solver.accounts import Accounts
from stabcut.solver.checkpoint.state import load_sum, restore_seats
from stabcut.solver.crew import Crew, Done, Turn
from stabcut.solver.engines import all_engines
from stabcut.solver.engines.protocol import Data, Engine, Gain, Hands, Standing, Task
from stabcut.solver.parts import Part, Seat, Sum
from stabcut.solver.record import Record, Turns
from stabcut.solver.reductions import NO_VERTICES, Effort
from stabcut.solver.subproblem import Subproblem, split

# Reductions take at most this share of a time limit at the start, so that there is time for a good set.
_REDUCTION_SHARE = 0.4
# A search is out of reach if it needs more than this work for each second of the time limit, which is several
# times what a processor does.
_WORK_IN_REACH = 2e9
# An engine with less than this share of the best merit has one turn at a time, unless it is a search that
# suits the part well. More would keep hands busy that the best engine soon has a use for.
_MINOR_MERIT = 0.1
# Where no hand can help an engine, it cannot make up for a pause. If the proof waits for it, its merit then
# counts so many times. With more, it would starve the searches.
_URGENCY = 3


class Strategy(NamedTuple):
    """A part is reduced and split again once the share `decided` of its vertices is decided."""

    engines: Sequence[type[Engine]] = all_engines()
    effort: Effort = Effort()
    decided: float = 0.3
    turns: Turns = Turns()


class Aim(NamedTuple):
    """The search ends at a set that weighs `enough` or at a bound of `floor`, if no proof comes before.

    `start` holds vertices to make a first set of. That set may be lighter, since it is made in the kernel.
    """

    start: Indices = NO_VERTICES
    floor: int = 0
    enough: float = math.inf


class _Running(NamedTuple):
    part: Part
    seat: Seat
    turn: Turn


class Scheduler:
    """`allowance` tells, from the weight and the bound of `whole`, the gap that is as good as none.

    A run that `goes_on_later` does not plan for its time limit. Call `start` or `resume`, and then `solve`.
    """

    whole: Sum

    def __init__(
        self,
        crew: Crew,
        seed: int,
        strategy: Strategy,
        allowance: Callable[[int, int], float],
        aim: Aim,
        goes_on_later: bool = False,
    ) -> None:
        self.accounts = Accounts()
        self._crew, self._stop = crew, crew.run.stop
        self._strategy, self._allowance_for, self._aim = strategy, allowance, aim
        self._queue: list[tuple[float, int, Part]] = []
        self._tickets = itertools.count()
        self._latest_ticket: dict[Part, int] = {}
        self._running: dict[Future[Done], _Running] = {}
        self._seconds = math.inf if goes_on_later else self._stop.elapsed + self._stop.remaining
        self._task_of = partial(Task, run=crew.run, seed=seed, has_deadline=math.isfinite(self._seconds))

    def start(self, graph: Graph) -> None:
        subproblem = Subproblem(graph, self._aim.floor, self._aim.start)
        self.whole = self._sum_of(subproblem, seconds=_REDUCTION_SHARE * self._stop.remaining)
        self._admit(self.whole)

    def resume(self, saved: Data) -> None:
        self.whole = load_sum(saved, self._task_of, None, self._aim.floor)
        self._readmit(self.whole, saved)

    def solve(self, report: Callable[[str], None]) -> None:
        """Work until no part is open, or until the stop. `report` hears which engine has had a turn."""
        while True:
            while len(self._running) < self._crew.size and self._goes_on and self._start_turn():
                continue
            if not self._running:
                return
            is_of_use = self._queue or any(p.is_open(self._allowance) for p, _, _ in self._running.values())
            if not (is_of_use and self._goes_on):
                self._stop.end()
            for future in self._crew.wait(self._running):
                running = self._running.pop(future)
                if not future.cancelled():
                    self._end_turn(running, future.result())
                    report(running.turn.engine.name)

    @property
    def _goes_on(self) -> bool:
        return not self._stop.reached and self.whole.weight < self._aim.enough

    @property
    def _allowance(self) -> float:
        return self._allowance_for(self.whole.weight, self.whole.bound)

    def _sum_of(
        self,
        subproblem: Subproblem,
        owner: Part | None = None,
        decided: tuple[Indices, Indices] = (NO_VERTICES, NO_VERTICES),
        seconds: float = math.inf,
    ) -> Sum:
        parts = split(subproblem, self._stop, self._strategy.effort, *decided, seconds)
        self.accounts.add_rules(parts.accounts)
        return Sum(parts, [self._task_of(piece) for piece in parts.pieces], owner, subproblem.floor)

    def _admit(self, pieces: Sum) -> None:
        for part in pieces.parts:
            if not self._stop.reached:
                self._seat(part)
                self._enqueue(part)

    def _readmit(self, pieces: Sum, saved: Data) -> None:
        for part, data in zip(pieces.parts, saved["parts"], strict=True):
            if not part.is_open(self._allowance):
                continue
            now = part.standing(self._allowance)
            # An earlier run may have passed over sets that this one wants, for its target or its gap.
            if part.pieces and part.pieces.passed_over <= now.floor + now.slack:
                self._readmit(part.pieces, data["pieces"])
            elif pieces.split.cut_short and not self._stop.reached:
                self._divide(part, now, seconds=_REDUCTION_SHARE * self._stop.remaining)
            else:
                part.divide(None)
                self._seat(part)
                restore_seats(part, data)
                self._enqueue(part)

    def _seat(self, part: Part) -> None:
        entries = part.task.graph.vertex_count + part.task.graph.edge_count
        part.seats = {
            e.name: Seat(e, e.frontier(part.task), Record(entries, e.is_search, self._strategy.turns))
            for e in self._strategy.engines
        }

    def _unseat(self, part: Part) -> None:
        part.seats = {}
        self._crew.release(part.task)

    def _merits(self, part: Part, standing: Standing) -> dict[Seat, float]:
        merits, extras, reach = {}, set(), _WORK_IN_REACH * self._seconds * self._crew.size
        for seat in part.seats.values():
            if (promise := seat.engine.promise(part.task, standing)) > 0:
                pending = seat.record.pending if seat.frontier.can_lend else 0
                merits[seat] = standing.gap * seat.record.merit(promise, reach, pending)
                if pending and not (seat.engine.is_search and promise >= 1):
                    extras.add(seat)
        minor = _MINOR_MERIT * max(merits.values(), default=0)
        urgency = 1 if self._crew.can_help else _URGENCY
        return {
            seat: merit * (urgency if seat.engine.is_awaited(standing) else 1)
            for seat, merit in merits.items()
            if merit >= minor or seat not in extras
        }

    def _enqueue(self, part: Part) -> None:
        self._latest_ticket.pop(part, None)
        if not part.seats:
            return
        if not part.is_open(self._allowance):
            self._unseat(part)
            return
        merits = self._merits(part, part.standing(self._allowance))
        if seat := _next_seat(merits):
            self._latest_ticket[part] = next(self._tickets)
            heapq.heappush(self._queue, (-merits[seat], self._latest_ticket[part], part))

    def _start_turn(self) -> bool:
        while self._queue:
            _, ticket, part = self._queue[0]
            if self._latest_ticket.get(part) != ticket:
                heapq.heappop(self._queue)
                continue
            standing = part.standing(self._allowance)
            merits = self._merits(part, standing) if part.is_open(self._allowance) else {}
            if seat := _next_seat(merits):
                helped = max(
                    (merits[s] for s in merits if s.engine.takes_help and not s.frontier.can_lend), default=0
                )
                # Free threads are left to help a busy engine that has more merit.
                if self._crew.can_help and merits[seat] < helped:
                    return False
                self._submit(part, seat, standing)
                self._enqueue(part)
                return True
            self._enqueue(part)
        return False

    def _submit(self, part: Part, seat: Seat, standing: Standing) -> None:
        work = int(max(seat.record.turn, self._crew.least_work(part.task, seat.engine)))
        size = self._crew.size
        loan = seat.frontier.lend(standing, work, Hands(size, max(size - len(self._running), 1)))
        turn = Turn(seat.engine, standing._replace(relaxation=None, loan=loan), work)
        seat.record.pending += work
        self._running[self._crew.submit(part.task, turn)] = _Running(part, seat, turn)

    def _end_turn(self, running: _Running, done: Done) -> None:
        part, seat, (engine, standing, work) = running
        weight, bound = part.weight, part.bound
        gain = seat.frontier.settle(standing.loan, done.gain)
        part.accept(gain, engine.name)
        raised, lowered = part.weight - weight, bound - part.bound
        self.accounts.add_turn(engine.name, done.seconds, raised, lowered)
        if not part.seats:
            return
        seat.record.pending -= work
        closed = max((lowered + raised) / max(bound - weight, 1), seat.record.closed_by(gain.bound, weight))
        seat.record.add(gain.work, closed, gain.progress, raised > 0)
        if raised:
            self._crew.raise_floor(part.task, part.floor(self._allowance))
        least = max(1, self._strategy.decided * part.task.graph.vertex_count)
        if len(gain.taken) + len(gain.dropped) >= least and part.is_open(self._allowance) and self._goes_on:
            if part.task.graph._is_stable(gain.taken):
                self._divide(part, standing, (gain.taken, gain.dropped))
            else:
                part.accept(Gain(0, bound=standing.floor + standing.slack), engine.name)
        self._enqueue(part)

    def _divide(
        self,
        part: Part,
        then: Standing,
        decided: tuple[Indices, Indices] = (NO_VERTICES, NO_VERTICES),
        seconds: float = math.inf,
    ) -> None:
        """The vertices were `decided` for the floor and the slack that the part had `then`."""
        subproblem = Subproblem(part.task.graph, then.floor + then.slack, part.best, part.known.relaxation)
        pieces = self._sum_of(subproblem, part, decided, seconds)
        self._unseat(part)
        part.divide(pieces)
        self._admit(pieces)


def _next_seat(merits: dict[Seat, float]) -> Seat | None:
    return max((seat for seat in merits if seat.frontier.can_lend), key=merits.__getitem__, default=None)
