"""Sets of vertices as files: one set as a table of one column, or several with one in each row."""

import codecs
import csv
import io
import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property

from stabcut._files import PathLike, write_text
from stabcut._text import is_formula, printable
from stabcut.errors import InputError
from stabcut.formats.source import Source

_COMMENT = re.compile(r"\s*(?:[#%]|c\s|//)")
_REMARK = re.compile(r"\s+[#%]\s.*")


def _cell(label: Hashable) -> str:
    """An apostrophe keeps a formula from being run."""
    if type(label) is int:
        return str(label)
    text = printable(label)
    return f"'{text}" if is_formula(text) else text


def rows_text(rows: Iterable[Iterable[Hashable]]) -> str:
    """A line for each row of labels, quoted as in CSV where needed."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def write_solution(path: PathLike, labels: Iterable[Hashable]) -> None:
    """One label a line."""
    write_text(path, rows_text([label] for label in labels))


class Spellings:
    """Finds the label that a text stands for, as it is typed or as we write it."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._labels = labels

    @cached_property
    def _written(self) -> dict[str, list[Hashable]]:
        table: dict[str, list[Hashable]] = {}
        for label in self._labels:
            for text in {_cell(label), str(label)}:
                table.setdefault(text, []).append(label)
        return table

    def knows(self, text: str) -> bool:
        return text in self._written

    def label(self, text: str) -> Hashable:
        if isinstance(self._labels, range):
            with suppress(ValueError):
                if int(text) in self._labels and str(int(text)) == text.strip():
                    return int(text)
        found = self._written.get(text) or self._written.get(text.strip(), [])
        if len(found) > 1:
            raise InputError(f"{text!r:.60} may be the vertex {found[0]!r:.60} or {found[1]!r:.60}")
        if not found:
            raise InputError(f"the graph has no vertex {text!r:.60}")
        return found[0]


def read_solution(path: PathLike, spellings: Spellings) -> list[Hashable]:
    """The labels of a file that `write_solution` wrote, or that has them all in one row.

    Comments are left out, but no line or cell that is a label.
    """
    source = Source(path)
    data = source.data.removeprefix(codecs.BOM_UTF8)
    source.may_be_fenced = not spellings.knows(data.partition(b"\n")[0].decode(errors="replace").strip())
    text = source.text if data.strip() else data  # A graph's file may not be empty, but a set's may.
    lines = (_without_comment(line, spellings) for line in io.StringIO(text.decode(), newline=""))
    reader = csv.reader(lines, strict=True)
    try:
        rows = [(reader.line_num, row) for row in reader if row]
    except csv.Error as error:
        raise source.error(
            f"{error}; a set has one label a line, quoted as in CSV", reader.line_num
        ) from None
    labels: list[Hashable] = []
    for line, row in rows:
        cells = [cell for cell in row if cell.strip() or (len(row) == 1 and spellings.knows(cell))]
        try:
            labels += map(spellings.label, cells)
        except InputError as error:
            raise source.error(f"{error}; a set has one label a line, and no header", line) from None
        if len(cells) > 1 and len(rows) > 1:
            raise source.error("this row has several labels; give one set, as one column or one row", line)
    return labels


def _without_comment(line: str, spellings: Spellings) -> str:
    if not (_COMMENT.match(line) or _REMARK.search(line)):
        return line
    cells = [cell.strip() for cell in next(csv.reader([line])) if cell.strip()]
    if all(map(spellings.knows, cells)):
        return line
    bare = _REMARK.sub("", line)
    return "\n" if _COMMENT.match(line) and not spellings.knows(bare.partition(",")[0].strip()) else bare
