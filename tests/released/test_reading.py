"""Graph files and graph objects. Each is a path of three vertices."""

import bz2
import gzip
import lzma
from pathlib import Path

import igraph
import networkx as nx
import pytest

import stabcut

DIMACS = b"c a path\np edge 3 2\nn 2 5\ne 1 2\ne 2 3\n"
GML = b"""graph [ node [ id 0 label "a" ] node [ id 1 label "b" weight 5 ] node [ id 2 label "c" ]
edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]"""
GRAPHML = b"""<graphml><key id="w" for="node" attr.name="weight" attr.type="int"/><graph>
<node id="1"/><node id="2"><data key="w">5</data></node><node id="3"/>
<edge source="1" target="2"/><edge source="2" target="3"/></graph></graphml>"""
MATRIX = b"%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"
# A format, its extensions, a file, its labels along the path, and the middle one's weight.
FILES = [
    ("dimacs", "clq wclq col dimacs mis mwvc", DIMACS, [1, 2, 3], 5),
    ("dimacs", "col", b"p col 3 2\nv 2 5\na 1 2\na 2 3\n", [1, 2, 3], 5),
    ("dimacs", "col", b"P EDGES 3 4\r\n\r\nE 1 2\r\nE 2 1\r\nE 2 3\r\nE 3 2\r\n", [1, 2, 3], 1),
    ("dimacs-binary", "b", b"17\np edge 3 2\nn 2 5\n\x00\x80\x40", [1, 2, 3], 5),
    ("pace", "gr", b"p td 3 2\n1 2\n2 3\n", [1, 2, 3], 1),
    ("metis", "graph metis", b"3 2 10\n1 2\n5 1 3\n1 2\n", [1, 2, 3], 5),
    ("mtx", "mtx mm", MATRIX, [1, 2, 3], 1),
    (
        "mtx",
        "mtx",
        b"%%MatrixMarket matrix array real general\n3 3\n0\n1\n0\n1\n0\n1\n0\n1\n0\n",
        [1, 2, 3],
        1,
    ),
    ("graph6", "g6", b"Bg\n", [0, 1, 2], 1),
    ("sparse6", "s6", b":Bd\n", [0, 1, 2], 1),
    ("gml", "gml", GML, ["a", "b", "c"], 5),
    ("graphml", "graphml", GRAPHML, ["1", "2", "3"], 5),
    ("edgelist", "edges edgelist el txt", b"# a path\n7 8\n8 9\n", [7, 8, 9], 1),
    ("edgelist", "txt", b"from|to\n007|8\n8|9\n", ["007", "8", "9"], 1),
    (
        "csv",
        "csv",
        'Source;Target;Km\nAnna;"Bob Lee";1,5\nBob Lee;Zoë;2\n'.encode(),
        ["Anna", "Bob Lee", "Zoë"],
        1,
    ),
    ("csv", "csv", "km,node1,node2\n4,a,b\n5,b,c\n".encode("utf-16"), ["a", "b", "c"], 1),
    ("tsv", "tsv", b"a a\tb\nb\tc\n", ["a a", "b", "c"], 1),
    ("snap", "txt", b"# Nodes: 3 Edges: 2\n7\t8\n8\t9\n", [7, 8, 9], 1),
]


def assert_is_path(graph, labels, weight):
    assert dict(zip(graph.labels, graph.weights, strict=True)) == dict(
        zip(labels, (1, weight, 1), strict=True)
    )
    [middle] = graph.numbers_of(labels[1:2])
    assert graph.edge_count == 2 and set(graph.labels_of(graph.neighbors(middle))) == set(labels[::2])


@pytest.mark.parametrize(("format", "extensions", "data", "labels", "weight"), FILES)
def test_formats(format, extensions, data, labels, weight):
    for extension in extensions.split():
        Path(f"path.{extension}").write_bytes(data)
        assert_is_path(stabcut.read(f"path.{extension}"), labels, weight)
    for compress in (gzip.compress, bz2.compress, lzma.compress):
        Path("packed").write_bytes(compress(data))
        assert_is_path(stabcut.read(Path("packed"), format=format), labels, weight)


def test_options_and_weight_tables():
    Path("path.csv").write_bytes("0,1\nя,b\nb,c\n".encode("cp1251"))
    Path("weights.csv").write_text("name;note;weight\nb;x;1.200,5\nc;y;1\nd;z;2\n")
    with pytest.warns(stabcut.InputWarning):
        graph = stabcut.read("path.csv", weights="weights.csv", encoding="cp1251", header=True)
    assert dict(zip(graph.labels, graph.weights, strict=True)) == {"я": 1, "b": 1200.5, "c": 1, "d": 2}
    Path("path.csv").write_text("source,target\ntarget,other\n")
    assert_is_path(stabcut.read("path.csv", header=False), ["source", "target", "other"], 1)


def test_faults_and_doubts():
    Path("loop.col").write_bytes(b"p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 3\n")
    with pytest.warns(stabcut.InputWarning, match="loop"):
        assert_is_path(stabcut.read("loop.col"), [1, 2, 3], 1)
    Path("bad.col").write_bytes(DIMACS.replace(b"e 2 3", b"e 2 x"))
    with pytest.raises(stabcut.InputError, match=r"bad\.col.*line 5"):
        stabcut.read("bad.col")


def test_objects():
    path = nx.path_graph(3)
    path.add_node(1, weight=5, size=7)
    as_graph = stabcut.formats.as_graph
    assert_is_path(as_graph(path), [0, 1, 2], 5)
    assert_is_path(as_graph(path, weight="size"), [0, 1, 2], 7)
    assert_is_path(as_graph(nx.MultiDiGraph([(0, 1), (1, 0), (2, 1)])), [0, 1, 2], 1)
    attributes = {"name": ["a", "b", "c"], "weight": [1, 5, 1]}
    assert_is_path(as_graph(igraph.Graph([(0, 1), (1, 2)], vertex_attrs=attributes)), ["a", "b", "c"], 5)
    for each in (nx.to_numpy_array(path), nx.to_scipy_sparse_array(path), [(0, 1), (1, 2)]):
        assert_is_path(as_graph(each), [0, 1, 2], 1)
        assert sorted(stabcut.solve(each).solution) == [0, 2]
