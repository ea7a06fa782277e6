"""Seeded site and map-label models: one row for each clique of a cover, and perhaps side constraints."""

from pathlib import Path

import generate
import highspy
import numpy as np
from peers import clique_cover

import stabcut

_REGIONS = 3  # Along each side of the map.


def packing_model(graph: stabcut.Graph) -> highspy.Highs:
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    for weight in graph.weights.tolist():
        model.addBinary(obj=weight)
    model.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for clique in clique_cover(graph):
        model.addRow(-highspy.kHighsInf, 1, len(clique), clique, np.ones(len(clique)))
    return model


def write_model(path: Path, kind: str, count: int, degree: float, seed: int, side: str) -> None:
    """`kind` is sites or labels, and `side` is none, budget or quotas."""
    graph, places = getattr(generate, kind)(count, degree, seed)
    model = packing_model(graph)
    is_free, is_taken = np.ones(graph.vertex_count, dtype=bool), np.zeros(graph.vertex_count, dtype=bool)
    for vertex in np.argsort(np.diff(graph.indptr), kind="stable"):
        is_taken[vertex] = is_free[vertex]
        is_free[graph.neighbors(vertex)] &= ~is_taken[vertex]
    if side == "budget":
        costs = np.random.default_rng(seed).integers(10, 31, graph.vertex_count).astype(float)
        model.addRow(-highspy.kHighsInf, costs[is_taken].sum(), len(costs), np.arange(len(costs)), costs)
    elif side == "quotas":
        regions = np.clip(places * _REGIONS, 0, _REGIONS - 1).astype(int) @ [1, _REGIONS]
        for region in range(_REGIONS**2):
            members = np.flatnonzero(regions == region)
            quota = is_taken[members].sum() + 1
            model.addRow(-highspy.kHighsInf, quota, len(members), members, np.ones(len(members)))
    model.writeModel(str(path))
