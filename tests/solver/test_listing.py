"""`solutions` on graphs too large to enumerate, and at its limits."""

import _thread
import heapq
import itertools
import json
import math
import random
import threading

import networkx as nx
import numpy as np
import pytest
from oracles import WEIGHTS, is_stable, random_graph, site_graph, to_networkx

import stabcut
from stabcut.api.solutions import solutions_with
from stabcut.search.listing.searcher import Listing


def maximal_cliques(graph):
    """Their weights by NetworkX, the heaviest first."""
    weights = graph.weights.tolist()
    return sorted(
        (math.fsum(weights[v] for v in each) for each in nx.find_cliques(to_networkx(graph))), reverse=True
    )


def first(listed, count):
    found = list(itertools.islice(listed, count))
    assert len(set(map(frozenset, found))) == len(found)
    return found


@pytest.mark.kernels
@pytest.mark.parametrize("kind", ["equal", "small", "fractional"])
@pytest.mark.parametrize("has_core", [False, True])
def test_stable_sets_against_networkx(kind, has_core):
    listing = Listing(small_graph=5, dense=2, sparse_search_work=2000) if has_core else Listing()
    rng = random.Random(kind)
    for degree in (2, 3, 5, 8):
        graph = site_graph(rng, 32, degree, WEIGHTS[kind])
        found = first(solutions_with(listing, graph, threads=1), 400)
        assert [each.value for each in found] == pytest.approx(
            maximal_cliques(graph.complement())[:400], rel=1e-12
        )


@pytest.mark.kernels
@pytest.mark.parametrize("kind", ["equal", "small", "fractional"])
def test_cliques_of_a_sparse_graph_against_networkx(kind):
    graph = site_graph(random.Random(kind), 300, 9, WEIGHTS[kind])
    listed = stabcut.solutions(graph, "clique")
    assert [each.value for each in first(listed, 10**4)] == pytest.approx(maximal_cliques(graph), rel=1e-12)
    assert listed.status == "complete"


@pytest.mark.parametrize("kind", ["small", "fractional"])
def test_a_long_path_against_dynamic_programming(kind):
    rng, count = random.Random(kind), 1500
    weights = [WEIGHTS[kind](rng) * rng.randint(1, 1000) for _ in range(count)]
    # The best maximal sets that end at each vertex: the one before is two or three places back.
    ending = [[weights[0]], [weights[1]], [weights[0] + weights[2]]]
    for vertex in range(3, count):
        ending.append([weights[vertex] + each for each in heapq.nlargest(150, ending[-2] + ending[-3])])
    graph = stabcut.Graph(nx.path_graph(count), weights=weights)
    found = first(stabcut.solutions(graph, threads=1), 150)
    assert [each.value for each in found] == pytest.approx(
        heapq.nlargest(150, ending[-1] + ending[-2]), rel=1e-12
    )


@pytest.mark.parametrize("size", [3, 4])
def test_many_components_are_not_multiplied_out(size):
    tails = np.arange(3000 * size)
    graph = stabcut.Graph.from_arrays(len(tails), tails, tails // size * size + (tails + 1) % size)
    found = first(stabcut.solutions(graph, gap=0, threads=1), 50)
    assert [each.value for each in found] == [3000 * (size // 2)] * 50 and is_stable(graph, found[-1])


def test_a_grid_has_two_best_sets():
    listed = stabcut.solutions(nx.grid_2d_graph(60, 60), gap=0, threads=1)
    assert sorted({(i + j) % 2 for i, j in each}.pop() for each in listed) == [0, 1]
    assert listed.status == "complete"


def test_the_subsets_of_a_large_set_are_not_gone_through():
    assert list(stabcut.solutions(nx.star_graph(500))) == [list(range(1, 501)), [0]]


def test_a_solution_is_a_list_with_a_value():
    listed = stabcut.solutions([("a", "b"), ("b", "c")], "cover", weights={"b": 2.5})
    best = next(listed)
    assert (json.dumps(best), best.value, listed.status) == ('["a", "c"]', 2, "open")
    assert list(listed) == [["b"]] and listed.status == "complete" and list(listed) == []


def test_a_time_limit_cuts_the_list_short():
    listed = stabcut.solutions(nx.cycle_graph(101), time_limit=0.2)
    values = [each.value for each in listed]
    assert listed.status == "time_limit" and values == sorted(values, reverse=True)


def test_a_limit_before_the_first_proof_leaves_the_best_set_so_far():
    graph = random_graph(random.Random(0), 400, 0.1)
    listed = stabcut.solutions(graph, time_limit=0.05)
    [best] = listed
    assert listed.status == "time_limit" and not best.proven and is_stable(graph, best) and best.value > 30


@pytest.mark.parametrize("count", [100, 400])
def test_ctrl_c_ends_the_list(count):
    """It comes while sets are listed, or during the first solve."""
    timer, found = threading.Timer(0.2, _thread.interrupt_main), []

    def start_timer(_):
        if timer.ident is None:
            timer.start()

    listed = stabcut.solutions(
        random_graph(random.Random(0), count, 0.1), time_limit=60, progress=start_timer
    )
    try:
        found.extend(listed)
    except KeyboardInterrupt:  # It may fall between two sets, where it is the caller's.
        assert found and listed.status in ("open", "interrupted")
    else:
        assert found and listed.status == "interrupted"


def test_sets_that_lack_a_vertex_of_weight_zero_are_not_gone_through():
    """Each component has the best sets {0} and {1, 3}. Without its 3, a set is not maximal."""
    edges = [((i, a), (i, b)) for i in range(40) for a, b in [(0, 1), (0, 2), (0, 3), (1, 2)]]
    graph = stabcut.Graph(edges, weights={(i, v): w for i in range(40) for v, w in enumerate([2, 2, 1, 0])})
    sets = {frozenset(each) for each in itertools.islice(stabcut.solutions(graph, gap=0), 50)}
    assert len(sets) == 50
    assert all(((i, 0) in each) != ({(i, 1), (i, 3)} <= each) for each in sets for i in range(40))
