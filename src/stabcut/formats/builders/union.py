"""The conflicts of two graphs in one."""

import numpy as np

from stabcut._arrays import Groups
from stabcut.errors import InputError, warn
from stabcut.formats.draft import Draft, build
from stabcut.graph import Graph


def union(first: Graph, second: Graph) -> Graph:
    labels, places = first.labels, np.arange(second.vertex_count, dtype=np.int32)
    if first.labels != second.labels:
        number = {label: place for place, label in enumerate(first.labels)}
        places = np.array([number.setdefault(label, len(number)) for label in second.labels], dtype=np.int32)
        labels = tuple(number)
        texts = set(map(str, first.labels)) if (places >= first.vertex_count).all() else set()
        for label in [label for label in second.labels if str(label) in texts][:1]:
            warn(f"the graphs share no vertex, since labels such as {label!r:.50} have another type in each")

    weights = np.ones(len(labels), dtype=np.result_type(first.weights, second.weights))
    weights[: first.vertex_count] = first.weights
    if (second.weights != 1).any():
        differs = (places < first.vertex_count) & (weights[places] != second.weights)
        for vertex in np.flatnonzero(differs & (first.weights != 1).any())[:1]:
            raise InputError(
                f"the vertex {second.labels[vertex]!r:.50} weighs {weights[places[vertex]]} in one graph and "
                f"{second.weights[vertex]} in the other; give the weights to only one of them"
            )
        weights[places] = second.weights

    tails, heads = (
        np.concatenate([ours, first.loops, places[theirs], places[second.loops]])
        for ours, theirs in zip(first.edge_arrays(), second.edge_arrays(), strict=True)
    )
    cliques = first._cliques
    if second._cliques is not None:
        starts, members = cliques or (np.zeros(1, dtype=np.int64), places[:0])
        more = second._cliques
        cliques = Groups(
            np.append(starts, starts[-1] + more.starts[1:]), np.append(members, places[more.members])
        )
    return build(Draft(labels, tails, heads, cliques=cliques, keeps_loops=True), weights, warn, "")
