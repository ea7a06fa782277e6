"""Groups of which at most one may be chosen, and sets that conflict if they share an element."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from stabcut._arrays import Groups, Numbers, distinct, starts_of
from stabcut._limits import size_fault
from stabcut._vertices import is_frame, is_instance, plain_labels
from stabcut.errors import InputError
from stabcut.formats.builders.rows import labelled_rows
from stabcut.formats.draft import Draft
from stabcut.formats.objects.graphs import graph_of
from stabcut.graph import Graph, Weights


def group_conflicts(labels: Sequence[Any], groups: Numbers, members: Numbers) -> Draft:
    """The graph in which the vertex `members[k]` is in the group `groups[k]`, which counts from 0.

    A set packing is the same, with a group for each element: the sets that hold it.
    """
    entries = distinct(groups.astype(np.int64) << 32 | members)
    sizes, members = np.bincount(entries >> 32), entries.astype(np.int32)
    if fault := size_fault(0, int((sizes * (sizes - 1) // 2).sum())):
        raise InputError(f"the groups are too large: {fault}")
    # Each entry is paired with those after it in its group.
    places, starts = np.arange(len(members)), starts_of(sizes)
    later = np.repeat(starts[1:], sizes) - places - 1
    firsts = starts_of(later)
    heads = members[np.arange(firsts[-1]) - np.repeat(firsts[:-1] - places - 1, later)]
    return Draft(labels, np.repeat(members, later), heads, cliques=Groups(starts, members))


def from_groups(groups: Any, vertices: Iterable[Hashable], weights: Weights | None) -> Graph:
    groups = collection_of(groups, "group")
    lists = list(groups.values() if isinstance(groups, Mapping) else groups)
    labels, owners, members = _entries(lists, "group")
    draft = group_conflicts(labels, owners, members)
    has_sets = any(isinstance(each, set | frozenset) for each in (groups, *lists))
    draft.is_open, draft.ordered_by = True, "chance" if has_sets else "appearance"
    return graph_of(draft, vertices, weights)


def from_sets(sets: Any, weights: Weights | None, labels: Iterable[Hashable] | None) -> Graph:
    rows = labelled_rows(collection_of(sets, "set"), labels, "set")
    _, owners, elements = _entries(rows.items, "set")
    return rows.graph(group_conflicts(rows.labels, elements, owners), weights)


def collection_of(lists: Any, kind: str) -> Any:
    if is_frame(lists) or is_instance(lists, "pandas.api.typing", "DataFrameGroupBy"):
        raise InputError(f"give {kind}s as lists, such as frame.groupby('{kind}')['name'].agg(list)")
    if is_instance(lists, "pandas.api.typing", "SeriesGroupBy"):
        return lists.agg(list)
    if isinstance(lists, str | bytes) or not isinstance(lists, Iterable):
        raise InputError(f"{kind}s are lists of labels, not {lists!r:.80}")
    is_table = kind == "set" and isinstance(lists, np.ndarray) and lists.ndim == 2 and lists.shape[1] > 2
    if is_table and np.isin(np.asarray(lists), (0, 1)).all():
        raise InputError("this looks like an incidence matrix; give [row.nonzero()[0] for row in matrix]")
    return lists


def _entries(lists: Iterable[Any], kind: str) -> tuple[tuple[Any, ...], Numbers, Numbers]:
    """The distinct items of the lists, and for each entry the number of its list and of its item."""
    number: dict[Hashable, int] = {}
    sizes: list[int] = []
    items: list[int] = []
    for each in lists:
        try:
            if isinstance(each, str | bytes):
                raise TypeError
            numbers = [number.setdefault(item, len(number)) for item in each]
        except TypeError:
            raise InputError(f"a {kind} must be a list of hashable labels, not {each!r:.80}") from None
        sizes.append(len(numbers))
        items += numbers
    owners = np.repeat(np.arange(len(sizes)), np.array(sizes, dtype=np.int64))
    return plain_labels(number), owners, np.array(items, dtype=np.int64)
