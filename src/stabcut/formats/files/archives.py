"""Zip archives. `archive.zip/part` names a member, or a sheet of a workbook."""

import io
import re
import zipfile
import zlib
from lzma import LZMAError
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from stabcut.formats.values import shown

if TYPE_CHECKING:
    from stabcut.formats.source import Source

# What archives hold beside their data.
_ASIDE = re.compile(r"(?i)(^|/)(__MACOSX/|\.|(read_?me|licen[cs]e|copying|citation|thumbs)(\.\w+)?$)|/$")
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
        if "xl/workbook.xml" not in names:
            return data
        from stabcut.formats.files.workbook import sheet_as_csv

        return sheet_as_csv(source, data)
    if "mimetype" in names or "[Content_Types].xml" in names:
        raise source.error("this is an office document other than xlsx; save the sheet as CSV or xlsx")
    name = chosen_part(source, names if source.part else [n for n in names if not _ASIDE.search(n)], "file")
    if archive.getinfo(name).flag_bits & 1:
        raise source.error("the zip archive is encrypted; unpack it first")
    source.check_size(archive.getinfo(name).file_size)
    try:
        content = archive.read(name)
    except _DAMAGE as error:
        raise source.error(f"cannot unpack the zip archive: {error!s:.200}") from None
    source.take_suffix(name)
    return content


def chosen_part(source: "Source", names: list[str], kind: str) -> str:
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
