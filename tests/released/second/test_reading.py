"""The formats, options and objects that the release added. Most graphs are a path of three vertices."""

import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse

import stabcut

ABC = ["a", "b", "c"]
GEXF = """<gexf><graph><nodes><node id="a"/><node id="b"/><node id="c"/></nodes>
<edges><edge source="a" target="b"/><edge source="b" target="c"/></edges></graph></gexf>"""
LINKS = """{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
"links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}"""
# A format, a file's name and text, and the labels along the path.
FILES = [
    ("gexf", "g.gexf", GEXF, ABC),
    ("pajek", "g.net", '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n2 3\n', ABC),
    ("dot", "g.dot", "graph { a -- b -- c }", ABC),
    ("json", "g.json", LINKS, ABC),
    ("json", "g.json", '[["a", "b"], ["b", "c"]]', ABC),
    ("json", "g.json", '{"a": ["b"], "b": ["a", "c"], "c": ["b"]}', ABC),
    ("json", "g.json", '[{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]', ABC),
    ("matrix", "g.txt", "0 1 0\n1 0 1\n0 1 0\n", [0, 1, 2]),
    ("matrix", "g.csv", ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", ABC),
    ("adjlist", "g.adjlist", "b a c\n", ABC),
    ("adjlist", "g.txt", "a: b\nb: a, c\nc: b\n", ABC),
    ("adjlist", "g.csv", 'a,b\nb,"a,c"\nc,b\n', ABC),
    ("sif", "g.sif", "b pp a c\n", ABC),
    ("sif", "g.txt", "a pp b\nb pp c\n", ABC),
    ("lgl", "g.lgl", "# b\na\nc\n", ABC),
    ("bipartite", "g.txt", "% bip\n1 1\n2 1\n", ["L1", "R1", "L2"]),
    ("edgelist", "g.txt", "a -- b\nb -- c\n", ABC),
    ("edgelist", "g.txt", "a -> b -> c\n", ABC),
    ("edgelist", "g.txt", "(7, 8)\n(8, 9)\n", [7, 8, 9]),
    ("edgelist", "g.md", "| source | target |\n|--|--|\n| a | b |\n| b | c |\n", ABC),
    ("edgelist", "g.csv", ",who,whom\n0,a,b\n1,b,c\n", ABC),
]


def assert_is_path(graph, labels):
    assert sorted(graph.labels) == sorted(labels) and graph.edge_count == 2
    assert set(graph.labels_of(graph.neighbors(graph.numbers_of(labels[1:2])[0]))) == set(labels[::2])


@pytest.mark.parametrize(("format", "name", "text", "labels"), FILES)
def test_formats(format, name, text, labels):
    Path(name).write_text(text)
    assert_is_path(stabcut.read(name), labels)
    assert_is_path(stabcut.read(name, format), labels)


def test_columns_and_groups():
    Path("g.csv").write_text("day,who,room,whom\n1,a,x,b\n1,b,y,c\n")
    for columns in ("who,whom", "2,4", (2, 4), ["who", "whom"]):
        assert_is_path(stabcut.read("g.csv", columns=columns), ABC)
    for text, options in (
        ("a b\nb c\n", {}),
        ("x: a b\ny: b c\n", {}),
        ("room,name\nx,a\nx,b\ny,b\ny,c\n", {"columns": "room,name"}),
    ):
        Path("groups").write_text(text)
        assert_is_path(stabcut.read("groups", "groups", **options), ABC)


def test_a_table_with_two_readings_is_refused():
    Path("pairs.csv").write_text("e1,a,b\ne2,b,c\n")
    with pytest.raises(stabcut.InputError, match="pairs.csv, line 1.*--columns 2,3"):
        stabcut.read("pairs.csv")


def test_attributes():
    Path("g.dot").write_text("graph { 0 [name=a]; 1 [name=b, size=5]; 2 [name=c]; 0 -- 1 -- 2 }")
    graph = stabcut.read("g.dot", weights="size", label="name")
    assert_is_path(graph, ABC)
    assert stabcut.solve(graph).solution == ["b"]


def test_arrays_archives_and_workbooks():
    matrix = nx.to_numpy_array(nx.path_graph(3))
    np.save("matrix.npy", matrix)
    np.save("edges.npy", np.array([(0, 1), (1, 2), (1, 0)]))
    scipy.sparse.save_npz("sparse.npz", scipy.sparse.csr_array(matrix))
    for name in ("matrix.npy", "edges.npy", "sparse.npz"):
        assert_is_path(stabcut.read(name), [0, 1, 2])
    with zipfile.ZipFile("g.zip", "w") as archive:
        archive.writestr("g.csv", "source,target\na,b\nb,c\n")
        archive.writestr("README", "A path")
    assert_is_path(stabcut.read("g.zip"), ABC)
    with pd.ExcelWriter("plan.xlsx") as book:
        pd.DataFrame({"from": ABC[:2], "to": ABC[1:]}).to_excel(book, sheet_name="Pairs", index=False)
        pd.DataFrame({"name": ABC, "weight": [1, 5, 1]}).to_excel(book, sheet_name="Sites", index=False)
    assert stabcut.solve(stabcut.read("plan.xlsx/Pairs", weights="plan.xlsx/Sites")).solution == ["b"]


def test_objects():
    path = nx.path_graph(ABC)
    for each in (
        np.array([ABC[:2], ABC[1:]]),
        nx.to_dict_of_lists(path),
        nx.to_pandas_edgelist(path).assign(km=[4, 5]),
        pd.DataFrame({"who": ABC[:2], "whom": ABC[1:]}),
        nx.to_pandas_adjacency(path),
        rustworkx.networkx_converter(path),
    ):
        assert_is_path(stabcut.Graph(each), ABC)
        assert sorted(stabcut.solve(each).solution) == ["a", "c"]


@pytest.mark.parametrize("name", ["g.col", "g.clq.gz", "g.graph", "g.csv", "g.tsv.bz2", "g.edges.xz"])
def test_write(name):
    stabcut.write([(1, 2), (2, 3)], name)
    assert_is_path(stabcut.read(name), [1, 2, 3])
    stabcut.write([(1, 2), (2, 3)], "other", format="dimacs")
    assert Path("other").read_text().startswith("p edge 3 2\n")
