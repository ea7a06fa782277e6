"""Pajek, GEXF, DOT and JSON, and the attributes that name and weigh vertices."""

import json
import re

import igraph
import networkx as nx
import pytest

import stabcut

TREES = [("oak", "elm"), ("elm", "ash")]


@pytest.mark.parametrize(
    "text, edges, vertices",
    [
        (
            '*Network x\n*Vertices 3\n1 "a b" 0.1 0.2\n2 c\n3 "d"\n*Edges\n1 2 0.5 c Blue\n',
            [("a b", "c")],
            ["a b", *"cd"],
        ),
        (
            '* vertices 4\n*Arcs :1 "likes"\n1 2\n*Arcs :2\n2 1\n*Edges\n% x\n3 2\n',
            [(1, 2), (2, 3)],
            range(1, 5),
        ),
        ("*Vertices 4\n*Edgeslist\n1 2 3\n4\n*Arcslist\n2 3\n", [(1, 2), (1, 3), (2, 3)], range(1, 5)),
        ("*Vertices 3\n*Matrix\n0 1.5 0\n0 0\n1\n0 0 0\n", [(1, 2), (2, 3)], range(1, 4)),
        ("*Vertices 3 1\n*Matrix\n1 1\n", [(1, 2), (1, 3)], range(1, 4)),
        ('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2\n', [(1, 2)], [1, 2]),
        ("*Vertices 2\n1 a 0 0 box weight 2.5\n2 b\n*Edges\n", [], {"a": 2.5, "b": 1}),
        ("graph{a--b--c;d}", ["ab", "bc"], "abcd"),
        ("graph {}", [], []),
        (
            '/* x */ strict digraph "my graph"\n{\n graph [rankdir=LR]; size="4,4"\n 1 -> 2 // 3\n}',
            [(1, 2)],
            [1, 2],
        ),
        ("graph { {a b} -- {c; d} }", ["ac", "ad", "bc", "bd"], "abcd"),
        (
            "graph { subgraph s { a -- b } subgraph s { c } z -- subgraph s {} }",
            ["ab", "za", "zb", "zc"],
            "abcz",
        ),
        (
            'graph { a:p:n -- "b" + "c" [label=<x <b>--</b>>]; "say \\"hi\\"" }',
            [("a", "bc")],
            ["a", "bc", 'say "hi"'],
        ),
        (
            "graph { a; node [weight=2]; a -- b [weight=9]; { node [weight=3] c } d; a [weight=0.5] }",
            ["ab"],
            {"a": 0.5, "b": 2, "c": 3, "d": 2},
        ),
        ('{"nodes": [], "links": []}', [], []),
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}', ["ab"], "ab"),
        ('{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}', ["ab"], "ab"),
        ('{"nodes": [{"id": 1}, {"id": 0}, {"id": 2}], "edges": [{"from": 0, "to": 2}]}', [(0, 2)], range(3)),
        ('{"nodes": [{"id": [0, 1], "weight": 2}], "edges": []}', [], {(0, 1): 2}),
        ('{"vertices": [1, 2, 3], "edges": [[1, 2, 0.5]]}', [(1, 2)], [1, 2, 3]),
        ('{"edges": [["a", "b"]]}', ["ab"], "ab"),
        ('{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}', ["ab"], "ab"),
        ('{"nodes": [{"key": "a", "attributes": {"weight": 3}}], "edges": []}', [], {"a": 3}),
        ('[{"source": "a", "target": "b"}, {"target": "b", "source": "c"}]', ["ab", "bc"], "abc"),
        ('{"source": "a", "target": "b"}\n{"source": "b", "target": "c"}\n', ["ab", "bc"], "abc"),
        ('{"source": [1, 2], "target": [2, 3]}', [(1, 2), (2, 3)], [1, 2, 3]),
        (
            '{"columns": ["from", "to"], "index": [0, 1], "data": [[1, 2], [2, 3]]}',
            [(1, 2), (2, 3)],
            [1, 2, 3],
        ),
    ],
)
def test_read(load, text, edges, vertices):
    assert load(text).matches(edges, vertices)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3 is out of range"),
        ("*Vertices 2\n*Edges\n1 2\n2", "line 4: expected an edge"),
        ("*Vertices 2\n*Matrix\n0 1\n", "line 2: THE FILE MAY BE CUT OFF"),
        ("*Vertices 2\n*Edges\n*Vertices 2\n", "line 3: a second network"),
        ("*Vertices 2\n*Triads\n", "line 2: '*triads' is no section"),
        ("*Vertices 9999999999\n", "past the limit"),
        ("graph {\na -- b\n", "line 3: expected a name, not the end: the file is cut off"),
        ("graph {\na -- 2b }", "line 2: '2b' is not DOT"),
        ('graph {\n"a }', "line 2: a quote opens here"),
        ("graph { a }\ngraph { b }", "line 2: 'graph' after the end"),
        ("graph " + "{" * 999, "nested deeper than the limit"),
        ('{"nodes": [\n{"id": 1}', "line 2: not valid JSON: Expecting ',' delimiter: the file is cut off"),
        ('{"nodes": [{"id": 1}]}', "no list of 'links'"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', "an edge ends at 2"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1}]}', "link 1 needs a source and a target"),
        ('{"nodes": [{"id": 1, "weight": "big"}], "links": []}', "the weight 'big'"),
        ('{"name": "x", "version": 2}', "neither nodes and links"),
        ("[" * 100_000, "nested too deeply"),
        (
            '<gexf><graph><edges>\n<edge source="a" target="b"/></edges></graph></gexf>',
            "line 2: an edge ends",
        ),
    ],
    ids=lambda text: text[:40],
)
def test_refused(load, text, cause):
    with pytest.raises(stabcut.InputError, match=re.escape(cause)):
        load(text)


def trees():
    graph = nx.path_graph(3)
    for name, values in {"kind": ["oak", "elm", "ash"], "height": [1, 5, 2], "leaves": "xxy"}.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), name)
    graph.nodes[0]["rare"] = "yes"
    return graph


SAVERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "dot": lambda graph, path: nx.nx_pydot.write_dot(graph, str(path)),
    "json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
}


@pytest.mark.parametrize("kind", SAVERS)
def test_attributes_name_and_weigh_the_vertices(tmp_path, seen, kind):
    SAVERS[kind](trees(), path := tmp_path / "graph")
    assert seen(stabcut.read(path, label="Kind", weights="height")).matches(
        TREES, {"oak": 1, "elm": 5, "ash": 2}
    )
    assert list(map(str, stabcut.read(path, kind, label="id").labels)) == ["0", "1", "2"]
    for options, cause in [
        ({"label": "kinds"}, "no node has the attribute 'kinds'; the nodes have .*'kind'"),
        ({"label": "leaves"}, "both have the 'leaves' 'x'"),
        ({"label": "rare"}, "has no 'rare'"),
        ({"weights": "hight"}, "no file 'hight', and no node has this attribute"),
    ]:
        with pytest.raises(stabcut.InputError, match=cause):
            stabcut.read(path, **options)


def test_the_names_of_igraph_come_by_the_option(tmp_path, seen):
    igraph.Graph.TupleList(TREES).write_graphml(str(path := tmp_path / "graph"))
    (table := tmp_path / "weights.csv").write_text("oak,1\nelm,5\nash,1\n")
    assert stabcut.read(path).labels == ("n0", "n1", "n2")
    assert seen(stabcut.read(path, weights=table, label="name")).matches(
        TREES, {"oak": 1, "elm": 5, "ash": 1}
    )
    with pytest.raises(stabcut.InputError, match="give --label name"):
        stabcut.read(path, weights=table)


def test_the_labels_of_yed(load):
    drawing = '<data key="d"><y:Shape><y:NodeLabel>{0}<y:Model/></y:NodeLabel></y:Shape></data>'
    nodes = "".join(f'<node id="n{name}">{drawing.format(name)}</node>' for name in "ab")
    text = f'<graphml><graph>{nodes}<edge source="na" target="nb"/></graph></graphml>'
    assert load(text, label="label").matches(["ab"])


def test_gexf_defaults_and_the_weights_of_edges(load):
    text = """<gexf><graph><attributes class="edge"><attribute id="1" title="weight"><default>9</default>
    </attribute></attributes><attributes class="node"><attribute id="w" title="Weight"><default>4</default>
    </attribute></attributes><nodes><node id="a"><attvalues><attvalue for="w" value="2"/></attvalues></node>
    <node id="b"/></nodes><edges><edge source="a" target="b" weight="7"><attvalues>
    <attvalue for="1" value="8"/></attvalues></edge></edges></graph></gexf>"""
    assert load(text).matches(["ab"], {"a": 2, "b": 4})
