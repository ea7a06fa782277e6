"""The benchmarks' generated graphs: sites and map labels with weights from 80 to 120, random graphs, and the
kinds of tables/hard.tsv.

As a script, writes one in the DIMACS format: generate.py sites|labels VERTICES DEGREE SEED
"""

import itertools
import math
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import stabcut

Placed = tuple[stabcut.Graph, NDArray[np.float64]]


def sites(count: int, degree: float, seed: int) -> Placed:
    """Random sites in the unit square that conflict when close, and their positions."""
    rng = np.random.default_rng(seed)
    points = rng.random((count, 2))
    pairs = KDTree(points).query_pairs(math.sqrt(degree / (math.pi * count)), output_type="ndarray")
    return _weighted(rng, count, pairs), points


def labels(count: int, degree: float, seed: int) -> Placed:
    """Four candidate boxes at each of `count // 4` points, which conflict when they overlap or share one."""
    rng = np.random.default_rng(seed)
    count -= count % 4
    side = math.sqrt(max(degree - 3, 0.1) / (4 * count))
    corners = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) * side / 2
    centres = (rng.random((count // 4, 1, 2)) + corners).reshape(-1, 2)
    # The margin makes the four boxes of a point, which only touch, conflict.
    pairs = KDTree(centres).query_pairs(side * (1 + 1e-9), p=np.inf, output_type="ndarray")
    return _weighted(rng, count, pairs), centres


def _weighted(rng: np.random.Generator, count: int, pairs: NDArray[np.int64]) -> stabcut.Graph:
    return stabcut.Graph.from_arrays(count, pairs[:, 0], pairs[:, 1], rng.integers(80, 121, count))


def random_graph(count: int, density: float, seed: int, heaviest: int = 1) -> stabcut.Graph:
    """G(n, p) with weights from 1 to `heaviest`."""
    rng = np.random.default_rng(seed)
    return _of_matrix(rng.random((count, count)) < density, rng.integers(1, heaviest + 1, count))


def sparse_graph(count: int, edges: int, seed: int) -> stabcut.Graph:
    """About `edges` random edges, unweighted."""
    return stabcut.Graph.from_arrays(count, *np.random.default_rng(seed).integers(0, count, (2, edges)))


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


def _words(letters: int, length: int) -> NDArray[np.int64]:
    return np.array(list(itertools.product(range(letters), repeat=length)))


def _of_matrix(is_edge: NDArray[np.bool_], weights: NDArray[np.int64] | None = None) -> stabcut.Graph:
    return stabcut.Graph.from_arrays(len(is_edge), *np.nonzero(np.triu(is_edge, 1)), weights)


if __name__ == "__main__":
    if len(sys.argv) != 5 or sys.argv[1] not in ("sites", "labels"):
        sys.exit(__doc__)
    make = sites if sys.argv[1] == "sites" else labels
    graph, _ = make(int(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]))
    print(f"c {' '.join(sys.argv[1:])}\np edge {graph.vertex_count} {graph.edge_count}")
    sys.stdout.writelines(f"n {vertex} {weight}\n" for vertex, weight in enumerate(graph.weights, 1))
    sys.stdout.writelines(f"e {u + 1} {v + 1}\n" for u, v in zip(*graph.edge_arrays(), strict=True))
