"""Pairs that conflict if their score passes a threshold, from every form in which users hold scores."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from stabcut._arguments import check_number
from stabcut._vertices import is_frame, is_instance
from stabcut.errors import InputError, warn
from stabcut.formats.choices import column_list
from stabcut.formats.draft import Draft
from stabcut.formats.objects.arrays import from_pairs
from stabcut.formats.objects.graphs import graph_of
from stabcut.formats.objects.kinds import draft_of
from stabcut.formats.objects.matrices import from_dense, from_entries, from_sparse, is_sparse
from stabcut.formats.tables.frames import read_frame
from stabcut.formats.where import Condition, threshold
from stabcut.graph import Graph, Weights


def from_scores(
    scores: Any,
    column: Hashable | None,
    above: float | None,
    below: float | None,
    columns: str | Sequence[Any] | None,
    vertices: Iterable[Hashable],
    weights: Weights | None,
) -> Graph:
    above, below = (None if each is None else check_number("the threshold", each) for each in (above, below))
    condition = threshold("" if column is None else str(column), above, below)
    if is_instance(scores, "pandas", "Series") and scores.index.nlevels == 2:
        scores = dict(zip(scores.index, scores, strict=True))
    if is_frame(scores):
        draft = read_frame(scores, column_list(columns), (condition,))
    elif columns is not None:
        raise InputError("columns picks the labels in a data frame, and these scores are none")
    elif is_instance(scores, "networkx", "Graph"):
        values = [value for _, _, value in scores.edges(data="weight" if column is None else column)]
        draft = _passing(draft_of(scores), values, condition)
    elif column is not None:
        raise InputError("column picks the scores in a data frame or a NetworkX graph, and these are neither")
    else:
        draft = _from_unnamed(scores, condition)
    return graph_of(draft, vertices, weights)


def _from_unnamed(scores: Any, condition: Condition) -> Draft:
    if is_sparse(scores):
        return from_sparse(scores, [condition])
    if isinstance(scores, Mapping):
        return _passing(from_pairs(scores), list(scores.values()), condition)
    if isinstance(scores, str | bytes) or not isinstance(scores, Iterable):
        raise InputError(
            f"scores are a table of pairs or a matrix, not {scores!r:.80}; see also stabcut.read"
        )
    rows: Any = np.asanyarray(scores) if hasattr(scores, "__array__") else list(scores)
    try:
        array = np.asanyarray(rows)
    except ValueError:
        array = np.empty((0, 0), dtype=object)
    is_numeric = array.dtype.kind in "biuf" and array.size > 0
    if is_numeric and array.ndim == 1:
        return _from_condensed(array, condition)
    if is_numeric and (array.shape[1:] != (3,) or (len(array) == 3 and _is_matrix(array, rows))):
        return from_dense(array, [condition])
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    for row in rows:
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != 3:
            raise InputError(f"a row of scores holds two labels and their score, not {row!r:.80}")
    if is_numeric and not (array[:, :2] == np.round(array[:, :2])).all():
        raise InputError("these rows hold fractions in place of two labels; see also Graph.from_points")
    pairs = array[:, :2].astype(np.int64).tolist() if is_numeric and hasattr(scores, "ndim") else None
    return _passing(from_pairs(pairs or (row[:2] for row in rows)), [row[2] for row in rows], condition)


def _is_matrix(square: Any, rows: Any) -> bool:
    """Whether three rows of three numbers are a matrix, and not three pairs with their scores."""
    ends = square[:, :2]
    if np.allclose(square, square.T) or (ends != np.round(ends)).any() or (ends[:, 0] == ends[:, 1]).any():
        return True
    if isinstance(rows, list) and all(type(row) is tuple for row in rows):
        return False
    if np.ptp(square.diagonal().astype(float)) == 0:
        raise InputError(
            "this may be a matrix or three pairs; give pairs as tuples, or a matrix as a sparse one"
        )
    return False


def _from_condensed(scores: Any, condition: Condition) -> Draft:
    count = (1 + math.isqrt(1 + 8 * len(scores))) // 2
    if count * (count - 1) // 2 != len(scores):
        raise InputError(f"{len(scores):,} scores are not one for each pair of some number of vertices")
    return from_entries(count, *np.triu_indices(count, 1), scores, [condition], warn)


def _passing(pairs: Draft, scores: list[Any], condition: Condition) -> Draft:
    """The pairs whose scores pass, in a draft that has them all."""
    try:
        values = np.array([math.nan if score is None else score for score in scores], dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"scores must be numbers: {error!s:.100}") from None
    if values.ndim != 1 or (len(values) and np.isnan(values).all()):
        raise InputError("no pair has one number as its score")
    edges = from_entries(len(pairs.labels), pairs.tails, pairs.heads, values, [condition], warn)
    pairs.tails, pairs.heads, pairs.reading = edges.tails, edges.heads, f"pairs: edges where {condition.text}"
    return pairs
