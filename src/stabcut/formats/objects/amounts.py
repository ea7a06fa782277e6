"""The amounts of limits. They take the forms of weights, but a vertex that is left out has none."""

from collections.abc import Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from stabcut._arrays import Indices, Numbers
from stabcut._vertices import checked_weights, plain_labels
from stabcut.errors import InputError, warn
from stabcut.formats.draft import MISSING, Draft
from stabcut.formats.objects.graphs import weighted_graph
from stabcut.formats.objects.kinds import draft_of
from stabcut.formats.objects.weights import weigh
from stabcut.graph import Graph, Weights

# The search adds a limit to them in 64 bits, and takes differences.
_LARGEST_SUM = 2**60
_NO_EDGES = np.zeros(0, dtype=np.int32)


def with_amounts(
    graph: object, weights: Weights | None, forms: Mapping[str, Any]
) -> tuple[Graph, dict[str, tuple[Indices, Numbers]]]:
    """The graph with these weights, and for each form its vertices and their amounts, none of which is 0.

    As for weights, a label that the graph lacks is an isolated vertex if the graph is only a list of edges.
    """
    if isinstance(graph, Graph):
        given = weighted_graph(graph, weights)
        vertices = Draft(given.labels, _NO_EDGES, _NO_EDGES)
    else:
        given = weighted_graph(draft := draft_of(graph), weights)
        vertices = replace(draft, tails=_NO_EDGES, heads=_NO_EDGES, cliques=None, adjacency=None)
        if hasattr(weights, "__len__") and not isinstance(weights, str | Mapping):
            vertices = replace(vertices.led_by(given.labels), ordered_by="user", is_open=False)
    tables = {name: _table(name, form, vertices) for name, form in forms.items()}
    if vertices.is_open:
        given = _with_new_vertices(given, tables, weights is not None)
    return given, {name: _numbered(name, given, *table) for name, table in tables.items()}


def _table(name: str, form: Any, vertices: Draft) -> tuple[Any, Numbers]:
    """Labels and their amounts."""
    try:
        if isinstance(form, Set):
            return plain_labels(form), np.ones(len(form), dtype=np.int64)
        if isinstance(form, Mapping):
            return (labels := plain_labels(form)), checked_weights(list(form.values()), labels)
        if form is None:
            raise InputError("they cannot be None")
        is_name = isinstance(form, str) and vertices.attribute is not None
        zeros = np.zeros(len(vertices.labels), dtype=np.int64)
        draft, values = weigh(vertices if is_name else replace(vertices, attribute=None, weights=zeros), form)
        if is_name and vertices.attribute:
            values = [0 if value is MISSING else value for value in vertices.attribute(form)]
        if isinstance(values, list | tuple) and values and all(isinstance(value, str) for value in values):
            raise InputError("to count the vertices of a list, give them as a set")
        return draft.labels, checked_weights(values, draft.labels)
    except InputError as error:
        raise InputError(f"{name}: amounts take the forms of weights: {error}") from None


def _with_new_vertices(given: Graph, tables: Mapping[str, tuple[Any, Numbers]], has_weights: bool) -> Graph:
    known, spelled = set(given.labels), set(map(str, given.labels))
    new = {label: name for name, (labels, _) in tables.items() for label in labels if label not in known}
    for label in (label for label in new if has_weights or str(label) in spelled):
        warn(f"{new[label]} names {label!r:.50}, which is no vertex; took it for an isolated one of weight 1")
        break
    if not new:
        return given
    return Graph._from_adjacency(
        np.append(given.indptr, np.full(len(new), given.indptr[-1])),
        given.indices,
        np.append(given.weights, np.ones(len(new), dtype=np.int64)),
        (*given.labels, *new),
        reading=given.reading,
    )


def _numbered(name: str, given: Graph, labels: Any, amounts: Numbers) -> tuple[Indices, Numbers]:
    try:
        is_same = labels is given.labels
        vertices = np.arange(given.vertex_count, dtype=np.int32) if is_same else given.numbers_of(labels)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if amounts.dtype.kind == "i" and np.abs(amounts).sum() > _LARGEST_SUM:
        raise InputError(
            f"{name}: whole amounts may sum to 2^60 at most; give them as floats or scale them down"
        )
    order = np.argsort(vertices)
    order = order[amounts[order] != 0]
    return vertices[order], amounts[order]
