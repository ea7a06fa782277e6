"""An input file: its bytes after decompression, its text after decoding, and messages about it."""

import codecs
import importlib
import io
import os
import re
import sys
import zlib
from functools import cached_property
from pathlib import Path
from typing import IO

import numpy as np

from stabcut import _limits
from stabcut._files import PathLike
from stabcut._text import printable
from stabcut.errors import InputError

_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\0": "lzma"}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted workbook; save the sheet as CSV or xlsx",
    rb"\x80[\x02-\x05]": "a pickle, which could run any code; load it in Python and pass the graph",
    rb"PAR1\x15|ARROW1\0|ORC[\0-\x08\n\x11]|\x89HDF|SQLite format 3|<stata_dta>|[qrs][\x01\x02]\x01\0": (
        "a binary table; load it with pandas and give the data frame to stabcut, or save it as CSV"
    ),
    rb"7z\xbc\xaf|Rar!\x1a": "an archive other than zip; unpack it first",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a picture or a document, not a graph",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
    rb"(?s).{257}ustar(\0|  \0)": "a tar archive; unpack it first",
}
# A byte-order mark, or the zero bytes of UTF-16 that has none.
_MARKS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"\xef\xbb\xbf": "utf-8",
    rb"([^\0]\0){4}": "utf-16-le",
    rb"(\0[^\0]){4}": "utf-16-be",
}
_CP1252 = {chr(0xDC00 + byte): bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)}


def _with_line_feeds(text: bytes) -> bytes:
    characters = np.frombuffer(text, dtype=np.uint8)
    following = characters[1:][np.flatnonzero(characters[:-1] == ord("\r"))]
    if (following == ord("\n")).all():  # Plain CRLF, the quick way.
        return text.replace(b"\r", b"")
    return re.sub(rb"\r{1,2}\n|\r", b"\n", text)


class Source:
    """A file, or standard input for "-". Warnings gather in `notes`."""

    def __init__(self, path: PathLike, encoding: str | None = None) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a file is given by its path, not as {type(path).__name__}")
        self.name = "standard input" if path == "-" else os.fsdecode(path)
        self.take_suffix(self.name)
        self.notes: list[str] = []
        self.guessed_line = 0  # The first line that is not UTF-8, if a code page had to be guessed.
        self.encoding = encoding
        self.separator: str | None = None  # Set if the text was made here, from a sheet or another notation.
        self.has_lines = True  # Whether the lines of the text are those of the file.
        self.may_be_fenced = True  # Whether a first line of ``` is Markdown's, and no content.
        self.part = ""  # The member or sheet that the path names, until it is unpacked.
        if path != "-" and not os.path.exists(path):
            archive = next((parent for parent in Path(self.name).parents if os.path.isfile(parent)), None)
            if archive:
                path, self.part = archive, Path(self.name).relative_to(archive).as_posix()
        try:
            if path == "-":
                data = self._read_all(sys.stdin.buffer)
            else:
                with open(path, "rb") as stream:
                    self.check_size(size := os.fstat(stream.fileno()).st_size)
                    data = stream.read(size) + self._read_all(stream)  # A pipe has no size.
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise self.error(f"cannot read: {getattr(error, 'strerror', None) or error}") from None
        self.data = self._decompressed(data)
        if self.part:
            raise self.error(f"cannot read: {os.fsdecode(path)} is no folder, zip archive or workbook")

    def take_suffix(self, name: str) -> None:
        suffixes = [suffix.lower() for suffix in Path(name).suffixes]
        self.suffix = next((end for end in reversed(suffixes) if end not in (".gz", ".bz2", ".xz")), "")

    def error(self, cause: str, line: int = 0) -> InputError:
        return InputError(self._message(cause, line))

    def warn(self, cause: str, line: int = 0) -> None:
        if (note := self._message(cause, line)) not in self.notes:
            self.notes.append(note)

    def _message(self, cause: str, line: int) -> str:
        return printable(
            f"{self.name}, line {line}: {cause}" if line and self.has_lines else f"{self.name}: {cause}"
        )

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8 with LF line ends and the same line numbers. It replaces `data`."""
        text, self.data = self._as_utf8(), b""
        self.check_size(len(text))
        head = text[:4096]
        if b"\0" in head and len(re.findall(rb"[\0-\x08\x0e-\x1a]", head)) > max(3, len(head) // 20):
            raise self.error("this is binary data in no known format")
        if b"\r" in text:
            text = _with_line_feeds(text)
        if self.may_be_fenced and head.lstrip().startswith(b"```"):
            text = re.sub(rb"(?m)^```.*", b"", text)
        text = text.removesuffix(b"\x1a")  # The end-of-file mark of DOS.
        if not text or text.isspace():
            raise self.error("the file is empty")
        return text

    def _as_utf8(self) -> bytes:
        data = self.data
        encoding = next((name for mark, name in _MARKS.items() if re.match(mark, data)), None)
        if not encoding or (self.encoding and encoding.endswith("e")):  # Only a real mark beats the option.
            encoding = self.encoding
        if not encoding and data.isascii():
            return data
        try:
            text = data.decode(encoding) if encoding else self._guessed_text()
            return text.encode().replace(codecs.BOM_UTF8, b"")
        except UnicodeDecodeError as error:
            cause = (
                f"the text is not valid {error.encoding} ({error.reason}); name its encoding with --encoding"
            )
            raise self.error(cause, data.count(b"\n", 0, error.start) + 1) from None
        except (LookupError, ValueError):
            raise self.error(f"cannot decode text as {encoding!r}; check --encoding") from None

    def _guessed_text(self) -> str:
        try:
            return self.data.decode()
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
        if declared := re.match(rb"\s*<\?xml[^>]*encoding=.(?!(?i:utf))([\w-]+)", self.data):
            try:
                return self.data.decode(declared[1].decode())
            except (LookupError, ValueError):
                pass
        self.guessed_line = line
        escaped = self.data.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", lambda byte: _CP1252[byte[0]], escaped)

    def check_size(self, size: int) -> None:
        if size > _limits.MAX_FILE_BYTES:
            raise self.error(f"the content is larger than the limit of {_limits.MAX_FILE_BYTES:,} bytes")

    def _read_all(self, stream: IO[bytes]) -> bytes:
        content = io.BytesIO()
        while block := stream.read(1 << 22):
            self.check_size(content.tell() + len(block))
            content.write(block)
        return content.getvalue()

    def _decompressed(self, data: bytes) -> bytes:
        for _ in range(_limits.MAX_COMPRESSION_LAYERS + 1):
            name = next((name for magic, name in _COMPRESSIONS.items() if re.match(magic, data)), None)
            if data.startswith(_ZIP):
                from stabcut.formats.files.archives import unzipped

                packed, data = data, unzipped(self, data)
                if data is packed:
                    return data
                continue
            if name is None:
                for magic, kind in _FOREIGN.items():
                    if re.match(magic, data):
                        raise self.error(f"this is {kind}")
                return data
            module = importlib.import_module(name)
            try:
                with module.open(io.BytesIO(data)) as stream:
                    data = self._read_all(stream)
            except EOFError:
                raise self.error("the compressed data ends early: the file is cut off") from None
            except (OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
                raise self.error(f"the compressed data is damaged: {error}") from None
        raise self.error(f"compressed more often than the limit of {_limits.MAX_COMPRESSION_LAYERS} times")
