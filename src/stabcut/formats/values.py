"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from stabcut import _limits
from stabcut._arrays import Integers, Numbers

if TYPE_CHECKING:
    from stabcut.formats.source import Source

NOT_CALCULATED = "#NOT-CALCULATED!"  # Stands for a formula of which a workbook holds no value.
# For each decimal mark, a number whose thousands may be grouped by the other mark.
_STYLES = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)([1-9]\d{{0,2}}([{other} '’]\d{{3}})+|\d*)([{mark}]\d*)?([eE][+-]?\d+)?", re.A
    )
    for mark, other in (".,", ",.")
}
_WHOLE = re.compile(r"[+-]?\d{1,100}(?![.,]000$)([.,]\d{0,100})?([eE][+-]?\d{1,2})?", re.A)


def shown(text: object) -> str:
    """A piece of a file, quoted and cut short for a message."""
    return repr(text if not isinstance(text, str) or len(text) <= 50 else text[:47] + "...")[:320]


def csv_row(cells: Iterable[str]) -> str:
    """Cells as a line of CSV, in which none can start a comment."""
    return ",".join(cell if cell.isalnum() else '"' + cell.replace('"', '""') + '"' for cell in cells)


def is_number(text: str) -> bool:
    return any(style.fullmatch(text) for style in _STYLES.values())


def whole(text: str) -> int | None:
    """The value of 12, 012, 12.0 or 1.2e1. Other text gives None, and so does 12.000, which may be 12000."""
    if not _WHOLE.fullmatch(text):
        return None
    value = Decimal(text.replace(",", "."))
    return int(value) if value == int(value) else None


def weights_of(
    source: "Source",
    texts: Sequence[str],
    lines: Sequence[int] | Integers,
    separator: str = " ",
    kind: str = "weight",
) -> Numbers:
    """A column of weights, which share one decimal mark: int64 if all are written as integers.

    Messages call each a `kind`.
    """
    texts = [unicodedata.normalize("NFKC", text).strip().replace("−", "-") for text in texts]
    misfits = {
        mark: next((row for row, text in enumerate(texts) if not style.fullmatch(text)), len(texts))
        for mark, style in _STYLES.items()
    }
    marks = [mark for mark, row in misfits.items() if row == len(texts)]
    if not marks:
        row = max(misfits.values())
        cause = (
            "has another decimal mark than those above" if is_number(texts[row]) else "is not a finite number"
        )
        raise source.error(f"the {kind} {shown(texts[row])} {cause}", lines[row])
    mark = marks[0]
    if len(marks) == 2:
        mark, other = ",." if separator == ";" else ".,"
        for row, text in enumerate(texts):
            if other in text:
                cause = f"write {text.replace(other, '')} for thousands, or {text}0 for decimals"
                raise source.error(f"the {kind} {shown(text)} is ambiguous: {cause}", lines[row])
    plain = str.maketrans({".": "", ",": "", " ": "", "'": "", "’": ""} | {mark: "."})
    digits = [text.translate(plain) for text in texts]
    integral = not re.search("[.eE]", "".join(digits))
    values = [int(text) if integral and len(text) < 100 else float(text) for text in digits]
    for row, value in enumerate(values):
        if integral and abs(value) > _limits.MAX_WHOLE_WEIGHT_SUM:
            cause = "is past the limit of 2^62 for whole weights; write it as a float, such as 1e20"
            raise source.error(f"the {kind} {shown(texts[row])} {cause}", lines[row])
        if not math.isfinite(value):
            raise source.error(f"the {kind} {shown(texts[row])} is not a finite number", lines[row])
    return np.array(values, dtype=np.int64 if integral else np.float64)


def entry_of(word: str) -> float:
    """The value of a matrix's entry, or NaN."""
    try:
        return float(word.lower().replace(",", ".").replace("d", "e"))  # Fortran writes 1.0D+00.
    except ValueError:
        return math.nan
