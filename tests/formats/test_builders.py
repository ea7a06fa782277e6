"""Sets, points, shapes and unions, against a comparison of all pairs."""

import itertools
import math
import random

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from oracles import stable_sets

import stabcut
from stabcut import Graph, InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")


def pairs_where(conflicts, count):
    return [pair for pair in itertools.combinations(range(count), 2) if conflicts(*pair)]


def test_sets(seen):
    rng = random.Random(0)
    for count in (0, 1, 7, 40):
        sets = [rng.choices(["a", 1, (2, 3), *range(4, 30)], k=rng.randint(0, 4)) for _ in range(count)]
        edges = pairs_where(lambda a, b: set(sets[a]) & set(sets[b]), count)  # noqa: B023
        for form in (sets, map(set, sets), dict(enumerate(sets)), pd.Series(sets, dtype=object)):
            assert seen(Graph.from_sets(form)).matches(edges, range(count))
    graph = Graph.from_sets([[1, 2], [2, 3], [4]], [5, 6, 7], "xyz")
    assert seen(graph).matches(["xy"], {"x": 5, "y": 6, "z": 7})


def great_circle(a, b):
    (north, east), (other, west) = np.radians([a, b])
    sine = (
        math.sin((north - other) / 2) ** 2
        + math.cos(north) * math.cos(other) * math.sin((east - west) / 2) ** 2
    )
    return 2 * 6371.0088 * math.asin(math.sqrt(sine))


DISTANCES = {
    "euclidean": (math.dist, 1),
    "manhattan": (lambda a, b: np.abs(a - b).sum(), 1),
    "chebyshev": (lambda a, b: np.abs(a - b).max(), 1),
    "haversine": (great_circle, 101.3),
}


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("has_radii", [False, True])
def test_points(seen, metric, strict, has_radii):
    """On whole coordinates, many pairs lie at exactly the distance."""
    rng, (measure, unit) = np.random.default_rng(0), DISTANCES[metric]
    points, radii = rng.integers(20, size=(80, 2)), unit * rng.choice([0, 0, 0.5, 1, 2, 7], 80) * has_radii

    def conflicts(a, b):
        length, limit = measure(points[a], points[b]), 5 * unit + radii[a] + radii[b]
        return length < limit if strict else length <= limit

    graph = Graph.from_points(
        points, 5 * unit, metric=metric, strict=strict, radius=radii if has_radii else None
    )
    assert seen(graph).matches(pairs_where(conflicts, 80), range(80))


def test_decimals_at_exactly_the_distance():
    points = [float(f"{k}e-1") for k in range(5000, 5030)]
    assert Graph.from_points(points, 0.1).edge_count == 29
    assert Graph.from_points(points, 0.1, strict=True).edge_count == 0
    assert Graph.from_points([0, 0], 0).edge_count == 1
    assert Graph.from_points([0, 0], 0, strict=True).edge_count == 0


def test_radii_come_as_weights_do(seen):
    points = {"a": 0, "b": 3, "c": 7}
    for radius in ([1, 2, 1], {"c": 1, "b": 2, "a": 1}, pd.Series({"c": 1, "b": 2, "a": 1}), 1.5):
        assert seen(Graph.from_points(points, radius=radius)).matches(["ab"], "abc")


@pytest.mark.parametrize("length, distance", [(4, 0), (6, 1), (6, 5), (6, 9), (12, 2), (12, 2.5), (9, 3)])
def test_hamming(seen, length, distance):
    rng = random.Random(length)
    words = ["".join(rng.choices("AACGT"[: 3 + length % 3], k=length)) for _ in range(150)]
    for strict in (False, True):

        def conflicts(a, b):
            differences = sum(map(str.__ne__, words[a], words[b]))
            return differences < distance or (differences == distance and not strict)  # noqa: B023

        for form in (words, np.array([list(map(ord, word)) for word in words]), pd.Series(words)):
            graph = Graph.from_points(form, distance, metric="hamming", strict=strict)
            assert seen(graph).matches(pairs_where(conflicts, 150), range(150))


@pytest.mark.parametrize("distance", [0, 1, 2.5])
def test_shapes(seen, distance):
    rng = np.random.default_rng(1)
    corners = rng.integers(25, size=(150, 2))
    boxes = np.hstack([corners, corners + rng.integers(1, 5, size=(150, 2))])
    kinds = [
        shapely.box,
        lambda a, b, c, d: shapely.Polygon([(a, b), (c, b), (c, d)]),
        lambda a, b, c, d: shapely.LineString([(a, b), (c, d)]),
        lambda a, b, c, d: shapely.Point(a, b),
        lambda a, b, c, d: shapely.Polygon([(a, b), (c, b), (c + 1, d), (a + 1, d)]),
    ]
    mixed = [kinds[k % 5](*box) for k, box in enumerate(boxes)] + [shapely.Polygon()]
    for shapes, form in ((mixed, mixed), (mixed, geopandas.GeoSeries(mixed)), (shapely.box(*boxes.T), boxes)):

        def conflicts(a, b):
            return shapes[a].relate(shapes[b])[0] != "F" or shapes[a].distance(shapes[b]) < distance  # noqa: B023

        assert seen(Graph.from_shapes(form, distance)).matches(
            pairs_where(conflicts, len(shapes)), range(len(shapes))
        )


def test_boxes_side_by_side_only_touch():
    assert Graph.from_shapes([(0.1 * k, 0, 0.1 * k + 0.1, 1) for k in range(50)]).edge_count == 0
    assert Graph.from_shapes([]).vertex_count == 0


def test_tables_of_shapes(seen):
    frame = pd.DataFrame(
        {"xmax": [2, 3, 9], "ymax": 1, "xmin": [0, 1, 5], "ymin": 0, "worth": [4, 5, 6]}, [*"abc"]
    )
    boxes = shapely.box(frame.xmin, frame.ymin, frame.xmax, frame.ymax)
    for table in (frame, geopandas.GeoDataFrame(frame[["worth"]], geometry=list(boxes))):
        assert seen(Graph.from_shapes(table, weights="worth")).matches(["ab"], {"a": 4, "b": 5, "c": 6})
    with pytest.warns(InputWarning, match="in degrees"):
        Graph.from_shapes(geopandas.GeoSeries(list(boxes), crs=4326), 100)


def test_union(seen):
    first = Graph([("a", "b"), ("z", "z")], weights={"a": 2.5}, keep_loops=True)
    both = first | Graph.from_groups([["c", "b", "d"], ["e"]])
    assert seen(both).matches(["ab", "bc", "bd", "cd"], dict.fromkeys("abcdez", 1) | {"a": 2.5})
    assert list(both.labels) == [*"abzcde"] and both.labels_of(both.loops) == ["z"]
    assert seen(Graph([("b", "a")]) | first).weights == seen(first | first).weights
    with pytest.raises(InputError, match="'a' weighs 2.5 in one graph and 3 in the other"):
        first | Graph([("a", "c")], weights={"a": 3})
    with pytest.warns(InputWarning, match="share no vertex"):
        Graph([(1, 2)]) | Graph([("1", "2")])
    with pytest.raises(TypeError):
        first | [("a", "c")]


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: Graph.from_sets(["ab", "bc"]), "a set must be a list"),
        (lambda: Graph.from_sets(np.eye(3)), "incidence matrix"),
        (lambda: Graph.from_sets([[1]], labels="ab"), "2 labels for 1 sets"),
        (lambda: Graph.from_points([0, 1]), "give the distance"),
        (lambda: Graph.from_points([0, 1], [1, 2]), "radius="),
        (lambda: Graph.from_points([0, 1], radius=[1, -1]), "the point 1 has the radius -1"),
        (lambda: Graph.from_points([0, 1], radius={0: 1}), "only 1 of the 2"),
        (lambda: Graph.from_points(["ab", "abc"], 1, metric="hamming"), "the word 1 has 3 symbols"),
        (lambda: Graph.from_shapes([(5, 5, 1, 1)]), "the box 0 is"),
        (lambda: Graph.from_shapes([(0, 0), (1, 1)]), "from_points"),
        (lambda: Graph.from_shapes({"a": shapely.Point(0, 0), "b": None}), "the shape 'b' is None"),
        (lambda: Graph.from_shapes([shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])]), "make_valid"),
        (lambda: Graph.from_shapes(pd.DataFrame([[0, 0, 1, 1]], columns=[*"xywh"])), "need the columns"),
    ],
)
def test_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_kept_loops(tmp_path):
    rng = random.Random(0)
    for count in [*range(2, 12)] * 3:
        edges = [(rng.randrange(count), rng.randrange(count)) for _ in range(count + 3)]
        weights, looped = [rng.randint(1, 9) for _ in range(count)], {a for a, b in edges if a == b}
        graph = Graph(edges, weights=weights, keep_loops=True)
        best = max(sum(weights[v] for v in each) for each in stable_sets(graph) if not each & looped)
        stabcut.write(graph, tmp_path / "g.col")
        again = stabcut.read(tmp_path / "g.col", keep_loops=True)
        assert stabcut.solve(again).value == next(stabcut.solutions(graph)).value == best
        cover = stabcut.solve(graph, "cover", weights=weights)
        assert cover.value == sum(weights) - best and looped <= set(cover.solution)
        result = stabcut.bound(graph)
        assert result.lower_bound <= best <= result.upper_bound and not looped & set(result.solution)
        assert stabcut.verify(graph, result.certificate)


def test_a_loop_bars_a_vertex_from_stable_sets_only():
    graph = Graph([(0, 0), (0, 1)], weights=[5, 1], keep_loops=True)
    assert stabcut.solve(graph, "clique").solution == [0, 1]
    for options in ({"include": [0]}, {"start": [0]}, {"problem": "cover", "exclude": [0]}):
        with pytest.raises(InputError, match="0, which has a loop"):
            stabcut.solve(graph, **options)
    assert not stabcut.verify(Graph([(0, 1)], weights=[5, 1]), stabcut.bound(graph).certificate)
