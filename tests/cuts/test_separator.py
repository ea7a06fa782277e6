import math
import random

import numpy as np
import pytest
from oracles import is_valid_cut, networkx_maximum, random_graph, site_graph, stable_sets

import stabcut
from stabcut.cuts.effort import FAMILIES
from stabcut.cuts.finder import CutFinder
from stabcut.runtime.run import Run

pytestmark = pytest.mark.kernels
HOLE = [(v, (v + 1) % 5) for v in range(5)]


def cuts_of(family, graph, x, max_support=None):
    """Re-lifting starts from the cuts of another family."""
    tight = CutFinder(graph, max_support=max_support, families=["regions"]).separate(x, Run())[0]
    return set(
        CutFinder(graph, max_support=max_support, families=[family])
        .separate(x, Run(), tight=tight)[0]
        .cuts(graph)
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_is_valid_by_enumeration(family):
    rng, count = random.Random(family), 0
    for _ in range(60):
        size = rng.randint(5, 14)
        graph = random_graph(rng, size, rng.uniform(0.2, 0.7), [rng.randint(-1, 9) for _ in range(size)])
        x = np.array([rng.choice([0, 1, 0.5, 0.5, 0.4, rng.random() / 2]) for _ in range(size)])
        limit = rng.choice([None, 4, 8])
        cuts, sets = cuts_of(family, graph, x, limit), stable_sets(graph)
        assert all(is_valid_cut(sets, cut) and len(cut.vertices) <= (limit or size) for cut in cuts)
        count += len(cuts)
    assert count > 30


@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "partitions"])
def test_every_family_is_valid_in_windows(family):
    rng = random.Random(1)
    graph = site_graph(rng, 700, 10)
    cuts = sorted(cuts_of(family, graph, np.array([rng.uniform(0.1, 0.4) for _ in range(700)]), 24), key=str)
    for cut in rng.sample(cuts, 20):
        assert networkx_maximum(graph, dict(zip(cut.vertices, cut.coefficients, strict=True))) <= cut.rhs


@pytest.mark.parametrize("method", ["auto", "clique", "basic", "strengthened"])
def test_cuts_are_valid_and_violated(method):
    rng, count = random.Random(method), 0
    for _ in range(60):
        graph = random_graph(rng, rng.randint(5, 14), rng.uniform(0.2, 0.7))
        x = {vertex: rng.uniform(0.2, 0.5) for vertex in graph.labels}
        cuts, sets = stabcut.Separator(graph, method).separate(x), stable_sets(graph)
        assert all(cut.violation(x) > 0 and is_valid_cut(sets, cut) for cut in cuts)
        assert len(set(cuts)) == len(cuts)
        count += len(cuts)
    assert count > 60


@pytest.mark.parametrize("method", ["auto", "basic", "strengthened"])
def test_odd_hole(method):
    separator = stabcut.Separator(HOLE, method)
    assert separator.separate([0.5] * 5) == [stabcut.Cut((0, 1, 2, 3, 4), (1,) * 5, 2)]
    assert separator.separate([0.4] * 5) == separator.separate({0: 1, 2: 1}) == []


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([0.5] * 4, "5 vertices, not 4"),
        ([0, 0, math.nan, 0, 0], "nan at vertex 2"),
        ({7: 1}, "no vertex 7"),
        ("ab", "numbers"),
    ],
)
def test_bad_points(x, message):
    with pytest.raises(stabcut.InputError, match=message):
        stabcut.Separator(HOLE).separate(x)
