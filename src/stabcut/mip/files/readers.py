"""What SCIP and HiGHS each read in a model's text."""

import math
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from stabcut._native import kernels
from stabcut.mip.analysis.linear import NamedModel
from stabcut.mip.files.text import ModelText
from stabcut.mip.hosts.scip_model import linear_part, sign_of, variables_of
from stabcut.mip.hosts.scip_run import read_problem
from stabcut.runtime.waiting import in_thread

# What HiGHS says of a word in place of a number, and of a row that was never declared.
_MALFORMED = "Illegal|not defined"


class Unreadable(Exception):
    """`line` is 0 if it is not known. A text that `is_malformed` has no right reading, whatever SCIP says."""

    def __init__(self, cause: str, line: int = 0, is_malformed: bool = False) -> None:
        super().__init__(cause)
        self.cause, self.line, self.is_malformed = cause, line, is_malformed


def scip_model(text: ModelText, view: bytes) -> Any:
    """The PySCIPOpt model of a view of the text."""
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    with _as_file(view, text.format) as path, tempfile.TemporaryFile() as log:
        try:
            with _errors_into(log):
                _read_until_ctrl_c(model, path)
        except OSError:
            log.seek(0)
            match = re.search(r"ERROR: Syntax error in line (\d+) ?(.*)", log.read().decode(errors="replace"))
            if not match:
                raise Unreadable("SCIP cannot read it") from None
            cause = text.own_name(f"syntax error {match[2]}").rstrip(". ")
            raise Unreadable(cause, text.own_line(int(match[1]))) from None
    return model


def _read_until_ctrl_c(model: Any, path: Path) -> None:
    """SCIP's readers heed no interrupt, but they end where their file does."""
    stop = kernels.Stop(math.inf)
    try:
        in_thread(lambda: read_problem(model, path), stop, hurry=lambda: os.truncate(path, 0))
    finally:
        if stop.interrupted:
            raise KeyboardInterrupt


def read_with_scip(text: ModelText, view: bytes | None = None) -> NamedModel:
    model = scip_model(text, view or text.for_scip(is_whole=False))
    variables = sorted(variables_of(model), key=lambda variable: variable.getIndex())
    rows: list[str] = []
    linear = linear_part(model, variables, lambda row: rows.append(text.own_name(row.name)))
    return NamedModel(linear, sign_of(model), [text.own_name(v.name) for v in variables], rows, {})


def highs_model(text: ModelText, view: bytes | None = None) -> Any:
    """A `Highs` with the text's linear rows."""
    import highspy

    highs, messages = highspy.Highs(), []
    options = {"log_to_console": False, "small_matrix_value": 1e-12, "large_matrix_value": highspy.kHighsInf}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.cbLogging.subscribe(lambda event: messages.append(event.message))
    with _as_file(view or text.for_highs(), text.format) as path:
        has_failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
    highs.setOptionValue("output_flag", False)
    # SCIP takes a word in place of a number for 0, and skips rows that were never declared.
    faults = [message for message in messages if text.format == "mps" and re.search(_MALFORMED, message)]
    if not (faults or has_failed):
        return highs
    fault = next(iter(faults or [message for message in messages if message.startswith("ERROR")]), "")
    cause = (fault.partition(":")[2].strip() or "HiGHS cannot read it").splitlines()[0]
    cause = text.own_name(cause.replace(str(path), "it").removesuffix(": ignored"))
    if line := re.search(r"--> .*:(\d+):\d+", fault):
        raise Unreadable(cause, text.own_line(int(line[1])), bool(faults))
    word = re.search(r'\((\S+)\)|"([^"]+)"', cause)
    place = word and re.search(rb"(?<!\S)%s(?!\S)" % re.escape((word[1] or word[2]).encode()), text.text)
    raise Unreadable(cause, text.line_at(place.start()) if place else 0, bool(faults))


def read_with_highs(text: ModelText, view: bytes | None = None) -> NamedModel:
    from stabcut.mip.root.highs_lp import named_model

    model = named_model(highs_model(text, view).getLp())
    return model._replace(columns=[text.own_name(name) for name in model.columns])


@contextmanager
def _as_file(view: bytes, format: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, f"model.{format}")
        path.write_bytes(view + b"\n")
        yield path


@contextmanager
def _errors_into(log: IO[bytes]) -> Iterator[None]:
    """SCIP's readers write their errors to the process's standard error, and nowhere else."""
    sys.stderr.flush()
    original = os.dup(2)
    os.dup2(log.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(original, 2)
        os.close(original)
