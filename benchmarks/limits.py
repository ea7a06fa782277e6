"""How long after its time limit, or after Ctrl-C or SIGTERM, each command's process ends, on real.tsv.

The commands for models get each graph with a row for each edge, and all but the first with a side row too.
"""

import functools
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from common import Run, Store, options, print_table, read_table, short_name

import stabcut

# A limit counts from when the input has been read, so the command is made to say when that is.
SCRIPT = """
import importlib, os, sys, stabcut.cli
module, name = sys.argv.pop(1).split(":")
read = getattr(module := importlib.import_module(module), name)
setattr(module, name, lambda *arguments: (read(*arguments), os.write(1, b"read\\n"))[0])
stabcut.cli.main()
"""
READERS = {"mip": "stabcut.mip.solve:_read", "strengthen": "stabcut.mip.strengthen:ModelFile"}
GRAPH_READER = "stabcut.cli.common:load_graph"
COMMANDS = {
    "solve": "solve GRAPH --threads 1",
    "solve --cover": "solve --cover GRAPH --threads 1",
    "solve --clique": "solve --clique GRAPH --threads 1",
    "bound": "bound GRAPH --threads 1",
    "bound --clique": "bound --clique GRAPH --threads 1",
    "bound --method strengthened": "bound --method strengthened GRAPH --threads 1",
    "explain": "explain GRAPH",
    "verify": "verify GRAPH CERTIFICATE",
    "strengthen": "strengthen MIXED --output OUTPUT",
    "mip (a graph)": "mip PACKING --threads 1",
    "mip": "mip MIXED --threads 1",
    "mip --no-cuts": "mip MIXED --no-cuts --threads 1",
}
LIMITS = (1, 5, 20, "signal")
LATEST_SIGNAL, CERTIFICATE_SECONDS = 3, 3


@functools.cache
def file_for(word: str, graph: Path, folder: Path) -> str:
    """The file that a word in capitals stands for, made from the graph."""
    path = folder / f"{short_name(graph)} {word}.{'json' if word == 'CERTIFICATE' else 'lp'}"
    if word == "CERTIFICATE":
        stabcut.bound(stabcut.read(graph), time_limit=CERTIFICATE_SECONDS, threads=1).certificate.write(path)
    elif word in ("PACKING", "MIXED"):
        path.write_text(edge_model(stabcut.read(graph), has_side_row=word == "MIXED"))
    return str(graph if word == "GRAPH" else path)


def edge_model(graph: stabcut.Graph, has_side_row: bool) -> str:
    """The side row allows every seventh vertex a third of their costs."""
    vertices = range(graph.vertex_count)
    lines = ["Maximize", " value:", *(f" {w:+} x{v}" for v, w in enumerate(graph.weights.tolist()))]
    lines += ["Subject To"]
    lines += [f" x{u} + x{v} <= 1" for u in vertices for v in graph.neighbors(u).tolist() if u < v]
    if has_side_row:
        costs = np.random.default_rng(0).integers(10, 31, len(vertices[::7]))
        lines += [" side:", *(f" +{c} x{7 * i}" for i, c in enumerate(costs)), f" <= {costs.sum() // 3}"]
    return "\n".join([*lines, "Binaries", *(f" x{v}" for v in vertices), "End\n"])


def overrun(command: str, graph: Path, folder: Path, seconds: float, number: int | None) -> Run:
    """With a signal's number, that is sent after so many seconds, and there is no limit."""
    words = [file_for(word, graph, folder) if word.isupper() else word for word in COMMANDS[command].split()]
    reader, limit = READERS.get(words[0], GRAPH_READER), str(600 if number else seconds)
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT, reader, *words, "--time-limit", limit],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        if process.stdout.readline() != b"read\n":
            raise SystemExit(f"{command} did not read {graph}")
        # `explain` has its limit twice: for the LP, and for the facet test.
        due = time.perf_counter() + seconds * (2 if command == "explain" and not number else 1)
        try:
            process.communicate(timeout=seconds if number else None)
        except subprocess.TimeoutExpired:
            process.send_signal(number)
            process.communicate()
    return {"seconds": max(0.0, time.perf_counter() - due), "exit": process.returncode}


def line_of(store: Store, command: str, graphs: list[Path], folder: Path) -> list[object] | None:
    runs = {limit: {} for limit in LIMITS}
    for limit in LIMITS:
        for graph in graphs:
            name = short_name(graph)
            draw = random.Random(f"{command} {name}")
            signalled = (draw.uniform(0, LATEST_SIGNAL), draw.choice((signal.SIGINT, signal.SIGTERM)))
            how = signalled if limit == "signal" else (limit, None)
            if run := store.get(f"{name} {command}, {limit}", overrun, command, graph, folder, *how):
                runs[limit][name] = run["seconds"]
    if not (every := [(seconds, name) for found in runs.values() for name, seconds in found.items()]):
        return None
    largest = (max(found.values(), default=None) for found in runs.values())
    return [command, len(every), *largest, max(every)[1] if max(every)[0] else None]


if __name__ == "__main__":
    arguments = options(__doc__).parse_args()
    store = Store(arguments, "limits")
    graphs = [arguments.data / row["file"] for row in read_table("real", arguments.data)]
    with tempfile.TemporaryDirectory() as folder:
        lines = [line_of(store, command, graphs, Path(folder)) for command in COMMANDS]
    print_table(["Command", "Runs", "1 s", "5 s", "20 s", "Signal", "The largest is on"], filter(None, lines))
