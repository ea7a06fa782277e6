import itertools
import shutil
from pathlib import Path

import networkx as nx
import pytest


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("files"), tmp_path / "files"))


@pytest.fixture
def sites():
    """The graph of sites.col, read without stabcut."""
    graph = nx.Graph()
    for tag, *words in map(str.split, Path("sites.col").read_text().splitlines()):
        if tag == "n":
            graph.add_node(int(words[0]), weight=int(words[1]))
        elif tag == "e":
            graph.add_edge(*map(int, words))
    return graph


@pytest.fixture
def weigh(sites):
    """The weight of a set of sites, which must be one for the problem."""

    def weigh(vertices, problem="stable"):
        assert len(set(vertices)) == len(vertices) and set(vertices) <= set(sites)
        inside = set(sites) - set(vertices) if problem == "cover" else vertices
        assert all(
            sites.has_edge(*pair) == (problem == "clique") for pair in itertools.combinations(inside, 2)
        )
        return sum(sites.nodes[vertex]["weight"] for vertex in vertices)

    return weigh


@pytest.fixture
def best(sites):
    """Each problem's optimum on the sites, by NetworkX."""
    opposite = nx.complement(sites)
    opposite.add_nodes_from(sites.nodes(data=True))
    stable, total = nx.max_weight_clique(opposite)[1], sum(weight for _, weight in sites.nodes("weight"))
    return {"stable": stable, "clique": nx.max_weight_clique(sites)[1], "cover": total - stable}
