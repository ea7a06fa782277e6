"""Data frames of pandas and Polars: a table of pairs, or a matrix with labels."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from stabcut._arrays import Mask, Numbers
from stabcut._text import printable
from stabcut._vertices import distinct_labels
from stabcut.errors import InputError, warn
from stabcut.formats.draft import Draft
from stabcut.formats.objects.arrays import from_array, from_pairs
from stabcut.formats.objects.matrices import from_dense
from stabcut.formats.tables.pairs import choose_ends, read_pairs
from stabcut.formats.tables.table import SAMPLE_ROWS, Column, Ends, Table, listed
from stabcut.formats.tables.words import paired_ends, sure_ends
from stabcut.formats.where import Condition

_NO_VALUE = ("None", "nan", "<NA>")
# How a message offers each layout.
_LAYOUTS = {
    "edgelist": "edges as a list of pairs",
    "bipartite": "each column a prefix of its own",
    "points": "points to Graph.from_points",
    "weights": "weights as weights=",
}


def read_frame(frame: Any, columns: Sequence[str] = (), where: Sequence[Condition] = ()) -> Draft:
    names = list(map(str, frame.columns))
    if len(set(names)) < len(names):
        raise InputError("two columns of the data frame have the same name")
    may_be_matrix = not columns and not any(condition.column for condition in where)
    draft = _matrix(frame, where) if may_be_matrix else None
    if draft is None:
        table = _FrameTable(frame)
        ends = choose_ends(table, columns, where, heeds_signs=True)
        draft = read_pairs(table, ends, where)
        draft.ordered_by = "appearance"
    draft.reading = printable(f"data frame, {draft.reading}")
    return draft


def _matrix(frame: Any, where: Sequence[Condition]) -> Draft | None:
    """A square frame is a matrix if its rows have the labels of its columns, or if it is symmetric."""
    names = list(frame.columns)
    if len(frame) != len(names):
        return None
    index, texts = list(getattr(frame, "index", range(len(frame)))), list(map(str, names))
    values = frame.to_numpy()
    is_numeric = values.dtype.kind in "biuf"
    is_symmetric = is_numeric and np.array_equal(values, values.T, equal_nan=bool(where))
    if index == names == [0, 1] and not where:
        return from_array(values, prefers_edges=False)
    if (
        index == names == [0, 1, 2]
        and not is_symmetric
        and not (is_numeric and np.isin(values, (0, 1)).all())
    ):
        ways = "column=2 or frame.to_numpy()" if where else "frame[[0, 1]] or frame != 0"
        raise InputError(f"this may be three edges or a matrix; give {ways}")
    if set(map(str, index)) == set(texts):  # A file gives back numbers in the index, and text above it.
        column_of = {text: column for column, text in enumerate(texts)}
        values, names = values[:, [column_of[str(label)] for label in index]], index
    else:
        is_two_edges = len(frame) <= 2 and not where and is_symmetric and values.diagonal().any()
        if index != list(range(len(frame))) or not is_symmetric or is_two_edges or _names_ends(texts, values):
            return None
    try:
        values = values if is_numeric else values.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError("an adjacency matrix must hold numbers, with 0 for no edge") from None
    draft = from_dense(values, where)
    draft.labels = distinct_labels(names)
    return draft


def _names_ends(names: list[str], values: Numbers) -> bool:
    """Names such as a and b are those of vertices too, but not above a diagonal that varies."""
    return bool(sure_ends(names) or (paired_ends(names) and np.ptp(values.diagonal().astype(float))))


class _FrameTable(Table):
    has_numbers_as_names = True

    def __init__(self, frame: Any) -> None:
        self._frame, self._names = frame, list(frame.columns)
        self.has_names = True
        codes = {"": -1}

        def code(cell: Any) -> int:
            if type(cell) in (int, float) and 0 <= cell < 2**53 and cell == int(cell):
                return int(cell)
            return -1 if str(cell) in _NO_VALUE else codes.setdefault(str(cell), -1 - len(codes))

        cells = [[code(cell) for cell in frame[name].head(SAMPLE_ROWS).to_list()] for name in self._names]
        words = list(codes)

        def text(code: int) -> str:
            return str(code) if code >= 0 else words[-1 - code]

        self.columns = [
            Column(place, str(name), np.array(each, dtype=np.int64), text)
            for place, (name, each) in enumerate(zip(self._names, cells, strict=True))
        ]

    def error(self, cause: str) -> InputError:
        return InputError(printable(cause.replace("--where", "column").replace("--columns", "columns")))

    def warn(self, cause: str) -> None:
        warn(printable(cause))

    def doubt(self, cause: str, *readings: Ends | str) -> None:
        ways = [_LAYOUTS.get(each) if isinstance(each, str) else self._selection(each) for each in readings]
        raise self.error(f"in this data frame, {cause}; give {', or '.join(filter(None, ways))}")

    def guess(self, ends: Ends, *others: Ends) -> None:
        raise self.error(
            f"this data frame has the columns {listed(self.columns)}; for edges give the two ends, such as "
            f"{' or '.join(map(self._selection, (ends, *others)))}, "
            "and for an adjacency matrix give its rows the labels of its columns"
        )

    def _selection(self, ends: Ends) -> str:
        sides = [[self._names[column.place] for column in side] for side in zip(*ends.parts, strict=True)]
        if len(ends.parts) == 1:
            return f"frame[{sides[0] + sides[1]!r}]"
        return "zip({}, {})".format(*(f"frame[{side!r}].itertuples(False, None)" for side in sides))

    def threshold_hint(self, column: Column) -> str:
        name = self._names[column.place]
        return f"Graph.from_scores(frame, column={name!r}, above=VALUE), which is --where for a file"

    def load(self, keys: Sequence[Column], texts: Sequence[Column], scores: Sequence[Column]) -> None:
        for column in texts:
            cells = self._series(column)
            for row in np.flatnonzero(
                np.asarray(cells.isna() if hasattr(cells, "isna") else cells.is_null())
            )[:1]:
                raise self.error(f"row {row} of the data frame has no value in the column {column}")

    def _series(self, column: Column) -> Any:
        return self._frame[self._names[column.place]]

    def vertices(self, columns: Sequence[Column], kind: str = "vertices") -> tuple[Sequence[Any], Numbers]:
        tails, heads = map(self._series, columns)
        first, second = (np.asarray(each.to_numpy()) for each in (tails, heads))
        are_numbers = first.dtype.kind == second.dtype.kind in "iuf" and len(first) != 2
        if are_numbers and (first == np.round(first)).all() and (second == np.round(second)).all():
            draft = from_array(np.stack([first, second], axis=1), prefers_edges=False)
        else:
            draft = from_pairs(zip(tails.to_list(), heads.to_list(), strict=True))
        return draft.labels, np.stack([draft.tails, draft.heads])

    def joined(self, parts: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(parts)

    def scores(self, column: Column) -> Numbers:
        series = self._series(column)
        scores = np.asarray(series.to_numpy())
        if scores.dtype.kind in "iuf":
            return scores
        try:
            return np.array(
                [np.nan if str(x) in _NO_VALUE else x for x in series.to_list()], dtype=np.float64
            )
        except (TypeError, ValueError) as error:
            raise self.error(f"the scores in {column} must be numbers: {error!s:.100}") from None

    def matches(self, column: Column, test: Callable[[str], bool]) -> Mask:
        return np.array([test(str(cell)) for cell in self._series(column).to_list()], dtype=bool)
