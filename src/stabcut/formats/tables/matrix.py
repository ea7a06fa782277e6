"""Adjacency matrices as text, with or without the names of the rows and the columns."""

import math
import re
from collections.abc import Hashable, Sequence

import numpy as np

from stabcut._arrays import NO_VERTICES, Floats, Integers, gather
from stabcut._vertices import first_repeat
from stabcut.errors import InputError
from stabcut.formats.draft import Draft
from stabcut.formats.objects.matrices import from_dense
from stabcut.formats.rows import EMPTY, TextRows
from stabcut.formats.tables.header import SETTLE
from stabcut.formats.tables.labels import label_key, label_number
from stabcut.formats.tables.sheet import HEAD_ROWS, Sheet
from stabcut.formats.tables.words import paired_ends, sure_ends
from stabcut.formats.values import entry_of, is_number, shown, weights_of

_TRUTHS = {"true": 1.0, "false": 0.0, "wahr": 1.0, "falsch": 0.0, "": 0.0, ".": 0.0, "-": 0.0}
_MARKS = {"x": 1.0, "yes": 1.0, "no": 0.0, "y": 1.0, "n": 0.0, "t": 1.0, "f": 0.0}  # Labels too, elsewhere.
_UNKNOWN = ("nan", "na", "n/a", "#n/a", "<na>", "inf", "-inf", "infinity")
_MAX_TITLES = 5  # Rows above the matrix and its header.
_READINGS = "give --format matrix or --format edgelist"


def read_matrix(sheet: Sheet, is_named: bool) -> Draft | None:
    """The graph, if the table is an adjacency matrix. `is_named` says that the user has called it one."""
    head = sheet.head
    if not head or (len(head) == HEAD_ROWS and len(head[0]) < HEAD_ROWS - _MAX_TITLES - 1):
        return None
    if len(sheet.sample) > len(head[0]) + _MAX_TITLES + 1:
        return None
    rows, header = sheet.rows(), sheet.choices.header
    width = int(rows.widths[-1] if sheet.separator == " " else rows.widths.max())
    height = min(len(rows), width + 1)
    if height < width - 1 and sheet.separator == " " or width * height > 4 * len(rows.codes) + 10**6:
        return None
    grid = _grid(rows, height, width)
    used = np.flatnonzero((grid != EMPTY).any(axis=0))
    grid = grid[:, used[0] : used[-1] + 1]
    width = grid.shape[1]
    for count in (width - 1, width):
        top = len(rows) - count - 1  # The row above the matrix.
        if count < 2 - is_named or not -1 <= top <= _MAX_TITLES:
            continue
        above = [cell for cell in rows.cells(top) if cell] if top >= 0 and header is not False else []
        names = list(map(rows.text, grid[-count:, 0].tolist())) if count < width else None
        draft = _candidate(sheet, grid[-count:, -count:], top, above, names, is_named)
        if draft is not None:
            return draft
    return None


def _grid(rows: TextRows, height: int, width: int) -> Integers:
    """The codes of the last rows, cut or padded to one width."""
    last = np.arange(len(rows) - height, len(rows))
    widths = rows.widths[last]
    if (widths == width).all():
        return rows.codes[rows.starts[last[0]] :].reshape(height, width)
    starts, positions = gather(rows.starts, last)
    columns = np.arange(len(positions)) - np.repeat(starts[:-1], widths)
    grid = np.full((height, width), EMPTY)
    grid[np.arange(width) < widths[:, None]] = rows.codes[positions[columns < width]]
    return grid


def _candidate(
    sheet: Sheet, codes: Integers, top: int, above: list[str], names: list[str] | None, is_named: bool
) -> Draft | None:
    """Try these entries, with `names` to their left, below the row `top`, whose cells are `above`."""
    rows, count, header = sheet.rows(), len(codes), sheet.choices.header
    titles = above[-count:] if count <= len(above) <= count + (names is not None) else []
    weights = titles if names is None and header is None and _are_weights(rows, top, titles) else []
    titles = [] if weights else titles if len(set(titles)) == count and not _are_counts(above, count) else []
    order = _matched(names, titles) if names and titles else None
    is_counted = titles == list(map(str, range(count))) or _are_generic(titles)
    if order is not None and len(above) > count and is_number(above[0]) and not header:
        inner = _entries(rows, codes, False)
        if titles != list(map(str, range(1, count + 1))):
            return None
        if count < 3 or _verdict(inner) != "matrix" or np.count_nonzero(inner) >= count * (count - 1):
            return None
        cause = "the first row and column may be the names of a matrix, or entries"
        raise sheet.source.error(f"{cause}; {SETTLE}", rows.lines[top])
    first = top if titles or weights else top + 1
    if (header and not titles) or not _are_titles(rows, first, count):
        return None
    if names is not None and order is None:
        is_counter = names in (list(map(str, range(start, start + count))) for start in (0, 1))
        if count < 3 or not all(names) or len(set(names)) < count:
            return None
        if not is_counter and (any(map(is_number, names)) or (titles and not _are_generic(titles))):
            return None
    widths = rows.widths[-count:]
    is_sure = is_named or (order is not None and not (is_counted and count <= 3))
    # With a threshold, a square of numbers is a matrix unless it may as well be three scored pairs.
    if sheet.choices.where and count > 3 and not paired_ends(titles) and not sure_ends(titles):
        is_sure |= not np.isnan(_entries(rows, codes, False)).any()
    if np.ptp(widths) and (sheet.separator == " " or not is_sure):
        return None
    if not is_sure and (codes == EMPTY).any() and (codes == EMPTY).sum() != (codes.diagonal() == EMPTY).sum():
        return None
    values = _entries(rows, codes if order is None else codes[:, order], is_sure)
    if not is_sure:
        verdict = "no" if titles and sure_ends(titles) else _verdict(values)
        if verdict == "doubt" and not titles and names is None:
            sheet.doubt("this square table may be an adjacency matrix or a list of edges", _READINGS)
        if verdict != "matrix":
            return None
    elif not is_named and 3 * np.isnan(values).sum() > values.size:
        return None
    if first and not _are_counts(rows.cells(0), count):
        sheet.source.warn(f"skipped {rows.quoted(0)} as a title", rows.lines[0])
    draft = _edges(sheet, codes if order is None else codes[:, order], values)
    if names and (order is not None or not titles or _are_generic(titles)):
        draft.labels, draft.reading = _labels(sheet, names), f"{draft.reading}; names from the first column"
    elif titles:
        draft.labels, draft.reading = _labels(sheet, titles), f"{draft.reading}; names from the first row"
    elif weights:
        draft.weights = weights_of(sheet.source, weights, [rows.lines[top]] * count, sheet.separator)
        draft.reading += "; weights from the row below the count"
    return draft


def _edges(sheet: Sheet, codes: Integers, values: Floats) -> Draft:
    """Under a threshold, an entry may be unknown or infinite."""
    rows, source, where = sheet.rows(), sheet.source, sheet.choices.where
    if sheet.choices.keeps_items:
        return _distances(sheet, codes, values)
    for row, column in np.argwhere(np.isnan(values) if where else ~np.isfinite(values))[:1]:
        cause = (
            f"the entry {shown(rows.text(codes[row, column]))} of the adjacency matrix is no finite number"
        )
        raise source.error(
            cause + "; write 0 for no edge" * (not where), rows.lines[len(rows) - len(codes) + row]
        )
    for number, word in enumerate(rows.words if where else ()):
        if (text := word.strip().lower()) in (*_UNKNOWN, "", ".", "-"):
            values[codes == -1 - number] = entry_of(text)
    try:
        return from_dense(values, where, source.warn)
    except InputError as error:
        raise source.error(str(error)) from None


def _distances(sheet: Sheet, codes: Integers, values: Floats) -> Draft:
    rows = sheet.rows()
    is_word = (codes < 0) & np.isnan([entry_of(word) for word in rows.words])[np.maximum(-1 - codes, 0)]
    np.fill_diagonal(is_word, False)
    for row, column in np.argwhere(is_word | ~np.isfinite(values))[:1]:
        cause = f"the distance {shown(rows.text(codes[row, column]))} is no finite number"
        raise sheet.source.error(cause, rows.lines[len(rows) - len(codes) + row])
    return Draft(range(len(values)), NO_VERTICES, NO_VERTICES, reading="a matrix of distances", items=values)


def _are_weights(rows: TextRows, row: int, cells: list[str]) -> bool:
    """Whether these are numbers between the count and the matrix, which do not just number its columns."""
    is_counter = cells in (list(map(str, range(start, start + len(cells)))) for start in (0, 1))
    is_counted = row > 0 and _are_counts(rows.cells(row - 1), len(cells))
    return is_counted and not is_counter and all(map(is_number, cells))


def _are_counts(cells: list[str], count: int) -> bool:
    """Whether a row gives the size, as `n` or `n m`."""
    cells = [cell for cell in cells if cell]
    return 0 < len(cells) < min(count, 3) and cells[0] == str(count) and cells[-1].isdigit()


def _are_titles(rows: TextRows, end: int, count: int) -> bool:
    """Whether the rows before `end` can be left out. Above a small table they may well be edges."""
    above = [[cell for cell in rows.cells(row) if cell] for row in range(end)]
    return all(
        (count > 2 and _are_counts(cells, count))
        or (sum(map(is_number, cells)) < min(2, len(cells)) and (count > 3 or len(cells) != count))
        for cells in above
    )


def _are_generic(titles: list[str]) -> bool:
    return all(re.fullmatch(rf"[VX]?{place}|\[,{place}\]", title) for place, title in enumerate(titles, 1))


def _matched(names: list[str], titles: list[str]) -> list[int] | None:
    """The column of each row, if both have the same names. R makes `X1` of `1`, and `a.b` of `a b`."""
    if set(names) == set(titles):
        column_of = {title: column for column, title in enumerate(titles)}
        return [column_of[name] for name in names]

    def loose(name: str) -> str:
        return re.sub(r"^[xv](?=\d)|[\W_]", "", label_key(name).casefold())

    return list(range(len(names))) if list(map(loose, names)) == list(map(loose, titles)) else None


def _entries(rows: TextRows, codes: Integers, is_sure: bool) -> Floats:
    """The values: NaN for what is no number, and infinity for an unknown one, off the diagonal."""
    words = _TRUTHS | dict.fromkeys(_UNKNOWN, math.inf) | (_MARKS if is_sure else {})
    known = [
        words[text] if (text := word.strip().lower()) in words else entry_of(text) for word in rows.words
    ]
    values = np.where(codes >= 0, codes, np.array(known)[np.maximum(-1 - codes, 0)])
    diagonal = values.diagonal()
    is_blank = np.isinf(diagonal) | (np.isnan(diagonal) & is_sure)
    np.fill_diagonal(values, np.where(is_blank, 0, diagonal))
    return values


def _verdict(values: Floats) -> str:
    """Whether a square of numbers is a "matrix", is "no" matrix but edges with data, or is in "doubt"."""
    count, diagonal = len(values), values.diagonal()
    if count < 2 or np.isnan(values).any():
        return "no"
    ends = values[:, :2]
    has_fractions = bool((ends != np.round(ends)).any())
    is_symmetric = np.allclose(values, values.T, rtol=1e-9, atol=0)
    if count == 2:  # Otherwise both readings give one edge, if there is any doubt.
        return "matrix" if not diagonal.any() and (has_fractions or not values.any()) else "no"
    if np.isin(values, (0, 1)).all() or (is_symmetric and (diagonal == diagonal[0]).all()):
        return "matrix"
    is_odd = has_fractions or bool((ends[:, 0] == ends[:, 1]).any())  # As edges they would be.
    if not diagonal.any():
        return "matrix" if is_odd or count > 4 else "doubt"
    if is_symmetric and count > 3:
        return "matrix" if is_odd else "doubt"
    return "doubt" if count > 6 or (is_odd and 2 * np.count_nonzero(values) <= values.size) else "no"


def _labels(sheet: Sheet, names: list[str]) -> Sequence[Hashable]:
    if all(re.fullmatch(r"\[\d+,\]", name) for name in names):  # As R prints them.
        names = [name[1:-2] for name in names]
    numbers = list(map(label_number, names))
    labels = list(map(label_key, names)) if None in numbers else numbers
    if len(set(labels)) < len(labels):
        raise sheet.source.error(f"two rows of the matrix have the name {shown(first_repeat(labels))}")
    return labels
