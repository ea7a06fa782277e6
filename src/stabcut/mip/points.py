"""Separates a point of a model in its conflict graph."""

import numpy as np

from stabcut._arrays import Floats, Mask
from stabcut._run import Run
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.rows import Rows
from stabcut.cuts.separator import PointSeparator
from stabcut.mip.conflicts import Conflicts, in_columns, literal_values

# Cuts of more literals slow each node by more than they save.
LARGEST_CUT = 40
# A conflict graph is built whole up to this many pairs a literal, and no part of it with more than this.
_PAIRS_PER_LITERAL, _MOST_PAIRS = 150, 4_000_000
# A value closer than this to 0 or 1 is an LP's noise.
_FRACTIONAL = 1e-4


class ModelSeparator:
    """It works on the whole conflict graph if that `is_small`, or else on each point's fractional part."""

    def __init__(self, conflicts: Conflicts, column_count: int, seed: int) -> None:
        self._conflicts, self._seed = conflicts, seed
        self.has_conflict: Mask = np.bincount(conflicts.cliques.vertices, minlength=2 * column_count) > 0
        affordable = min(_PAIRS_PER_LITERAL * int(self.has_conflict.sum()), _MOST_PAIRS)
        self.is_small = conflicts.pair_count(self.has_conflict) <= affordable
        self._whole: PointSeparator | None = None

    def is_fractional(self, x: Floats) -> Mask:
        """Which literals have a conflict and are neither true nor false."""
        is_fractional: Mask = self.has_conflict & (np.abs(literal_values(x) - 0.5) < 0.5 - _FRACTIONAL)
        return is_fractional

    def separate(self, x: Floats, run: Run, limit: int) -> Rows:
        """Violated cuts over the model's columns."""
        values, is_kept = literal_values(x), self.is_fractional(x)
        if not is_kept.any():
            return Rows.join()
        if self.is_small:
            is_kept = self.has_conflict
            separator = self._whole = self._whole or self._separator(is_kept)
        else:
            order = np.flatnonzero(is_kept)[np.argsort(-values[is_kept], kind="stable")]
            while self._conflicts.pair_count(is_kept) > _MOST_PAIRS:
                is_kept[order[len(order) * 2 // 3 :]] = False
                order = order[: len(order) * 2 // 3]
            separator = self._separator(is_kept)
        return in_columns(separator.separate(values[is_kept], run, limit), np.flatnonzero(is_kept))

    def _separator(self, is_kept: Mask) -> PointSeparator:
        return PointSeparator(
            CutFinder(self._conflicts.graph(is_kept), max_support=LARGEST_CUT, seed=self._seed)
        )
