"""The open work of the semidefinite bound: branches that each have a bound of their own.

The branch with the highest bound is worked on first, until that is a little below the bound of all. So the
tree is no larger than its bound needs, whenever the run ends.
"""

import heapq
import itertools
import math
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices
from stabcut.cuts.rows import Rows
from stabcut.cuts.semidefinite.iterate import Iterate
from stabcut.engines.exact.branch_proof import BranchProof, Entry
from stabcut.engines.protocol import Frontier, State, StepResult, Task, Workers
from stabcut.proof.steps import Reason
from stabcut.tree.saving import Data

# Each pass over the branches lowers the bound by this share, and by 1 at least.
_DESCENT = 0.005
# The branches with the lowest bounds lose their iterates beyond so many bytes, and in a checkpoint beyond so
# many.
_MOST_BYTES, _MOST_SAVED_BYTES = 2**31, 2**26

Path = tuple[int, ...]


class Node(NamedTuple):
    """The sets with the vertices of `path`, and otherwise only `candidates`, weigh at most `bound`.

    The `steps` prove that, unless they are None and the bound is still its parent's. It has lost the vertices
    `branched` to its children. The next visit starts from `iterate`. The root had the bound `before_cuts`
    when it last got some.
    """

    path: Path
    candidates: Indices
    bound: Fraction
    steps: bytes | None = None
    branched: tuple[int, ...] = ()
    iterate: Iterate | None = None
    before_cuts: float = math.inf

    @property
    def iterate_bytes(self) -> int:
        return self.iterate.triangle.nbytes if self.iterate else 0


class Job(NamedTuple):
    """Bring the node's bound below `aim` + 1. A job that `only_solves` neither cuts nor branches."""

    node: Node
    aim: int
    only_solves: bool = False


class Visit(NamedTuple):
    """The job's node as it is now, and then its new children. Its relaxation `is_solved` as well as it needs
    to be.

    At the root it tells its `point`, and the `cuts` that it has added.
    """

    nodes: list[Node]
    is_solved: bool = False
    point: Floats | None = None
    cuts: Rows | None = None


class ThetaTree(Frontier):
    """The free nodes wait in a heap: first those without a bound of their own, and then the highest."""

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        weights = task.graph.weights
        root = Node((), np.flatnonzero(weights > 0).astype(np.int32), Fraction(int(weights.sum())), b"")
        self._begin([root])
        self._aim, self.bound = 0, root.bound
        self.reason: Reason = b""

    @property
    def has_job(self) -> bool:
        return not self._busy or (bool(self._heap) and self._next().bound >= self._aim + 1)

    def assign(self, state: State, work: float, workers: Workers) -> Job:
        """Where other threads have all the nodes of this pass, one from the next is no waste."""
        node = self.nodes[heapq.heappop(self._heap)[-1]]
        self._aim, aim = (
            max(min(bound, state.bound) - max(int(_DESCENT * bound), 1), state.cutoff + state.slack)
            for bound in (math.floor(self.bound), math.floor(node.bound))
        )
        self._busy.add(node.path)
        return Job(node, max(aim, self._aim) if node.bound >= self._aim + 1 else aim)

    def merge(self, job: Job, result: StepResult) -> StepResult:
        self._busy.remove(job.node.path)
        self._bytes -= self.nodes[job.node.path].iterate_bytes
        self._add(result.rest.nodes)
        self._forget_iterates()
        foremost = [self._next(), *(self.nodes[path] for path in self._busy)]
        bound = max(node.bound for node in foremost)
        if bound < self.bound and all(node.steps is not None for node in foremost):
            self.bound, self.reason = bound, partial(_proof, list(self._entries.values()))
        return result._replace(bound=math.floor(self.bound), reason=self.reason)

    def saved(self) -> Data:
        kept = self._with_iterates_within(_MOST_SAVED_BYTES)
        return [
            node._asdict()
            | {"bound": node.bound.as_integer_ratio(), "before_cuts": min(node.before_cuts, 2.0**63)}
            | {"iterate": _saved_iterate(node.iterate) if node.iterate and node.path in kept else None}
            for node in self.nodes.values()
        ]

    def restore(self, data: Data) -> None:
        self._begin([_loaded_node(each) for each in data])

    def _begin(self, nodes: list[Node]) -> None:
        self.nodes: dict[Path, Node] = {}
        # A proof keeps a list of these. One of the nodes would keep their iterates from being freed.
        self._entries: dict[Path, Entry] = {}
        self._heap: list[tuple[bool, Fraction, Path]] = []
        self._busy, self._bytes = set[Path](), 0
        self._add(nodes)

    def _add(self, nodes: list[Node]) -> None:
        for node in nodes:
            self.nodes[node.path] = node
            self._entries[node.path] = Entry(node.path, list(node.branched), node.steps or b"")
            self._bytes += node.iterate_bytes
            heapq.heappush(self._heap, (node.steps is not None, -node.bound, node.path))

    def _next(self) -> Node:
        return self.nodes[self._heap[0][-1]]

    def _forget_iterates(self) -> None:
        if self._bytes > _MOST_BYTES:
            for path in self.nodes.keys() - self._with_iterates_within(0.9 * _MOST_BYTES):
                self._bytes -= self.nodes[path].iterate_bytes
                self.nodes[path] = self.nodes[path]._replace(iterate=None)

    def _with_iterates_within(self, room: float) -> set[Path]:
        """The paths of the nodes that are due first, as far as their iterates fit."""
        nodes = sorted(self.nodes.values(), key=lambda node: -float(node.bound))
        totals = itertools.accumulate(node.iterate_bytes for node in nodes)
        return {node.path for node, total in zip(nodes, totals, strict=True) if total <= room}


def _proof(entries: list[Entry]) -> Reason:
    return BranchProof(entries).reason()


def _saved_iterate(iterate: Iterate) -> Data:
    """A checkpoint has no floats of 16 bits, so the triangle goes as their bytes."""
    return iterate._asdict() | {
        "triangle": iterate.triangle.astype("<f2").tobytes(),
        "cuts": iterate.cuts._asdict(),
    }


def _loaded_iterate(data: Data) -> Iterate:
    vertices, triangle = data["vertices"], np.frombuffer(data["triangle"], "<f2").astype(np.float16)
    if not (
        len(triangle) == math.comb(len(vertices) + 2, 2) and np.isfinite(triangle).all() and data["step"] > 0
    ):
        raise ValueError("an iterate has a value that is out of range")
    return Iterate(vertices, triangle, float(data["step"]), Rows(**data["cuts"]), data["multipliers"])


def _loaded_node(data: Data) -> Node:
    own = Fraction(*data["bound"]), data["steps"], tuple(data["branched"])
    iterate = data["iterate"] and _loaded_iterate(data["iterate"])
    return Node(tuple(data["path"]), data["candidates"], *own, iterate, float(data["before_cuts"]))
