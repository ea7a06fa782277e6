import math
import random

import numpy as np
import pytest
from mip_models import Model, feasible_binaries, mixed_model, to_highs

from stabcut.mip.analysis.conflicts import find_conflicts
from stabcut.mip.root.highs_lp import linear_part
from stabcut.mip.root.points import ModelSeparator
from stabcut.runtime.run import Run

INF = math.inf


def conflicts_of(model):
    return find_conflicts(linear_part(to_highs(model).getLp()))


@pytest.mark.parametrize("seed", range(4))
def test_no_conflict_and_no_cut_removes_a_feasible_point(seed):
    rng, cliques, cuts = random.Random(seed), 0, 0
    for number in range(700):
        model = mixed_model(rng)
        conflicts, points = conflicts_of(model), list(feasible_binaries(model))
        if not points:
            continue
        for literals, _, _ in conflicts.cliques.each():
            assert all(
                sum(point[literal // 2] ^ literal % 2 for literal in literals) <= 1 for point in points
            )
            cliques += 1
        separator = ModelSeparator(conflicts, len(model.columns), 0)
        separator.is_small = bool(number % 2)
        x = np.array([rng.uniform(0.3, 0.7) for _ in model.columns])
        for columns, coefficients, rhs in separator.separate(x, Run(), 20).each():
            assert all(np.dot(np.take(point, columns), coefficients) <= rhs for point in points)
            assert np.dot(x[columns], coefficients) > rhs
            cuts += 1
    assert cliques > 500 and cuts > 200


@pytest.mark.parametrize(
    ("row", "last", "expected"),
    [
        ((-INF, {0: 1, 1: -1}, 0), None, [{0, 3}]),
        ((1, {0: 1, 1: 1}, INF), None, [{1, 3}]),
        ((1, {0: 1, 1: 1, 2: 1}, 1), None, [{0, 2, 4}]),
        ((-INF, {0: 7, 1: 5, 2: 4}, 10), None, [{0, 2}, {0, 4}]),
        ((-INF, {0: 0.1, 1: 0.2}, 0.3), None, []),
        ((-INF, {0: 1, 1: 1}, 2 - 1e-7), None, []),
        ((-INF, {0: 1, 1: 1, 3: 1}, 2), (0.5, 9, "C"), [{0, 2}]),
        ((-INF, {0: 1, 1: 1, 3: 1}, 2), (0.5, 9, "S"), []),
        ((-INF, {0: 1, 1: 1, 3: -1}, 1), (0, INF, "C"), []),
    ],
)
def test_kinds_of_rows(row, last, expected):
    model = Model([(1, 0, 1, "B")] * 3 + [(0, *(last or (0, 1, "C")))], [row])
    assert [set(literals) for literals, _, _ in conflicts_of(model).cliques.each()] == expected


def test_a_long_row_stays_one_clique():
    count = 50_000
    hole = [(-INF, {v: 1, count + (v - count + 1) % 5: 1}, 1) for v in range(count, count + 5)]
    conflicts = conflicts_of(
        Model([(1, 0, 1, "B")] * (count + 5), [(1, dict.fromkeys(range(count), 1), 1), *hole])
    )
    assert len(conflicts.cliques.vertices) == count + 10
    x = np.append(np.full(count, 1 / count), np.full(5, 0.5))
    cuts = ModelSeparator(conflicts, len(x), 0).separate(x, Run(), 5)
    assert list(cuts.each()) == [(list(range(count, count + 5)), [1] * 5, 2)]
