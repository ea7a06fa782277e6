"""What an engine is given, and what it gives back. No engine knows another.

An engine keeps nothing that it cannot make again, so any thread or machine may do its next turn. Work that
must not be lost stays with its `Frontier`, which lends it out turn by turn.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.relaxation.state import Relaxation
from stabcut.solver.reductions import NO_VERTICES
from stabcut.solver.subproblem import Subproblem
from stabcut.solver.units import Units, unit_copies

# Dicts, lists, strings, numbers, None and flat arrays.
Data = Any


class Task:
    """A subproblem, with what its engines share.

    `floor` rises, also during a turn, as better sets are found. A task `has_deadline` if the time limit is
    the end of all work on it.
    """

    def __init__(self, subproblem: Subproblem, run: Run, seed: int, has_deadline: bool = False) -> None:
        self.subproblem, self.graph, self.run, self.seed = subproblem, subproblem.graph, run, seed
        self.floor, self.has_deadline = 0, has_deadline
        self.adjacency = kernels.Adjacency(self.graph.indptr, self.graph.indices)
        self.random = np.random.default_rng(seed)

    @cached_property
    def units(self) -> Units | None:
        """The graph without weights, where that is not much larger."""
        return unit_copies(self.graph, self.adjacency)

    def next_seed(self) -> int:
        return int(self.random.integers(2**63))


class Cutting(NamedTuple):
    """Where the cutting planes stand: their bound before it is rounded, and their point."""

    bound: float
    point: Floats
    has_converged: bool


class Standing(NamedTuple):
    """What is known of a subproblem. The stable set `best` weighs `weight`, and none more than `bound`.

    Only sets above `floor` are of use, and those up to `slack` above it may be passed over too. `cutting`,
    `relaxation` and `partition` are the latest that an engine has offered. The relaxation is large, so only
    a frontier sees it. `loan` is what the engine's frontier lends for this turn, and `work` what all engines
    have spent.
    """

    best: Indices
    weight: int
    bound: int
    floor: int
    slack: int = 0
    cutting: Cutting | None = None
    relaxation: Relaxation | None = None
    partition: Indices | None = None
    loan: Any = None
    work: float = 0

    @property
    def gap(self) -> int:
        return self.bound - self.floor


class Gain(NamedTuple):
    """What an engine got for its `work`: a stable set, or a bound on all of them.

    Every set above the floor and its slack has all of `taken` and none of `dropped`. `progress` is the share
    of a proof's remaining work that this turn has done. `partition` numbers a clique for each vertex of the
    task's `units`. `rest` is what is left of the loan.
    """

    work: float
    vertices: Indices | None = None
    bound: int | None = None
    taken: Indices = NO_VERTICES
    dropped: Indices = NO_VERTICES
    progress: float = 0.0
    cutting: Cutting | None = None
    relaxation: Relaxation | None = None
    partition: Indices | None = None
    rest: Any = None


class Hands(NamedTuple):
    """How many turns can run at once, and how many of those are free, the one that is asking included."""

    total: int = 1
    free: int = 1


class Frontier:
    """An engine's open work on one task. This plainest one allows a turn at a time, and lends each the `Data`
    that the last has left.

    What is lent stays open until it is settled, so a turn that never comes back loses nothing.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._is_lent = task, False
        self._rest: Data = None

    @property
    def can_lend(self) -> bool:
        return not self._is_lent

    def lend(self, standing: Standing, work: float, hands: Hands) -> Any:
        self._is_lent = True
        return self._rest

    def settle(self, loan: Any, gain: Gain) -> Gain:
        """What the turn means for the whole task."""
        self._is_lent, self._rest = False, gain.rest
        return gain

    def saved(self) -> Data:
        return self._rest

    def restore(self, data: Data) -> None:
        self._rest = data


class ManyTurns(Frontier):
    """For an engine whose turns may run side by side, and leave nothing."""

    @property
    def can_lend(self) -> bool:
        return True


class Engine(ABC):
    """A way of solving. One that `is_search` ends in a proof, given the work. One that `takes_help` shares a
    turn's work with the threads that are free."""

    name: ClassVar[str]
    frontier: ClassVar[type[Frontier]] = Frontier
    is_search: ClassVar[bool] = False
    takes_help: ClassVar[bool] = False

    def __init__(self, task: Task) -> None:
        self._task = task

    @staticmethod
    @abstractmethod
    def promise(task: Task, standing: Standing) -> float:
        """How well the task suits it, whatever is measured: about 1 if well, and 0 if not at all."""

    @staticmethod
    def is_awaited(standing: Standing) -> bool:
        """Whether the proof builds on its turns, which have to come one after another."""
        return False

    @abstractmethod
    def advance(self, standing: Standing, work: float) -> Gain:
        """Go on for about this work."""
