"""What the user said about a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from stabcut.errors import InputError
from stabcut.formats.where import Condition


@dataclass(frozen=True)
class Choices:
    format: str | None = None
    header: bool | None = None
    columns: tuple[str, ...] = ()  # Names, or numbers from 1. A + joins the columns of one label.
    where: tuple[Condition, ...] = ()
    keeps_loops: bool = False
    has_row_names: bool = False  # Each row starts with its name, as a JSON object's do.
    label: str | None = None  # The attribute or the column that names the vertices.
    weight: str | None = None  # The one that weighs them, in place of "weight".
    has_weight_table: bool = False
    keeps_items: bool = False  # The points or the entries of a matrix are wanted, and no graph.
    # For points:
    distance: float | None = None
    is_strict: bool = False
    metric: str | None = None


def column_list(columns: str | Sequence[Any] | None, is_pair: bool = True) -> tuple[str, ...]:
    if columns is None:
        return ()
    given = columns.split(",") if isinstance(columns, str) else columns
    texts = [_text(column) for column in given] if isinstance(given, list | tuple) else []
    if not texts or not all(texts) or len(set(texts)) < len(texts) or (is_pair and len(texts) != 2):
        count = "two " * is_pair
        raise InputError(
            f"columns must be {count}different names or numbers, such as 2,4, not {columns!r:.80}"
        )
    return tuple(texts)


def _text(column: object) -> str:
    return "+".join(map(str, column)) if isinstance(column, list | tuple) else str(column).strip()
