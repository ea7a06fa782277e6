"""The open work of branch and cut: a tree in which a choice is as good as its best branch, and a division as
good as all of its pieces together.

Each node's `bound` holds at all times. Floors only say where work is of use, so a leaf can be searched
anywhere, and whatever comes back of it is grafted in its place.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.solver.engines.protocol import Data, Frontier, Gain, Hands, Standing, Task
from stabcut.solver.reductions import NO_VERTICES
from stabcut.solver.saving import load_graph, load_relaxation, save_graph, save_relaxation
from stabcut.solver.subproblem import Subproblem, Way

# The search starts again from a gap half the size, unless it has closed this share of its tree.
_RESTART_SHARE = 0.3
# Shares are a rough guess, and the easy branches close first. So only this share of the progress is claimed.
_TRUST = 0.2
# With fewer leaves than this for each hand, the largest is lent, which makes more. Otherwise the deepest is,
# which keeps the tree small.
_LEAVES_PER_HAND = 3
# While hands are free for lack of leaves, a turn has this work at most.
_SHORT_TURN = 20_000_000
# No set weighs more.
_ANY_WEIGHT = 2**62


@dataclass(eq=False)
class Leaf:
    """The subproblem's sets with all of `taken` and none of `dropped`, which weigh this at `most`.

    It is about this `share` of the whole search.
    """

    subproblem: Subproblem
    most: int
    share: float
    taken: Indices = field(default_factory=lambda: NO_VERTICES)
    dropped: Indices = field(default_factory=lambda: NO_VERTICES)
    is_lent: bool = False
    parent: Choice = field(init=False, repr=False)

    @property
    def bound(self) -> int:
        return self.most


class Choice:
    """Some sets of one graph. Each lies in one of the `branches` or weighs at most `passed`.

    `best` is a set of that graph with at least this `weight`.
    """

    def __init__(self, branches: list[Leaf | Division], passed: int, best: Indices, weight: int) -> None:
        self.branches, self.passed, self.best, self.weight = branches, passed, best, weight
        self.parent: Division | None = None
        self._adopt()

    def replace(self, leaf: Leaf) -> None:
        """Take the place of the leaf that this was made of. No bound rises, so no floor falls."""
        choice, found = leaf.parent, self
        for branch in found.branches:
            branch.most = min(branch.most, leaf.most)
        if leaf in choice.branches:
            place = choice.branches.index(leaf)
            choice.branches[place : place + 1] = found.branches
            choice.passed = max(choice.passed, min(found.passed, leaf.most))
        if found.weight > choice.weight:
            choice.best, choice.weight = found.best, found.weight
        choice._adopt()
        while choice.parent is not None:
            choice = choice.parent.parent
            choice._adopt()

    def open_leaves(self, floor: int) -> Iterator[Opening]:
        """Depth first. Branches that have no set of use are cut off on the way."""
        stack: list[tuple[Choice | Division | Leaf, int, int, bool]] = [(self, floor, 0, True)]
        while stack:
            node, floor, outside, is_ready = stack.pop()
            if isinstance(node, Leaf):
                yield Opening(node, floor, outside, is_ready)
            elif isinstance(node, Choice):
                floor = max(floor, node.weight)
                node.passed = max([node.passed, *(b.bound for b in node.branches if b.bound <= floor)])
                node.branches = [branch for branch in node.branches if branch.bound > floor]
                stack += [(branch, floor, outside, is_ready) for branch in reversed(node.branches)]
            else:
                pieces, total = [p for p in node.in_order() if p.bound > p.weight], node.total_bound
                for piece in reversed(pieces):
                    others = total - piece.bound
                    stack.append((piece, floor - others, outside + others, is_ready and piece is pieces[0]))

    def _adopt(self) -> None:
        self.bound: int = max([self.passed, *(branch.bound for branch in self.branches)])
        for branch in self.branches:
            branch.parent = self
            if isinstance(branch, Division) and branch.weight > self.weight:
                self.best, self.weight = branch.way.restore([p.best for p in branch.pieces]), branch.weight

    def __reduce__(self) -> tuple[Any, ...]:
        """A tree may be deeper than Python recurses."""
        return load_tree, (save_tree(self),)


class Division:
    """A branch that weighs this at `most`, reduced by `offset` and split into `pieces` of these `sizes`."""

    parent: Choice

    def __init__(self, way: Way, offset: int, pieces: list[Choice], sizes: list[int], most: int) -> None:
        self.way, self.offset, self.pieces, self.sizes, self.most = way, offset, pieces, sizes, most
        for piece in pieces:
            piece.parent = self

    @property
    def bound(self) -> int:
        return min(self.most, self.total_bound)

    @property
    def total_bound(self) -> int:
        return self.offset + sum(piece.bound for piece in self.pieces)

    @property
    def weight(self) -> int:
        return self.offset + sum(piece.weight for piece in self.pieces)

    def in_order(self) -> list[Choice]:
        """The smaller pieces are solved first, so that the floor of the largest is as high as it can be."""
        return [self.pieces[i] for i in sorted(range(len(self.pieces)), key=self.sizes.__getitem__)]


class Opening(NamedTuple):
    """A leaf whose sets are of use above `floor`, and to which the rest of the graph adds at most `outside`.

    It `is_ready` unless smaller pieces beside it are open, whose results will raise its floor.
    """

    leaf: Leaf
    floor: int
    outside: int
    is_ready: bool


class Loan(NamedTuple):
    """A copy of the leaf with this number, for at most this work."""

    number: int
    opening: Opening
    work: float


class BranchTree(Frontier):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._root = Choice([], _ANY_WEIGHT, NO_VERTICES, 0)
        self._loans: dict[int, Leaf] = {}
        self._openings: list[Opening] = []
        self._floor = self._count = 0
        self._first_gap = 0.0

    @property
    def can_lend(self) -> bool:
        return not self._loans or any(not opening.leaf.is_lent for opening in self._openings)

    def lend(self, standing: Standing, work: float, hands: Hands) -> Loan | None:
        """None if the floor has risen above every free leaf."""
        assert standing.cutting is not None
        self._floor, gap = standing.floor + standing.slack, standing.cutting.bound - standing.floor
        left = self._look()
        # What was passed over under a higher floor, as of an earlier run's target, proves too little.
        is_stale = not self._openings and self._root.bound > self._floor
        if is_stale or (2 * gap < self._first_gap and left > 1 - _RESTART_SHARE):
            leaf = Leaf(Subproblem(self._task.graph, relaxation=standing.relaxation), standing.bound, 1.0)
            self._root, self._loans, self._first_gap = Choice([leaf], 0, NO_VERTICES, 0), {}, gap
            self._look()
        free = [opening for opening in self._openings if not opening.leaf.is_lent]
        if not free:
            return None
        ready = [opening for opening in free if opening.is_ready] or free
        is_short = len(free) < _LEAVES_PER_HAND * (hands.total - 1)
        opening = max(ready, key=lambda opening: opening.leaf.share) if is_short else ready[0]
        leaf, self._count = opening.leaf, self._count + 1
        leaf.is_lent, self._loans[self._count] = True, leaf
        copy = Leaf(leaf.subproblem, leaf.most, leaf.share, leaf.taken, leaf.dropped)
        return Loan(self._count, opening._replace(leaf=copy), _SHORT_TURN if len(free) < hands.free else work)

    def settle(self, loan: Loan | None, gain: Gain) -> Gain:
        if loan is None:
            return Gain(0, self._root.best, self._root.bound)
        if (leaf := self._loans.pop(loan.number, None)) is None:
            return Gain(gain.work)
        before, root = self._look(), self._root
        gain.rest.replace(leaf)
        progress = _TRUST * (1 - self._look() / before) if before else 0
        return Gain(gain.work, root.best, root.bound, progress=progress)

    def saved(self) -> Data:
        return {"first_gap": self._first_gap, "nodes": save_tree(self._root)}

    def restore(self, data: Data) -> None:
        self._first_gap, self._root = float(data["first_gap"]), load_tree(data["nodes"])

    def _look(self) -> float:
        """Find the open leaves, and tell their share of the search."""
        self._openings = list(self._root.open_leaves(self._floor))
        return sum(opening.leaf.share for opening in self._openings)


def save_tree(root: Choice) -> Data:
    """The nodes, each after its children."""
    nodes, stack = [], list[Choice | Division | Leaf]([root])
    while stack:
        node = stack.pop()
        if isinstance(node, Leaf):
            fields = {"bound": node.most, "share": node.share, "taken": node.taken, "dropped": node.dropped}
            graph, cuts = save_graph(node.subproblem.graph), save_relaxation(node.subproblem.relaxation)
            nodes.append({"kind": "leaf", **fields, "graph": graph, "cuts": cuts})
        elif isinstance(node, Choice):
            fields = {"passed": node.passed, "best": node.best, "weight": node.weight}
            nodes.append({"kind": "choice", "children": len(node.branches), **fields})
            stack += node.branches
        else:
            way = {"way_back": node.way.back.pack(), "firsts": node.way.firsts}
            nodes.append(
                {"kind": "division", "bound": node.most, "offset": node.offset, "sizes": node.sizes, **way}
            )
            stack += node.pieces
    return nodes[::-1]


def load_tree(nodes: Data) -> Choice:
    stack: list[Any] = []

    def children(count: int) -> list[Any]:
        return [stack.pop() for _ in range(count)][::-1]

    for node in nodes:
        if node["kind"] == "leaf":
            subproblem = Subproblem(load_graph(node["graph"]), relaxation=load_relaxation(node["cuts"]))
            stack.append(Leaf(subproblem, node["bound"], node["share"], node["taken"], node["dropped"]))
        elif node["kind"] == "choice":
            stack.append(Choice(children(node["children"]), node["passed"], node["best"], node["weight"]))
        else:
            way = Way(kernels.WayBack.unpack(node["way_back"]), node["firsts"])
            stack.append(
                Division(way, node["offset"], children(len(node["sizes"])), node["sizes"], node["bound"])
            )
    (root,) = stack
    assert isinstance(root, Choice)
    return root
