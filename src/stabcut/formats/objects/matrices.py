"""Square matrices, dense or sparse: each entry is an edge if it is not zero, or if it passes a threshold."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from stabcut._arrays import Mask, Numbers
from stabcut._limits import size_fault
from stabcut._vertices import is_instance
from stabcut.errors import InputError, warn
from stabcut.formats.draft import Draft
from stabcut.formats.where import Condition, passing, where_text

# Whether a matrix holds scores shows in so many of its entries.
_JUDGED_ENTRIES = 10_000
_UNUSED_SCORES = (
    "the entries differ, as distances or correlations do; to keep only the pairs that pass a threshold, "
    "give --where '>VALUE' or --where '<VALUE', or use Graph.from_scores"
)
Warn = Callable[[str], None]


def is_sparse(value: object) -> bool:
    return is_instance(value, "scipy.sparse", "sparray") or is_instance(value, "scipy.sparse", "spmatrix")


def from_dense(matrix: Numbers, where: Sequence[Condition] = (), warn: Warn = warn) -> Draft:
    _check_matrix(matrix, where)
    if hasattr(matrix, "filled"):
        matrix = matrix.astype(float).filled(np.nan) if where else matrix.filled(0)  # type: ignore[attr-defined]
    matrix = np.asarray(matrix)
    if where:
        return _draft_of_mask(_passing_entries(matrix, where, warn), where)
    if matrix.dtype.kind in "fc" and not np.isfinite(matrix).all():
        rows, columns = np.nonzero(matrix)
        return from_entries(len(matrix), rows, columns, matrix[rows, columns], (), warn)
    draft = _draft_of_mask(matrix if matrix.dtype == bool else matrix != 0, where)
    judged = slice(_JUDGED_ENTRIES)
    tails, heads = draft.tails[judged], draft.heads[judged]
    values = np.append(matrix[tails, heads], matrix[heads, tails])[np.tile(tails != heads, 2)]
    draft.unused_scores = _UNUSED_SCORES * _differ(values[values != 0])
    return draft


def _draft_of_mask(is_edge: Mask, where: Sequence[Condition]) -> Draft:
    """Each edge comes in both directions and in order, so that nothing has to be sorted. Loops come last."""
    count, loops = len(is_edge), np.flatnonzero(is_edge.diagonal()).astype(np.int32)
    is_arc = np.bitwise_or(is_edge, is_edge.T, order="C")
    np.fill_diagonal(is_arc, False)
    places, firsts = np.flatnonzero(is_arc), np.arange(count + 1) * count
    starts = places.searchsorted(firsts).astype(np.int64)
    tails = np.repeat(np.arange(count, dtype=np.int32), np.diff(starts))
    # A place may not fit 32 bits, but the difference does.
    heads = places.astype(np.int32) - tails * np.int32(count)
    draft = _draft(count, tails, heads, where)
    draft.adjacency = starts, heads
    if len(loops):
        draft.tails, draft.heads = np.append(tails, loops), np.append(heads, loops)
    return draft


def _differ(values: Numbers) -> bool:
    return bool((values != values[:1]).any())


def from_sparse(matrix: Any, where: Sequence[Condition] = (), warn: Warn = warn) -> Draft:
    _check_matrix(matrix, where)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if not where and (zeros := np.count_nonzero((entries.data == 0) & (entries.row != entries.col))):
        warn(
            f"took {zeros:,} stored zeros for no edges; if they are distances, use Graph.from_scores or "
            "--where '<VALUE', and otherwise call eliminate_zeros()"
        )
    return from_entries(int(matrix.shape[0]), entries.row, entries.col, entries.data, where, warn)


def from_entries(
    count: int, rows: Numbers, columns: Numbers, values: Numbers, where: Sequence[Condition], warn: Warn
) -> Draft:
    """The graph of the entries that a matrix lists. Under a threshold, the diagonal makes no loops."""
    is_pair = rows != columns
    if where:
        _note_missing(np.count_nonzero(np.isnan(values) & is_pair), warn)
        is_edge = passing(where, values) & is_pair
        return _draft(count, rows[is_edge], columns[is_edge], where)
    for entry in np.flatnonzero(np.isnan(values) | (np.isinf(values) & is_pair))[:1]:
        place = f"in row {rows[entry]}, column {columns[entry]}"
        if np.isnan(values[entry]):
            raise InputError(f"the adjacency matrix has NaN {place}")
        raise InputError(
            f"the infinity {place} may be an edge or the lack of one; give `matrix != 0` for the first, and "
            "`numpy.isfinite(matrix) & (matrix != 0)` for the second"
        )
    is_edge = values != 0
    draft = _draft(count, rows[is_edge], columns[is_edge], where)
    draft.unused_scores = _UNUSED_SCORES * _differ(values[is_edge & is_pair][:_JUDGED_ENTRIES])
    return draft


def _draft(count: int, tails: Numbers, heads: Numbers, where: Sequence[Condition]) -> Draft:
    reading = f"matrix: edges where {where_text(where)}" if where else "matrix: each entry but 0 is an edge"
    return Draft(range(count), tails, heads, reading=reading)


def _passing_entries(matrix: Numbers, where: Sequence[Condition], warn: Warn) -> Mask:
    """A triangle that holds only zeros or NaN is left out, where the other one has the scores."""
    is_pair = np.tri(len(matrix), k=-1, dtype=bool)
    is_missing = np.isnan(matrix)
    is_filled = (matrix != 0) & ~is_missing
    has_lower, has_upper = (is_filled & is_pair).any(), (is_filled & is_pair.T).any()
    _note_missing(np.count_nonzero(is_missing & is_missing.T & is_pair), warn)
    is_pair = is_pair | is_pair.T if has_lower == has_upper else is_pair if has_lower else is_pair.T
    return np.asarray(passing(where, matrix) & is_pair)


def _note_missing(count: int | np.integer[Any], warn: Warn) -> None:
    if count:
        warn(f"{count:,} of the pairs have no score, and are taken for no edges")


def _check_matrix(matrix: Any, where: Sequence[Condition]) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an array must be a square adjacency matrix or two columns of edges, not of shape "
            f"{matrix.shape}; for edges in two rows give array.T, and with more columns array[:, :2]"
        )
    if matrix.dtype.kind not in ("biuf" if where else "biufc"):
        raise InputError(f"an adjacency matrix must hold numbers, not {matrix.dtype}")
    if fault := size_fault(matrix.shape[0]):
        raise InputError(fault)
    check_entries_are_meant(where)


def check_entries_are_meant(where: Sequence[Condition]) -> None:
    for condition in where:
        if condition.column:
            cause = f"this is a matrix, which has no column {condition.column!r:.50}"
            raise InputError(f"{cause}; a threshold on its entries names none, as in --where '>0.1'")
