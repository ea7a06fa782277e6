"""What other libraries write reads back the same or is refused, and they read back what stabcut writes."""

import json
import pickle
import random
import warnings
from xml.parsers.expat import ExpatError

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import stabcut
from stabcut.formats import write

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::FutureWarning")


def sample(name):
    """Graphs with no isolated vertex, which an edge list could not hold."""
    graph = {
        "petersen": nx.petersen_graph(),
        "path": nx.path_graph(4),
        "triangle": nx.cycle_graph(3),
        "cycle": nx.cycle_graph(5),
        "star": nx.star_graph(4),
        "complete": nx.complete_graph(5),
        "grid": nx.grid_2d_graph(3, 3),
        "families": nx.florentine_families_graph(),
        "letters": nx.relabel_nodes(nx.house_graph(), dict(enumerate("abcde"))),
        "karate": nx.karate_club_graph(),
    }[name]
    graph.graph.clear()
    return graph


NAMES = ["petersen", "path", "triangle", "cycle", "star", "complete", "grid", "families", "letters", "karate"]


def dumping(data_of):
    return lambda graph, path: path.write_text(json.dumps(data_of(graph)))


def by_igraph(name):
    def save(graph, path):
        other = igraph.Graph.from_networkx(
            nx.convert_node_labels_to_integers(graph), vertex_attr_hashable="n"
        )
        del other.vs["n"]
        getattr(other, name)(str(path))

    return save


def by_pandas(frame_of, name):
    def save(graph, path):
        saved = path.with_suffix(".xlsx") if name == "to_excel" else path
        options = {"parser": "etree"} if name == "to_xml" else {}
        getattr(frame_of(graph), name)(saved, **options)
        saved.rename(path)

    return save


def by_numpy(array_of, save):
    def to_path(graph, path):
        with open(path, "wb") as file:
            save(file, array_of(nx.convert_node_labels_to_integers(graph)))

    return to_path


FRAMES = {
    "edges": nx.to_pandas_edgelist,
    "pairs": lambda graph: pd.DataFrame(list(graph.edges)),
    "matrix": lambda graph: nx.to_pandas_adjacency(nx.relabel_nodes(graph, str)),
}
ARRAYS = {"edges": lambda graph: np.array(graph.edges), "matrix": nx.to_numpy_array}
WRITERS = {
    **{
        f"nx.{name}": getattr(nx, name)
        for name in dir(nx)
        if name.startswith("write_") and "lxml" not in name
    },
    "nx.write_dot": lambda graph, path: nx.nx_pydot.write_dot(graph, str(path)),
    **{f"nx.{name}": dumping(getattr(nx, name)) for name in ("node_link_data", "adjacency_data")},
    "nx.cytoscape_data": dumping(nx.cytoscape_data),
    "nx.to_dict_of_lists": dumping(nx.to_dict_of_lists),
    "nx.to_dict_of_dicts": dumping(nx.to_dict_of_dicts),
    **{f"igraph.{name}": by_igraph(name) for name in dir(igraph.Graph) if name.startswith("write_")},
    **{
        f"pandas.{name}.{kind}": by_pandas(frame_of, name)
        for kind, frame_of in FRAMES.items()
        for name in [
            "to_csv",
            "to_excel",
            "to_json",
            "to_string",
            "to_html",
            "to_latex",
            "to_pickle",
            "to_stata",
            "to_xml",
        ]
    },
    **{
        f"numpy.{save.__name__}.{kind}": by_numpy(array_of, save)
        for kind, array_of in ARRAYS.items()
        for save in (np.savetxt, np.save, np.savez, np.savez_compressed)
    },
    **{f"numpy.tofile.{kind}": by_numpy(of, lambda file, a: a.tofile(file)) for kind, of in ARRAYS.items()},
    "scipy.save_npz": by_numpy(nx.to_scipy_sparse_array, scipy.sparse.save_npz),
}
# A piece of a writer's name, and of the cause for which its files are refused.
REFUSALS = {
    "latex": "LaTeX",
    "network_text": "drawing",
    "leda": "LEDA",
    "pickle": "pickle",
    "svg": "not GraphML",
    "html": "not GraphML",
    "to_xml": "not GraphML",
    "stata": "binary table",
    "tofile": "binary data",
}


@pytest.mark.parametrize("writer", WRITERS)
def test_every_writer_of_other_libraries(tmp_path, writer):
    cause = next((cause for piece, cause in REFUSALS.items() if piece in writer), None)
    path, written = tmp_path / "graph", 0
    for name in NAMES[:2] if cause else NAMES:
        graph = sample(name)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                WRITERS[writer](graph, path)
        except (TypeError, ValueError, NotImplementedError, ExpatError, nx.NetworkXError):
            continue  # This writer does not take such labels with its default options.
        written += 1
        if cause:
            with pytest.raises(stabcut.InputError, match=cause):
                stabcut.read(path)
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("error", stabcut.InputWarning)
            found = stabcut.read(path)
        if writer.startswith(("igraph", "numpy", "scipy")) or writer.endswith("6"):
            order = "sorted" if "sparse6" in writer else "default"
            graph = nx.convert_node_labels_to_integers(graph, int("pajek" in writer), order)
        if writer == "nx.write_gml":
            graph = nx.relabel_nodes(graph, lambda label: str(label).replace(" ", ""))
        labels = [str(label).removeprefix("n" * ("graphml" in writer)) for label in found.labels]
        edges = {frozenset((labels[a], labels[b])) for a, b in zip(*found.edge_arrays(), strict=True)}
        assert sorted(labels) == sorted(map(str, graph)), name
        assert edges == {frozenset(map(str, edge)) for edge in graph.edges}, name
    # These need a source and a sink, and names of columns that are no numbers.
    assert written or writer in ("igraph.write_dimacs", "pandas.to_xml.pairs", "pandas.to_xml.matrix")


def test_a_flow_problem_of_igraph_is_refused(tmp_path):
    igraph.Graph.Ring(4).write_dimacs(str(tmp_path / "graph"), 0, 2, [1] * 4)
    with pytest.raises(stabcut.InputError, match="another kind of problem"):
        stabcut.read(tmp_path / "graph")


@pytest.mark.parametrize("save", [nx.write_edgelist, nx.write_adjlist, nx.write_weighted_edgelist])
def test_labels_with_blanks_that_networkx_does_not_quote_are_refused(tmp_path, save):
    save(nx.davis_southern_women_graph(), tmp_path / "graph")
    with pytest.raises(stabcut.InputError, match="blanks|needs quotes"):
        stabcut.read(tmp_path / "graph")


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([[{}, 1]], dtype=object))
    (tmp_path / "graph").write_bytes(pickle.dumps([(0, 1)]))
    for name in ("objects.npy", "graph"):
        with pytest.raises(stabcut.InputError, match="pickle"):
            stabcut.read(tmp_path / name)


def weighted(seed, draw):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(2, 30), 0.15, seed=seed)
    nx.set_node_attributes(graph, {vertex: draw(rng) for vertex in graph}, "weight")
    order = rng.sample(list(graph), len(graph))
    return graph, stabcut.Graph(graph, order)


@pytest.mark.parametrize(
    "draw", [lambda r: 1, lambda r: r.randrange(-9, 2**50), lambda r: round(r.random(), 3)]
)
def test_dimacs(tmp_path, seen, draw):
    for seed in range(10):
        graph, ours = weighted(seed, draw)
        write(ours, tmp_path / "g.col")
        header, *rows = map(str.split, (tmp_path / "g.col").read_text().splitlines())
        assert header == ["p", "edge", str(len(graph)), str(graph.number_of_edges())]
        assert {(int(a) - 1, int(b) - 1) for tag, a, b in rows if tag == "e"} == set(graph.edges)
        weights = dict.fromkeys(graph, 1) | {int(v) - 1: float(w) for tag, v, w in rows if tag == "n"}
        assert weights == dict(graph.nodes(data="weight"))
        write(ours, tmp_path / "g.clq.gz")
        edges = [(a + 1, b + 1) for a, b in graph.edges]
        assert seen(stabcut.read(tmp_path / "g.clq.gz")).matches(
            edges, {v + 1: w for v, w in weights.items()}
        )


def test_igraph_reads_our_dimacs(tmp_path):
    graph = nx.petersen_graph()
    write(graph, tmp_path / "g", "dimacs")
    read = igraph.GraphBase.Read_DIMACS
    assert sorted(read(str(tmp_path / "g"), False)[0].get_edgelist()) == sorted(graph.edges)


@pytest.mark.parametrize("draw", [lambda r: 1, lambda r: r.randrange(99)])
def test_metis(tmp_path, draw):
    for seed in range(10):
        graph, ours = weighted(seed, draw)
        write(ours, tmp_path / "g.graph")
        header, *rows = [
            list(map(int, line.split())) for line in (tmp_path / "g.graph").read_text().splitlines()
        ]
        assert header[:2] == [len(graph), graph.number_of_edges()] and header[2:] in ([], [10])
        weights = [row.pop(0) if header[2:] else 1 for row in rows]
        assert weights == [weight for _, weight in graph.nodes(data="weight")]
        assert rows == [sorted(other + 1 for other in graph[vertex]) for vertex in graph]
        assert stabcut.read(tmp_path / "g.graph").weights.tolist() == weights


@pytest.mark.parametrize("name, separator", [("g.csv", ","), ("g.tsv", "\t"), ("g.edges", " ")])
def test_edge_lists_keep_any_label(tmp_path, seen, name, separator):
    names = [
        'say "hi"',
        "a,b;c",
        "Zoë",
        "#tag",
        "% x",
        "x|y",
        "(0, 1)",
        "a -- b",
        "{",
        "Bob Lee",
        "a: b",
        "[",
    ]
    for seed in range(30):
        rng = random.Random(seed)
        edges = [rng.sample(names, 2) for _ in range(rng.randint(1, 8))]
        write(edges, tmp_path / name)
        table = pd.read_csv(tmp_path / name, sep=separator, skiprows=1, header=None)
        assert set(map(frozenset, table.to_numpy())) == set(map(frozenset, edges))
        assert seen(stabcut.read(tmp_path / name)).matches(edges)


def test_networkx_and_numpy_read_our_edge_list(tmp_path):
    graph = nx.petersen_graph()
    write(graph, tmp_path / "g.txt")
    assert nx.utils.edges_equal(nx.read_edgelist(tmp_path / "g.txt", nodetype=int).edges, graph.edges)
    assert sorted(map(tuple, np.loadtxt(tmp_path / "g.txt", dtype=int).tolist())) == sorted(graph.edges)


def test_a_label_that_a_spreadsheet_would_run_is_told(tmp_path):
    with pytest.warns(stabcut.InputWarning, match="formulas"):
        write([("=1+1", "b")], tmp_path / "g.csv")


def test_what_a_format_cannot_hold_is_told(tmp_path):
    graph = stabcut.Graph([(1, 2)], [3], {1: 0.5})
    with pytest.warns(stabcut.InputWarning, match="leaves out the weights and 1 isolated vertex"):
        write(graph, tmp_path / "g.csv")
    for bad, name, cause in [
        (graph, "g.graph", "whole weights"),
        (graph, "g.png", "tells no format"),
        (graph, "no/g.col", "no folder"),
        ([(1, "1")], "h.csv", "two labels read '1'"),
    ]:
        with pytest.raises(stabcut.InputError, match=cause):
            write(bad, tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["g.csv"]
