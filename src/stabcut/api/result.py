"""What `solve` returns."""

from dataclasses import dataclass, field
from typing import Any, Generic

from stabcut._text import (
    Lines,
    bound_text,
    labels_text,
    lines_html,
    lines_text,
    number_text,
    printable,
    reading_lines,
)
from stabcut.graph import L
from stabcut.model.question import NAMES
from stabcut.search.accounts import Accounts

_VERDICTS = {True: "reached", False: "impossible", None: "neither reached nor shown impossible"}


@dataclass(frozen=True)
class SolveResult(Generic[L]):
    """`solution` weighs `value`. No set weighs more than `bound`, and no cover or lightest set less.

    Under constraints a run may end with no set, and then `value` is None. If the status is "infeasible",
    there is none: the bound is infinite, and `clash` names a few constraints that are enough for that, if it
    found such.

    `engine` names what proved the bound, for the largest component first. `target_reached` is False only if
    no answer can reach the target, and None if that is not known or there is no target. `reading` is the
    graph's: how its file, table or array was read.
    """

    status: str
    problem: str
    value: float | Any  # It may be None, which only callers with constraints have to check.
    bound: float
    solution: list[L] = field(repr=False)
    vertices: int
    edges: int
    engine: str
    seconds: float
    target_reached: bool | None = None
    reading: str | None = None
    clash: tuple[str, ...] = ()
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
        ]
        if self.status == "infeasible":
            lines.append(
                ("value", f"none: no {NAMES[self.problem]} meets the constraints, as {self.engine} proved")
            )
            return lines + [("clash", printable(each)) for each in self.clash]
        if self.value is None:
            lines.append(("value", "none: no set that meets the constraints was found"))
        else:
            lines.append(("value", f"{number_text(self.value)}, by {answer}"))
        bound = bound_text(self.bound, self.bound if self.value is None else self.value)
        lines.append(("bound", f"{bound}, proved by {self.engine}"))
        if self._target is not None:
            lines.append(("target", f"{number_text(self._target)}, {_VERDICTS[self.target_reached]}"))
        chosen = labels_text(self.solution, "see .solution, --output or --json")
        return lines if self.value is None else [*lines, ("chosen", chosen)]
