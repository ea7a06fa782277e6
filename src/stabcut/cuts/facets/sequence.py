"""A user's clique sequence, checked and projected."""

from collections.abc import Hashable, Iterable

from stabcut.cuts.lifting import project
from stabcut.errors import InputError
from stabcut.graph import Graph

Clique = tuple[Hashable, ...]


def project_all(graph: Graph, cliques: Iterable[Iterable[Hashable]]) -> tuple[list[Clique], list[Graph]]:
    """The cliques W1, ..., Wt and the graphs G0, ..., Gt. Each Wj must be a clique of G(j-1)."""
    try:
        sequence = [tuple(clique) for clique in cliques]
    except TypeError:
        raise InputError("a clique sequence is a list of lists of vertices") from None
    graphs = [graph]
    for step, clique in enumerate(sequence, 1):
        try:
            graphs.append(project(graphs[-1], clique).graph)
        except InputError as error:
            raise InputError(f"W{step} in G{step - 1}: {error}") from None
    return sequence, graphs
