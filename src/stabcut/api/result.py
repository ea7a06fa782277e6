"""What `solve` returns."""

from dataclasses import dataclass, field
from typing import Generic

from stabcut._text import Lines, bound_text, labels_text, lines_html, lines_text, number_text, reading_lines
from stabcut.graph import L
from stabcut.model.question import NAMES
from stabcut.search.accounts import Accounts

_VERDICTS = {True: "reached", False: "impossible", None: "neither reached nor shown impossible"}


@dataclass(frozen=True)
class SolveResult(Generic[L]):
    """`solution` weighs `value`. No set weighs more than `bound`, and no cover less.

    `engine` names what proved the bound, for the largest component first. `target_reached` is False only if
    no answer can reach the target, and None if that is not known or there is no target. `reading` is the
    graph's: how its file, table or array was read.
    """

    status: str
    problem: str
    value: float
    bound: float
    solution: list[L] = field(repr=False)
    vertices: int
    edges: int
    engine: str
    seconds: float
    target_reached: bool | None = None
    reading: str | None = None
    _target: float | None = field(default=None, repr=False, compare=False)
    _accounts: Accounts = field(default_factory=Accounts, repr=False, compare=False)

    def summary(self) -> str:
        return lines_text(self._lines())

    def _repr_html_(self) -> str:
        return lines_html(self._lines())

    def _lines(self) -> Lines:
        size = len(self.solution)
        answer = f"a {NAMES[self.problem]} of {size:,} {'vertex' if size == 1 else 'vertices'}"
        lines = [
            ("status", f"{self.status} after {self.seconds:.2f} s"),
            *reading_lines(self.reading),
            ("graph", f"{self.vertices:,} vertices, {self.edges:,} edges"),
            ("value", f"{number_text(self.value)}, by {answer}"),
            ("bound", f"{bound_text(self.bound, self.value)}, proved by {self.engine}"),
        ]
        if self._target is not None:
            lines.append(("target", f"{number_text(self._target)}, {_VERDICTS[self.target_reached]}"))
        return [*lines, ("chosen", labels_text(self.solution, "see .solution, --output or --json"))]
