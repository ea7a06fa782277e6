"""Vertex weights in every form that users hold them. No form is ever ignored, or read in the wrong order."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np

from stabcut._text import labels_text
from stabcut._vertices import first_repeat, is_frame, is_instance, plain_labels
from stabcut.errors import InputError, warn
from stabcut.formats.draft import MISSING, Draft

_SERIES_CHOICE = "give series.to_dict() to go by label, or series.to_numpy() to go by position"
_BY_LABEL = (
    "give the weights as a mapping by label, or list their vertices with Graph(edges, vertices, weights)"
)


def weigh(draft: Draft, weights: Any, listed: Any = ()) -> tuple[Draft, Any]:
    """The draft with the vertices that the weights add, and the weights in the order of its labels.

    None stands for the graph's own. `listed` is what the user gave as the list of vertices, if anything.
    """
    if weights is None:
        return draft, _own(draft)
    if is_frame(weights):
        if weights.shape[1] != 1:
            raise InputError("give weights as one column, such as frame.set_index('name')['weight']")
        weights = weights[weights.columns[0]]
    if is_instance(weights, "pandas", "Series"):
        weights = _from_series(draft, weights, listed)
    if isinstance(weights, Mapping):
        return _by_label(draft, weights)
    if isinstance(weights, str | bytes) or not (
        isinstance(weights, Iterable) or hasattr(weights, "__array__")
    ):
        return draft, _from_attribute(draft, weights)
    values = np.asanyarray(weights) if hasattr(weights, "__array__") else list(weights)
    if isinstance(values, list):
        if values and all(
            type(value) is tuple and len(value) == 2 for value in values
        ):  # Such as graph.degree.
            return _by_label(draft, _as_dict(*zip(*values, strict=True)))
        if isinstance(weights, Set):
            raise InputError("a set has no order; give weights as a mapping or a list")
    is_ordered = (
        draft.ordered_by == "user" or len(listed) >= len(draft.labels) or getattr(values, "ndim", 1) != 1
    )
    return draft if is_ordered else _by_position(draft, len(values), len(listed) > 0), values


def _by_position(draft: Draft, count: int, has_list: bool) -> Draft:
    """The draft for so many weights in a row, where the user has not listed all vertices."""
    labels = draft.labels
    are_whole = set(map(type, labels)) == {int}
    are_rows = are_whole and min(labels) >= 0 and max(labels) < count
    if are_rows and draft.ordered_by != "object" and not has_list:
        return draft.led_by(range(count))
    if count != len(labels) or _is_sorted(labels) or (draft.ordered_by == "object" and not are_rows):
        return draft
    if draft.ordered_by == "chance":
        raise InputError(f"a set has no order in which its vertices could meet the weights; {_BY_LABEL}")
    if are_whole and (min(labels), max(labels)) == (1, count) and not has_list:
        raise InputError(
            "the weights may follow the numbers 1 to n, or the order in which these first appear; for the "
            f"first, give Graph(edges, range(1, {count + 1}), weights), or else a mapping by label"
        )
    warn(f"took the weights in the order {labels_text(labels, 'see .labels')}; to settle it, {_BY_LABEL}")
    return draft


def _is_sorted(labels: Sequence[Any]) -> bool:
    try:
        return list(labels) == sorted(labels)
    except TypeError:
        return False


def _own(draft: Draft) -> Any:
    if draft.attribute is None:
        return draft.weights
    values = draft.attribute("weight")
    return [1 if value is MISSING else value for value in values]


def _from_attribute(draft: Draft, name: Any) -> list[Any]:
    if draft.attribute is None or callable(name):
        forms = "a mapping, a Series or an array"
        raise InputError(
            f"weights cannot be {name!r:.50}: this graph takes {forms}, and has no such attribute"
        )
    values = draft.attribute(name)
    if values and all(value is MISSING for value in values):
        import difflib

        known = list(dict.fromkeys(map(str, draft.attribute_names())))
        close = difflib.get_close_matches(str(name), known, n=1)
        advice = f"did you mean {close[0]!r}?" if close else f"the vertices have {known or 'none'!s:.200}"
        raise InputError(f"no vertex has the attribute {name!r:.50} to give its weight; {advice}")
    return [1 if value is MISSING else value for value in values]


def _as_dict(labels: Sequence[Any], values: Sequence[Any]) -> dict[Any, Any]:
    try:
        weights = dict(zip(labels, values, strict=True))
    except TypeError as error:
        raise InputError(f"the labels of weights must be hashable: {error}") from None
    if len(weights) < len(labels):
        raise InputError(f"vertex {first_repeat(labels)!r:.50} has two weights")
    return weights


def _from_series(draft: Draft, series: Any, listed: Any) -> Any:
    """A Series goes by label. It goes by position only where its index is mere row numbers."""
    index, values, labels = series.index.tolist(), series.tolist(), draft.labels
    if is_instance(listed, "pandas", "Series") and listed.index.equals(series.index):  # Columns of one table.
        return _as_dict(listed.tolist(), values)
    is_numbered = series.index.name is None and series.index.dtype.kind in "iu"
    if not is_numbered or len(index) != len(labels) or index == list(labels):
        return _as_dict(index, values)
    is_default, known = index == list(range(len(index))), set(labels)
    if known == set(index):
        if not is_default or len(listed) != len(index):
            return _as_dict(index, values)
    elif is_default and (len(listed) == len(index) or not set(map(str, index)) & set(map(str, labels))):
        return values
    elif len(listed) != len(index):
        raise InputError(f"the index of the weights does not match the vertices; {_SERIES_CHOICE}")
    warn(f"took the weights by position, in the order of the vertices; to settle it, {_SERIES_CHOICE}")
    return values


def check_row_numbers(weights: Any, count: int) -> None:
    """Rows of an array have no labels, so a Series from a sorted table may be meant either way."""
    if (
        is_instance(weights, "pandas", "Series")
        and len(weights) == count
        and list(weights.index) != [*range(count)]
    ):
        raise InputError(f"the rows have no labels, and the weights have an index; {_SERIES_CHOICE}")


def _by_label(draft: Draft, weights: Mapping[Any, Any]) -> tuple[Draft, list[Any]]:
    known = set(draft.labels)
    if new := plain_labels(label for label in weights if label not in known):
        spelled = {str(label): label for label in draft.labels if label not in weights}
        twin = next((label for label in new if str(label) in spelled), MISSING)
        label = new[0] if twin is MISSING else twin
        cause = f"the weights name {label!r:.50}, which is no vertex of the graph"
        if twin is not MISSING:
            cause += f", though {spelled[str(twin)]!r:.50} is"
        if not draft.is_open:
            raise InputError(cause)
        if twin is not MISSING or (len(new) == len(weights) > 1 and len(draft.tails)):
            warn(f"{cause}; took it for an isolated one")
    if len(weights) - len(new) < len(known) and (own := _own(draft)) is not None:
        defaults = own.tolist() if isinstance(own, np.ndarray) else own
    else:
        defaults = [1] * len(known)
    values = list(map(weights.get, draft.labels, defaults)) + [weights[label] for label in new]
    return replace(draft, labels=(*draft.labels, *new), adjacency=None) if new else draft, values
