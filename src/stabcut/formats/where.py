"""Thresholds: which rows of a table, or entries of a matrix, are edges."""

import math
import operator
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from stabcut._arrays import Mask, Numbers
from stabcut.errors import InputError

_OPERATORS = {
    ">=": operator.ge, "<=": operator.le, "==": operator.eq, "!=": operator.ne,
    ">": operator.gt, "<": operator.lt, "=": operator.eq,
}  # fmt: skip
_CONDITION = re.compile(rf"([^<>=]*?)({'|'.join(_OPERATORS)})([^<>=]+)")
_ABSOLUTE = re.compile(r"(?i)\|(.*)\||abs\((.*)\)")
_EXAMPLE = "such as 'KINSHIP>0.0884', or '>0.1' for a matrix"


class Condition(NamedTuple):
    """A test of the values in `column`, which is empty for the entries of a matrix or the only scores.

    `text` is the test as people write it. The values are numbers, unless it `compares_text`.
    """

    column: str
    text: str
    passes: Callable[[Any], Any]
    compares_text: bool = False


def parse_where(where: str | None) -> tuple[Condition, ...]:
    """Conditions such as `R2>0.5`, `abs(R)>=0.7` or `RT=PO`, joined by `and`."""
    if where is None:
        return ()
    if not isinstance(where, str):
        raise InputError(f"where takes a condition as text, {_EXAMPLE}, not {where!r:.80}")
    return tuple(map(_condition, re.split(r"(?i)(?<=\S)\s++(?:and|&&?)\s+(?=[^<>=]*+[<>=])", where[:10_000])))


def _condition(text: str) -> Condition:
    if not (found := _CONDITION.fullmatch(text.strip())):
        raise InputError(
            f"--where takes a column, a comparison and a value, {_EXAMPLE}, not {text!r:.80}; "
            "join conditions by 'and', and in a shell put them in quotes"
        )
    column, sign, value = (part.strip().strip("'\"`") for part in found.groups())
    compare, absolute = _OPERATORS[sign], _ABSOLUTE.fullmatch(column)
    column = (absolute[1] or absolute[2] or "").strip() if absolute else column
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    if not math.isnan(number):
        return Condition(column, text.strip(), lambda x: compare(abs(x) if absolute else x, number))
    if (
        compare not in (operator.eq, operator.ne)
        or absolute
        or not column
        or re.fullmatch(r"[-+\d,.]+", value)
    ):
        raise InputError(f"--where: {value!r:.80} is no number; write it like 0.25 or 1e-3")
    return Condition(column, text.strip(), lambda cell: compare(cell, value), compares_text=True)


def threshold(column: str, above: float | None, below: float | None) -> Condition:
    """Between the two if both are given, or outside them if nothing lies between."""
    if above is None or below is None:
        if above is not None:
            return Condition(column, f"{column}>{above:g}", lambda scores: scores > above)
        if below is not None:
            return Condition(column, f"{column}<{below:g}", lambda scores: scores < below)
        raise InputError("give a threshold: above= for similarities, or below= for distances")
    join, word = (operator.and_, "and") if above < below else (operator.or_, "or")
    text = f"{column}>{above:g} {word} {column}<{below:g}"
    return Condition(column, text, lambda scores: join(scores > above, scores < below))


def passing(where: Sequence[Condition], scores: Numbers) -> Mask:
    """Which of these entries pass all conditions. NaN passes none."""
    passes: Mask = ~np.isnan(scores)
    for condition in where:
        passes &= condition.passes(scores)
    return passes


def where_text(where: Sequence[Condition]) -> str:
    return " and ".join(condition.text for condition in where)
