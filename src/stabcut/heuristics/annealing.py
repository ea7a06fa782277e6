"""How a run of annealing starts, and how warm it is."""

import numpy as np

from stabcut._arrays import Floats, Numbers
from stabcut.graph import Graph

# The ranges of first temperatures, in units of a chosen vertex's weight. Sets take shape when warm and melt
# above that; when cool they keep the shape of the LP point that they were rounded from.
WARM, COOL = (0.16, 0.33), (0.05, 0.18)
# A run cools to this share of its first temperature before its last, quick freeze.
COOLING = 0.6
# The least work of a run, for each vertex and every eighth edge.
_WORK_PER_ENTRY = 100
# Rounding adds up to this much noise to the point, so that its results differ and can be merged.
_ROUNDING_NOISE = 0.3


def least_work(graph: Graph) -> int:
    return _WORK_PER_ENTRY * (1 + graph.vertex_count + graph.edge_count // 8)


def greedy_order(graph: Graph, weights: Numbers, random: np.random.Generator) -> Numbers:
    """By falling weight for each neighbour, with some noise."""
    return np.argsort(-weights / (np.diff(graph.indptr) + 1) * random.uniform(0.9, 1, len(weights)))


def rounding_order(x: Floats, random: np.random.Generator) -> Numbers:
    """By falling LP value, with some noise."""
    noisy = x + random.uniform(0, _ROUNDING_NOISE) * random.random(len(x))
    return np.argsort(-noisy * (x > 0), kind="stable")
