"""Graphs and cuts as plain `Data`, and back."""

from stabcut.cuts.rows import Rows
from stabcut.graph import Graph
from stabcut.relaxation.state import Relaxation
from stabcut.solver.engines.protocol import Data


def save_graph(graph: Graph) -> Data:
    return {"starts": graph.indptr, "neighbours": graph.indices, "weights": graph.weights}


def load_graph(data: Data) -> Graph:
    return Graph._from_adjacency(data["starts"], data["neighbours"], data["weights"])


def save_relaxation(relaxation: Relaxation | None) -> Data:
    if relaxation is None:
        return None
    return relaxation.rows._asdict() | {"multipliers": relaxation.multipliers, "point": relaxation.point}


def load_relaxation(data: Data) -> Relaxation | None:
    if data is None:
        return None
    return Relaxation(Rows(*(data[name] for name in Rows._fields)), data["multipliers"], data["point"])
