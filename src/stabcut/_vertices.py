"""Labels and weights in the form in which a `Graph` keeps them."""

import sys
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from stabcut import _limits
from stabcut._arrays import Numbers
from stabcut.errors import InputError

_PLAIN = {int, str, float}


def is_instance(value: object, module: str, name: str) -> bool:
    # Nobody holds an instance from a module that was never imported, so there is no need to import it.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: object) -> bool:
    """Whether it is a data frame of pandas or Polars."""
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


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
        # Only Python's ints add up exactly, but they are slow, and most sums are far from the limit.
        is_small = is_numeric and len(values) > 1000 and np.abs(values.astype(np.float64)).sum() < 2**61
        if (
            not is_small
            and sum(map(abs, values.tolist() if is_numeric else values)) > _limits.MAX_WHOLE_WEIGHT_SUM
        ):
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
