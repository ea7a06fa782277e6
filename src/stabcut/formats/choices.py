"""What the user said about a file."""

from collections.abc import Sequence
from dataclasses import dataclass

from stabcut.errors import InputError


@dataclass(frozen=True)
class Choices:
    format: str | None = None
    header: bool | None = None
    columns: tuple[str, str] | None = None  # Names, or numbers from 1.
    label: str | None = None  # The node attribute that names the vertices.
    weight: str | None = None  # The node attribute that weighs them, in place of "weight".
    has_weight_table: bool = False


def column_pair(columns: str | Sequence[str | int] | None) -> tuple[str, str] | None:
    if columns is None:
        return None
    given = columns.split(",") if isinstance(columns, str) else columns
    texts = [str(column).strip() for column in given] if isinstance(given, list | tuple) else []
    if len(texts) != 2 or not all(texts) or texts[0] == texts[1]:
        raise InputError(f"columns must be two different names or numbers, such as 2,4, not {columns!r:.80}")
    return texts[0], texts[1]
