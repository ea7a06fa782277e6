"""Points that conflict if they are too close, found through k-d trees."""

import itertools
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from stabcut import _limits
from stabcut._arguments import check_choice, check_number
from stabcut._arrays import Floats, Numbers
from stabcut._vertices import checked_weights, is_instance
from stabcut.errors import InputError
from stabcut.formats.builders.hamming import hamming_pairs, symbols_of
from stabcut.formats.builders.rows import Rows, labelled_rows
from stabcut.formats.draft import Draft
from stabcut.formats.objects.weights import check_row_numbers, weigh
from stabcut.graph import Graph, Weights

_NORMS = {"euclidean": 2, "manhattan": 1, "chebyshev": math.inf, "haversine": 2}
METRICS = (*_NORMS, "hamming")
EARTH_RADIUS = 6371.0088  # The mean radius, in kilometres.
# Decimals have no exact floats, so 0.8 - 0.7 exceeds 0.1. A distance counts as exactly the limit if the two
# differ by at most this share of the coordinates.
_ROUNDING = 4 * np.finfo(np.float64).eps
# Points whose reaches differ by less than this factor share a tree. The reaches below the last of so many
# classes share one too.
_CLASS_WIDTH, _CLASSES = 1.5, 40
_BLOCK = 1 << 22  # Coordinates that are compared at a time.


def from_points(
    points: Any,
    distance: Any,
    weights: Weights | None,
    labels: Iterable[Hashable] | None,
    metric: str,
    is_strict: bool,
    radius: Any,
) -> Graph:
    if distance is None and radius is None:
        raise InputError("give the distance within which points conflict, or a radius for each")
    if isinstance(distance, Iterable) and not isinstance(distance, str):
        raise InputError("the distance is one number; give a radius for each point as radius=")
    distance = float(distance) if type(distance) is Decimal else 0 if distance is None else distance
    distance = check_number("the distance", distance, 0)
    rows = labelled_rows(points, labels, "point")
    radii = None if radius is None else _radii(rows, radius)
    return rows.graph(point_conflicts(rows.labels, rows.items, distance, metric, is_strict, radii), weights)


def point_conflicts(
    labels: Sequence[Any], points: Any, distance: float, metric: str, is_strict: bool, radii: Floats | None
) -> Draft:
    """Two points conflict within the sum of their radii and the distance."""
    check_choice("the metric", metric, METRICS)
    # Each point reaches its radius and half of the distance.
    reaches = np.full(len(labels), distance / 2) + (0 if radii is None else radii)
    if metric == "hamming":
        return Draft(labels, *hamming_pairs(symbols_of(labels, points), reaches, is_strict))
    places = coordinates_of(labels, points)
    # Whole coordinates are exact, and leave only the rounding of the distance itself.
    size = 0.0 if (places == np.round(places)).all() else float(np.abs(places).max())
    if metric == "haversine":
        places, reaches, size = on_sphere(places), reaches / EARTH_RADIUS, 1.0
    pairs = _candidates(places, reaches, _NORMS[metric], _ROUNDING * size)

    is_close = np.empty(len(pairs), dtype=bool)
    for first in range(0, len(pairs), step := max(_BLOCK // places.shape[1], 1)):
        tails, heads = pairs[first : first + step].T
        sides, norm = np.abs(places[tails] - places[heads]), _NORMS[metric]
        lengths = sides.max(axis=1) if norm == np.inf else (sides**norm).sum(axis=1) ** (1 / norm)
        lengths = 2 * np.arcsin(np.minimum(lengths / 2, 1)) if metric == "haversine" else lengths
        limits = reaches[tails] + reaches[heads]
        tie = _ROUNDING * (size + lengths) * (lengths > 0)
        is_close[first : first + step] = lengths + tie < limits if is_strict else lengths - tie <= limits
    return Draft(labels, *pairs[is_close].T)


def _candidates(places: Floats, reaches: Floats, norm: float, margin: float) -> Numbers:
    """All pairs that may conflict. Points of about one reach share a tree, so few pairs are too many."""
    from scipy.spatial import KDTree

    widest = float(reaches.max(initial=0))
    edges = widest / _CLASS_WIDTH ** np.arange(_CLASSES, 0, -1)
    classes = np.searchsorted(edges, reaches)
    members = [np.flatnonzero(classes == number) for number in np.unique(classes)]
    trees = [(KDTree(places[each]), each, reaches[each].max()) for each in members]
    may_be_too_many = len(places) * (len(places) - 1) // 2 > _limits.MAX_EDGES
    found, count = [np.empty((0, 2), dtype=np.int32)], 0
    for (tree, firsts, one), (other, seconds, two) in itertools.combinations_with_replacement(trees, 2):
        limit = (one + two) * (1 + 2 * _ROUNDING) + 2 * margin
        if may_be_too_many:
            close = int(tree.count_neighbors(other, limit, norm))
            count += (close - len(firsts)) // 2 if tree is other else close
            if fault := _limits.size_fault(len(places), count):
                raise InputError(f"the distance is too large: {fault}")
        if tree is other:
            tails, heads = tree.query_pairs(limit, norm, output_type="ndarray").T
        else:
            entries = tree.sparse_distance_matrix(other, limit, norm, output_type="ndarray")
            tails, heads = entries["i"], entries["j"]
        found.append(np.stack([firsts[tails], seconds[heads]], axis=1, dtype=np.int32))
    return np.concatenate(found)


def _radii(rows: Rows, radius: Any) -> Floats:
    """They come as weights do, but none may be left out."""
    if isinstance(radius, Real | Decimal):
        radius = [radius] * len(rows.labels)
    no_edges = np.empty(0, dtype=np.int32)
    try:
        if isinstance(rows.listed, range):
            check_row_numbers(radius, len(rows.labels))
        radii = checked_weights(
            weigh(Draft(rows.labels, no_edges, no_edges), radius, rows.listed)[1], rows.labels
        )
    except InputError as error:
        raise InputError(f"radius takes the forms of weights: {error}") from None
    if (isinstance(radius, Mapping) or is_instance(radius, "pandas", "Series")) and len(radius) < len(radii):
        raise InputError(f"only {len(radius):,} of the {len(radii):,} points have a radius")
    for point in np.flatnonzero(radii < 0)[:1]:
        raise InputError(f"the point {rows.labels[point]!r:.50} has the radius {radii[point]}, below 0")
    return radii.astype(np.float64)


def coordinates_of(labels: Sequence[Any], points: Any) -> Floats:
    try:
        is_nested = isinstance(points, np.ndarray) and points.dtype.kind == "O"
        places = np.array(points.tolist() if is_nested else points, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"points must be rows of numbers, all of one length: {error!s:.100}") from None
    if places.ndim not in (1, 2) or 0 in places.shape[1:]:
        raise InputError(f"points must be rows of numbers, not of shape {places.shape}")
    places = places[:, None] if places.ndim == 1 else places
    for point in np.flatnonzero(~(np.abs(places) < 1e150).all(axis=1))[:1]:  # Their squares must be finite.
        raise InputError(f"the point {labels[point]!r:.50} is at {places[point].tolist()!s:.80}")
    return places


def on_sphere(places: Floats) -> Floats:
    """Points on a sphere of radius 1, on which a chord is no longer than its arc."""
    if not len(places):
        return places
    if places.shape[1] != 2 or np.abs(places[:, 0]).max() > 90 or np.abs(places[:, 1]).max() > 360:
        raise InputError("for the haversine metric, a point is a latitude and then a longitude, in degrees")
    north, east = np.radians(places).T
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=1)
