"""`solve` on two Dask workers, beside one and two threads. The workers are local processes."""

import argparse
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from common import Run, Store, geometric_mean, options, print_table
from distributed import Client
from distributed.deploy.subprocess import SubprocessCluster
from run_stabcut import load

import stabcut

GRAPHS = {
    "G(570, 0.35)": {"generator": ["random_graph", 570, 0.35, 0]},
    "labels-DE-3000-5": {"places": "labels-DE-3000-5"},
    "sites-RO-1000-17": {"places": "sites-RO-1000-17"},
}
WAYS = ("one thread", "two threads", "two workers")
LIMIT, KILL_AFTER = 300, 5


@contextmanager
def local_cluster(workers: int) -> Iterator[Client]:
    """The scheduler has a process of its own, as in a real cluster."""
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    os.environ["PATH"] += os.pathsep + os.path.dirname(sys.executable)  # For the command `dask`.
    with SubprocessCluster(n_workers=workers, **settings) as cluster, Client(cluster) as client:
        client.wait_for_workers(workers)
        client.run(lambda: __import__("stabcut.search.cluster.worker") and None)
        yield client


def measure(source: Run, way: str) -> Run:
    graph = load(source)
    if way.endswith(("thread", "threads")):
        result = stabcut.solve(graph, time_limit=LIMIT, threads=1 + WAYS.index(way))
    else:
        with local_cluster(2) as client:
            progress = killer(client) if way == "killed" else None
            result = stabcut.solve(graph, time_limit=LIMIT, threads=1, cluster=client, progress=progress)
    return {"seconds": result.seconds, "status": result.status, "value": result.value}


def killer(client: Client) -> object:
    """A listener that kills a worker in mid-search. Its nanny then starts a new one."""
    pids, start = list(client.run(os.getpid).values())[:1], time.perf_counter()

    def listen(_: stabcut.Progress) -> None:
        if pids and time.perf_counter() > start + KILL_AFTER:
            os.kill(pids.pop(), signal.SIGKILL)

    return listen


def line_of(store: Store, arguments: argparse.Namespace, name: str) -> list[object] | None:
    def run(way: str, shuffle: int) -> Run:
        return store.get(f"{name} {shuffle} {way}", measure, GRAPHS[name] | {"shuffle": shuffle}, way)

    # The ways take turns, so that a slow spell of the machine falls on all of them.
    rounds = [[run(way, 1 + number) for way in WAYS] for number in range(arguments.shuffles)]
    *timed, killed = every = [*zip(*rounds, strict=True), [run("killed", 1)]]
    if not all(map(all, every)):
        return None
    if len(answers := {(run["status"], run["value"]) for found in every for run in found}) > 1:
        raise SystemExit(f"{name}: the runs differ: {answers}")
    one, two, workers = (geometric_mean(run["seconds"] for run in found) for found in timed)
    return [name, killed[0]["value"], one, two, workers, one / workers, killed[0]["seconds"]]


if __name__ == "__main__":
    parser = options(__doc__, data=False)
    parser.add_argument("--shuffles", type=int, default=2, help="how many orders of each graph to run")
    arguments = parser.parse_args()
    store = Store(arguments, "cluster")
    header = ["Graph", "Optimum", *map(str.capitalize, WAYS), "Speed-up", "One killed, one added"]
    print_table(header, filter(None, (line_of(store, arguments, name) for name in GRAPHS)))
