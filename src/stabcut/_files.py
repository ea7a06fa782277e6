"""Writes files whole or not at all."""

import glob
import os
import secrets
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stabcut.errors import InputError

PathLike = str | os.PathLike[str]
# Enough that two writers of one file never pick the same scratch name.
_TOKEN_BYTES = 4
# Most systems allow names of 255 bytes, and some that encrypt them 143.
_LONGEST_ENDING = 128


def check_writable(path: PathLike) -> None:
    """Refuse an output path before the work whose result it is to hold."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{target}: cannot write: it is a folder")
        if not target.parent.is_dir():
            raise InputError(f"{target}: cannot write: there is no folder {target.parent}")
        with suppress(FileNotFoundError):
            target.stat()  # It fails for a name that is too long, and for links in a circle.
    except OSError as error:
        raise InputError(f"{target}: cannot write: {error.strerror or error}") from None
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{target}: cannot write: permission denied")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path with the same extensions, which takes the place of `path` on success."""
    check_writable(path)
    is_device = Path(path).exists() and not Path(path).is_file()
    target = Path(path) if is_device else Path(path).resolve()
    scratch = (
        target if is_device else target.with_name(f".{secrets.token_hex(_TOKEN_BYTES)}.{_ending(target)}")
    )
    try:
        yield scratch
        if not is_device:
            if target.exists():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error
    finally:
        if not is_device:
            with suppress(OSError):
                scratch.unlink()


def _ending(target: Path) -> str:
    """As much of the name as a scratch name has room for. A digest stands for the rest."""
    name = os.fsencode(target.name)
    if len(name) <= _LONGEST_ENDING:
        return target.name
    return f"{zlib.crc32(name):08x}{name[-_LONGEST_ENDING // 2 :].decode(errors='ignore')}"


def remove_scratch(path: PathLike) -> None:
    """Remove what `replacing` has left of this path in a process that was killed."""
    target = Path(path).resolve()
    for scratch in target.parent.glob(f".{'[0-9a-f]' * 2 * _TOKEN_BYTES}.{glob.escape(_ending(target))}"):
        with suppress(OSError):
            scratch.unlink()


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")
