"""Data frames of pandas and Polars: a table of edges, or an adjacency matrix with labels."""

from typing import Any

import numpy as np

from stabcut._arrays import Numbers
from stabcut._convert.arrays import from_array, from_dense, from_pairs
from stabcut._convert.columns import paired_ends, sure_ends
from stabcut._convert.parts import Parts, distinct_labels
from stabcut.errors import InputError


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def from_frame(frame: Any) -> Parts:
    names = list(frame.columns)
    texts = list(map(str, names))
    if len(set(texts)) < len(texts):
        raise InputError("two columns of the data frame have the same name")
    if len(frame) == len(names):
        index = list(getattr(frame, "index", range(len(frame))))
        if index == names == [0, 1]:
            return from_array(frame.to_numpy(), prefers_edges=False)
        if index == names == [0, 1, 2] and not _is_symmetric(frame.to_numpy()) and not _is_binary(frame):
            raise InputError("this may be three edges or a matrix; give frame[[0, 1]] or frame != 0")
        if set(map(str, index)) == set(texts):  # A file gives back numbers in the index, and text above it.
            column_of = {text: column for column, text in enumerate(texts)}
            return _from_matrix(_numbers(frame)[:, [column_of[str(label)] for label in index]], index)
        if index == list(range(len(frame))) and _is_symmetric(frame.to_numpy()):
            return _from_matrix(_numbers(frame), names)
    pairs = paired_ends(texts) if len(names) != 2 else [[0, 1]]
    if len(frame) == len(names) > 2 and _is_binary(frame):
        pairs = []  # Here a and b are more likely two of the vertices.
    columns = sure_ends(texts) or (pairs[0] if len(pairs) == 1 else [])
    if not columns:
        raise InputError(
            f"this data frame has the columns {names!r:.80}; for edges give the two ends, as frame[[a, b]], "
            "and for an adjacency matrix give its rows the labels of its columns"
        )
    tails, heads = (_ends(frame, names[column]) for column in columns)
    for column, ends in zip(columns, (tails, heads), strict=True):
        if texts[column].lower() == "weight" or (ends.dtype.kind == "f" and (ends != np.round(ends)).any()):
            cause = f"the column {names[column]!r:.50} seems to hold weights or coordinates, not vertices"
            raise InputError(f"{cause}; see Graph.from_points, or give edges as a list of pairs")
    if tails.dtype.kind in "iuf" and heads.dtype.kind == tails.dtype.kind and len(frame) != 2:
        return from_array(np.stack([tails, heads], axis=1), prefers_edges=False)
    return from_pairs(zip(*(frame[names[column]].to_list() for column in columns), strict=True))


def _ends(frame: Any, name: Any) -> Numbers:
    column = frame[name]
    for row in np.flatnonzero(np.asarray(column.isna() if hasattr(column, "isna") else column.is_null()))[:1]:
        raise InputError(f"row {row} of the data frame has no value in the column {name!r:.50}")
    return np.asarray(column.to_numpy())


def _is_symmetric(values: Numbers) -> bool:
    """Whether a square table without row labels can only be meant as a matrix."""
    if values.dtype.kind not in "biuf" or not (values == values.T).all():
        return False
    return len(values) > 2 or not values.diagonal().any()


def _is_binary(frame: Any) -> bool:
    values = frame.to_numpy()
    return values.dtype.kind in "biuf" and bool(((values == 0) | (values == 1)).all())


def _numbers(frame: Any) -> Numbers:
    try:
        return np.asarray(frame.to_numpy(), dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("an adjacency matrix must hold numbers, with 0 for no edge") from None


def _from_matrix(values: Numbers, labels: list[Any]) -> Parts:
    parts = from_dense(values)
    parts.labels = distinct_labels(labels)
    return parts
