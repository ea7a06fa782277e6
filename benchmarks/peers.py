"""Hands a graph to another solver, as a cover of its edges by maximal cliques."""

import functools
from pathlib import Path

from common import Run, in_process

import stabcut


def clique_cover(graph: stabcut.Graph) -> list[list[int]]:
    """Maximal cliques that cover every edge, each grown along uncovered edges where it can be."""
    neighbors = [sum(1 << u for u in graph.neighbors(v).tolist()) for v in range(graph.vertex_count)]
    uncovered = list(neighbors)
    cliques = []
    for first in range(graph.vertex_count):
        while uncovered[first]:
            clique, candidates, wanted = [first], neighbors[first], uncovered[first]
            while candidates:
                vertex = (
                    (candidates & wanted) or (candidates & uncovered[first]) or candidates
                ).bit_length() - 1
                clique.append(vertex)
                candidates &= neighbors[vertex]
                wanted &= uncovered[vertex]
            members = sum(1 << vertex for vertex in clique)
            for vertex in clique:
                uncovered[vertex] &= ~members
            cliques.append(sorted(clique))
    return cliques


@functools.lru_cache(maxsize=1)
def _instance(path: Path, problem: str) -> Run:
    graph = stabcut.read(path)
    graph = graph.complement() if problem == "clique" else graph
    return {"weights": graph.weights.tolist(), "cliques": clique_cover(graph)}


def run_peer(peer: str, path: Path, problem: str, limit: float, root_only: bool = False) -> Run:
    request = _instance(path, problem) | {"peer": peer, "limit": limit, "root_only": root_only}
    return in_process("run_peer.py", request)
