"""Every option that a refusal or a warning offers reads that file, and one of them gives the graph meant."""

import random
import re
import warnings

import networkx as nx
import pytest
from test_layouts import DOUBTS

import stabcut

_OFFER = re.compile(r"--format (\w+)|--columns ([\w+]+,[\w+]+)|--((?:no-)?header)")


def offers(message):
    for format, columns, header in _OFFER.findall(message):
        if format:
            yield {"format": format, "within": 1} if format == "points" else {"format": format}
        else:
            yield {"columns": columns} if columns else {"header": header == "header"}


def readings(path, options=None, depth=0):
    """The graphs that the user reaches by following the hints. No hint may be a dead end."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            graph = stabcut.read(path, **options or {})
        except stabcut.InputError as error:
            found, message = [], str(error)
        else:
            labels, message = list(map(str, graph.labels)), " ".join(str(each.message) for each in heard)
            found = [{frozenset((labels[a], labels[b])) for a, b in zip(*graph.edge_arrays(), strict=True)}]
    for offer in offers(message) if depth < 2 and not (found and depth) else ():
        more = readings(path, (options or {}) | offer, depth + 1)
        assert more or depth, (message, offer)
        found += more
    return found


@pytest.mark.parametrize("text", [text for text, _ in DOUBTS])
def test_doubtful_files(tmp_path, text):
    (tmp_path / "graph").write_text(text)
    assert readings(tmp_path / "graph")


@pytest.mark.parametrize("seed", range(4))
def test_tables_of_edges_with_data(tmp_path, seed):
    """The ends stand among other columns, below a header that may not name them."""
    rng = random.Random(seed)
    data = {
        "minutes": lambda row: rng.randint(100, 999),
        "score": lambda row: round(rng.random() + 0.001, 3),
        "kind": lambda row: rng.choice(["work", "home"]),
        "row": lambda row: f"e{row}",
    }
    for _ in range(100):
        spell = rng.choice([str, "v{}".format])
        edges = [
            tuple(map(spell, edge)) for edge in nx.gnm_random_graph(12, 25, seed=rng.randrange(999)).edges
        ]
        names = list(rng.choice([("source", "target"), ("gene1", "gene2"), ("who", "whom")]))
        rows = [list(edge) for edge in edges]
        place, name = rng.randrange(3), rng.choice(list(data))
        names.insert(place, name)
        for number, row in enumerate(rows):
            row.insert(place, str(data[name](number)))
        text = "\n".join(map(rng.choice(",;\t").join, [names] * rng.randrange(2) + rows))
        (tmp_path / "graph").write_text(text)
        assert set(map(frozenset, edges)) in readings(tmp_path / "graph"), text
