"""Sites under limits, and their optimum by HiGHS."""

import math

import highspy
import numpy as np

from stabcut import Graph, Limit


def highs_optimum(graph, rows):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0.0)
    x = model.addBinaries(graph.vertex_count)
    for tail, head in zip(*graph.edge_arrays(), strict=True):
        model.addConstr(x[tail] + x[head] <= 1)
    for amounts, least, most in rows:
        model.addRow(least, most, len(x), np.arange(len(x)), amounts)
    model.maximize((x * graph.weights).sum())
    return model.getObjectiveValue() if model.getModelStatus().name == "kOptimal" else None


def sites(seed, count=150, distance=0.1):
    random = np.random.default_rng(seed)
    graph = Graph.from_points(random.random((count, 2)), distance, weights=random.integers(50, 100, count))
    costs, flows = random.integers(10, 30, count), random.integers(-9, 10, count)
    regions = np.arange(count) % 5
    rows = [
        [(costs, -math.inf, 4 * count)],
        [(regions == region, 2, count // 25 + region) for region in range(5)],
        [(costs, -math.inf, 3 * count), (flows, 30, 35), (np.ones(count), count // 6, count // 6)],
        [(np.arange(count) // 5 == group, 1, 1) for group in range(count // 10)],
    ][seed % 4]
    return graph, rows, [Limit(amounts, least=least, most=most) for amounts, least, most in rows]
