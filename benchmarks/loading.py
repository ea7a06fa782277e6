"""Times `stabcut.read` on large random graphs, each in a fresh process: python benchmarks/loading.py

With `--against PYTHON`, the stabcut of another environment reads the same files, in turns with this one.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

# For each kind of file: its name, its header, the form of an edge, and the factor that spreads its labels.
KINDS = {
    "DIMACS": ("graph.col", "p edge {vertices} {edges}\n", "e %d %d\n", 1),
    "SNAP": ("graph.txt", "# Nodes: {vertices} Edges: {edges}\n", "%d\t%d\n", 1),
    "SNAP, 12-digit labels": ("graph.txt", "", "%d\t%d\n", 1_000_003),
    "Numbers with weights": ("graph.txt", "", "%d %d 7\n", 1),
    "CSV with names": ("graph.csv", "source,target\r\n", "user%d,user%d\r\n", 1),
}
EDGES_PER_VERTEX = 10

# Linux's VmHWM starts anew with each program, where ru_maxrss would count the parent's memory too.
CHILD = """
import json, re, sys, time, warnings
from stabcut import read
warnings.simplefilter("ignore")
wall, cpu = time.perf_counter(), time.process_time()
graph = read(sys.argv[1])
wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
print(json.dumps([cpu, wall, peak / 1e6, graph.edge_count]))
"""


def measure(folder: Path, kind: str, edges: int, repeats: int, pythons: list[str]) -> list[list[float]]:
    """For each Python, the CPU seconds, wall seconds and peak megabytes of its quickest run."""
    name, header, form, spread = KINDS[kind]
    vertices = edges // EDGES_PER_VERTEX
    ends = np.random.default_rng(0).integers(1, vertices + 1, size=(edges, 2)) * spread
    with open(folder / name, "w", newline="") as file:
        file.write(header.format(vertices=vertices, edges=edges))
        for block in np.array_split(ends, 50):
            file.write(form * len(block) % tuple(block.ravel().tolist()))
    commands = [[python, "-c", CHILD, str(folder / name)] for python in pythons]
    runs: list[list[list[float]]] = [[] for _ in pythons]
    for repeat in range(repeats):
        for turn in range(len(pythons))[:: -1 if repeat % 2 else 1]:  # Going first may cost time.
            runs[turn].append(json.loads(subprocess.check_output(commands[turn])))
    best = list(map(min, runs))
    assert 0.99 * edges < best[0][3] == best[-1][3] <= edges
    return [figures[:3] for figures in best]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    options = parser.parse_args()
    pythons = [sys.executable] + [options.against] * bool(options.against)
    titles = [f"{options.edges:,} edges", "CPU s", "Wall s", "Peak MB", "CPU s for a tenth", "Ratio"]
    titles += ["Other: CPU s", "Other: peak MB", "Other: a tenth"] * bool(options.against)
    print("| " + " | ".join(titles) + " |\n" + "| --- " * len(titles) + "|")
    with tempfile.TemporaryDirectory() as folder:
        for kind in options.kinds:
            small, large = (
                measure(Path(folder), kind, edges, options.repeats, pythons)
                for edges in (options.edges // 10, options.edges)
            )
            (cpu, wall, peak), tenth = large[0], small[0][0]
            row = f"| {kind} | {cpu:.2f} | {wall:.2f} | {peak:.0f} | {tenth:.3f} | {cpu / tenth:.1f} |"
            if options.against:
                row += f" {large[1][0]:.2f} | {large[1][2]:.0f} | {small[1][0]:.3f} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
