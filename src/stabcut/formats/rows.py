"""Text split into rows of cells, held in arrays. Readers of line-based formats start from this."""

import re
import sys
from collections.abc import Sequence

import numpy as np

from stabcut._arrays import Integers, Mask, Numbers
from stabcut._native import scan
from stabcut.formats.source import Source
from stabcut.formats.values import shown, weights_of, whole

EMPTY = -1  # The code of an empty cell.
UNREAD = -2  # The code of a word that was not kept.
# This much holds the first few thousand rows of an ordinary file.
_PREFIX_BYTES = 1 << 18
_ODD_BLANKS = re.compile("\v|\f|\u00a0|\u2007|\u2009|\u202f|\u3000".encode())


class TextRows:
    """A cell's code is its value if it is a plain whole number, and `-1 - k` if it is `words[k]`.

    The cells of row `r`, from line `lines[r]`, have the positions `starts[r]` to `starts[r + 1] - 1`.
    Words are kept only in the first `max_columns` columns. In the `decimal_columns`, a cell such as -0.25 is
    no word either: its value is in `decimals[k, r]`, for the k-th of those columns.
    """

    def __init__(
        self,
        source: Source,
        comments: str,
        separator: str = " ",
        *,
        quotes: bool = False,
        blank_rows: bool = False,
        max_columns: int = sys.maxsize,
        max_rows: int = sys.maxsize,
        decimal_columns: Sequence[int] = (),
    ) -> None:
        text = source.text
        if max_rows < sys.maxsize and len(text) > _PREFIX_BYTES:  # The first rows need no pass over the rest.
            prefix = text[: text.rfind(b"\n", 0, _PREFIX_BYTES) + 1]
            found = scan.split(prefix, separator, comments, quotes, blank_rows, 0, max_rows + 1, [])
            text = prefix if len(found[2]) > max_rows and not found[4] else text
        if separator == " " and (not text.isascii() or b"\f" in text or b"\v" in text):
            text = _ODD_BLANKS.sub(b" ", text)
        self.source, self.separator, self.max_rows = source, separator, max_rows
        self.codes, self.starts, self.lines, self.words, open_quote, decimals = scan.split(
            text, separator, comments, quotes, blank_rows, max_columns, max_rows, list(decimal_columns)
        )
        if open_quote:
            raise source.error("a quote opens here and never closes: is the file cut off?", open_quote)
        self.widths = np.diff(self.starts)
        self.decimals = decimals.reshape(len(self), len(decimal_columns)).T

    def __len__(self) -> int:
        return len(self.lines)

    def text(self, code: int) -> str:
        return str(code) if code >= 0 else self.words[-1 - code].strip()

    def cells(self, row: int) -> list[str]:
        return [self.text(code) for code in self.codes[self.starts[row] : self.starts[row + 1]].tolist()]

    def column(self, column: int) -> Integers:
        """The code of each row's cell in this column, or EMPTY."""
        codes = np.full(len(self), EMPTY)
        if len(self.codes) > column:
            self.codes[column:].take(self.starts[:-1], mode="clip", out=codes)
            codes[self.widths <= column] = EMPTY
        return codes

    def columns(self, columns: list[int], first: int) -> Integers:
        """The same for several columns, from the row `first` on. It may be a view of `codes`."""
        widths = self.widths[first:]
        if len(widths) and widths.min() == widths.max() > max(columns):
            cells = self.codes[self.starts[first] :].reshape(len(widths), -1).T
            are_adjacent = columns == list(range(columns[0], columns[-1] + 1))
            return cells[columns[0] : columns[-1] + 1] if are_adjacent else cells[columns]
        return np.stack([self.column(column)[first:] for column in columns])

    def quoted(self, row: int) -> str:
        """The row's line, for a message."""
        text, line = self.source.text, self.lines[row]
        start = (
            np.flatnonzero(np.frombuffer(text, dtype=np.uint8) == ord("\n"))[line - 2] + 1 if line > 1 else 0
        )
        return shown(text[start : start + 400].partition(b"\n")[0].decode(errors="ignore").strip(" "))

    def is_any(self, codes: Integers, *words: str) -> Mask:
        """Which of these codes stand for one of these lower-case words, in either case."""
        found = np.zeros(len(codes), dtype=bool)
        for number, word in enumerate(self.words):
            if word.lower() in words:
                found |= codes == -1 - number
        return found

    def lines_of(self, positions: Integers) -> Integers:
        return self.lines[np.searchsorted(self.starts, positions, side="right") - 1]

    def check_widths(self, rows: Integers, least: int, most: int, form: str) -> None:
        """Refuse the first of these rows that has too few or too many cells."""
        widths = self.widths[rows]
        for row in rows[(widths < least) | (widths > most)][:1]:
            cut = ": is the file cut off?" if row == len(self) - 1 and self.widths[row] < least else ""
            raise self.source.error(f"expected {form}, not {self.quoted(row)}{cut}", self.lines[row])

    def vertices(self, positions: Integers, count: int) -> Integers:
        """The cells at these positions, which name vertices from 1 to `count`, counted from 0."""
        values = self.codes[positions]
        if (spelled := values < 0).any():
            known = [min(max(whole(word) or 0, 0), count + 1) for word in self.words]
            values[spelled] = np.array(known)[-1 - values[spelled]]
        for position in positions[(values < 1) | (values > count)][:1]:
            text = self.text(self.codes[position])
            if whole(text) is None:
                cause = f"{shown(text)} is not a vertex number"
            else:
                cause = f"vertex {text} is out of range: the header gives vertices 1 to {count}"
            raise self.source.error(cause, int(self.lines_of(position)))
        values -= 1
        return values

    def weights(self, positions: Integers) -> Numbers:
        """The cells at these positions as weights."""
        codes = self.codes[positions]
        if (codes >= 0).all():
            return codes
        texts = list(map(self.text, codes.tolist()))
        return weights_of(self.source, texts, self.lines_of(positions), self.separator)

    def counts(self, row: int, cells: list[str], form: str) -> list[int]:
        """These cells of a header row as whole numbers of 0 or more."""
        values = [value for cell in cells if (value := whole(cell)) is not None and value >= 0]
        if len(values) < len(cells):
            raise self.source.error(f"expected {form}, not {self.quoted(row)}", self.lines[row])
        return values
