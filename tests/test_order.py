"""One seed gives one set, whatever the order of the vertices and edges."""

import dataclasses
import datetime
import itertools
import random

import pytest
from oracles import WEIGHTS, site_graph

import stabcut
from stabcut._order import canonical_order, sorted_vertices


@dataclasses.dataclass(frozen=True)
class Place:
    names: frozenset


LABELS = {
    "numbers": lambda v: 7 * v - 300,
    "huge numbers": lambda v: 2**63 - 300 + v if v else -1,
    "floats": lambda v: v / 7,
    "texts": lambda v: f"a long name {v}"[v % 13 :],
    "foreign texts": lambda v: "é\U0001f600\ud800z"[v % 4] + str(v),
    "texts with zeros": lambda v: str(v // 2) + "\0" * (v % 2),
    "numbers and texts": lambda v: v // 2 if v % 2 else str(v // 2),
    "pairs": lambda v: (v % 9 if v % 2 else "x", v, "same"),
    "anything": lambda v: [
        v + 0.5,
        (v, None),
        frozenset({v, "x"}),
        b"%d" % v,
        datetime.date(1 + v, 1, 1),
        Place(frozenset({v})),
    ][v % 6],
}


@pytest.mark.parametrize("kind", LABELS)
def test_arrays_sort_as_python_does(kind):
    labels = [LABELS[kind](v) for v in random.Random(0).sample(range(900), 900)]
    assert canonical_order(labels).tolist() == sorted_vertices(labels)


def test_objects_without_a_name_keep_their_order():
    assert sorted_vertices([object() for _ in range(50)][::-1]) == list(range(50))


@pytest.mark.parametrize("kind", ["numbers", "numbers and texts", "anything"])
@pytest.mark.parametrize("count", [30, 520])
def test_the_order_of_rows_does_not_matter(kind, count):
    rng, name = random.Random(count), LABELS[kind]
    sites = site_graph(rng, count, 11, WEIGHTS["equal"])
    edges = [
        [name(u), name(v)] for u, v in zip(*(ends.tolist() for ends in sites.edge_arrays()), strict=True)
    ]
    answers = []
    for _ in range(2):
        graph = stabcut.Graph([rng.sample(edge, 2) for edge in rng.sample(edges, len(edges))])
        options = {"seed": 3, "threads": 1}
        sets = [
            stabcut.solve(graph, problem, **options).solution for problem in ("stable", "clique", "cover")
        ]
        sets += itertools.islice(stabcut.solutions(graph, **options), 5)
        result = stabcut.bound(graph, rounds=2, **options)
        answers.append((list(map(set, [*sets, result.solution])), result.upper_bound, result.point))
        assert stabcut.verify(graph, result.certificate).valid and list(result.point) == list(graph.labels)
    assert answers[0] == answers[1]
