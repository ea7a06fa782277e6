"""What checkpoints cost: the time to save one, and the search that `kill -9` loses."""

import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from cluster import GRAPHS
from common import Run, Store, options, print_table
from real import LARGE
from run_stabcut import load

import stabcut
from stabcut.search.checkpoint.keeper import Checkpoint

SAVED_GRAPHS = GRAPHS | {"labels-DE-1000-3": {"places": "labels-DE-1000-3"}, "A million vertices": LARGE}
KILLS, SECONDS_BEFORE_SAVE = 20, 10


def saving(source: Run) -> Run:
    """The longest save of a short run, from gathering the state to the rename."""
    times, save = [], Checkpoint.save

    def timed(*arguments: object) -> None:
        start = time.perf_counter()
        save(*arguments)
        times.append(time.perf_counter() - start)

    Checkpoint.save = timed
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "run")
            stabcut.solve(
                load(source), "stable", SECONDS_BEFORE_SAVE, threads=1, checkpoint=path, checkpoint_every=2
            )
            return {"seconds": max(times), "megabytes": path.stat().st_size / 1e6}
    finally:
        Checkpoint.save = save


def kills(source: Run) -> Run:
    """Seconds are the solver's, so they leave out starting Python and reading the graph."""
    with tempfile.TemporaryDirectory() as folder:
        stabcut.write(load(source), Path(folder, "graph.col"))
        line = [sys.executable, "-m", "stabcut", "solve", "graph.col", "--json", "--threads", "1"]
        line += ["--checkpoint-every", "1", "--checkpoint"]

        def run(file: str, seconds: float | None) -> tuple[float, int | None]:
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            with subprocess.Popen([*line, file], cwd=folder, **pipes) as process:
                begun = float(process.stderr.readline().partition(b" s ")[0] or 0)
                try:
                    result = json.loads(process.communicate(timeout=seconds)[0])
                except subprocess.TimeoutExpired:
                    process.kill()
                    return begun + seconds, None
            return result["seconds"], result["value"] if result["status"] == "optimal" else -1

        whole, optimum = run("whole", None)
        rng, total, count, series = random.Random(0), 0.0, 0, 0
        while count < KILLS:
            series, value = series + 1, None
            while value is None:
                seconds, value = run(f"killed{series}", rng.uniform(1, 5) if count < KILLS else None)
                total, count = total + seconds, count + (value is None)
            if value != optimum:
                raise SystemExit(f"{source}: {value} after kills, and {optimum} without")
    return {"seconds": whole, "optimum": optimum, "proofs": series, "total": total}


if __name__ == "__main__":
    arguments = options(__doc__, data=False).parse_args()
    store, lines = Store(arguments, "checkpoints"), []
    for name, source in SAVED_GRAPHS.items():
        if run := store.get(f"save {name}", saving, source):
            lines.append([name, run["megabytes"], f"{run['seconds']:.3f}", f"{run['seconds'] / 60:.2%}"])
    print_table(["Graph", "MB", "A save, s", "Share of a minute"], lines)
    lines = []
    for name, source in GRAPHS.items():
        if run := store.get(f"kill {name}", kills, source):
            lost = (run["total"] - run["proofs"] * run["seconds"]) / KILLS
            lines.append([name, run["optimum"], run["seconds"], run["proofs"], run["total"], lost])
    print_table(
        ["Graph", "Optimum", "No kill, s", "Proofs in 20 kills", "Their seconds", "Lost a kill"], lines
    )
