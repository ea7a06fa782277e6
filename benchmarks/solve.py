"""`solve` beside Cliquer, SCIP, HiGHS, CP-SAT and NetworkX, each as its own process on one thread."""

import argparse

from common import (
    Run,
    Store,
    geometric_mean,
    options,
    print_table,
    read_table,
    run_stabcut,
    short_name,
    source_of,
)
from peers import run_peer

PEERS = ("cliquer", "scip", "highs", "cpsat", "networkx")
MIP_PEERS = ("scip", "highs", "cpsat")
LIMIT, LONG_LIMIT, SHIFT = 20, 60, 1
OPEN_GRAPHS = ("conflict/disk-5000.dimacs.gz", "conflict/labels-4000.dimacs.gz")
LONG_SEARCHES = ("sanr200_0.9", "MANN_a45", "02-12-4-6", "DSJC500.5")


def ours(
    store: Store, arguments: argparse.Namespace, row: dict[str, str], limit: float, threads: int = 1
) -> Run:
    key = f"{short_name(row['file'])} stabcut {limit} s, {threads} threads"
    settings = {"problem": row["problem"], "time_limit": limit, "threads": threads}
    return store.get(key, run_stabcut, "solve", source_of(arguments.data, row["file"]), **settings)


def theirs(store: Store, arguments: argparse.Namespace, row: dict[str, str], peer: str, limit: float) -> Run:
    key = f"{short_name(row['file'])} peer {peer} {limit} s"
    return store.get(key, run_peer, peer, arguments.data / row["file"], row["problem"], limit)


def peer_table(store: Store, arguments: argparse.Namespace, rows: list[dict[str, str]]) -> None:
    lines, pairs, slower = [], [], []
    for row in rows:
        # The clique codes would need a complement of millions of edges, and have no chance there.
        names = MIP_PEERS if row["file"].startswith("conflict/") else PEERS
        peers = {peer: theirs(store, arguments, row, peer, LIMIT) for peer in names}
        run = ours(store, arguments, row, LIMIT)
        if not run or not all(peers.values()):
            continue
        times = {peer: result["seconds"] for peer, result in peers.items() if result["proven"]}
        seconds = run["seconds"] if run["status"] == "optimal" else None
        if seconds is not None and row["optimum"] and run["value"] != int(row["optimum"]):
            raise SystemExit(f"{row['file']}: {run['value']} is not the listed optimum")
        lines.append([short_name(row["file"]), run["value"], seconds, run["engine"], *map(times.get, PEERS)])
        pairs.append((seconds or LIMIT, min(times.values(), default=LIMIT)))
        if pairs[-1][0] > 2 * pairs[-1][1] + 0.5:
            slower.append(short_name(row["file"]))
    proven = [sum(line[column] is not None for line in lines) for column in range(2, 4 + len(PEERS))]
    header = ["Graph", "Best set", "stabcut", "Engine", "Cliquer", "SCIP", "HiGHS", "CP-SAT", "NetworkX"]
    print_table(header, [*lines, ["Proven", None, proven[0], None, *proven[2:]]])
    own, best = (geometric_mean((pair[side] for pair in pairs), SHIFT) for side in (0, 1))
    print(f"Shifted geometric mean: {own:.2f} s, against {best:.2f} s for the fastest peer on each graph.")
    print(f"Slower than twice that peer plus 0.5 s: {', '.join(slower) or 'none'}.\n")


def gap_table(store: Store, arguments: argparse.Namespace, rows: list[dict[str, str]]) -> None:
    lines = []
    for row in (row for row in rows if row["file"] in OPEN_GRAPHS):
        runs = [ours(store, arguments, row, LONG_LIMIT)]
        runs += [theirs(store, arguments, row, peer, LONG_LIMIT) for peer in MIP_PEERS]
        if all(runs):
            lines.append(
                [short_name(row["file"]), *(f"{r['value']:.0f} to {int(r['bound'] + 1e-6)}" for r in runs)]
            )
    print_table(["Graph", "stabcut", "SCIP", "HiGHS", "CP-SAT"], lines)


def thread_table(store: Store, arguments: argparse.Namespace, rows: list[dict[str, str]]) -> None:
    lines = []
    for row in (row for row in rows if short_name(row["file"]) in LONG_SEARCHES):
        one, two = (ours(store, arguments, row, 2 * LONG_LIMIT, threads) for threads in (1, 2))
        if one and two:
            lines.append(
                [short_name(row["file"]), one["seconds"], two["seconds"], one["seconds"] / two["seconds"]]
            )
    print_table(["Graph", "One thread", "Two threads", "Speed-up"], lines)


if __name__ == "__main__":
    arguments = options(__doc__).parse_args()
    store, rows = Store(arguments, "solve"), read_table("solve", arguments.data)
    peer_table(store, arguments, rows)
    gap_table(store, arguments, rows)
    thread_table(store, arguments, rows)
