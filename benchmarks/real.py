"""`solve` on the maps, meshes, roads and PACE graphs of real.tsv, beside KaMIS and CHILS.

The peers are in the package chszlablib. KAMIS_PYTHON may name another Python that has it.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from common import (
    Run,
    Store,
    geometric_mean,
    in_process,
    options,
    print_table,
    read_table,
    run_stabcut,
    short_name,
    source_of,
)
from run_stabcut import load

LIMIT, LARGE_LIMIT, THREAD_SHUFFLES = 20, 30, (1, 2, 3)
PLACES = ("real/labels", "real/sites")
LARGE = {"generator": ["sparse_graph", 1_000_000, 5_000_000, 0]}


def run_peer(peer: str, source: Run, limit: float) -> Run:
    graph = load(source)
    failure = {"proven": False, "value": None}
    if not graph.has_whole_weights:
        return failure
    with tempfile.TemporaryDirectory() as folder:
        np.savez(
            path := Path(folder, "graph.npz"),
            indptr=graph.indptr,
            indices=graph.indices,
            weights=graph.weights,
        )
        python = os.environ.get("KAMIS_PYTHON", sys.executable)
        try:
            return in_process(
                "run_kamis.py", {"peer": peer, "path": str(path), "limit": limit}, python, limit + 5
            )
        except subprocess.TimeoutExpired:
            return failure


def peer_table(store: Store, arguments: argparse.Namespace) -> dict[str, Run]:
    lines, ours = [], {}
    for row in read_table("real", arguments.data):
        name, source = short_name(row["file"]), source_of(arguments.data, row["file"])
        run = store.get(f"{name} stabcut", run_stabcut, "solve", source, time_limit=LIMIT)
        kamis, chils = (
            store.get(f"{name} {peer}", run_peer, peer, source, LIMIT) for peer in ("kamis", "chils")
        )
        if not (run and kamis and chils):
            continue
        is_proven, known = run["status"] == "optimal", float(row["best_known"]) * (1 - 1e-6)
        if run["bound"] < max(known, chils["value"] or 0, kamis["value"] or 0):
            raise SystemExit(f"{name}: the bound {run['bound']} is below a known set")
        ours[row["file"]] = run
        behind = None if chils["value"] is None else chils["value"] - run["value"]
        own = [
            run["value"],
            run["seconds"] if is_proven else None,
            None if is_proven else run["bound"] - run["value"],
        ]
        lines.append(
            [name, f"{run['vertices']:,}", *own, kamis["seconds"] if kamis["proven"] else None, behind]
        )
    proven = [sum(line[column] is not None for line in lines) for column in (3, 5)]
    header = ["Graph", "Vertices", "Best set", "stabcut, s", "Gap", "KaMIS, s", "CHILS, less ours"]
    print_table(header, [*lines, ["Proven", None, None, proven[0], None, proven[1], None]])
    return ours


def account_table(runs: dict[str, Run]) -> None:
    """Each rule's and engine's seconds over all graphs, and on how many it gained."""
    seconds, uses = Counter(), Counter()
    for run in runs.values():
        for name, account in (run["accounts"]["rules"] | run["accounts"]["engines"]).items():
            seconds[name] += account["seconds"]
            uses[name] += any(value for key, value in account.items() if key != "seconds")
    print_table(
        ["Rule or engine", "Seconds", "Graphs with a gain"],
        [[name, seconds[name], uses[name]] for name in seconds],
    )


def thread_table(store: Store, arguments: argparse.Namespace, runs: dict[str, Run]) -> None:
    lines = []
    for file, run in runs.items():
        if run["status"] != "optimal" or not file.startswith(PLACES):
            continue
        times = {1: [], 2: []}
        for shuffle in THREAD_SHUFFLES:
            for threads, found in times.items():
                key = f"{short_name(file)} shuffle {shuffle}, {threads} threads"
                source = source_of(arguments.data, file) | {"shuffle": shuffle}
                found.append(
                    store.get(key, run_stabcut, "solve", source, time_limit=3 * LIMIT, threads=threads)
                )
        if all(times[1] + times[2]):
            one, two = (geometric_mean(run["seconds"] for run in found) for found in times.values())
            lines.append([short_name(file), one, two, one / two])
    mean = ["Mean", None, None, geometric_mean(line[3] for line in lines)]
    print_table(["Graph", "One thread", "Two threads", "Speed-up"], [*lines, mean])


def large_table(store: Store) -> None:
    lines = []
    for problem in ("stable", "clique"):
        if run := store.get(
            f"million {problem}", run_stabcut, "solve", LARGE, problem=problem, time_limit=LARGE_LIMIT
        ):
            lines.append(
                [problem, run["status"], run["value"], run["bound"], run["seconds"], round(run["megabytes"])]
            )
    if run := store.get("million chils", run_peer, "chils", LARGE, LARGE_LIMIT):
        lines.append(["stable, by CHILS", None, run["value"], None, run.get("seconds"), None])
    print_table(["Problem", "Status", "Best set", "Bound", "Seconds", "MB"], lines)


if __name__ == "__main__":
    arguments = options(__doc__).parse_args()
    store = Store(arguments, "real")
    runs = peer_table(store, arguments)
    account_table(runs)
    thread_table(store, arguments, runs)
    large_table(store)
