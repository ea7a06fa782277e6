"""Layouts are told from the first rows, though in a long file those share few vertices."""

import random

import networkx as nx
import pytest

import stabcut

GRAPH = nx.relabel_nodes(nx.random_regular_graph(3, 4000, seed=0), "v{}".format)
EDGES = random.Random(0).sample(list(GRAPH.edges), GRAPH.number_of_edges())


@pytest.mark.parametrize("form, mark", [("{} {}", " "), ("{}: {}", ", "), ('{},"{}"', ","), ("{}\t{}", ";")])
def test_adjacency_lists(load, form, mark):
    assert load("\n".join(form.format(v, mark.join(GRAPH[v])) for v in sorted(GRAPH))).matches(EDGES)


@pytest.mark.parametrize("form", ["{0} -- {1}", "{0}\tpp\t{1}", "{2},{0},{1}", "{0},{1},{2}", "{0} {1} {{}}"])
def test_edges(load, form):
    assert load("\n".join(form.format(*edge, row) for row, edge in enumerate(EDGES))).matches(EDGES)


def test_a_matrix(load):
    graph = nx.relabel_nodes(nx.gnp_random_graph(400, 0.02, seed=0), "v{}".format)
    assert load(nx.to_pandas_adjacency(graph).to_csv()).matches(graph.edges, list(graph))


def test_groups_of_three_are_refused(load):
    with pytest.raises(stabcut.InputError, match="--format groups"):
        load("\n".join(f"{a},{b},{c}" for (a, b), (c, _) in zip(EDGES, EDGES[1:], strict=False)))
