"""What an engine is given, and what it gives back. No engine knows another."""

from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.relaxation.dual import Dual
from stabcut.relaxation.state import Relaxation
from stabcut.solver.reductions import NO_VERTICES
from stabcut.solver.subproblem import Subproblem
from stabcut.solver.units import Units, unit_copies


class Task:
    """A subproblem, with what its engines share and never change."""

    def __init__(self, subproblem: Subproblem, run: Run, seed: int) -> None:
        self.subproblem, self.graph, self.run, self.seed = subproblem, subproblem.graph, run, seed
        self.adjacency = kernels.Adjacency(self.graph.indptr, self.graph.indices)
        self.random = np.random.default_rng(seed)

    @cached_property
    def units(self) -> Units | None:
        """The graph without weights, where that is not much larger."""
        return unit_copies(self.graph, self.adjacency)

    def next_seed(self) -> int:
        return int(self.random.integers(2**63))


class Standing(NamedTuple):
    """What is known of a subproblem. The stable set `best` weighs `weight`, and none more than `bound`.

    Only sets above `floor` are of use, and those up to `slack` above it may be passed over too. `relaxation`,
    `dual` and `partition` are the latest that an engine has offered.
    """

    best: Indices
    weight: int
    bound: int
    floor: int
    slack: int = 0
    relaxation: Relaxation | None = None
    dual: Dual | None = None
    partition: Indices | None = None

    @property
    def gap(self) -> int:
        return self.bound - self.floor


class Gain(NamedTuple):
    """What an engine got for its `work`: a stable set, or a bound on all of them.

    Every set above the floor and its slack has all of `taken` and none of `dropped`. `progress` is the share
    of a proof's remaining work that this turn has done. `partition` numbers a clique for each vertex of the
    task's `units`.
    """

    work: float
    vertices: Indices | None = None
    bound: int | None = None
    taken: Indices = NO_VERTICES
    dropped: Indices = NO_VERTICES
    progress: float = 0.0
    relaxation: Relaxation | None = None
    dual: Dual | None = None
    partition: Indices | None = None


class Engine(Protocol):
    """A way of solving. It is made for each subproblem, so it does no work before its first turn."""

    @property
    def name(self) -> str: ...

    def __init__(self, task: Task) -> None: ...

    def promise(self, standing: Standing) -> float:
        """How well the subproblem suits it, whatever is measured: about 1 if well, and 0 if not at all."""

    def advance(self, standing: Standing, work: float) -> Gain:
        """Go on for about this work."""
