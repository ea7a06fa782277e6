"""One column of the first rows of a table: what it holds, and what it shares with another."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stabcut._arrays import Integers
from stabcut.formats.rows import EMPTY, TextRows, distinct
from stabcut.formats.table import label_number
from stabcut.formats.values import is_number

JUDGED_WORDS = 20  # So many of a column's words tell what it holds.


@dataclass
class Column:
    rows: TextRows
    place: int
    cells: Integers

    @cached_property
    def values(self) -> Integers:
        return distinct(self.cells[self.cells != EMPTY])

    @cached_property
    def words(self) -> list[str]:
        return [self.rows.text(code) for code in self.values[self.values < 0][-JUDGED_WORDS:].tolist()]

    @cached_property
    def kind(self) -> str:
        """Mostly "whole" numbers, numbers with "fractions", "text", or "nothing"."""
        if not len(self.values):
            return "nothing"
        if 2 * sum(map(is_number, self.words)) < len(self.words):
            return (
                "text"
                if 2 * np.count_nonzero(self.cells < EMPTY) >= np.count_nonzero(self.cells != EMPTY)
                else "whole"
            )
        has_fractions = any(
            re.search(r"[.,]\d*[1-9]|[eE]-", w) and label_number(w) is None for w in self.words
        )
        return "fractions" if has_fractions else "whole"

    @property
    def is_constant(self) -> bool:
        return len(self.values) == 1

    @property
    def is_distinct(self) -> bool:
        return len(self.values) == len(self.cells)

    @property
    def is_counter(self) -> bool:
        return self.cells[0] in (0, 1) and bool((np.diff(self.cells) == 1).all())

    @property
    def zeros(self) -> int:
        """How many cells are 0, false or empty."""
        return int(np.count_nonzero((self.cells == EMPTY) | np.isin(self.cells, self._codes_of(0, "false"))))

    @property
    def is_binary(self) -> bool:
        if len(self.values) > 2:
            return False
        return set(self.values.tolist()) <= {*self._codes_of(0, "false"), *self._codes_of(1, "true")}

    def _codes_of(self, number: int, word: str) -> list[int]:
        texts = {code: self.rows.text(code) for code in self.values[self.values < 0][-JUDGED_WORDS:].tolist()}
        return [
            number,
            *(c for c, text in texts.items() if label_number(text) == number or text.lower() == word),
        ]

    def shared(self, other: "Column") -> int:
        return len(np.intersect1d(self.values, other.values, assume_unique=True))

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
