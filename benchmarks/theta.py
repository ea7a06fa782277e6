"""Lovász's theta, by the boundary point method of Povh, Rendl and Wiegele (2006)."""

import json
import sys
import time

import numpy as np
from common import Run
from run_stabcut import load

# This ends within about 0.1% of theta.
TOLERANCE = 1e-4


def theta(request: Run) -> Run:
    """`value` is the largest eigenvalue of a dual matrix, so it is a bound however early the steps end."""
    graph, start = load(request), time.perf_counter()
    count, (tails, heads) = graph.vertex_count, graph.edge_arrays()
    is_edge = np.zeros((count, count), dtype=bool)
    is_edge[tails, heads] = is_edge[heads, tails] = True
    primal, slack, penalty = np.eye(count) / count, np.zeros((count, count)), 0.1 / count
    products = np.sqrt(np.outer(graph.weights, graph.weights)) / (unit := graph.weights.mean())
    while True:
        target = products + slack + primal / penalty
        on_edges, on_diagonal = is_edge * target, (np.trace(target) - 1 / penalty) / count
        values, vectors = np.linalg.eigh(on_edges + on_diagonal * np.eye(count) - products - primal / penalty)
        slack = (vectors * np.maximum(values, 0)) @ vectors.T
        before, primal = primal, penalty * (vectors * np.maximum(-values, 0)) @ vectors.T
        if np.linalg.norm(primal - before) <= TOLERANCE * np.linalg.norm(primal):
            value = unit * np.linalg.eigvalsh(products - on_edges)[-1]
            return {"value": float(value), "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    print(json.dumps(theta(json.load(sys.stdin))))
