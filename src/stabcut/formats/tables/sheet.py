"""A text as rows of cells, before its layout is known."""

import io
import re
import sys
from collections.abc import Sequence
from functools import cached_property
from itertools import filterfalse, islice

from stabcut.formats.choices import Choices
from stabcut.formats.rows import TextRows
from stabcut.formats.source import Source
from stabcut.formats.tables.table import SAMPLE_ROWS

HEAD_ROWS = 40  # A header is looked for among so many rows.
OPEN_FORMATS = (None, "csv", "tsv", "snap")  # These leave the layout open.
_SAMPLE_LINES = 200  # The notation and the separator are judged by so many.
# The separator is judged within so many bytes, however long the lines are.
_SAMPLE_BYTES = 1 << 18
_COMMENT = re.compile(rb"\s*+[#%]++(\s|[^\t;,|]*$)")
_TWO_NUMBERS = re.compile(rb"\s*\d+[ \t]+\d+(\s|$)")
_SPACED_NUMBERS = re.compile(rb"\s*\d+ +\d+(\s|$)")
_MARKS = b"\t;,|"


class Sheet:
    """A text and its separator. It is split only as far as is needed, and once."""

    def __init__(self, source: Source, choices: Choices) -> None:
        self.source, self.choices = source, choices
        self.fixed_separator = source.separator or {"tsv": "\t", "snap": " "}.get(choices.format or "")
        found = separator_of(source, choices.format in ("adjlist", "groups", "sets", "sif"))
        self.separator = self.fixed_separator or found
        self._rows: TextRows | None = None
        self._width = 0
        self._has_warned = False

    @cached_property
    def head(self) -> list[list[str]]:
        return head_of(self.source, self.separator)

    @cached_property
    def sample(self) -> TextRows:
        return split(self.source, self.separator, max_rows=SAMPLE_ROWS)

    def rows(self, width: int = sys.maxsize, exactly: bool = False) -> TextRows:
        """All rows, with the words of the first `width` columns, and perhaps of more unless `exactly`."""
        if not exactly and "sample" in vars(self) and len(self.sample) < SAMPLE_ROWS:
            return self.sample
        if self._rows is None or self._width < width or (exactly and self._width > width):
            self._rows, self._width = self.split(width), width
        return self._rows

    def split(self, width: int, decimal_columns: Sequence[int] = ()) -> TextRows:
        """All rows, split anew."""
        self._rows = None
        return TextRows(
            self.source, "#%", self.separator, quotes=True, max_columns=width, decimal_columns=decimal_columns
        )

    def doubt(self, cause: str, readings: str, line: int = 0) -> None:
        """Refuse the file. If the user named a format that may be an edge list, read it as one, and warn."""
        if self.choices.format is None:
            raise self.source.error(f"{cause}; {readings}", line)
        if not self._has_warned:
            self.source.warn(f"read as an edge list, though {cause}; {readings}", line)
        self._has_warned = True


def sample_lines(source: Source, count: int = _SAMPLE_LINES) -> list[bytes]:
    """The first lines that are neither blank nor comments."""
    return _lines(source.text, count)


def _lines(text: bytes, count: int = _SAMPLE_LINES) -> list[bytes]:
    lines = (line.removesuffix(b"\n") for line in io.BytesIO(text) if line.strip(b" \t;,|\n"))
    return list(islice(filterfalse(_COMMENT.match, lines), count))


def separator_of(source: Source, is_ragged: bool = False) -> str:
    """Tab, semicolon, comma or bar if most lines have it, and otherwise a space, for runs of blanks.

    With `is_ragged` a row may be one label, so one line with such a mark is enough.
    """
    if source.separator:
        return source.separator
    sample = source.text[:_SAMPLE_BYTES]
    if stated := re.match(rb'(?i)"?sep=([\t;,|])"?\n', sample):
        source.text, source.separator = source.text[stated.end() - 1 :], stated[1].decode()
        return source.separator
    if b'"' in sample or b"{" in sample:
        sample = re.sub(rb'"[^"]*"|(?<= )\{.*', b"x", sample)
    lines = _lines(sample)
    if is_ragged:
        marked = [line for line in lines if any(mark in line.strip() for mark in _MARKS)]
        is_title = marked == lines[:1] and all(b" " in line.strip() for line in lines[:2]) and len(lines) > 2
        lines = marked if marked and not is_title else lines
    return separator_among(lines)


def separator_among(lines: list[bytes]) -> str:
    lines = [line for line in lines if not line.strip().isalnum()]  # A lone label has no say.
    tail = lines[len(lines) // 2 :]  # Titles come first, so they have no say here.
    is_numeric = all(map(_TWO_NUMBERS.match, tail))
    if not lines or (is_numeric and any(map(_SPACED_NUMBERS.match, lines))):
        return " "
    marks = [mark for mark in _MARKS if mark in b"".join(tail)]
    common = [mark for mark in marks if 2 * sum(mark in line.strip(b" ") for line in tail) >= len(tail)]
    common = [mark for mark in common if mark != ord("\t") or any(b"\t" in line.strip() for line in tail)]

    def fit(mark: int) -> tuple[int, bool]:
        return sum(mark in line for line in lines), len({line.count(mark) for line in lines}) == 1

    return chr(common[0] if len(common) == 1 else max(common, key=fit, default=ord(" ")))


def split(
    source: Source, separator: str, max_columns: int = sys.maxsize, max_rows: int = sys.maxsize
) -> TextRows:
    return TextRows(source, "#%", separator, quotes=True, max_columns=max_columns, max_rows=max_rows)


def head_of(source: Source, separator: str) -> list[list[str]]:
    """The cells of the first rows, with all rows padded to one width."""
    rows = split(source, separator, max_rows=HEAD_ROWS)
    width = int(rows.widths.max(initial=2))
    return [rows.cells(row) + [""] * (width - rows.widths[row]) for row in range(len(rows))]
