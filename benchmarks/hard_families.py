"""Graphs of the kinds in tables/hard.tsv, to see whether what was tuned on those holds for others."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import stabcut


def code(length: int, distance: int, letters: int = 2, weight: int | None = None) -> stabcut.Graph:
    """Words conflict if they differ in fewer than `distance` places. Only those of this `weight` count."""
    words = _words(letters, length)
    words = words if weight is None else words[np.count_nonzero(words, axis=1) == weight]
    return _of_matrix(np.rint(length * cdist(words, words, "hamming")) < distance)


def cycle_power(length: int, power: int) -> stabcut.Graph:
    """The strong product of cycles, whose stable sets bound the cycle's Shannon capacity."""
    words = _words(length, power)
    return _of_matrix(((words[:, None] - words + 1) % length <= 2).all(axis=2))


def p_hat(count: int, least: float, most: float, seed: int) -> stabcut.Graph:
    """Each vertex draws a density from this range, and an edge has the mean of its ends' as its chance."""
    rng = np.random.default_rng(seed)
    densities = rng.uniform(least, most, count)
    return _of_matrix(rng.random((count, count)) < (densities[:, None] + densities) / 2)


def social(count: int, degree: int, seed: int) -> stabcut.Graph:
    """People in the unit square. Each knows half of those within a reach, which has a heavy tail."""
    rng = np.random.default_rng(seed)
    points, reach = rng.random((count, 2)), degree * (1 + rng.pareto(2.5, count)) * 0.6
    near = KDTree(points).query_ball_point(points, np.sqrt(reach / (math.pi * count)))
    tails, heads = np.repeat(np.arange(count), list(map(len, near))), np.concatenate(near)
    knows = (tails != heads) & (rng.random(len(tails)) < 0.5)
    return stabcut.Graph.from_arrays(count, tails[knows], heads[knows])


def formula(variables: int, clauses: int, seed: int) -> stabcut.Graph:
    """A vertex for each literal in each clause of three, so that the optimum is the number of clauses.

    A hidden assignment and its opposite both satisfy the formula, so the literals' counts tell nothing.
    """
    rng = np.random.default_rng(seed)
    names = np.concatenate([rng.choice(variables, 3, replace=False) for _ in range(clauses)])
    signs = (rng.integers(1, 7, (clauses, 1)) >> np.arange(3) & 1).ravel()
    clause = np.arange(3 * clauses) // 3
    return _of_matrix((clause[:, None] == clause) | (names[:, None] == names) & (signs[:, None] != signs))


def model_rb(variables: int, seed: int) -> stabcut.Graph:
    """Xu and Li's model of the frb graphs at its threshold. The optimum is the number of variables."""
    rng, values = np.random.default_rng(seed), round(variables**0.8)
    variable = np.arange(variables * values) // values
    conflicts = variable[:, None] == variable
    for _ in range(round(0.8 / math.log(4 / 3) * variables * math.log(variables))):
        first, second = np.sort(rng.choice(variables, 2, replace=False)) * values
        # The pair 0 is never forbidden, so each variable's first value is the hidden solution.
        pairs = 1 + rng.choice(values**2 - 1, round(values**2 / 4), replace=False)
        conflicts[first + pairs // values, second + pairs % values] = True
    return _of_matrix(conflicts)


def random_graph(count: int, density: float, heaviest: int, seed: int) -> stabcut.Graph:
    """G(n, p) with weights from 1 to `heaviest`."""
    rng = np.random.default_rng(seed)
    return _of_matrix(rng.random((count, count)) < density, rng.integers(1, heaviest + 1, count))


def _words(letters: int, length: int) -> NDArray[np.int64]:
    return np.array(list(itertools.product(range(letters), repeat=length)))


def _of_matrix(is_edge: NDArray[np.bool_], weights: NDArray[np.int64] | None = None) -> stabcut.Graph:
    return stabcut.Graph.from_arrays(len(is_edge), *np.nonzero(np.triu(is_edge, 1)), weights)
