"""Zip archives, and the workbooks that are such archives. `archive.zip/part` names a member or a sheet."""

import io
import re
import warnings
import zipfile
import zlib
from lzma import LZMAError
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any

from stabcut.errors import InputError
from stabcut.formats.values import csv_row, shown

if TYPE_CHECKING:
    from stabcut.formats.source import Source

# What archives hold beside their data.
_ASIDE = re.compile(r"(?i)(^|/)(__MACOSX/|\.|(read_?me|licen[cs]e|copying|citation|thumbs)(\.\w+)?$)|/$")
_NOTES = re.compile(r"(?i)read[ _]?me|notes?|info|about|legend")
_DAMAGE = (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, OSError, ValueError, NotImplementedError)


def unzipped(source: "Source", data: bytes) -> bytes:
    """The one file of an archive, or a workbook's sheet as CSV. SciPy's sparse matrices stay as they are."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise source.error("the zip archive or workbook is damaged or cut off") from None
    names = archive.namelist()
    if "xl/workbook.xml" in names or {"format.npy", "shape.npy"} <= set(names):
        source.check_size(sum(member.file_size for member in archive.infolist()))
        return _sheet(source, data) if "xl/workbook.xml" in names else data
    if "mimetype" in names or "[Content_Types].xml" in names:
        raise source.error("this is an office document other than xlsx; save the sheet as CSV or xlsx")
    name = _chosen(source, names if source.part else [n for n in names if not _ASIDE.search(n)], "file")
    if archive.getinfo(name).flag_bits & 1:
        raise source.error("the zip archive is encrypted; unpack it first")
    source.check_size(archive.getinfo(name).file_size)
    try:
        content = archive.read(name)
    except _DAMAGE as error:
        raise source.error(f"cannot unpack the zip archive: {error!s:.200}") from None
    source.take_suffix(name)
    return content


def _chosen(source: "Source", names: list[str], kind: str) -> str:
    part, source.part = source.part, ""
    matching = [name for name in names if name == part]
    matching = matching or [name for name in names if not part or PurePosixPath(name).name == part]
    if len(matching) == 1:
        return matching[0]
    if not names:
        raise source.error(f"it holds no {kind} with data")
    listing = ", ".join(map(shown, names[:8])) + ", ..." * (len(names) > 8)
    if part:
        raise source.error(f"no one {kind} has this name; there are {listing}")
    example = f"{PurePosixPath(source.name).name}/{names[0]}"
    raise source.error(f"it holds the {kind}s {listing}; name one after a slash, as in {example!r:.200}")


def _sheet(source: "Source", data: bytes) -> bytes:
    try:
        import openpyxl
    except ImportError:
        cause = "a workbook needs openpyxl: pip install 'stabcut[xlsx]', or save the sheet as CSV"
        raise source.error(cause) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for sheet in sheets.values():
                sheet.reset_dimensions()  # Some writers state too few rows.
            filled = [title for title, sheet in sheets.items() if any(map(_filled, sheet.values))]
            lines = map(_line, sheets[_chosen(source, _likely(source, filled), "sheet")].values)
            content = "".join(lines).encode(errors="replace")
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise source.error(f"the workbook is damaged: {error!s:.200}") from None
    source.take_suffix("sheet.csv")
    source.separator, source.encoding = ",", "utf-8"
    return content


def _likely(source: "Source", titles: list[str]) -> list[str]:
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
