"""Writes those inputs of the tables that need no download, unless the folder has them."""

import gzip
import math
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from common import options, read_table, short_name
from models import packing_model
from places import place_graph
from scipy.spatial import KDTree

import stabcut

# The vertices and the mean degree of the generated conflict graphs.
CONFLICT_GRAPHS = {"disk": {1000: 25, 2000: 14, 5000: 14}, "labels": {1000: 20, 2000: 12, 4000: 10}}


def conflict_graph(kind: str, count: int, degree: int) -> stabcut.Graph:
    rng = random.Random(1)
    points = np.array([(rng.random(), rng.random()) for _ in range(count if kind == "disk" else count // 4)])
    if kind == "disk":
        pairs = KDTree(points).query_pairs(math.sqrt(degree / math.pi / count), output_type="ndarray")
    else:
        side = math.sqrt(degree / 4 / count)
        # The four boxes of a point overlap a little.
        centres = points[:, None] + 0.4995 * side * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
        pairs = KDTree(centres.reshape(-1, 2)).query_pairs(side, p=np.inf, output_type="ndarray")
    return stabcut.Graph.from_arrays(count, *pairs.T, [rng.randint(80, 120) for _ in range(count)])


def weighted_mesh(path: Path) -> stabcut.Graph:
    mesh, rng = stabcut.read(path), random.Random(1)
    weights = [rng.randint(1, 200) for _ in range(mesh.vertex_count)]
    return stabcut.Graph.from_arrays(mesh.vertex_count, *mesh.edge_arrays(), weights)


def graph_makers(data: Path) -> dict[str, Callable[[], stabcut.Graph]]:
    makers = {"real/grid300.col.xz": lambda: stabcut.Graph(nx.grid_2d_graph(300, 300))}
    for kind, degrees in CONFLICT_GRAPHS.items():
        for count, degree in degrees.items():
            makers[f"conflict/{kind}-{count}.dimacs.gz"] = partial(conflict_graph, kind, count, degree)
    for file in (row["file"] for row in read_table("real")):
        if (name := short_name(file)).startswith(("labels", "sites")):
            makers[file] = lambda name=name: place_graph(name)[0]
        elif "-weighted" in file and (mesh := data / file.replace("-weighted.dimacs", ".graph")).exists():
            makers[file] = partial(weighted_mesh, mesh)
    return makers


def write_place_model(path: Path, sides: list[int]) -> None:
    """Under a budget with random costs, or else a quota for each region."""
    graph, regions = place_graph(short_name(path))
    model, rng = packing_model(graph), random.Random(1)
    if len(sides) == 1:
        rows = [np.array([rng.randint(10, 30) for _ in regions])]
    else:
        rows = [np.equal(regions, region) for region in sorted(set(regions))]
    for row, side in zip(rows, sides, strict=True):
        model.addRow(-math.inf, side, len(columns := row.nonzero()[0]), columns, row[columns].astype(float))
    model.writeModel(str(draft := path.with_name("draft.lp")))
    draft.write_bytes(gzip.compress(draft.read_bytes()))
    draft.replace(path)


def write_inputs(data: Path) -> None:
    for folder in ("conflict", "real", "models"):
        (data / folder).mkdir(parents=True, exist_ok=True)
    for file, make in graph_makers(data).items():
        if not (data / file).exists():
            stabcut.write(make(), data / file)
    for row in read_table("models"):
        if row["sides"] and not (data / row["file"]).exists():
            write_place_model(data / row["file"], list(map(int, row["sides"].split())))


if __name__ == "__main__":
    write_inputs(options(__doc__).parse_args().data)
