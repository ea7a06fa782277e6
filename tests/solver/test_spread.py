"""`spread`, against enumeration and against greedy picking."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import stabcut
from stabcut import InputError

SCIPY_NAMES = {
    "euclidean": "euclidean",
    "manhattan": "cityblock",
    "chebyshev": "chebyshev",
    "tanimoto": "jaccard",
}


def least_distance(matrix, chosen):
    return min(matrix[pair] for pair in itertools.combinations(chosen, 2))


@pytest.mark.parametrize("metric", [*SCIPY_NAMES, "hamming", "precomputed"])
def test_the_optimum_of_enumeration(metric):
    random = np.random.default_rng(len(metric))
    for count in [2, 3, *random.integers(4, 14, 10).tolist()]:
        is_bits = metric in ("tanimoto", "hamming")
        points = random.integers(0, 2 if is_bits else 6, (count, 8 if is_bits else 2))
        if metric == "precomputed":  # No triangle inequality holds here.
            points = matrix = squareform(random.random(count * (count - 1) // 2) ** 4)
        else:
            matrix = squareform(pdist(points, SCIPY_NAMES.get(metric, "cityblock")))
        size = int(random.integers(2, count + 1))
        best = max(least_distance(matrix, chosen) for chosen in itertools.combinations(range(count), size))
        result = stabcut.spread(points, size, metric=metric, threads=1)
        assert (result.status, len(set(result.solution))) == ("optimal", size)
        assert result.value == result.bound == pytest.approx(best)
        assert least_distance(matrix, result.solution) == pytest.approx(best)


def test_it_beats_greedy_picking_and_its_bound_holds_at_a_gap():
    points = np.random.default_rng(1).random((150, 2))
    matrix, chosen = squareform(pdist(points)), [0]
    while len(chosen) < 12:
        chosen.append(int(matrix[chosen].min(axis=0).argmax()))
    best, rough = stabcut.spread(points, 12), stabcut.spread(matrix, 12, gap=0.5)
    assert best.status == "optimal" and best.value > 1.05 * least_distance(matrix, chosen)
    assert (rough.status, rough.reading) == ("gap_limit", "a matrix of distances")
    assert rough.value <= best.value <= rough.bound <= 1.5 * rough.value
    hasty = stabcut.spread(points, 12, time_limit=0)
    assert hasty.status == "time_limit" and hasty.value <= best.value <= hasty.bound


def test_labels_and_kilometres():
    towns = pd.DataFrame({"lat": [0, 0, 0, 1], "lon": [0, 1, 90, 90]}, index=list("abcd"))
    result = stabcut.spread(towns, 2, metric="haversine")
    assert result.solution[0] == "a" and result.value == pytest.approx(math.pi / 2 * 6371.0088)
    assert "the least distance among 2 of 4 points" in result.summary()
    assert stabcut.spread(["AAAA", "AAAT", "TTTT"], 2, metric="hamming", labels="xyz").solution == ["x", "z"]


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([[0, 0], [1, 1], [2, 0]], {"size": 4}, "from 2 to 3"),
        ([[0, 0], [1, 1], [2, 0]], {"size": 1}, "from 2 to 3"),
        ([[1, 0.2, 0.3], [0.2, 1, 0.5], [0.3, 0.5, 1]], {}, "if it holds similarities"),
        ([[0, 1, 2], [3, 0, 1], [2, 1, 0]], {}, "not symmetric"),
        ([[0, -1], [-1, 0]], {}, "below 0"),
        ([[0, 1, 2], [1, 0, 3]], {"metric": "precomputed"}, "is square"),
        ([[0, 2], [1, 0], [1, 1]], {"metric": "tanimoto"}, "zeros and ones"),
        ([[0, math.nan], [1, 1], [2, 2]], {}, "is at"),
        ([[0, 0], [1, 1]], {"metric": "cosine"}, "the metric must be one of"),
    ],
)
def test_bad_input(points, options, message):
    with pytest.raises(InputError, match=message):
        stabcut.spread(points, **{"size": 2} | options)
