"""What the texts of both formats share.

A text knows where its sections are, and nothing of the numbers in them. It gives each reader a view that the
reader can take, line for line, and it can take more rows.
"""

import itertools
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple


class Feature(StrEnum):
    """What a model can have beyond one linear objective, linear rows, bounds and types."""

    SOS = "SOS constraints"
    INDICATORS = "indicator constraints"
    QUADRATIC = "quadratic terms"
    LAZY = "lazy constraints"
    USER_CUTS = "user cuts"
    FREE_ROW = "a second free row"
    CONES = "cones"
    GENERAL = "general constraints"
    PIECEWISE = "a piecewise-linear objective"
    NONLINEAR = "nonlinear constraints"
    NONLINEAR_OBJECTIVE = "a nonlinear objective"
    OBJECTIVES = "several objectives"
    SCENARIOS = "scenarios"


# With these, the linear terms are not the whole objective.
OTHER_OBJECTIVES = frozenset({Feature.PIECEWISE, Feature.NONLINEAR_OBJECTIVE, Feature.OBJECTIVES})
# SCIP's readers reject these, or solve another model without a word.
BEYOND_SCIP = OTHER_OBJECTIVES | {Feature.CONES, Feature.GENERAL, Feature.NONLINEAR, Feature.SCENARIOS}


class Section(NamedTuple):
    """The header runs from `start` to `body`, and the next one starts at `end`."""

    kind: str
    start: int
    body: int
    end: int


class NamedRow(NamedTuple):
    """The sum of the terms, each a column's name and a coefficient, is at most `rhs`."""

    name: str
    terms: list[tuple[str, int]]
    rhs: int


class ModelText(ABC):
    """`features` tells where each feature begins. `fault` is why no reader should get the text, and where."""

    format: str

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.features: dict[Feature, int] = {}
        self.sections: list[Section] = []
        self.fault: tuple[str, int] | None = None
        self._taken = set(re.findall(rb"stabcut_\d+", text))

    def line_at(self, position: int) -> int:
        return self.text.count(b"\n", 0, position) + 1

    def fresh_names(self) -> Iterator[str]:
        names = (f"stabcut_{number}" for number in itertools.count(1))
        return (name for name in names if name.encode() not in self._taken)

    def own_name(self, name: str) -> str:
        """The user's name for one in a view."""
        return name

    def own_line(self, line: int) -> int:
        """The user's number for a line of a view."""
        return line

    @abstractmethod
    def for_scip(self, is_whole: bool) -> bytes:
        """Unless it `is_whole`, the view lacks the features that do not bear on the linear rows."""

    @abstractmethod
    def for_highs(self) -> bytes:
        """The view has only linear rows. Some of them hold only with more terms, or under a condition."""

    @abstractmethod
    def find_room(self) -> bool:
        """Whether `with_rows` can work. This does the slow part of it."""

    @abstractmethod
    def with_rows(self, rows: Sequence[NamedRow]) -> bytes:
        """The text with these rows after its own."""

    def _divide(self, headers: Sequence[tuple[str, int, int]]) -> None:
        ends = [start for _, start, _ in headers[1:]] + [len(self.text)]
        self.sections = [Section(*header, end) for header, end in zip(headers, ends, strict=False)]

    def _section(self, kind: str) -> Section | None:
        return next((section for section in self.sections if section.kind == kind), None)

    def _edited(self, edits: list[tuple[int, int, bytes]]) -> bytes:
        """The text with each span replaced."""
        pieces: list[bytes | memoryview] = []
        text, done = memoryview(self.text), 0
        for start, end, new in sorted(edits, key=lambda edit: edit[0]):
            pieces += text[done:start], new
            done = end
        return b"".join([*pieces, text[done:]])
