"""The same file as Windows, spreadsheets and people save it."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys

import pytest

import stabcut

PATH = [(1, 2), (2, 3)]
NAMED = [("Zoë", "Bob Lee"), ("Bob Lee", "Cy"), ("Cy", "Zoë")]
SAMPLES = {
    "g.col": "c café\np edge 4 2\nn 2 2.5\ne 1 2\ne 2 3\n",
    "g.gr": "p td 4 2\n1 2\n2 3\n",
    "g.graph": "% café\n4 2\n2\n1 4\n\n2\n",
    "g.mtx": "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 1e0\n3 2 2\n",
    "g.g6": "DQc\n",
    "g.s6": ":Fa@x^\n",
    "g.gml": "graph [\n node [ id 1 weight 2.5 ]\n node [ id 2 ]\n edge [ source 1 target 2 ]\n]\n",
    "g.graphml": '<graphml>\n<graph><node id="1"/><node id="2"/>\n'
    '<edge source="1" target="2"/></graph></graphml>',
    "g.net": '*Vertices 3\n1 "1"\n2 "2"\n3 "3"\n*Edges\n1 2 0.5\n',
    "g.gexf": '<gexf>\n<graph><nodes><node id="1"/><node id="2"/></nodes>\n'
    '<edges><edge source="1" target="2"/></edges></graph></gexf>',
    "g.txt": "# Nodes: 3 Edges: 2\n1\t2\n2\t3\n",
    "g.csv": "source,target,weight\n1,2,0.5\n2,3,7\n",
}
CHANGES = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR CRLF": lambda text: text.replace("\n", "\r\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "blank lines around": lambda text: f"\n{text}\n \n\n",
    "stray spaces": lambda text: " " + text.replace("\n", "  \n "),
    "code fence": lambda text: f"```\n{text}\n```\n",
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_changed_files_read_alike(load, name):
    text = SAMPLES[name]
    clean = load(text, name)
    assert clean.edges
    changed = {kind: change(text) for kind, change in CHANGES.items()}
    if not name.endswith("6"):
        changed["upper case"] = text.upper()
    if name not in ("g.g6", "g.s6", "g.txt"):
        changed["title"] = "My graph, second try\n\n" + text
    if name not in ("g.graph", "g.g6", "g.s6"):
        changed["blank rows"] = text.replace("\n", "\n\n")
    for kind, content in changed.items():
        assert vars(load(content, name.upper())) == vars(clean), kind
        if kind != "title":
            assert vars(load(content)) == vars(clean), kind


@pytest.mark.parametrize(
    "text",
    [
        "Zoë,Bob Lee\nBob Lee,Cy\nCy,Zoë",
        "Zoë;Bob Lee;1,5\nBob Lee;Cy;2,5\nCy;Zoë;1,0\n;;\n",
        'Zoë "Bob Lee"\n"Bob Lee" Cy\nCy Zoë # remark',
        ",Zoë,Bob Lee\n,Bob Lee,Cy\n,Cy,Zoë",
        "sep=|\nfrom|to\nZoe\u0308|Bob\u00a0Lee\nBob Lee|Cy\nCy|Zoë",
        'Pals,,\nSaved,today,\n,,\nWEIGHT, TARGET , Source\n1, "Zoë" ,Bob Lee\n1,Bob Lee,Cy\n\n1,Cy,Zoë',
        "id,person1,person2\n,,\n1,Zoë,Bob Lee\n2,Bob Lee,Cy\n3,Cy,Zoë",
        "person\tfriend\tyears\nZoë\tBob Lee\t1\nBob Lee\tCy\t2\nCy\tZoë\t3",
        "source,target,length\n,,km\nZoë,Bob Lee,1\nsource,target,length\nBob Lee,Cy,2\nCy,Zoë,3",
    ],
)
def test_tables_of_names(load, text):
    assert load(text).matches(NAMED)


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2\t3\n",
        "1\u00a02\n2 3\n",
        "1 2 0,5\n2 3 1,5\n",
        "1.0,2.0\n2,3\n",
        "1.000000000000000000e+00 2.0e+00\n2E+00 3\n",
        "Roads\ntown neighbour\n1 2\n2 3\n",
        ",0,1\n0,1,2\n1,2,3\n",
        "% sym unweighted\n#FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "A path\np edge 3 2\ne 1 2\ne 2 3\n",
        "p sp 3 4\na 1 2 9\na 2 1 9\na 2 3 9\na 3 2 9\n",
        "p edge 03 2\ne 01 02\ne 2 3.0\n\x1a",
        "%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
    ],
)
def test_spellings_of_a_path(load, text):
    assert load(text).matches(PATH)


@pytest.mark.parametrize(
    "table",
    [
        "1,1200.5\n2,3\n4,0.25\n3,1",
        "Knoten;Gewicht\r\n1;1.200,5\r\n2;3\r\n4;0,25\r\n3;1\r\n",
        'Sites\n\nWeight (kg),note,Node\n"1,200.5",,1\n3,big,2\n.25,,4.0\n1,,3\n',
        "1 1200,5\n2 3,0\n4 0,25\n3 1,0\n",
        ",0\n1,1200.5\n2,3\n4,0.25\n3,1",
        "1\t1\u00a0200,5\n2\t３\n4\t2,5E-1\n3\t1\n",
    ],
)
def test_weight_tables(load, table):
    assert load("1 2\n2 3\n", weights=table).matches(PATH, {1: 1200.5, 2: 3, 3: 1, 4: 0.25})


def test_weight_table_overrides_some_weights_of_a_file(load):
    found = load(SAMPLES["g.col"], weights="1,7\n", warns="no row for 3 of the graph's vertices")
    assert found.matches(PATH, {1: 7, 2: 2.5, 3: 1, 4: 1})


def test_rows_of_totals_are_no_vertices(load):
    assert load("from,to,km\n1,2,5\n2,3,5\nTotal,,10\n", warns="line 4: skipped a row of totals").matches(
        PATH
    )
    load("1 2\n", weights="Exported,2024\n1,2\n2,2\n", warns="line 1: took 'Exported' for an isolated")
    found = load("1 2\n2 3\n", weights="1,2\n2,2\n3,2\nTOTAL,6\n", warns="totals")
    assert found.matches(PATH, {1: 2, 2: 2, 3: 2})


def test_a_code_page_is_guessed_aloud_or_given(load):
    text = "from,to\nZoë,Bob Lee\nBob Lee,Cy\nCy,Zoë"
    assert load(text.encode("cp1252"), warns="--encoding").matches(NAMED)
    assert load("from,to\nЯн,Оля".encode("cp1251"), encoding="cp1251").matches([("Ян", "Оля")])
    xml = '<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="Ян"/></graph></graphml>'
    assert load(xml.encode("cp1251")).matches([], ["Ян"])


def test_the_header_option_settles_a_doubt(load):
    text = "cat,dog\nant,bee\nbee,fly\n"
    with pytest.raises(stabcut.InputError, match="line 1: .*--header or --no-header"):
        load(text)
    assert load(text, header=True).matches([("ant", "bee"), ("bee", "fly")])
    assert load(text, header=False).matches([("cat", "dog"), ("ant", "bee"), ("bee", "fly")])
    assert load("n1,n2\nn3,n4\n").matches([("n1", "n2"), ("n3", "n4")])
    assert load("a b\nc d\n").matches(["ab", "cd"])
    assert load("3 2\n1 2\n2 3\n", "g.edges", header=True).matches(PATH)


@pytest.mark.parametrize(
    "separator, edges",
    [
        ("|", ["ab", "bc"]),
        (",", [("Site A", "Site B"), ("Site C", "Site D")]),
        (",", [("Li; J", "Wu; K"), ("Wu; K", "Ng")]),
    ],
)
def test_tables_that_resemble_something_else(load, separator, edges):
    assert load("\n".join(map(separator.join, edges))).matches(edges)


def test_a_label_that_resembles_gml(load):
    assert load('from,to\n"graph [1]",b\n', "g.csv").matches([("graph [1]", "b")])


def test_labels_with_leading_zeros_stay_names(load):
    assert load("007,010\n010,12\n").matches([("007", "010"), ("010", "12")])


def test_the_format_option_overrides(load):
    triangle = "3 3\n2 3\n1 3\n1 2\n"
    assert load(triangle).matches([(1, 2), (1, 3), (2, 3)])
    assert load(triangle, "g.gml", format="SNAP", header=False, warns="1 loop").matches(
        [(1, 2), (1, 3), (2, 3)]
    )


def test_metis_blank_lines(load):
    assert load("5 1\n\n3\n2", "g.graph").matches([(2, 3)], range(1, 6))
    assert load("3 2\n2\n\n1 3\n\n2\n", "g.graph").matches(PATH)


def test_graphml_defaults_nested_graphs_and_foreign_data(load):
    text = """<g:graphml xmlns:g="x"><key id="w" for="node" attr.name="Weight"><default>4</default></key>
    <key id="e" for="edge" attr.name="weight"><default>9</default></key><graph><edge source="a" target="b"/>
    <node id="a"><graph><node id="b"><data key="s"><node/></data></node></graph>
    <data key="w"> 2 </data></node>
    </graph></g:graphml>"""
    assert load(text).matches(["ab"], {"a": 2, "b": 4})


def test_standard_input(monkeypatch, seen):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"1 2\n2 3\n"))))
    assert seen(stabcut.read("-")).matches(PATH)


def test_reading_imports_no_heavy_library(tmp_path):
    (tmp_path / "g").write_text("p edge 2 1\ne 1 2\n")
    code = (
        "import stabcut, sys; stabcut.read(sys.argv[1]); assert not {'scipy', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path / "g"], check=True)
