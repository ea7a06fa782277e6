"""What the search for automorphisms costs `solve` on graphs where it finds none.

Each graph is solved in turns with that search and with a stand-in that finds nothing at no cost. The share of
the run that is spent in the search is also timed directly, which is far less noisy.
"""

import time
from unittest import mock

import numpy as np
from common import Run, Store, geometric_mean, options, print_table, read_table, short_name, source_of
from run_stabcut import load

import stabcut
from stabcut._native import kernels

SECONDS = 15


def measure(source: Run, problem: str, looks: bool) -> Run:
    find, times, finds = kernels.find_symmetry, [], []

    def timed(adjacency, weights, vertices, *others):
        alone, start = np.arange(len(vertices), dtype=np.int32), time.perf_counter()
        found = find(adjacency, weights, vertices, *others) if looks else (alone, alone[:0], 0)
        times.append(time.perf_counter() - start)
        finds.append(bool((found[0] != alone).any()))
        return found

    graph = load(source)
    with mock.patch.object(kernels, "find_symmetry", timed):
        result = stabcut.solve(graph, problem, SECONDS, threads=1)
    told = {"seconds": result.seconds, "is_proven": result.status == "optimal"}
    return told | {"calls": len(times), "share": sum(times) / result.seconds, "has_orbits": any(finds)}


if __name__ == "__main__":
    arguments = options(__doc__).parse_args()
    store, lines, pairs = Store(arguments, "symmetry"), [], []
    tables = (read_table(table, arguments.data) for table in ("solve", "real", "hard"))
    rows = {row["file"]: row for table in tables for row in table}
    for row in (row for row in rows.values() if row.get("kind", "dense") == "dense"):
        name, given = (
            short_name(row["file"]),
            (source_of(arguments.data, row["file"]), row.get("problem", "stable")),
        )
        ours = store.get(f"{name} with", measure, *given, True)
        if ours and ours["calls"] and not ours["has_orbits"]:
            control = ours["is_proven"] and store.get(f"{name} without", measure, *given, False)
            seconds = [ours["seconds"], control["seconds"]] if control else [None, None]
            lines.append([name, ours["calls"], 100 * ours["share"], *seconds])
            pairs += [seconds] * bool(control)
    means = [geometric_mean(times) for times in zip(*pairs, strict=True)]
    print_table(
        ["Graph", "Searches", "Their share, %", "With, s", "Without, s"],
        [*lines, ["Mean", None, None, *means]],
    )
