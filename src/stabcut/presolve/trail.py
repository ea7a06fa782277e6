"""The trail of the reductions: which rule changed what, in their order."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from stabcut._arrays import Integers

# The kinds of change in cpp/reductions/trail.hpp.
_RULE, _OFFSET, _REMOVED, _WEIGHED, _ADDED, _JOINED = range(6)


@dataclass
class Reduction:
    """One use of a `rule` at a `vertex`, after which the best set weighs `offset` less than before.

    Vertices are `added` with these weights and `joined` to these others, others gain the `weighed` amounts,
    and some are `removed`. New vertices are numbered on from those of the graph.
    """

    rule: str
    vertex: int
    offset: int = 0
    added: dict[int, int] = field(default_factory=dict)
    joined: list[tuple[int, int]] = field(default_factory=list)
    weighed: list[tuple[int, int]] = field(default_factory=list)
    removed: list[int] = field(default_factory=list)


def read_trail(changes: Integers, rules: Sequence[str]) -> list[Reduction]:
    """The first reduction holds the vertices that were decided beforehand, and those of no weight."""
    trail = [Reduction("decided", -1)]
    for kind, vertex, amount in changes.reshape(-1, 3).tolist():
        last = trail[-1]
        if kind == _RULE:
            trail.append(Reduction(rules[amount], vertex))
        elif kind == _OFFSET:
            last.offset += amount
        elif kind == _REMOVED:
            last.removed.append(vertex)
        elif kind == _WEIGHED:
            last.weighed.append((vertex, amount))
        elif kind == _ADDED:
            last.added[vertex] = amount
        else:
            last.joined.append((vertex, amount))
    return trail
