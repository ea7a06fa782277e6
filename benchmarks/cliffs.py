"""Whether the time of `solve` jumps with the number of vertices: for a graph, with isolated vertices added,
and with one more vertex. Also the times of named graphs whose route matters, and of reading a dense
matrix."""

import timeit

import numpy as np
from common import options, print_table, short_name

import stabcut

# Around the sizes at which the solver changes its ways, and between them.
SIZES = (50, 64, 128, 256, 500, 1000, 1581, 2000, 4096, 10_000, 20_000)
PADDED = 20_000
NAMED = ("hard/in501.grf.xz", "hard/in101.grf.xz", "hard/bunny-1000.dimacs.xz", "hard/bunny-1889.dimacs.xz")


def seconds(*calls) -> list[float]:
    """The least of a few runs of each, in turns."""
    first = [timeit.timeit(call, number=1) for call in calls]
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(min(int(1 / sum(first)), 15))]
    return np.min([first, *rounds], axis=0).tolist()


def solver(graph: stabcut.Graph, problem: str = "clique"):
    return lambda: stabcut.solve(graph, problem, threads=1)


def padded(graph: stabcut.Graph, count: int) -> stabcut.Graph:
    weights = np.append(graph.weights, np.ones(count - graph.vertex_count, dtype=np.int64))
    return stabcut.Graph.from_arrays(count, *graph.edge_arrays(), weights)


def draw(count: int, degree: float, planted: int, has_weights: bool) -> stabcut.Graph:
    rng = np.random.default_rng(count)
    ends = rng.integers(count, size=(2, int(count * degree / 2)))
    ends = np.hstack(
        [ends[:, ends[0] != ends[1]], rng.permutation(count)[np.array(np.triu_indices(planted, 1))]]
    )
    return stabcut.Graph.from_arrays(count, *ends, rng.integers(1, 100 if has_weights else 2, count))


def size_table() -> None:
    kinds = {
        "degree 10": ("clique", lambda n: draw(n, 10, 0, False)),
        "density 0.1, weights": ("clique", lambda n: n <= 4096 and draw(n, 0.1 * n, 0, True)),
        "density 0.3": ("clique", lambda n: n <= 1000 and draw(n, 0.36 * n, 0, False)),
        "density 0.6, weights": ("clique", lambda n: n <= 256 and draw(n, 0.92 * n, 0, True)),
        "a tenth planted": ("clique", lambda n: n <= 10_000 and draw(n, 0.03 * n, n // 10, False)),
        "degree 2, weights": ("stable", lambda n: draw(n, 2, 0, True)),
    }
    rows = []
    for name, (problem, make) in kinds.items():
        gains, steps = [], []
        for graph in filter(None, map(make, SIZES)):
            count = graph.vertex_count
            shorter = graph._induced(np.arange(count - 1))
            graphs = shorter, graph, padded(graph, count + 1), padded(graph, max(PADDED, 2 * count))
            less, plain, more, wide = seconds(*(solver(each, problem) for each in graphs))
            gains.append((plain / wide, count))
            steps.append((max(plain / less, more / plain), count))
        rows.append([problem, name, *max(gains), *max(steps)])
    print_table(["Problem", "Graphs", "Most gain by padding", "At", "Most cost of a vertex", "At"], rows)


if __name__ == "__main__":
    data, rows = options(__doc__).parse_args().data, []
    for graph, name in (
        (stabcut.read(data / file), short_name(file)) for file in NAMED if (data / file).exists()
    ):
        rows.append([name, *(1000 * time for time in seconds(solver(graph), solver(padded(graph, PADDED))))])
    print_table(["Graph", "ms", "Padded, ms"], rows)
    matrix = np.random.default_rng(0).random((1889, 1889)) < 0.16
    matrix = np.triu(matrix, 1) | np.triu(matrix, 1).T
    times = seconds(lambda: stabcut.Graph(matrix), lambda: np.nonzero(matrix))
    print_table(["`Graph` of a matrix, ms", "`numpy.nonzero`, ms"], [[1000 * time for time in times]])
    size_table()
