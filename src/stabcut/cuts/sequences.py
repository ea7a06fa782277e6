"""Finds one sequence of cliques that lifts to a violated cut, for people to look at."""

import math

import numpy as np

from stabcut._native import kernels
from stabcut.cuts.lifting import Lifting, lift
from stabcut.cuts.parameters import PaperParameters, kernel_settings
from stabcut.cuts.points import Point, as_point
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph
from stabcut.runtime.run import UNLIMITED_WORK, Run

# The search is random, so there are several tries to choose from.
_TRIES = 20


def find_sequence(
    graph: Graph, x: Point, method: str = "strengthened", seed: int = 0, seconds: float = math.inf
) -> Lifting | None:
    """The shortest of the sequences that a few runs of the paper's procedure find for this point."""
    values = np.clip(as_point(graph, x), 0, 1)
    adjacency = kernels.Adjacency(graph.indptr, graph.indices)
    settings = kernel_settings(
        PaperParameters(min_depth=1), max_support=kernels.MAX_SEARCH_VERTICES, work=UNLIMITED_WORK
    )
    run = Run(seconds)

    def find(draw: int) -> list[list[int]]:
        point = kernels.Point(adjacency, values, Rows.join(), True, draw)
        return point.find_sequence(method == "strengthened", settings, draw, run.stop)

    draws = np.random.default_rng(seed).integers(2**63, size=_TRIES).tolist()
    found = run.call(lambda: [find(draw) for draw in draws if not run.stop.reached])
    if run.stop.interrupted:
        raise KeyboardInterrupt
    shortest = min(filter(None, found), key=len, default=None)
    return None if shortest is None else lift(graph, map(graph.labels_of, shortest), method)
