"""A sheet of an xlsx workbook, as CSV."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from stabcut.errors import InputError
from stabcut.formats.files.archives import chosen_part
from stabcut.formats.source import Source
from stabcut.formats.values import NOT_CALCULATED, csv_row, shown

_NOTES = re.compile(r"(?i)read[ _]?me|notes?|info|about|legend")
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def sheet_as_csv(source: Source, data: bytes) -> bytes:
    try:
        import openpyxl
    except ImportError:
        cause = "a workbook needs openpyxl: pip install 'stabcut[xlsx]', or save the sheet as CSV"
        raise source.error(cause) from None

    def sheets(of_values: bool) -> dict[str, Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=of_values)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some writers state too few rows.
        return {sheet.title: sheet for sheet in book.worksheets}

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            values, formulas = sheets(True), sheets(False) if _has_formulas(data) else {}
            filled = [
                title for title, sheet in (formulas or values).items() if any(map(_filled, sheet.values))
            ]
            title = chosen_part(source, _likely(source, filled), "sheet")
            rows = (
                _with_gaps_marked(source, values[title], formulas[title])
                if formulas
                else values[title].values
            )
            content = "".join(map(_line, rows)).encode(errors="replace")
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise source.error(f"the workbook is damaged: {error!s:.200}") from None
    source.take_suffix("sheet.csv")
    source.separator, source.encoding = ",", "utf-8"
    return content


def _has_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return any(
            _FORMULA.search(archive.read(name)) for name in archive.namelist() if "worksheets/" in name
        )


def _with_gaps_marked(source: Source, values: Any, formulas: Any) -> Iterator[tuple[Any, ...]]:
    """Libraries store no values for the formulas that they write. One that gave "" has the type str."""
    has_warned = False
    for cells, written in zip(values.rows, formulas.rows, strict=True):
        row = [cell.value for cell in cells]
        for place, (cell, formula) in enumerate(zip(cells, written, strict=True)):
            if cell.value is None and formula.data_type == "f" and cell.data_type != "str":
                row[place] = NOT_CALCULATED
                if not has_warned:
                    cause = f"formulas such as that in {formula.coordinate} were never calculated"
                    source.warn(f"{cause}; open the workbook in a spreadsheet and save it", formula.row)
                has_warned = True
        yield tuple(row)


def _likely(source: Source, titles: list[str]) -> list[str]:
    """The sheets that may hold the graph."""
    if source.part:
        return titles
    titles = [title for title in titles if not _NOTES.fullmatch(title)] or titles
    named = [title for title in titles if re.fullmatch(r"(?i)edges?[ _]?(list)?|links", title)]
    if len(named) == 1 < len(titles):
        other = next(title for title in titles if title != named[0])
        source.warn(
            f"read only the sheet {shown(named[0])}; to add vertices, give --weights WORKBOOK/{other}"
        )
    return named or titles


def _filled(row: tuple[Any, ...]) -> bool:
    return any(cell is not None for cell in row)


def _line(row: tuple[Any, ...]) -> str:
    """A row as CSV. A remark in its first cell stays a comment."""
    if row and isinstance(row[0], str) and row[0].startswith(("# ", "% ")) and not _filled(row[1:]):
        return " ".join(row[0].split()) + "\n"
    return csv_row("" if cell is None else str(cell).replace("\n", " ") for cell in row) + "\n"
