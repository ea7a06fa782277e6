"""What runs on a worker. All that it keeps between turns can be made again from a turn's arguments."""

import math
import threading
import time
from typing import NamedTuple
from weakref import WeakKeyDictionary

from stabcut._native import kernels
from stabcut._run import Run
from stabcut.relaxation.state import Relaxation
from stabcut.solver.cluster.memory import keep_freed_memory
from stabcut.solver.cluster.parcel import Parcel
from stabcut.solver.crew import Done, Turn, Workshop
from stabcut.solver.engines.protocol import Data, Task
from stabcut.solver.saving import load_graph
from stabcut.solver.subproblem import Subproblem

# A run that has sent nothing for so many seconds was probably killed, and what was kept for it is freed.
_FORGOTTEN_AFTER = 600


class Order(NamedTuple):
    """A turn at the task with this number, in a run that has these `seconds` left.

    If it `has_last_cuts`, its loan is left out: that is what the task's last turn of cuts here gave back.
    """

    run: str
    task: int
    turn: Turn
    seed: int
    seconds: float
    has_last_cuts: bool


class _Guest:
    """One run's stop and workshops."""

    def __init__(self, seconds: float) -> None:
        self.stop, self.seen = kernels.Stop(seconds), time.monotonic()
        self.shops: dict[int, Workshop] = {}
        self.cuts = WeakKeyDictionary[Workshop, Relaxation]()


_guests: dict[str, _Guest] = {}
_lock = threading.Lock()


def perform(graph: Data, parcel: Parcel[Order]) -> Parcel[Done] | None:
    """None if the order counts on cuts that are not here."""
    order = parcel.open()
    with _lock:
        for run in [
            run for run, guest in _guests.items() if time.monotonic() > guest.seen + _FORGOTTEN_AFTER
        ]:
            del _guests[run]
        guest = _guests.setdefault(order.run, _Guest(order.seconds))
        guest.seen = time.monotonic()
        if (shop := guest.shops.get(order.task)) is None:
            task = Task(Subproblem(load_graph(graph)), Run(math.inf, 1, guest.stop), order.seed)
            shop = guest.shops[order.task] = Workshop(task)
            keep_freed_memory(_has_work())
    turn = order.turn
    if order.has_last_cuts:
        if shop not in guest.cuts:
            return None
        turn = turn.with_loan(guest.cuts[shop])
    done = shop.perform(turn)
    if done.gain.relaxation:
        guest.cuts[shop] = done.gain.relaxation
    return Parcel(done)


def hear(run: str, floors: dict[int, int], released: list[int]) -> None:
    """News of a run: the floors that have risen, and the tasks that will have no more turns."""
    if guest := _guests.get(run):
        for number, floor in floors.items():
            if shop := guest.shops.get(number):
                shop.task.floor = max(shop.task.floor, floor)
        for number in released:
            guest.shops.pop(number, None)


def dismiss(run: str) -> None:
    """Stop a run's turns, also those that are still on their way here, and free its workshops."""
    guest = _guests.setdefault(run, _Guest(0))
    guest.stop.interrupt()
    guest.shops = {}
    keep_freed_memory(_has_work())


def _has_work() -> bool:
    """A turn that comes after its run was dismissed does not count."""
    return any(guest.shops and not guest.stop.interrupted for guest in list(_guests.values()))
