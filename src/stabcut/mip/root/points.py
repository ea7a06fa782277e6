"""Separates a point of a model in its conflict graph."""

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Mask
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.rows import Rows
from stabcut.cuts.separator import PointSeparator
from stabcut.mip.analysis.conflicts import MOST_PAIRS, Conflicts, in_columns, literal_values
from stabcut.runtime.run import Run

# An LP's own tolerance: anything smaller is no gain and no violation.
NOISE = 1e-7
# Cuts of more literals slow each node by more than they save.
LARGEST_CUT = 40
# A value closer than this to 0 or 1 is an LP's noise.
_FRACTIONAL = 1e-4
# So many fractional literals are a part of the model that can need a tree of its own, whatever the rest is.
_PART = 50

NONE_FRACTIONAL = "none of the variables in conflict is fractional"


class PairBudget(NamedTuple):
    """A conflict graph gets so many pairs `per_entry` of the cliques, so that a long row costs what its
    entries do, and at `least` so many as take a few hundredths of a second."""

    per_entry: int = 16
    least: int = 200_000


class ModelSeparator:
    """It works on the whole conflict graph if that `is_small`, or else on each point's fractional part.

    A graph is built with at most `most_pairs`.
    """

    budget = PairBudget()

    def __init__(self, conflicts: Conflicts, column_count: int, seed: int) -> None:
        self._conflicts, self._seed = conflicts, seed
        self.has_conflict = conflicts.has_conflict(column_count)
        self.most_pairs = min(
            max(self.budget.per_entry * len(conflicts.cliques.vertices), self.budget.least), MOST_PAIRS
        )
        self.pairs = conflicts.pair_count(self.has_conflict)
        self.is_small = self.pairs <= self.most_pairs
        self._whole: PointSeparator | None = None

    def is_fractional(self, x: Floats) -> Mask:
        """Which literals have a conflict and are neither true nor false."""
        is_fractional: Mask = self.has_conflict & (np.abs(literal_values(x) - 0.5) < 0.5 - _FRACTIONAL)
        return is_fractional

    def is_held_back(self, gains: Floats, x: Floats, scale: float) -> bool:
        """Whether most or many fractional literals have a gain, so that only conflicts keep them out."""
        is_wanted = (gains > NOISE * scale)[self.is_fractional(x)]
        return bool(is_wanted.sum() > min(len(is_wanted) / 2, _PART))

    def separate(self, x: Floats, run: Run, limit: int) -> Rows:
        """Violated cuts over the model's columns."""
        values, is_kept = literal_values(x), self.is_fractional(x)
        if not is_kept.any():
            return Rows.join()
        if self.is_small:
            is_kept = self.has_conflict
            separator = self._whole = self._whole or self._separator(is_kept)
        else:
            is_kept = self._conflicts.thinned(is_kept, values, self.most_pairs)
            separator = self._separator(is_kept)
        return in_columns(separator.separate(values[is_kept], run, limit), np.flatnonzero(is_kept))

    def _separator(self, is_kept: Mask) -> PointSeparator:
        return PointSeparator(
            CutFinder(self._conflicts.graph(is_kept), max_support=LARGEST_CUT, seed=self._seed)
        )
