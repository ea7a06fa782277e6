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
        tails, heads = np.nonzero(_passing_entries(matrix, where, warn))
        return _draft(len(matrix), tails, heads, where)
    rows, columns = np.nonzero(matrix)
    return from_entries(len(matrix), rows, columns, matrix[rows, columns], (), warn)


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
    judged = values[is_edge & is_pair][:_JUDGED_ENTRIES]
    draft.unused_scores = _UNUSED_SCORES * bool((judged != judged[:1]).any())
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
