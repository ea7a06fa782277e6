"""Whether the arrays of a checkpoint fit together, so that no engine meets one that does not.

Its bounds and cuts are trusted. To prove them again is the work that a checkpoint saves.
"""

import math
from collections.abc import Callable

import numpy as np

from stabcut._arrays import Numbers
from stabcut._native import kernels
from stabcut.graph import Graph
from stabcut.solver.engines.protocol import Data
from stabcut.solver.saving import load_graph
from stabcut.solver.units import unit_copies

_HEAVIEST = 2**62
# Reductions make far fewer new vertices than this for each entry of their steps.
_MOST_NEW = 1000


def check_search(saved: Data, graph: Graph) -> None:
    """Raises `ValueError`, or whatever a field of the wrong type brings."""
    _vertices(saved["best"], graph.vertex_count)
    _weight(saved["bound"])
    if "lots" in saved:
        _require(len(_array(saved["lots"], np.int64, 0, _HEAVIEST)) > 0, "it has no lots")
    else:
        _sum(saved["sum"], graph.vertex_count)


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _array(array: Data, kind: type, least: float, most: float, length: int | None = None) -> Numbers:
    _require(array.dtype == kind and length in (None, len(array)), "an array has the wrong type or length")
    _require(((array >= least) & (array <= most)).all(), "an array has a value that is out of range")
    return np.asarray(array)


def _vertices(array: Data, count: int) -> Numbers:
    """The neighbourhoods of release 0.2.0 saved their best set in 64 bits."""
    return _array(array, np.int64 if array.dtype == np.int64 else np.int32, 0, count - 1)


def _weight(value: Data) -> None:
    _require(type(value) is int and 0 <= value <= _HEAVIEST, "a weight is out of range")


def _starts(starts: Data, entries: int) -> None:
    _array(starts, np.int64, 0, entries)
    _require(starts[0] == 0 and starts[-1] == entries and (np.diff(starts) >= 0).all(), "rows overlap")


def _graph(data: Data) -> tuple[Graph, kernels.Adjacency]:
    _array(data["weights"], np.int64, 0, _HEAVIEST)
    return load_graph(data), kernels.Adjacency(data["starts"], data["neighbours"])


def _cuts(cuts: Data, count: int) -> None:
    entries, rows = len(_vertices(cuts["vertices"], count)), len(cuts["starts"]) - 1
    _starts(cuts["starts"], entries)
    _require((np.diff(cuts["starts"]) > 0).all(), "a cut is empty")
    _array(cuts["coefficients"], np.int64, 1, 2**30 - 1, entries)
    _array(cuts["rhs"], np.int64, 0, _HEAVIEST, rows)
    _array(cuts["multipliers"], np.float64, 0, _HEAVIEST, rows)
    _array(cuts["point"], np.float64, -1, 2, count)


def _split(data: Data, count: int, sizes: list[int]) -> None:
    """The way back leads from components of these sizes to a graph of so many vertices."""
    _weight(data["offset"])
    kernels.WayBack.unpack(packed := data["way_back"])
    firsts = np.cumsum([0, *sizes]).tolist()
    is_whole = (packed[0], packed[2], data["firsts"]) == (count, firsts[-1], firsts[:-1])
    _require(
        is_whole and packed[1] <= count + len(packed) * _MOST_NEW, "the components do not fit their graph"
    )


def _sum(data: Data, count: int) -> None:
    _weight(data["passed_over"])
    _split(data, count, [len(part["graph"]["weights"]) for part in data["parts"]])
    for part in data["parts"]:
        graph, adjacency = _graph(part["graph"])
        size = graph.vertex_count
        _require(graph._is_stable(_vertices(part["best"], size)), "a set is not stable")
        _weight(part["bound"])
        _require(graph.weights[part["best"]].sum() <= part["bound"], "a set beats its bound")
        if part["cuts"]:
            _cuts(part["cuts"], size)
        if part["cutting"]:
            _array(part["cutting"]["point"], np.float64, -1, 2, size)
            _require(math.isfinite(part["cutting"]["bound"]), "a bound is no number")
        if part["partition"] is not None:
            _partition(part["partition"], graph, adjacency)
        if part["pieces"]:
            _sum(part["pieces"], size)
        for name, engine in part["engines"].items():
            _require(
                len(_array(engine["totals"], np.float64, -_HEAVIEST, _HEAVIEST)) >= 4,
                "an engine has no record",
            )
            if engine["open"] is not None and name in _OPEN_WORK:
                _OPEN_WORK[name](engine["open"], part, graph, adjacency)


def _partition(cliques: Data, graph: Graph, adjacency: kernels.Adjacency) -> None:
    units = unit_copies(graph, adjacency)
    _require(units is not None, "a graph with such weights has no partition")
    assert units is not None
    _array(cliques, np.int32, 0, len(units.origins) - 1, len(units.origins))
    kernels.EdgeWeighting(units.adjacency, cliques, cliques[:0], 0)  # It refuses what are no cliques.


def _branches(data: Data, part: Data, graph: Graph, _: kernels.Adjacency) -> None:
    _weight(data["floor"])
    _starts(data["starts"], len(_vertices(data["vertices"], graph.vertex_count)))
    _array(data["shares"], np.float64, 1e-300, 2, (len(data["starts"]) - 1) // 2)
    lists = np.split(data["vertices"], data["starts"][1:])[:-1]
    for taken, candidates in zip(lists[::2], lists[1::2], strict=True):
        is_barred = np.zeros(graph.vertex_count, dtype=bool)
        for vertex in taken:
            _require(not is_barred[vertex], "a set is not stable")
            is_barred[vertex] = is_barred[graph.neighbors(vertex)] = True
        _require(not is_barred[candidates].any(), "a branch has a vertex that does not fit")


def _tree(data: Data, part: Data, graph: Graph, _: kernels.Adjacency) -> None:
    """From the root down, each node with the number of vertices that its parent gives it."""
    counts = [graph.vertex_count]
    for node in reversed(data["nodes"]):
        count = counts.pop()
        if node["kind"] == "leaf":
            leaf = _graph(node["graph"])[0]
            _require(leaf.vertex_count == count, "a leaf does not fit its graph")
            _require(leaf._is_stable(_vertices(node["taken"], count)), "a set is not stable")
            _vertices(node["dropped"], count)
            _cuts(node["cuts"], count)
        elif node["kind"] == "choice":
            _vertices(node["best"], count)
            _require(0 <= node["children"] <= len(data["nodes"]), "a node has too many children")
            counts += [count] * node["children"]
        else:
            _split(node, count, node["sizes"])
            counts += node["sizes"]


def _clauses(data: Data, part: Data, graph: Graph, adjacency: kernels.Adjacency) -> None:
    units, (cliques, size) = unit_copies(graph, adjacency), data["question"]
    if units and part["partition"] is not None and cliques == part["partition"].max() + 1:
        kernels.CliqueBranching(
            units.adjacency, part["partition"], cliques - size, data["lessons"][:0]
        ).teach(data["lessons"])


_OPEN_WORK: dict[str, Callable[[Data, Data, Graph, kernels.Adjacency], None]] = {
    "branch and bound": _branches,
    "branch and cut": _tree,
    "clique branching": _clauses,
    "clique partition": lambda data, _, graph, adjacency: _partition(data, graph, adjacency),
}
