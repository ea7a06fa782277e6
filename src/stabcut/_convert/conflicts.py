"""Conflicts as they arise: groups of which at most one may be chosen, and points that are too close."""

import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from stabcut import _limits
from stabcut._arguments import check_choice, check_number
from stabcut._arrays import Floats, Numbers, starts_of
from stabcut._convert.frames import is_frame
from stabcut._convert.parts import Parts, distinct_labels, is_instance, plain_labels, size_fault
from stabcut.errors import InputError

_NORMS = {"euclidean": 2, "manhattan": 1, "chebyshev": math.inf, "haversine": 2}
_EARTH_RADIUS = 6371.0088  # The mean radius, in kilometres.


def pairs_within(sizes: Numbers, members: Numbers) -> tuple[Numbers, Numbers]:
    """All pairs of distinct members of one group, where `members` lists group after group."""
    if fault := size_fault(0, int((sizes * (sizes - 1) // 2).sum())):
        raise InputError(f"the groups are too large: {fault}")
    places = np.arange(len(members))
    later = np.repeat(starts_of(sizes)[1:], sizes) - places - 1
    starts = starts_of(later)
    tails = np.repeat(members, later)
    heads = members[np.arange(starts[-1]) - np.repeat(starts[:-1] - places - 1, later)]
    return tails[tails != heads], heads[tails != heads]


def from_groups(groups: Any) -> Parts:
    if is_frame(groups) or is_instance(groups, "pandas.api.typing", "DataFrameGroupBy"):
        raise InputError("give groups as lists of labels, such as frame.groupby('group')['name'].agg(list)")
    if is_instance(groups, "pandas.api.typing", "SeriesGroupBy"):
        groups = groups.agg(list)
    if isinstance(groups, str | bytes) or not isinstance(groups, Iterable):
        raise InputError(f"groups are lists of labels, not {groups!r:.80}")
    number: dict[Hashable, int] = {}
    sizes: list[int] = []
    members: list[int] = []
    for group in groups.values() if isinstance(groups, Mapping) else groups:
        try:
            if isinstance(group, str | bytes):
                raise TypeError
            distinct = {number.setdefault(label, len(number)) for label in group}
        except TypeError:
            raise InputError(f"a group must be a list of hashable labels, not {group!r:.80}") from None
        sizes.append(len(distinct))
        members += distinct
    ends = pairs_within(np.array(sizes, dtype=np.int64), np.array(members, dtype=np.int32))
    return Parts(plain_labels(number), *ends, is_open=True)


def from_points(points: Any, distance: Any, labels: Iterable[Hashable] | None, metric: str) -> Parts:
    from scipy.spatial import KDTree

    check_choice("the metric", metric, _NORMS)
    distance = check_number("the distance", float(distance) if type(distance) is Decimal else distance, 0)
    if isinstance(points, Mapping):
        if labels is not None:
            raise InputError("a mapping of points has its own labels, so give no others")
        labels, points = points.keys(), list(points.values())
    elif is_instance(points, "pandas", "DataFrame") or is_instance(points, "pandas", "Series"):
        labels, points = points.index if labels is None else labels, points.to_numpy().tolist()
    places = _coordinates(points)
    names = range(len(places)) if labels is None else distinct_labels(labels)
    if len(names) != len(places):
        raise InputError(f"{len(names)} labels for {len(places)} points")
    for point in np.flatnonzero(~(np.abs(places) < 1e150).all(axis=1))[:1]:  # Their squares must be finite.
        raise InputError(f"the point {names[point]!r:.50} is at {places[point].tolist()!s:.80}")
    if metric == "haversine" and len(places):
        places = _on_sphere(places)
        angle = distance / _EARTH_RADIUS
        distance = 2 * math.sin(angle / 2) if angle < math.pi else math.inf
    tree, count = KDTree(places), len(places)
    if count * (count - 1) // 2 > _limits.MAX_EDGES:
        close = (int(tree.count_neighbors(tree, distance, _NORMS[metric])) - count) // 2
        if fault := size_fault(count, close):
            raise InputError(f"the distance is too large: {fault}")
    ends = tree.query_pairs(distance, _NORMS[metric], output_type="ndarray")
    return Parts(names, ends[:, 0], ends[:, 1])


def _coordinates(points: Any) -> Floats:
    try:
        places = np.array(points if hasattr(points, "__array__") else list(points), dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"points must be rows of numbers, all of one length: {error!s:.100}") from None
    if places.ndim not in (1, 2) or 0 in places.shape[1:]:
        raise InputError(f"points must be rows of numbers, not of shape {places.shape}")
    return places[:, None] if places.ndim == 1 else places


def _on_sphere(places: Floats) -> Floats:
    if places.shape[1] != 2 or np.abs(places[:, 0]).max() > 90 or np.abs(places[:, 1]).max() > 360:
        raise InputError("for the haversine metric, a point is a latitude and then a longitude, in degrees")
    north, east = np.radians(places).T
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=1)
