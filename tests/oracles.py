"""Small seeded graphs, and answers by enumeration that share no code with the library."""

import itertools
import math
import random

import highspy
import networkx as nx

import stabcut
from stabcut._weights import whole_weights

EXAMPLE_EDGES = [
    (1, 2), (1, 3), (1, 4), (1, 5), (2, 3), (2, 5), (2, 6), (3, 4), (3, 6),
    (3, 7), (3, 8), (4, 7), (4, 8), (5, 8), (6, 7), (6, 8), (7, 8),
]  # fmt: skip
EXAMPLE_CLIQUES = [(1, 2, 3), (1, 3, 4), (1, 4, 5), (2, 5, 6, 7, 8)]


def example_graph():
    """The graph of the paper's worked example."""
    return stabcut.Graph(EXAMPLE_EDGES, range(1, 9))


def random_graph(rng, count, density, weights=None):
    """G(count, density) on the labels 0, 1, ..., from a `random.Random`."""
    edges = [pair for pair in itertools.combinations(range(count), 2) if rng.random() < density]
    return stabcut.Graph(edges, range(count), weights)


def neighbor_sets(graph):
    return {label: set(graph.labels_of(graph.neighbors(i))) for i, label in enumerate(graph.labels)}


def stable_sets(graph):
    """Every stable set, as a frozenset of labels."""
    found = [frozenset()]
    for vertex, neighbors in neighbor_sets(graph).items():
        found += [chosen | {vertex} for chosen in found if not chosen & neighbors]
    return found


def best_weight(graph):
    weight = dict(zip(graph.labels, graph.weights.tolist(), strict=True))
    return max(sum(weight[vertex] for vertex in chosen) for chosen in stable_sets(graph))


def is_stable(graph, labels):
    neighbors, chosen = neighbor_sets(graph), set(labels)
    return len(chosen) == len(labels) and not any(neighbors[vertex] & chosen for vertex in chosen)


def is_valid_cut(sets, cut):
    coefficient = dict(zip(cut.vertices, cut.coefficients, strict=True))
    return all(sum(coefficient.get(vertex, 0) for vertex in chosen) <= cut.rhs for chosen in sets)


def to_networkx(graph):
    other = nx.Graph()
    other.add_nodes_from(
        (label, {"weight": w}) for label, w in zip(graph.labels, graph.weights.tolist(), strict=True)
    )
    other.add_edges_from(zip(*map(graph.labels_of, graph.edge_arrays()), strict=True))
    return other


def networkx_maximum(graph, weights=None):
    """The weight of the best stable set by NetworkX, for whole weights: the graph's, or a dict of others."""
    other = to_networkx(graph)
    weights = weights or dict(other.nodes(data="weight"))
    complement = nx.complement(other.subgraph(vertex for vertex, weight in weights.items() if weight > 0))
    nx.set_node_attributes(complement, weights, "weight")
    return nx.max_weight_clique(complement)[1]


def highs_maximum(graph, weights=None):
    """The same by HiGHS, for sparse graphs."""
    weights = weights or dict(zip(graph.labels, graph.weights.tolist(), strict=True))
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("mip_rel_gap", 0.0)
    x = {vertex: model.addBinary(obj=weight) for vertex, weight in weights.items()}
    for clique in nx.find_cliques(to_networkx(graph).subgraph(x)):
        model.addConstr(sum(x[vertex] for vertex in clique) <= 1)
    model.maximize()
    return round(model.getObjectiveValue(), 6)


def site_graph(rng, count, degree, weigh=lambda rng: rng.randint(80, 120)):
    """Random points that conflict when close."""
    points = [(rng.random(), rng.random()) for _ in range(count)]
    reach = math.sqrt(degree / (math.pi * count))
    edges = [
        (u, v) for u, v in itertools.combinations(range(count), 2) if math.dist(points[u], points[v]) < reach
    ]
    return stabcut.Graph(edges, range(count), [weigh(rng) for _ in points])


# Ways to draw a vertex's weight.
WEIGHTS = {
    "equal": lambda rng: 1,
    "small": lambda rng: rng.randint(1, 9),
    "huge": lambda rng: 2**55 + rng.randint(0, 3),
    "fractional": lambda rng: rng.random() + 0.01,
    "signed": lambda rng: rng.randint(-3, 5),
}


def weighted_graphs(kind, count, largest):
    """Seeded graphs of every density, with up to `largest` vertices."""
    rng = random.Random(kind)
    for _ in range(count):
        size = rng.randint(0, largest)
        yield random_graph(rng, size, rng.uniform(0.1, 0.9), [WEIGHTS[kind](rng) for _ in range(size)])


def as_whole(graph):
    """The graph with the whole weights that the kernels take."""
    return stabcut.Graph.from_arrays(graph.vertex_count, *graph.edge_arrays(), whole_weights(graph)[0])
