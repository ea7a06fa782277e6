"""Turns the open work of checkpoint format 1 into the tree of format 2.

Format 1 has nested `sum`s of `parts`, or the `lots` of a sparse clique search. Branch and cut had a tree of
its own, with a `choice` for a component and a `division` for a split.
"""

import numpy as np

from stabcut._limits import MAX_WHOLE_WEIGHT_SUM as ANY
from stabcut.graph import Graph
from stabcut.tree.saving import Data

_NO_WORK: Data = {"graph": None, "cuts": None, "cutting": None, "partition": None, "engines": {}}


def tree_of_format_1(saved: Data, graph: Graph) -> Data:
    best = np.unique(np.arange(graph.vertex_count, dtype=np.int32)[saved["best"]])
    root = _component(graph.vertex_count, best, int(graph.weights[best].sum()))
    if "lots" not in saved:
        return [*_sum(saved["sum"]), root | {"children": 1, "passed": 0, "work": _NO_WORK}]
    # The ranks were dealt to the lots in turn, which is how the frontier repeats a short list of bounds.
    engines = {"neighbourhoods": {"totals": np.ones(4), "open": saved["lots"]}}
    return [
        root | {"bound": saved["bound"], "prover": "neighbourhoods", "work": _NO_WORK | {"engines": engines}}
    ]


def _component(size: int, best: Data, weight: int) -> Data:
    fields = {"size": size, "best": best, "weight": weight, "passed": ANY, "bound": ANY, "prover": ""}
    return {"kind": "component", "children": 0, **fields, "work": None}


def _split(data: Data, children: int) -> Data:
    fields = {"bound": data.get("bound", ANY), "cut_short": data.get("cut_short", False)}
    return {
        "kind": "split",
        "children": children,
        "postsolve": data["way_back"],
        "offset": data["offset"],
        **fields,
    }


def _sum(data: Data) -> Data:
    return [*(node for part in data["parts"] for node in _part(part)), _split(data, len(data["parts"]))]


def _part(part: Data) -> Data:
    weights, engines = part["graph"]["weights"], dict(part["engines"])
    if tree := engines.get("branch and cut"):
        nodes = _choices(tree["open"]["nodes"], len(weights))
        engines["branch and cut"] = tree | {"open": tree["open"] | {"nodes": nodes}}
    partition = None if part["partition"] is None else {"cliques": part["partition"]}
    work = {key: part[key] for key in ("graph", "cuts", "cutting")} | {
        "partition": partition,
        "engines": engines,
    }
    node = _component(len(weights), part["best"], int(weights[part["best"]].sum()))
    node |= {"bound": part["bound"], "prover": part["prover"], "work": work}
    if inner := part["pieces"]:
        return [*_sum(inner), node | {"children": 1, "passed": inner["passed_over"]}]
    return [node]


def _choices(nodes: Data, size: int) -> Data:
    """From the root down, since only a division knew the sizes of its children."""
    sizes, migrated = [size], []
    for node in reversed(nodes):
        size = sizes.pop()
        if node["kind"] == "choice":
            sizes += [size] * min(node["children"], len(nodes))
            kept = {"children": node["children"], "passed": node["passed"]}
            node = _component(size, node["best"], node["weight"]) | kept
        elif node["kind"] == "division":
            sizes += node["sizes"]
            node = _split(node, len(node["sizes"]))
        migrated.append(node)
    return migrated[::-1]
