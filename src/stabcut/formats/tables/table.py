"""A table below its header, whether it comes from text, a workbook, JSON or a data frame."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from stabcut._arrays import Integers, Mask, Numbers, distinct
from stabcut.errors import InputError
from stabcut.formats.rows import EMPTY
from stabcut.formats.tables.labels import build_of, label_number
from stabcut.formats.tables.words import name_of
from stabcut.formats.values import is_number, shown

SAMPLE_ROWS = 3000  # What a column holds is judged by so many rows,
JUDGED_WORDS = 20  # and by so many of their words.
NO_VALUE = ("", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "none", "null", ".", "-", "?")
_MOST_NAMED = 8  # A message names so many columns.


@dataclass(eq=False)
class Column:
    """The first `cells` of a column, with the codes of `TextRows`. `text` gives a code's text."""

    place: int
    name: str
    cells: Integers
    text: Callable[[int], str]

    def __str__(self) -> str:
        return shown(self.name) if self.name else f"column {self.place + 1}"

    @cached_property
    def values(self) -> Integers:
        return distinct(self.cells[self.cells != EMPTY])

    @cached_property
    def words(self) -> list[str]:
        return [self.text(code) for code in self.values[self.values < 0][-JUDGED_WORDS:].tolist()]

    @cached_property
    def kind(self) -> str:
        """Mostly "whole" numbers, numbers with "fractions", "text", or "nothing"."""
        if not len(self.values):
            return "nothing"
        if 2 * sum(map(is_number, self.words)) < len(self.words):
            is_text = 2 * np.count_nonzero(self.cells < EMPTY) >= np.count_nonzero(self.cells != EMPTY)
            return "text" if is_text else "whole"
        has_fractions = any(
            re.search(r"[.,]\d*[1-9]|[eE]-", w) and label_number(w) is None for w in self.words
        )
        return "fractions" if has_fractions else "whole"

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("whole", "fractions")

    @property
    def is_constant(self) -> bool:
        return len(self.values) == 1

    @property
    def is_distinct(self) -> bool:
        return len(self.values) == len(self.cells)

    @property
    def is_counter(self) -> bool:
        return len(self.cells) > 0 and self.cells[0] in (0, 1) and bool((np.diff(self.cells) == 1).all())

    @cached_property
    def bits(self) -> Integers:
        """For each cell 0 or 1 if it spells that or false or true, and otherwise -1. An empty cell is 0."""
        bits = np.where(self.cells == 1, 1, np.where(np.isin(self.cells, (0, EMPTY)), 0, -1))
        for code in self.values[self.values < 0][-JUDGED_WORDS:].tolist():
            text = self.text(code).lower()
            if (bit := {"false": 0, "true": 1}.get(text, label_number(text))) in (0, 1):
                bits[self.cells == code] = bit
        return bits

    def shared(self, other: "Column") -> int:
        return len(np.intersect1d(self.values, other.values, assume_unique=True))

    def overlap(self, other: "Column") -> float:
        """The share of the two columns' values that both have."""
        return (shared := self.shared(other)) / max(len(self.values) + len(other.values) - shared, 1)

    def loops(self, other: "Column") -> int:
        return int(np.count_nonzero(self.cells == other.cells))

    def repeats(self, other: "Column") -> int:
        """The rows whose pair of values an earlier row has."""
        places = [np.searchsorted(each.values, each.cells) for each in (self, other)]
        return len(self.cells) - len(distinct(places[0] << 32 | places[1]))

    def meets(self, other: "Column") -> bool:
        """Whether the two may be the ends of edges that share vertices."""
        is_alike = self.kind == other.kind != "fractions"
        return is_alike and self.shared(other) > 0 and 2 * self.loops(other) < len(self.cells)

    def resembles(self, other: "Column") -> bool:
        return not set(map(build_of, self.words)).isdisjoint(map(build_of, other.words))


class Ends(NamedTuple):
    """For each part of a label, its column at the tail and at the head. Most labels have one part.

    If one of the parts that may stand `alone` tells all vertices apart, it is the whole label.
    """

    parts: Sequence[Sequence[Column]]
    alone: Sequence[int] = ()

    @property
    def columns(self) -> list[Column]:
        return [column for part in self.parts for column in part]

    def sides(self, text: Callable[[Column], str]) -> list[str]:
        return ["+".join(map(text, side)) for side in zip(*self.parts, strict=True)]


class Table(ABC):
    """`columns` are those that hold anything. If `has_numbers_as_names`, a name goes before a place."""

    columns: list[Column]
    has_names: bool
    has_numbers_as_names: bool = False

    def column(self, name: str, option: str) -> Column:
        """The column with this name, or at this place counted from 1."""
        is_place = name.isdecimal() and len(name) < 10
        if self.has_numbers_as_names or not is_place:
            for key in (str, str.casefold, name_of):
                found = [column for column in self.columns if key(column.name) == key(name) != ""]
                if len(found) > 1:
                    raise self.error(
                        f"{option}: two columns are named {shown(name)}; count them from 1 instead"
                    )
                if found:
                    return found[0]
        if not is_place:
            known = f"it has {listed(self.columns)}" if self.has_names else "there is none"
            raise self.error(f"{option}: no header has {shown(name)}: {known}")
        for column in self.columns:
            if column.place + 1 == int(name):
                return column
        raise self.error(f"{option}: the columns count from 1 to {len(self.columns)}, so not {name}")

    def parts(self, name: str, option: str) -> list[Column]:
        """The same for a label such as FID+IID."""
        is_one = any(column.name.casefold() == name.casefold() for column in self.columns)
        return [self.column(part.strip(), option) for part in ([name] if is_one else name.split("+"))]

    def left_out(self, taken: Sequence[Column]) -> list[Column]:
        return [column for column in self.columns if column not in taken and column.kind != "nothing"]

    def describe(self, layout: str, roles: str, taken: Sequence[Column]) -> str:
        """What was read, in one line."""
        others = self.left_out(taken)
        return f"{layout}: {roles}; left out {listed(others) if others else 'nothing'}"

    @abstractmethod
    def error(self, cause: str) -> InputError: ...

    @abstractmethod
    def warn(self, cause: str) -> None: ...

    @abstractmethod
    def doubt(self, cause: str, *readings: Ends | str) -> None:
        """Refuse the table, and tell how to ask for each of these ends or layouts."""

    @abstractmethod
    def guess(self, ends: Ends, *others: Ends) -> None:
        """Say that nothing but their places speaks for these ends, and which others there are."""

    @abstractmethod
    def threshold_hint(self, column: Column) -> str: ...

    @abstractmethod
    def load(self, keys: Sequence[Column], texts: Sequence[Column], scores: Sequence[Column]) -> None:
        """Get all rows ready for the calls below, on these columns. `keys` tell which rows hold data."""

    @abstractmethod
    def vertices(self, columns: Sequence[Column], kind: str = "vertices") -> tuple[Sequence[Any], Numbers]:
        """The labels in these columns, which messages call `kind`, and the vertex in each cell."""

    @abstractmethod
    def joined(self, parts: Sequence[Any]) -> Hashable:
        """The label that has these parts."""

    @abstractmethod
    def scores(self, column: Column) -> Numbers:
        """The number in each row, or NaN where there is none."""

    @abstractmethod
    def matches(self, column: Column, test: Callable[[str], bool]) -> Mask: ...


def listed(columns: Sequence[Column]) -> str:
    rest = len(columns) - _MOST_NAMED
    return ", ".join(map(str, columns[:_MOST_NAMED])) + f" and {rest:,} more" * (rest > 0)
