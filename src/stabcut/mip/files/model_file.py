"""An MPS or LP file: its text, the checks that the solvers' readers leave out, and the way back to a file."""

import gzip
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from stabcut._files import PathLike, check_writable, replacing
from stabcut._native import kernels
from stabcut.errors import InputError, InputWarning
from stabcut.formats.source import Source
from stabcut.mip.files.lp_text import LpText
from stabcut.mip.files.mps_text import MpsText
from stabcut.mip.files.text import ModelText
from stabcut.runtime.process import in_process

R = TypeVar("R")

# The solvers read a text of this many bytes in less time than it takes to start a process.
SMALL_FILE_BYTES = 300_000
# Beyond these many bytes, gzip's usual effort and its least one take too much of the half second that we have
# after a limit or Ctrl-C.
_QUICK_AS_USUAL, _QUICK_AT_ALL = 2_000_000, 16_000_000
_ENDS = {"mps": (rb"(?mi)^[ \t]*ENDATA\b", "ENDATA"), "lp": (rb"(?mi)(^|\s)end[ \t]*(\\.*)?$", "End")}


class ModelFile:
    """`format` is mps or lp."""

    def __init__(self, path: PathLike) -> None:
        self.source = source = Source(path)
        self._has_crlf = b"\r\n" in source.data[:4096].replace(b"\0", b"")
        self.text = source.text
        self.format = source.suffix[1:]
        if self.format not in _ENDS:
            self.format = "mps" if re.search(rb"(?m)^ROWS[ \t]*$", self.text) else "lp"
        pattern, word = _ENDS[self.format]
        if not (re.search(pattern, self.text[-4096:]) or re.search(pattern, self.text)):
            cause = f"there is no {word}: the file is cut off, or is no model in the MPS or LP format"
            raise source.error(cause, self.text.rstrip().count(b"\n") + 1)
        # PuLP notes a maximisation only in a comment of its MPS files, which no solver heeds.
        if self.text.startswith(b"*SENSE:Maximize") and b"\nOBJSENSE" not in self.text:
            self.warn("only a comment says to maximise, so the model is minimised; write it with writeLP", 1)

    def warn(self, cause: str, line: int = 0) -> None:
        warnings.warn(str(self.source.error(cause, line)), InputWarning, stacklevel=4)

    def parsed(self) -> ModelText:
        text = parse(self.text, self.format)
        if text.fault:
            raise self.source.error(text.fault[0], text.line_at(text.fault[1]))
        return text

    def with_own_bytes(self, text: bytes) -> bytes:
        """A text like this one, with its line ends and its code page. No solver reads UTF-16."""
        if self.source.guessed_line:
            with suppress(UnicodeEncodeError):
                text = text.decode().encode("cp1252")
        return text.replace(b"\n", b"\r\n") if self._has_crlf else text


def parse(text: bytes, format: str) -> ModelText:
    return MpsText(text) if format == "mps" else LpText(text)


def reading(work: Callable[[], R], size: int, stop: kernels.Stop, name: object) -> R:
    """Do work that reads a model of this many bytes. If that is large, it may raise `Stopped`."""
    try:
        return work() if size <= SMALL_FILE_BYTES else in_process(work, stop)
    except ChildProcessError as error:
        raise InputError(f"{name}: a solver's reader failed on it: {error}") from None


def output_format(path: PathLike) -> str:
    check_writable(path)
    match = re.search(r"\.(mps|lp)(\.gz)?$", str(path).lower())
    if not match:
        raise InputError(f"{path}: the name must end in .mps or .lp, with or without .gz")
    return match[1]


def write_file(path: PathLike, text: bytes, stop: kernels.Stop) -> None:
    if str(path).lower().endswith(".gz"):
        effort = (
            6 if len(text) <= _QUICK_AS_USUAL else 0 if len(text) > _QUICK_AT_ALL and stop.interrupted else 1
        )
        text = gzip.compress(text, effort, mtime=0)
    with replacing(path) as scratch:
        scratch.write_bytes(text)
