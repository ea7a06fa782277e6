"""Shapes and boxes that conflict if they overlap or are too close, found through Shapely's R-tree."""

from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from stabcut._arguments import check_number
from stabcut._arrays import Floats, Mask, Numbers
from stabcut._limits import size_fault
from stabcut._vertices import is_frame, is_instance
from stabcut.errors import InputError, warn
from stabcut.formats.builders.rows import labelled_rows
from stabcut.formats.draft import Draft
from stabcut.formats.tables.words import name_of
from stabcut.graph import Graph, Weights

# Boxes side by side may overlap by a rounding error, as 0.1 + 0.2 does beyond 0.3. Up to this share of their
# coordinates, they only touch.
_ROUNDING = 4 * np.finfo(np.float64).eps
# The first query has so many shapes. Later ones grow, for as long as they bring no more than so many pairs.
_FIRST_QUERY, _PAIRS_OF_A_QUERY = 64, 1 << 21
_BOX_COLUMNS = (("xmin", "ymin", "xmax", "ymax"), ("minx", "miny", "maxx", "maxy"), ("x0", "y0", "x1", "y1"))
_BOX = "xmin, ymin, xmax and ymax"


def from_shapes(
    shapes: Any, distance: Any, weights: Weights | None, labels: Iterable[Hashable] | None
) -> Graph:
    try:
        import shapely
    except ImportError:
        raise InputError('shapes need Shapely; install stabcut with its extra, as ".[shapes]"') from None
    distance = check_number("the distance", float(distance) if type(distance) is Decimal else distance, 0)
    if distance and getattr(getattr(shapes, "crs", None), "is_geographic", False):
        warn("these shapes are in degrees, and so is the distance; for metres, project them with to_crs()")
    if is_frame(shapes):
        if isinstance(weights, str):
            if weights not in shapes.columns:
                raise InputError(
                    f"the shapes have no column {weights!r:.50}, but {list(shapes.columns)!r:.200}"
                )
            weights = shapes[weights].to_numpy()
        shapes = shapes.geometry if is_instance(shapes, "geopandas", "GeoDataFrame") else _box_columns(shapes)
    rows = labelled_rows(shapes, labels, "shape")
    if len(rows.items) and (rows.items[0] is None or isinstance(rows.items[0], shapely.Geometry)):
        geometries = _geometries(shapely, rows.labels, rows.items)
        bounds, is_box = shapely.bounds(geometries), _are_boxes(shapely, geometries)
    else:
        bounds = _boxes(rows.labels, rows.items)
        geometries, is_box = shapely.box(*bounds.T), np.ones(len(bounds), dtype=bool)
    return rows.graph(Draft(rows.labels, *_conflicts(shapely, geometries, bounds, is_box, distance)), weights)


def _conflicts(
    shapely: Any, geometries: Numbers, bounds: Floats, is_box: Mask, distance: float
) -> tuple[Numbers, Numbers]:
    """The tree gives the shapes whose boxes are near. Only those that are no boxes need Shapely's test."""
    tree, found, count = shapely.STRtree(geometries), [np.empty((2, 0), dtype=np.int32)], 0
    reach = min(distance, 1e300) * np.array([-1, -1, 1, 1])
    first, size = 0, _FIRST_QUERY
    while first < len(bounds):
        block = slice(first, first + size)
        pairs = tree.query(shapely.box(*(bounds[block] + reach).T) if distance else geometries[block])
        pairs[0] += first
        first, size = first + size, max(min(2 * size, size * _PAIRS_OF_A_QUERY // (pairs.shape[1] + 1)), 1)
        pairs = pairs[:, pairs[0] < pairs[1]]
        conflicts = _boxes_conflict(bounds[pairs[0]], bounds[pairs[1]], distance)
        others = np.flatnonzero(~is_box[pairs].all(axis=0))
        one, other = geometries[pairs[:, others]]
        if distance:
            conflicts[others] = shapely.distance(one, other) < distance
        else:
            conflicts[others] = meet = shapely.intersects(one, other)
            conflicts[others[meet]] = ~shapely.touches(one[meet], other[meet])
        found.append(pairs[:, conflicts].astype(np.int32))
        if fault := size_fault(len(bounds), count := count + found[-1].shape[1]):
            raise InputError(f"too many shapes conflict: {fault}")
    tails, heads = np.concatenate(found, axis=1)
    return tails, heads


def _boxes_conflict(one: Floats, other: Floats, distance: float) -> Mask:
    # Along each axis, the room between the two, which is negative where they overlap.
    gaps = np.maximum(one[:, :2] - other[:, 2:], other[:, :2] - one[:, 2:])
    gaps += _ROUNDING * np.maximum(np.abs(one[:, :2]), np.abs(one[:, 2:]))
    return np.asarray(np.hypot(*np.maximum(gaps, 0).T) < distance if distance else (gaps < 0).all(axis=1))


def _are_boxes(shapely: Any, geometries: Numbers) -> Mask:
    """Which shapes are rectangles along the axes: four corners, each with one new coordinate."""
    is_box: Mask = (shapely.get_type_id(geometries) == 3) & (shapely.get_num_coordinates(geometries) == 5)
    moves = np.diff(shapely.get_coordinates(geometries[is_box]).reshape(-1, 5, 2), axis=1) != 0
    is_box[is_box] = (moves.sum(axis=2) == 1).all(axis=1)
    return is_box


def _geometries(shapely: Any, labels: Sequence[Any], items: Any) -> Numbers:
    geometries = np.fromiter(items, dtype=object, count=len(items))
    for shape in np.flatnonzero(~shapely.is_geometry(geometries))[:1]:
        raise InputError(
            f"the shape {labels[shape]!r:.50} is {geometries[shape]!r:.50}, and no shape of Shapely"
        )
    for shape in np.flatnonzero(~shapely.is_valid(geometries))[:1]:
        cause = shapely.is_valid_reason(geometries[shape])
        raise InputError(
            f"the shape {labels[shape]!r:.50} has no clear inside ({cause}); see shapely.make_valid"
        )
    return geometries


def _box_columns(frame: Any) -> Any:
    column_of = {name_of(str(name)): name for name in frame.columns}
    for names in _BOX_COLUMNS:
        if all(name in column_of for name in names):
            return frame[[column_of[name] for name in names]]
    if "geometry" in column_of:
        return frame[column_of["geometry"]]
    if len(frame.columns) != 4 or column_of.keys() & {"w", "h", "width", "height"}:
        raise InputError(f"boxes need the columns {_BOX}, not {list(frame.columns)!r:.200}")
    return frame


def _boxes(labels: Sequence[Any], items: Any) -> Floats:
    try:
        boxes = np.array(items.tolist() if getattr(items, "dtype", None) == "O" else items, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"shapes must be Shapely's, or rows of {_BOX}: {error!s:.100}") from None
    if len(boxes) and boxes.shape[1:] not in ((4,), (2, 2)):
        raise InputError(
            f"boxes must be rows of {_BOX}, not of shape {boxes.shape}; see also Graph.from_points"
        )
    boxes = boxes.reshape(-1, 4)
    for box in np.flatnonzero(~(np.isfinite(boxes).all(axis=1) & (boxes[:, :2] <= boxes[:, 2:]).all(axis=1)))[
        :1
    ]:
        raise InputError(f"the box {labels[box]!r:.50} is {boxes[box].tolist()}, which are no {_BOX}")
    return boxes
