"""Fractional colouring by column generation: the time in pricing, by `Solver.sets_above` and by `solve`.

Each call of `sets_above` is also given to Cliquer's library, if it is installed, with its graph built
beforehand. Cliquer gets two questions: the heaviest set, and any one maximal set above the threshold.
"""

import ctypes
import ctypes.util
import time
from collections.abc import Callable

import highspy
import numpy as np
from common import Run, Store, options, print_table
from generate import random_graph

import stabcut

THRESHOLD, COUNT, UNIT = 1 + 1e-7, 10, 10**6


class CliquerGraph(ctypes.Structure):
    _fields_ = (
        ("n", ctypes.c_int),
        ("edges", ctypes.POINTER(ctypes.c_void_p)),
        ("weights", ctypes.POINTER(ctypes.c_int)),
    )


def cliquer_seconds(graph: stabcut.Graph, weights: np.ndarray) -> tuple[float, float]:
    """On the vertices of positive weight, since it takes no others."""
    library, kept = ctypes.CDLL(ctypes.util.find_library("cliquer")), np.flatnonzero(weights * UNIT >= 1)
    library.graph_new.restype = ctypes.POINTER(CliquerGraph)
    part, pointer = graph._induced(kept).complement(), library.graph_new(len(kept))
    for vertex in range(len(kept)):
        row = np.packbits(np.isin(np.arange(len(kept)), part.neighbors(vertex)), bitorder="little")
        ctypes.memmove(pointer.contents.edges[vertex], row.ctypes.data, len(row))
        pointer.contents.weights[vertex] = int(weights[kept[vertex]] * UNIT)
    # Its default order of the vertices, and no printing.
    settings = (ctypes.c_void_p * 8)(ctypes.cast(library.reorder_by_greedy_coloring, ctypes.c_void_p))
    times = []
    for least in (0, UNIT + 1):
        start = time.perf_counter()
        library.clique_find_single(pointer, least, 0, True, settings)
        times.append(time.perf_counter() - start)
    library.graph_free(pointer)
    return times[0], times[1]


def colour(count: int, price: Callable[[np.ndarray], list[list[int]]]) -> Run:
    lp, calls = highspy.Highs(), []
    lp.silent()
    for _ in range(count):
        lp.addRow(1, highspy.kHighsInf, 0, [], [])
    sets = [[vertex] for vertex in range(count)]
    while sets:
        for each in sets:
            lp.addCol(1, 0, highspy.kHighsInf, len(each), each, np.ones(len(each)))
        lp.run()
        duals, start = np.array(lp.getSolution().row_dual), time.perf_counter()
        sets = price(duals)
        calls.append((time.perf_counter() - start, duals))
    return {"value": lp.getObjectiveValue(), "calls": calls}


def compare(graph: stabcut.Graph) -> Run:
    graph = stabcut.Graph.from_arrays(graph.vertex_count, *graph.edge_arrays())

    def by_solve(duals: np.ndarray) -> list[list[int]]:
        result = stabcut.solve(graph, weights=duals, threads=1)
        return [result.solution] * (result.value > THRESHOLD)

    solver = stabcut.Solver(graph, threads=1)
    ours = colour(graph.vertex_count, lambda duals: solver.sets_above(THRESHOLD, COUNT, weights=duals))
    plain = colour(graph.vertex_count, by_solve)
    if abs(ours["value"] - plain["value"]) > 1e-4:
        raise SystemExit("the two loops differ")
    times, plain_seconds = (
        np.array([call[0] for call in ours["calls"]]),
        sum(call[0] for call in plain["calls"]),
    )
    row = {
        "Colours": ours["value"],
        "Calls of `solve`": len(plain["calls"]),
        "Their ms": 1000 * plain_seconds,
    }
    row |= {
        "Calls of `sets_above`": len(times),
        "In ms": 1000 * times.sum(),
        "Ratio": plain_seconds / times.sum(),
    }
    if ctypes.util.find_library("cliquer"):
        theirs = np.array([cliquer_seconds(graph, duals) for _, duals in ours["calls"]])
        for name, column in zip(("best", "any"), theirs.T, strict=True):
            row |= {
                f"Cliquer's {name}, ms": 1000 * column.sum(),
                f"Calls slower than its {name}": int((times > column).sum()),
            }
    return row


if __name__ == "__main__":
    parser = options(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the random graphs")
    arguments = parser.parse_args()
    store = Store(arguments, "colouring")
    graphs = {
        f"G(250, {density}), seed {arguments.seed}": random_graph(250, density, arguments.seed)
        for density in (0.5, 0.9)
    }
    graphs = {
        path.name.split(".c")[0]: stabcut.read(path) for path in arguments.data.glob("*/DSJC125.5.*")
    } | graphs
    rows = [run for name, graph in graphs.items() if (run := store.get(name, compare, graph))]
    print_table(["Graph", *list(rows[0])[1:]], [row.values() for row in rows])
