"""Bad, doubtful and oversized files name their line and the cause."""

import bz2
import gzip
import itertools
import lzma
import re

import pytest

import stabcut
from stabcut import _limits

MTX = "%%MatrixMarket matrix coordinate real general\n"
EDGES = list(itertools.combinations(range(1, 7), 2))

REFUSED = [
    ("g", "", "the file is empty"),
    ("g", b"PK\x03\x04", "damaged or cut off"),
    ("g", bytes(range(256)), "binary data"),
    ("g", "1 2\n".encode("utf-16")[:-1], "not valid utf-16"),
    ("g", "p edge 1000000000000 0", "line 1: 1,000,000,000,000 vertices are past the limit"),
    ("g", "p edge 5 1000000000000", "line 1: 1,000,000,000,000 edges are past the limit"),
    ("g", "p edge 2 1\ne 0 1", "line 2: vertex 0 is out of range"),
    ("g", "p edge 2 1\r\n\r\ne 1 3", "line 3: vertex 3 is out of range"),
    ("g", "p edge 2 1\ne 1 99999999999999999999", "line 2: vertex 99999999999999999999 is out of range"),
    ("g", "p edge 2 1\ne 1 1.5", "line 2: '1.5' is not a vertex number"),
    ("g", "p edge 2 1\ne 1", "line 2: expected an edge 'e VERTEX VERTEX', not 'e 1': is the file cut off"),
    ("g", "p edge 2 0\nn 1 2\nn 2 NaN", "line 3: the weight 'NaN' is not a finite number"),
    ("g", "p edge 2 0\nn 1 1e999", "line 2: the weight '1e999' is not a finite number"),
    ("g", f"p edge 2 0\nn 1 {2**63}", "line 2: the weight '9223372036854775808' is past the limit"),
    ("g", f"p edge 2 0\nn 1 {2**62}\nn 2 {2**62}", "g: whole weights may sum to 2^62"),
    ("g", "p edge 2 0\nn 1 1e308\nn 2 1e308", "g: float weights may sum"),
    ("g", "p edge 2 0\nn 1 2\nn 1 3", "line 3: vertex 1 has two weights"),
    ("g", "p edge 2 0\np edge 2 0", "line 2: a second 'p' line"),
    ("g", "p cnf 2 1\n1 2 0", "another kind of problem"),
    ("g", "e 1 2\ne 2 3", "expected a header 'p edge"),
    ("g", b"11\np edge 9 0\n\0\0", "9 vertices take 10 bytes, not 2: the file is cut off"),
    ("g.graph", "2 1\n2\n3", "line 3: vertex 3 is out of range"),
    ("g.graph", "2 1 7\n2\n1", "line 1: 7 is no METIS fmt code"),
    ("g.graph", "2 1 1\n2 5\n1", "line 3: this count of numbers, 1, does not fit"),
    ("g.graph", "2 1\n2\n1\n1", "line 4: more lines than the 2 vertices"),
    ("g", MTX + "2 3 0", "line 2: an adjacency matrix must be square"),
    ("g", MTX + "2 2 1\n1 2 nan", "line 3: the entry 'nan' is not a number"),
    ("g", MTX + "2 2 1\n1 2 1\n2 1 1", "line 4: more entries than the 1"),
    ("g", "DQc\nDQc\n", "line 2: more than one line"),
    ("g", "DQ", "the file is cut off"),
    ("g", ":~~~~~~~~", "vertices are past the limit"),
    ("g", "graph [\n" + "a [ " * 1000, "line 2: nested deeper than the limit"),
    ("g", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: a second node has the id 1"),
    ("g", "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: an edge ends at 2"),
    ("g", "graph [ node [ id 1\nweight INF ] ]", "line 2: the weight 'INF' is not a finite number"),
    ("g", "graph [ ]\ngraph [ ]", "line 2: 'graph' after the end"),
    ("g", "<graphml>" + "<a>" * 1000, "nested deeper than the limit"),
    ("g", '<!DOCTYPE g [<!ENTITY a "aa">]><graphml/>', "entity declarations"),
    ("g", "<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2: hyperedges"),
    ("g", "<html><body>Not found</body></html>", "not GraphML"),
    ("g", "from,to\n1,2\n3,\n4,5", "line 3: an edge needs two ends, not '3,'"),
    ("g", 'from,to\n"a","b"\n"a","c', "line 3: a quote opens here"),
    ("g", "u,v\na,b\nb,c", "line 1: 'u' and 'v' appear nowhere else"),
    ("g", "from,to\n", "no edges"),
    ("g", "1 2 3 4\n2 3\n", "--format edgelist"),
]

WARNED = [
    ("p edge 2 4\ne 1 1\ne 1 2\ne 2 2\ne 2 1", "ignored 2 loops"),
    ("p edge 3 1\ne 1 2\ne 2 3\ne 1 3", "line 1: the header states 1 edges, but the file has 3"),
    ("p edge 2 1\ne 1 2\nbest \x1b[2J 1", r"line 3: skipped 'best \x1b[2J 1'"),
    ("p edge 3 1\ne 1 2\nn 1 5\nn 2 5", "line 4: THE FILE MAY BE CUT OFF: the weights stop at vertex 2 of 3"),
    (MTX + "2 2 1\n1 2 0.0", "an entry of 0 is no edge"),
    ("# Nodes: 3 Edges: 5\n1 2\n2 3", "line 1: THE FILE MAY BE CUT OFF"),
    ("# Nodes: 9 Edges: 2\n1 2\n2 3", "only 3 of the 9 vertices"),
    ("4 3\n1 2\n2 3\n1 4", "line 1: took this row for an edge"),
    ("from,to\nAnna,Bob\nBob,ANNA", "line 3: 'Anna' and 'ANNA' are two vertices"),
    ("1,2\n2,3\n3,n/a", "line 3: the label 'n/a' is no plain whole number"),
    ("1,2\n2,1.23457E+11", "line 2: the label '1.23457E+11'"),
    ("from,to\nAnna,Bob\nLee, Bob,Anna", "line 3: 3 columns, where line 2 has 2"),
    ("a,b\nc,d\n1,2\n2,3\n3,4", "line 1: skipped 'a,b' as a title"),
    ("day,site,km\n1,5,20\n2,6,30", "took the columns 'day' and 'site'"),
    ("Anna,13\nBob,39\nCleo,13", "took column 1 and column 2 for the ends"),
    ("x,y\n1,2\n2,3", "coordinates need --format points"),
    ("a b 0.5\na c 0\na d 0.1\nb c 0.2\nb d 0.3\nc d 0.9", "give --where '3>VALUE'"),
]


@pytest.mark.parametrize("name, content, cause", REFUSED, ids=[case[2] for case in REFUSED])
def test_refused(load, name, content, cause):
    with pytest.raises(stabcut.InputError, match=re.escape(cause)):
        load(content, name)


@pytest.mark.parametrize("content, cause", WARNED, ids=[case[1] for case in WARNED])
def test_warned(load, content, cause):
    load(content, warns=cause)


@pytest.mark.parametrize(
    "table, cause",
    [
        ("1,inf\n2,1", "line 1: the weight 'inf' is not a finite number"),
        ("id,weight\n1,NaN\n2,1", "line 2: the weight 'NaN' is not a finite number"),
        ("1,1\n9,1", "line 2: the graph has no vertex '9'"),
        ("1;1.500\n2;1", "line 1: the weight '1.500' is ambiguous"),
        ("1;1,5\n2;1.5", "line 2: the weight '1.5' has another decimal mark"),
        ("id,weight\n1,2\n2,1,5", "line 3: expected a label and a weight"),
        ("1,1,5\n2,1,5", "more than two columns"),
        ("5\n6\n", "expected rows of a label and a weight"),
    ],
)
def test_refused_weights(load, table, cause):
    with pytest.raises(stabcut.InputError, match="weights.csv.*" + re.escape(cause)):
        load("p edge 2 1\ne 1 2", weights=table)


@pytest.mark.parametrize(
    "name, lines",
    [
        ("g", ["p edge 6 15"] + [f"e {a} {b}" for a, b in EDGES]),
        ("g", ["p edge 6 30"] + [f"e {a} {b}" for a, b in EDGES]),
        ("g", ["p td 6 15"] + [f"{a} {b}" for a, b in EDGES]),
        ("g", [MTX + "6 6 15"] + [f"{a} {b} 1" for a, b in EDGES]),
        ("g", ["# Nodes: 6 Edges: 15"] + [f"{a} {b}" for a, b in EDGES]),
        ("g.graph", ["4 4", "2 4", "1 3", "2 4", "1 3"]),
        ("g.graph", ["3 1 10", "5 2", "5 1", "5"]),
        ("g", ["graph [", "node [", "id 1", "]", "]"]),
        ("g", ["<graphml>", "<graph>", "<node id='a'/>", "</graph>", "</graphml>"]),
    ],
)
def test_a_file_cut_at_any_line_is_noticed(load, name, lines):
    load("\n".join(lines), name)
    for kept in range(2, len(lines)):
        try:
            message = " ".join(load("\n".join(lines[:kept]) + "\n", name, warns=...).notes)
        except stabcut.InputError as error:
            message = str(error)
        assert "cut off" in message.lower(), kept


@pytest.mark.parametrize("stated", [15, 30])
def test_a_cut_file_that_lists_edges_twice_is_noticed(load, stated):
    lines = [f"e {a} {b}\n" for edge in EDGES for a, b in (edge, edge[::-1])]
    for kept in set(range(29)) - {15} if stated == 15 else range(30):  # 15 lines fit a header of 15.
        with pytest.raises(stabcut.InputError, match="CUT OFF"):
            load(f"p edge 6 {stated}\n" + "".join(lines[:kept]))


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_files_that_are_cut_damaged_or_huge(load, monkeypatch, compress):
    packed = compress(b"1 2\n" * 1000)
    with pytest.raises(stabcut.InputError, match="cut off"):
        load(packed[:-5])
    with pytest.raises(stabcut.InputError, match="damaged"):
        load(packed[:20] + bytes(8) + packed[28:])
    with pytest.raises(stabcut.InputError, match="compressed more often"):
        load(compress(compress(compress(packed))))
    monkeypatch.setattr(_limits, "MAX_FILE_BYTES", 3999)
    with pytest.raises(stabcut.InputError, match="larger than the limit of 3,999 bytes"):
        load(packed)


def test_bad_arguments(load, tmp_path):
    for path in (tmp_path, tmp_path / "missing", "a\0b"):
        with pytest.raises(stabcut.InputError, match="cannot read"):
            stabcut.read(path)
    with pytest.raises(stabcut.InputError, match="choose from dimacs"):
        load("1 2", format="svg")
    with pytest.raises(stabcut.InputError, match="check --encoding"):
        load("1 2", encoding="klingon")
