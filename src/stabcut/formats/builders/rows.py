"""Things that each become one vertex, such as points, shapes or sets, with their labels and weights."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set, Sized
from typing import Any, NamedTuple

import numpy as np

from stabcut._vertices import distinct_labels, is_frame, is_instance
from stabcut.errors import InputError
from stabcut.formats.draft import Draft
from stabcut.formats.objects.graphs import weighed_rows
from stabcut.formats.objects.weights import check_row_numbers
from stabcut.graph import Graph, Weights


class Rows(NamedTuple):
    """The `items` and their `labels`, which the user has `listed` in this form."""

    items: Any
    labels: Sequence[Any]
    listed: Any

    def graph(self, draft: Draft, weights: Weights | None) -> Graph:
        if isinstance(self.listed, range):
            check_row_numbers(weights, len(self.labels))
        return weighed_rows(draft, weights, self.listed)


def labelled_rows(items: Any, labels: Iterable[Hashable] | None, kind: str) -> Rows:
    """The labels are the keys of a mapping, or else `labels`, the index of a table, or the row numbers."""
    if isinstance(items, Mapping):
        if labels is not None:
            raise InputError(f"a mapping of {kind}s has its own labels, so give no others")
        labels, items = items.keys(), list(items.values())
    elif is_instance(items, "pandas", "DataFrame") or is_instance(items, "pandas", "Series"):
        labels, items = items.index if labels is None else labels, items.to_numpy()
    elif is_frame(items):
        items = items.to_numpy()
    elif isinstance(items, str | bytes) or not (isinstance(items, Iterable) or hasattr(items, "__array__")):
        raise InputError(f"give the {kind}s as a list, an array or a mapping, not {items!r:.80}")
    elif isinstance(items, Set) and labels is None and kind != "point":
        raise InputError(f"a set of {kind}s has no order that could label them; give a list or a mapping")
    elif not (isinstance(items, np.ndarray) and items.ndim):
        items = np.atleast_1d(items) if hasattr(items, "__array__") and kind == "point" else list(items)
    names = range(len(items)) if labels is None else distinct_labels(labels)
    if len(names) != len(items):
        raise InputError(f"{len(names)} labels for {len(items)} {kind}s")
    return Rows(
        items, names, labels if isinstance(labels, Sized) and not isinstance(labels, range) else names
    )
