"""Times the builders of conflicts at two sizes, each run in a fresh process: python benchmarks/builders.py"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import shapely

import stabcut
from stabcut import Graph

Builder = Callable[[], Graph]
RANDOM = np.random.default_rng(0)


def corners(count: int) -> np.ndarray:
    """One for each unit of area, so the conflicts grow as the count does."""
    return RANDOM.random((count, 2)) * count**0.5


def boxes(count: int, _: Path) -> Builder:
    low = corners(count)
    return partial(Graph.from_shapes, np.hstack([low, low + RANDOM.uniform(0.5, 2.5, (count, 2))]))


def polygons(count: int, _: Path) -> Builder:
    hexagon = np.column_stack([np.cos(turns := np.arange(6) * np.pi / 3), np.sin(turns)])
    rings = corners(count)[:, None] + RANDOM.uniform(0.5, 1.3, (count, 1, 1)) * hexagon
    return partial(Graph.from_shapes, shapely.polygons(rings))


def radii(count: int, _: Path) -> Builder:
    return partial(Graph.from_points, corners(count), radius=RANDOM.lognormal(-0.4, 0.6, count))


def words(count: int, _: Path) -> Builder:
    """Families of ten, with a few changes each."""
    symbols = RANDOM.integers(4, size=(count // 10, 40)).repeat(10, axis=0)
    symbols = np.where(RANDOM.random(symbols.shape) < 0.03, 0, symbols)
    return partial(Graph.from_points, symbols, 2, metric="hamming")


def sets(count: int, _: Path) -> Builder:
    return partial(Graph.from_sets, RANDOM.integers(count, size=(count, 3)).tolist())


def kinship(count: int, folder: Path) -> Builder:
    """All pairs of some people, of which one in a hundred passes."""
    firsts, seconds = np.triu_indices(round((2 * count) ** 0.5) + 1, 1)
    table = np.column_stack([firsts, firsts, seconds, seconds, *RANDOM.random((2, len(firsts)))])[:count]
    with open(path := folder / "pairs.kin0", "w") as file:
        file.write("#FID1\tIID1\tFID2\tIID2\tIBS0\tKINSHIP\n")
        for block in np.array_split(table, 100):
            file.write("F%d\tP%d\tF%d\tP%d\t%.6f\t%.6f\n" * len(block) % tuple(block.ravel().tolist()))
    return partial(stabcut.read, path, where="KINSHIP>0.99")


KINDS = {
    "Boxes": (boxes, 10**6),
    "Hexagons": (polygons, 10**6),
    "Points with radii": (radii, 10**6),
    "Words of 40 letters": (words, 10**6),
    "Sets of three": (sets, 10**6),
    "A file of scored pairs": (kinship, 10**7),
}


def measure(kind: str, count: int) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        build = KINDS[kind][0](count, Path(folder))
        start = time.process_time()
        edges = build().edge_count
        seconds = time.process_time() - start
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return [seconds, edges, int(peak[1]) / 1e3 if peak else 0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--one", nargs=2, help=argparse.SUPPRESS)
    if one := parser.parse_args().one:
        print(json.dumps(measure(one[0], int(one[1]))))
        return
    print("| Input | Count | Edges | CPU s | Peak MB | CPU s for a tenth | Ratio |\n" + "| --- " * 7 + "|")
    for kind, (_, count) in KINDS.items():
        (tenth, *_), (seconds, edges, peak) = (
            json.loads(subprocess.check_output([sys.executable, __file__, "--one", kind, str(size)]))
            for size in (count // 10, count)
        )
        figures = f"{count:,} | {edges:,} | {seconds:.1f} | {peak:,.0f} | {tenth:.2f} | {seconds / tenth:.1f}"
        print(f"| {kind} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
