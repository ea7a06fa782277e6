"""The time of one call on a small graph, beside NetworkX's `max_weight_clique`.

Each size has random graphs from empty to complete, with and without weights. The three calls take turns on
each graph, and the least of their rounds counts.
"""

import argparse
import random
import time
from collections.abc import Callable

import networkx as nx
from common import print_table

import stabcut

DENSITIES = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)
ROUNDS = 5
# A round repeats a call for about this long. A call that takes longer than all rounds is timed once.
ROUND_SECONDS = 0.004


def least_times(calls: list[Callable[[], object]]) -> list[float]:
    """Microseconds for each call."""

    def seconds(call: Callable[[], object], repeats: int) -> float:
        start = time.perf_counter()
        for _ in range(repeats):
            call()
        return (time.perf_counter() - start) / repeats

    least = [seconds(call, 1) for call in calls]
    for _ in range(ROUNDS):
        for number, call in enumerate(calls):
            if least[number] < 10 * ROUNDS * ROUND_SECONDS:
                least[number] = min(least[number], seconds(call, 1 + int(ROUND_SECONDS / least[number])))
    return [1e6 * each for each in least]


def measure(size: int, density: float, is_weighted: bool, seed: int) -> list[float]:
    """NetworkX, then `solve` on its graph, and `solve` on a `Graph`."""
    rng = random.Random(seed)
    theirs = nx.gnp_random_graph(size, density, seed)
    if is_weighted:
        nx.set_node_attributes(theirs, {vertex: rng.randint(1, 200) for vertex in theirs}, "weight")
    ours, values = stabcut.Graph(theirs), set()
    times = least_times(
        [
            lambda: values.add(nx.max_weight_clique(theirs, "weight" if is_weighted else None)[1]),
            lambda: values.add(stabcut.solve(theirs, "clique").value),
            lambda: values.add(stabcut.solve(ours, "clique").value),
        ]
    )
    assert len(values) == 1, f"the optima differ: {values}"
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[5, 10, 20, 50, 100])
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    measure(5, 0.5, True, 0)  # The first calls import.
    rows = []
    for size in arguments.sizes:
        runs = [measure(size, p, weighted, arguments.seed) for p in DENSITIES for weighted in (False, True)]
        spans = [f"{min(times):,.0f} to {max(times):,.0f}" for times in zip(*runs, strict=True)]
        rows.append([size, *spans, f"{min(theirs / ours for theirs, ours, _ in runs):.1f}"])
    header = [
        "Vertices",
        "NetworkX, µs",
        "`solve` on its graph, µs",
        "`solve` on a `Graph`, µs",
        "Least speed-up",
    ]
    print_table(header, rows)


if __name__ == "__main__":
    main()
