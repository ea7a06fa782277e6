"""Runs `bound`, `solve` or `mip` once, on one thread unless told otherwise. Reading the graph is not timed.

Standard input holds JSON: `command`, the keyword `options`, and the graph as a `path`, as a name of
`places`, or as a `generator` of generate.py with its arguments. `shuffle` renumbers the vertices; `verify`
checks the certificate; `parameters` are those of `PaperParameters`; `separations` times so many calls of
`Separator` at the last point.
"""

import dataclasses
import json
import resource
import sys
import time
import timeit

import numpy as np

import stabcut


def load(request: dict) -> stabcut.Graph:
    if "path" in request:
        graph = stabcut.read(request["path"])
    elif "places" in request:
        from places import place_graph

        graph = place_graph(request["places"])[0]
    else:
        import generate

        name, *arguments = request["generator"]
        graph = getattr(generate, name)(*arguments)
        graph = graph[0] if isinstance(graph, tuple) else graph
    if not request.get("shuffle"):
        return graph
    order = np.random.default_rng(request["shuffle"]).permutation(graph.vertex_count)
    tails, heads = graph.edge_arrays()
    return stabcut.Graph.from_arrays(len(order), order[tails], order[heads], graph.weights[np.argsort(order)])


def run_model(request: dict) -> dict:
    result = stabcut.mip.solve(request["path"], **({"threads": 1} | request["options"]))
    return {"value": result.objective} | {
        name: getattr(result, name) for name in ("status", "bound", "seconds")
    }


def run(request: dict) -> dict:
    if request["command"] == "mip":
        return run_model(request)
    graph = load(request)
    if "parameters" in request:
        request["options"]["parameters"] = stabcut.PaperParameters(**request["parameters"])
    result = getattr(stabcut, request["command"])(graph, **({"threads": 1} | request["options"]))
    names = (field.name for field in dataclasses.fields(result))
    fields = {name: getattr(result, name) for name in names if name[0] != "_" and name != "solution"}
    fields["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    fields["accounts"] = dataclasses.asdict(result._accounts) if hasattr(result, "_accounts") else None
    if request.get("verify"):
        start = time.perf_counter()
        fields["valid"] = stabcut.verify(graph, result.certificate, time_limit=request["verify"]).valid
        fields["verify_seconds"] = time.perf_counter() - start
    if count := request.get("separations"):
        separator, x = stabcut.Separator(graph), np.array(list(result.point.values()))
        fields["separation_seconds"] = timeit.timeit(lambda: separator.separate(x), number=count) / count
    return fields


if __name__ == "__main__":
    print(json.dumps(run(json.load(sys.stdin))))
