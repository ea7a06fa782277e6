"""Runs KaMIS or CHILS, from the package chszlablib, once on one thread. Only the solve is timed.

Standard input holds JSON: `peer`, `limit`, and the `path` of an .npz file with the graph's arrays.
KaMIS is its LearnAndReduce kernel and then branch and reduce. It tells no bound, so a return before the limit
counts as a proof.
"""

import json
import sys
import time

import numpy as np
from chszlablib import Graph, IndependenceProblems, LearnAndReduceKernel


def kamis(graph: Graph, limit: float) -> tuple[int, bool]:
    start = time.perf_counter()
    reducer = LearnAndReduceKernel(graph, time_limit=limit)
    kernel = reducer.kernelize()
    left = limit - (time.perf_counter() - start)
    if reducer.kernel_nodes == 0 or left <= 0:
        return reducer.offset_weight, reducer.kernel_nodes == 0
    found = IndependenceProblems.branch_reduce(kernel, time_limit=left)
    return reducer.offset_weight + found.weight, time.perf_counter() - start < limit


def chils(graph: Graph, limit: float) -> tuple[int, bool]:
    return IndependenceProblems.chils(graph, time_limit=limit, num_concurrent=1).weight, False


if __name__ == "__main__":
    request = json.load(sys.stdin)
    arrays = np.load(request["path"])
    graph = Graph.from_csr(arrays["indptr"], arrays["indices"], arrays["weights"])
    start = time.perf_counter()
    value, proven = {"kamis": kamis, "chils": chils}[request["peer"]](graph, request["limit"])
    print(json.dumps({"seconds": time.perf_counter() - start, "proven": bool(proven), "value": int(value)}))
