"""The state of a solve: a tree of parts, in which the weights and bounds of a part's pieces add up."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.heuristics.annealing import greedy_order
from stabcut.heuristics.incumbent import Incumbent
from stabcut.solver.engines.protocol import Engine, Frontier, Gain, Standing, Task
from stabcut.solver.record import Record
from stabcut.solver.subproblem import Split


class Seat(NamedTuple):
    """An engine's place at one part."""

    engine: type[Engine]
    frontier: Frontier
    record: Record


class Part:
    """A subproblem that engines work on, until it is closed or has been split into the `pieces` of a `Sum`.

    `known` is what they have found, and `prover` names what gave its bound. It has `seats` while it is open.
    """

    def __init__(self, task: Task, parent: Sum) -> None:
        self.task, self.parent = task, parent
        self.pieces: Sum | None = None
        self.seats: dict[str, Seat] = {}
        graph, stop = task.graph, task.run.stop
        self._incumbent = Incumbent(graph, task.adjacency, task.seed, stop)
        self._incumbent.offer(
            np.append(task.subproblem.start, greedy_order(graph, graph.weights, task.random))
        )
        cover = kernels.cover_weights(task.adjacency, graph.weights, graph.vertex_count, stop)
        self.known = Standing(self._incumbent.vertices, self._incumbent.weight, cover[2], 0)
        self.known = self.known._replace(relaxation=task.subproblem.relaxation)
        self.prover = "clique cover"

    @property
    def weight(self) -> int:
        return max(self.known.weight, self.pieces.weight if self.pieces else 0)

    @property
    def bound(self) -> int:
        return min(self.known.bound, self.pieces.bound) if self.pieces else self.known.bound

    @property
    def best(self) -> Indices:
        return self.pieces.best if self.pieces and self.pieces.weight > self.known.weight else self.known.best

    def floor(self, allowance: float) -> int:
        """What a set must exceed to be of use, given the bounds of the other parts."""
        return max(self.weight, self.parent.floor(allowance) - self.parent.total_bound + self.bound)

    def slack(self, allowance: float) -> int:
        """Its share of the gap that the whole may keep."""
        return int(allowance * self.share)

    @property
    def share(self) -> float:
        return self.parent.share * self.task.graph.vertex_count / self.parent.vertex_count

    def standing(self, allowance: float) -> Standing:
        # A floor that comes from above has the slack of the larger part in it.
        floor = self.floor(allowance)
        return self.known._replace(floor=floor, slack=max(self.weight + self.slack(allowance) - floor, 0))

    def is_open(self, allowance: float) -> bool:
        owner = self.parent.owner
        is_settled = self.bound <= max(self.floor(allowance), self.weight + self.slack(allowance))
        return not is_settled and (owner is None or owner.is_open(allowance))

    def accept(self, gain: Gain, engine: str) -> None:
        before, known = (self.weight, self.bound), self.known
        if gain.vertices is not None:
            self._incumbent.offer(gain.vertices)
            known = known._replace(best=self._incumbent.vertices, weight=self._incumbent.weight)
        if gain.bound is not None and gain.bound < known.bound:
            known, self.prover = known._replace(bound=gain.bound), engine
        self.known = known._replace(
            work=known.work + gain.work,
            relaxation=gain.relaxation or known.relaxation,
            cutting=gain.cutting or known.cutting,
            partition=known.partition if gain.partition is None else gain.partition,
        )
        self.pass_up(before)

    def divide(self, pieces: Sum | None) -> None:
        """With None, keep what its pieces have found, and go on without them."""
        if self.pieces:
            self.accept(Gain(0, self.best, self.bound), self.provers()[0])
        before, self.pieces = (self.weight, self.bound), pieces
        self.pass_up(before)

    def pass_up(self, before: tuple[int, int]) -> None:
        self.parent.add(self.weight - before[0], self.bound - before[1])

    def provers(self) -> list[str]:
        return (
            self.pieces.provers() if self.pieces and self.pieces.bound < self.known.bound else [self.prover]
        )


class Sum:
    """The parts of a split. They hold every set of their `owner` that weighs more than `passed_over`.

    With no owner they hold every set, and those up to `passed_over` are of no use.
    """

    def __init__(
        self, split: Split, tasks: list[Task], owner: Part | None = None, passed_over: int = 0
    ) -> None:
        self.split, self.owner, self.passed_over = split, owner, passed_over
        self.share: float = 1.0 if owner is None else owner.share
        self.vertex_count = sum(task.graph.vertex_count for task in tasks)
        self.parts = [Part(task, self) for task in tasks]
        self.weight = split.offset + sum(part.weight for part in self.parts)
        self.total_bound = split.offset + sum(part.bound for part in self.parts)

    @property
    def bound(self) -> int:
        return max(self.total_bound, self.passed_over) if self.owner else self.total_bound

    @property
    def best(self) -> Indices:
        return self.split.way.restore([part.best for part in self.parts])

    def floor(self, allowance: float) -> int:
        if (owner := self.owner) is None:
            return self.passed_over
        return max(owner.floor(allowance), owner.weight + owner.slack(allowance))

    def add(self, weight: int, bound: int) -> None:
        before = (self.owner.weight, self.owner.bound) if self.owner else (0, 0)
        self.weight, self.total_bound = self.weight + weight, self.total_bound + bound
        if self.owner:
            self.owner.pass_up(before)

    def provers(self) -> list[str]:
        """What proved the parts' bounds, for the largest first."""
        parts = sorted(self.parts, key=lambda part: -part.task.graph.vertex_count)
        return list(dict.fromkeys(name for part in parts for name in part.provers())) or ["reductions"]
