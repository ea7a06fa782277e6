"""What a user's object holds, before it is a graph, and what may be said about it."""

import os
import sys
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stabcut import _limits
from stabcut._arrays import Numbers
from stabcut.errors import InputError, InputWarning

MISSING = object()  # In place of an attribute that a vertex lacks.
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_PLAIN = {int, str, float}


@dataclass
class Parts:
    """The edges `tails[k]`-`heads[k]`, over positions in `labels`."""

    labels: Sequence[Any]
    tails: Numbers
    heads: Numbers
    is_open: bool = False  # It lists no vertices, so a label that only the weights know is an isolated one.
    attribute: Callable[[Any], list[Any]] | None = None  # Each vertex's value of an attribute, or MISSING.
    attribute_names: Callable[[], Iterable[Any]] = tuple
    weights: Numbers | None = None

    def led_by(self, first: Iterable[Hashable]) -> "Parts":
        """The same with these vertices, old or new, ahead of the others."""
        try:
            number = {label: place for place, label in enumerate(dict.fromkeys((*first, *self.labels)))}
        except TypeError as error:
            raise InputError(f"vertices must be hashable labels: {error}") from None
        places = np.array([number[label] for label in self.labels], dtype=np.int64)
        parts = replace(self, labels=tuple(number), tails=places[self.tails], heads=places[self.heads])
        if self.weights is not None:
            parts.weights = np.ones(len(number), dtype=self.weights.dtype)
            parts.weights[places] = self.weights
        if (old := self.attribute) is not None:

            def attribute(name: Any) -> list[Any]:
                values = dict(zip(self.labels, old(name), strict=True))
                return [values.get(label, MISSING) for label in number]

            parts.attribute = attribute
        return parts


def is_instance(value: object, module: str, name: str) -> bool:
    # Nobody holds an instance from a module that was never imported, so there is no need to import it.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def plain(label: Any) -> Any:
    """The label with Python's own types in place of NumPy's."""
    if isinstance(label, np.generic):
        item = label.item()
        return label if label.dtype.kind in "mM" and isinstance(item, int) else item
    return tuple(map(plain, label)) if type(label) is tuple else label


def plain_labels(labels: Iterable[Any]) -> tuple[Any, ...]:
    labels = tuple(
        labels.tolist() if isinstance(labels, np.ndarray) and labels.dtype.kind in "iuU" else labels
    )
    return labels if _PLAIN.issuperset(map(type, labels)) else tuple(map(plain, labels))


def distinct_labels(labels: Iterable[Any]) -> tuple[Any, ...]:
    labels = plain_labels(labels)
    try:
        is_distinct = len(set(labels)) == len(labels)
    except TypeError as error:
        raise InputError(f"labels must be hashable: {error}") from None
    if not is_distinct:
        raise InputError(f"two vertices have the same label, {first_repeat(labels)!r:.80}")
    return labels


def first_repeat(labels: Iterable[Hashable]) -> Hashable:
    places: dict[Hashable, int] = {}
    return next(label for place, label in enumerate(labels) if places.setdefault(label, place) != place)


def warn(message: str) -> None:
    """Give an `InputWarning` at the line of the user's that called stabcut."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def loop_note(loops: int) -> str:
    return f"ignored {loops:,} loop{'s' * (loops > 1)} (an edge from a vertex to itself)"


def size_fault(vertices: int, edges: int = 0) -> str:
    """Why a graph of this size is refused, or nothing."""
    for count, limit, kind in (
        (vertices, _limits.MAX_VERTICES, "vertices"),
        (edges, _limits.MAX_EDGES, "edges"),
    ):
        if count > limit:
            return f"{count:,} {kind} are past the limit of {limit:,}"
    return ""
