"""Vertex weights in every form that users hold them. No form is ever ignored, or read in the wrong order."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from stabcut import _limits
from stabcut._arrays import Numbers
from stabcut._convert.frames import is_frame
from stabcut._convert.parts import MISSING, Parts, first_repeat, is_instance, plain_labels, warn
from stabcut.errors import InputError

_SERIES_CHOICE = "give series.to_dict() to go by label, or series.to_numpy() to go by position"


def weights_for(parts: Parts, weights: Any, listed: Any = ()) -> Any:
    """The weights in the order of `parts.labels`, to which they may add. None stands for the graph's own.

    `listed` is what the user gave as the list of vertices, if anything.
    """
    if weights is None:
        return _own(parts)
    if is_frame(weights):
        if weights.shape[1] != 1:
            raise InputError("give weights as one column, such as frame.set_index('name')['weight']")
        weights = weights[weights.columns[0]]
    if is_instance(weights, "pandas", "Series"):
        weights = _from_series(parts, weights, listed)
    if isinstance(weights, Mapping):
        return _by_label(parts, weights)
    if isinstance(weights, np.ndarray):
        return weights
    if isinstance(weights, str | bytes) or not isinstance(weights, Iterable):
        return _from_attribute(parts, weights)
    if hasattr(weights, "__array__"):
        return np.asarray(weights)
    values = list(weights)
    if values and all(type(value) is tuple and len(value) == 2 for value in values):  # Such as graph.degree.
        return _by_label(parts, _as_dict(*zip(*values, strict=True)))
    if isinstance(weights, Set):
        raise InputError("a set has no order; give weights as a mapping or a list")
    return values


def _own(parts: Parts) -> Any:
    if parts.attribute is None:
        return parts.weights
    values = parts.attribute("weight")
    return [1 if value is MISSING else value for value in values]


def _from_attribute(parts: Parts, name: Any) -> list[Any]:
    if parts.attribute is None or callable(name):
        forms = "a mapping, a Series or an array"
        raise InputError(
            f"weights cannot be {name!r:.50}: this graph takes {forms}, and has no such attribute"
        )
    values = parts.attribute(name)
    if values and all(value is MISSING for value in values):
        import difflib

        known = list(dict.fromkeys(map(str, parts.attribute_names())))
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


def _from_series(parts: Parts, series: Any, listed: Any) -> Any:
    """A Series goes by label. It goes by position only where its index is mere row numbers."""
    index, values, labels = series.index.tolist(), series.tolist(), parts.labels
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


def _by_label(parts: Parts, weights: Mapping[Any, Any]) -> list[Any]:
    known = set(parts.labels)
    if new := plain_labels(label for label in weights if label not in known):
        spelled = {str(label): label for label in parts.labels if label not in weights}
        twin = next((label for label in new if str(label) in spelled), MISSING)
        label = new[0] if twin is MISSING else twin
        cause = f"the weights name {label!r:.50}, which is no vertex of the graph"
        if twin is not MISSING:
            cause += f", though {spelled[str(twin)]!r:.50} is"
        if not parts.is_open:
            raise InputError(cause)
        if twin is not MISSING or (len(new) == len(weights) > 1 and len(parts.tails)):
            warn(f"{cause}; took it for an isolated one")
    if len(weights) - len(new) < len(known) and (own := _own(parts)) is not None:
        defaults = own.tolist() if isinstance(own, np.ndarray) else own
    else:
        defaults = [1] * len(known)
    values = list(map(weights.get, parts.labels, defaults)) + [weights[label] for label in new]
    if new:
        parts.labels = (*parts.labels, *new)
    return values


def checked_weights(weights: Any, labels: Sequence[Hashable]) -> Numbers:
    """A new array of the weights: int64 if all are whole, and otherwise float64."""
    if weights is None:
        return np.ones(len(labels), dtype=np.int64)
    is_numeric = isinstance(weights, np.ndarray) and weights.dtype.kind in "biuf"
    if is_instance(weights, "numpy.ma", "MaskedArray") and np.ma.is_masked(weights):
        raise InputError("some of the weights are masked")
    if len(shape := weights.shape if isinstance(weights, np.ndarray) else (len(weights),)) != 1:
        raise InputError(f"weights must be a flat array, not of shape {shape}")
    if shape[0] != len(labels):
        raise InputError(f"{shape[0]} weights for {len(labels)} vertices")
    values: Any
    if is_numeric:
        values, whole = np.asarray(weights), weights.dtype.kind != "f"
    else:
        kinds = set(map(type, weights))
        values = list(weights) if kinds <= {int, float} else list(map(_number, weights, labels))
        whole = float not in (kinds if kinds <= {int, float} else set(map(type, values)))
    if whole:
        if sum(map(abs, values.tolist() if is_numeric else values)) > _limits.MAX_WHOLE_WEIGHT_SUM:
            raise InputError("whole weights may sum to 2^62 at most; give them as floats or scale them down")
        return np.array(values, dtype=np.int64)
    try:
        floats = np.array(values, dtype=np.float64)
    except OverflowError:
        raise InputError("a weight is too large for a float") from None
    with np.errstate(over="ignore"):
        total = np.abs(floats).sum()
    if not total <= _limits.MAX_FLOAT_WEIGHT_SUM:
        for vertex in np.flatnonzero(~np.isfinite(floats))[:1]:
            raise InputError(
                f"the weight of vertex {labels[vertex]!r} is {floats[vertex]}, not a finite number"
            )
        raise InputError(f"float weights may sum to {_limits.MAX_FLOAT_WEIGHT_SUM:g} at most")
    return floats.astype(np.int64) if total < 2**53 and (floats == np.floor(floats)).all() else floats


def _number(value: Any, label: Hashable) -> Any:
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if isinstance(value, Decimal) and not value.is_snan():
        is_whole = value.is_finite() and value.adjusted() < 19 and value == value.to_integral_value()
        return int(value) if is_whole else float(value)
    if not isinstance(value, Real):
        raise InputError(f"the weight of vertex {label!r} is not a number: {value!r:.80}")
    try:
        return float(value)
    except OverflowError:
        raise InputError("a weight is too large for a float") from None
