"""Mutated files give a graph or an InputError. STABCUT_FUZZ_CASES sets the length of the run."""

import csv
import io
import os
import random

import numpy as np
import pytest

import stabcut
from stabcut import _limits
from stabcut._native import scan

pytestmark = pytest.mark.kernels
CASES = int(os.environ.get("STABCUT_FUZZ_CASES", 60))
SEEDS = {
    "dimacs": b"c x\np edge 4 3\nn 1 2.5\nn 2 7\ne 1 2\ne 2 3\ne 3 4\n",
    "dimacs-binary": b"17\np edge 3 2\nn 1 4\n\x00\x80\x40",
    "pace": b"p td 3 2\n1 2\n2 3\n",
    "metis": b"% x\n3 2 111 1\n1 4 2 1\n1 5 1 1 3 1\n1 6 2 1\n",
    "metis 0": b"4 2\n2\n1 4\n\n2\n",
    "mtx": b"%%MatrixMarket matrix coordinate complex general\n3 3 2\n1 2 1.5 0\n2 3 0 1\n",
    "mtx array": b"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2.5\n",
    "graph6": b">>graph6<<IheA@GUAo\n",
    "sparse6": b":Fa@x^\n",
    "gml": b'graph [ node [ id 1 label "&#65;" weight 2 ]\nnode [ id 2 x [ y 1 ] ] '
    b"edge [ source 1 target 2 ] ]",
    "graphml": b'<graphml><key id="weight"><default>2</default></key><graph><node id="a"><data key="weight">'
    b'3</data></node><node id="b"/><edge source="a" target="b"/></graph></graphml>',
    "csv": b'Title\nsource,target,weight\n"a ""b""",c,1.5\nc,1,2\nTotal,,3\n',
    "tsv": b"who\twhom\tyears\na\tb\t1\nb\t2\t3\n",
    "snap": b"# Nodes: 3 Edges: 3\n0 1\n1 20000000000\n-1 2.0\n",
    "pajek": b'*Vertices 3\n1 "a" 0 0 box weight 2\n*Arcs\n1 2 1\n*Edgeslist\n1 2 3\n'
    b"*Matrix\n0 1 0 0 0 0 0 0 0\n",
    "gexf": b'<gexf><graph><attributes><attribute id="0" title="weight"><default>2</default></attribute>'
    b'</attributes><nodes><node id="a"><attvalues><attvalue for="0" value="3"/></attvalues></node></nodes>'
    b'<edges><edge source="a" target="a"/></edges></graph></gexf>',
    "dot": b'strict graph G {\nnode [weight=2]; a:n -- {b "c"+"d"} -> <x> [w=1]\nsubgraph s { k=v; e, f }\n}',
    "json": b'{"nodes": [{"id": [1], "weight": 2}, {"id": "b"}], "links": [{"source": [1], "target": "b"}]}',
    "json table": b'{"source": {"0": 1, "1": 2}, "target": {"0": 2, "1": 3}}',
    "json lists": b'{"a": ["b", "c"], "b": [], "graph": [[1, 2]]}',
    "matrix": b",a,b,c\na,0,1,0\nb,1,0,0.5\nc,0,0.5,0\n",
    "matrix bare": b"3\n0 1 0\n1 0 1\n0 1 0\n",
    "adjlist": b"1 2 3\n2 1\n3 1\n4\n",
    "adjlist colons": b"a: [b, c]\nb: a\nc:\n",
    "adjlist multiline": b"#x\n# GMT x\n# \na 1\nb {}\nb 0\n",
    "lgl": b"# a\nb 1\n# b\nc 2\n",
    "sif": b"a pp b c\nb pp c\nz\n",
    "groups": b"x: a b c\ny: c d\n",
    "bipartite": b"% bip\n1 1 5\n1 2 6\n",
    "edgelist tuples": b"(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n",
    "edgelist arrows": b"a -> b 1\nb -> c 2\n",
    "edgelist R": b'"FID1" "IID1" "FID2" "IID2"\n"1" f a f b\n"2" f b g c\n',
    "npy": b"\x93NUMPY\1\0;\0{'descr': '|u1', 'fortran_order': False, 'shape': (3, 2), }\0\1\1\2\2\3",
    "cats": b"% x\ngoods 2\nbids 2\ndummy 1\n0 2.5 0 1 #\n1 3 1 2 #\n",
    "orlib": b"2 3\n5 6 7\n2\n1 2\n2\n2 3\n",
    "sets": b"x: a b c\ny: c d\nz:\n",
    "sets columns": b"set,element\nx,a\nx,b\ny,b\nz,\n",
    "points": b"name,x,y,weight,radius\na,0,0.5,2,1\nb,3,4,1.5,0\nc,1,1,1,2\n",
    "points sphere": b"id;lat;lon\n1;47,5;8\n2;47,6;8,1\n",
    "points words": b"name code\na ACGT\nb ACGA\n",
    "tsv scores": b"#FID1\tIID1\tFID2\tIID2\tK\nf\t1\tf\t2\t0.5\nf\t1\tg\t1\tNA\ng\t1\tf\t2\t-1e-3\n",
    "matrix scores": b",a,b,c\na,1,0.9,NA\nb,0.9,1,0.1\nc,,0.1,1\n",
    "weights": b"vertex;weight\n1;2,5\n2;1.000,5\nx;3\n",
}
OPTIONS = [{}] * 12 + [{"header": True}, {"header": False}, {"columns": "2,3"}, {"label": "weight"}]
OPTIONS += [{"where": ">0.3"}, {"where": "3<2"}, {"keep_loops": True}]
# What a file cannot be read without.
NEEDS = {
    "sets columns": {"format": "sets", "columns": "set,element"},
    "points": {"format": "points", "within": 1},
    "points sphere": {"format": "points", "apart": 20, "metric": "haversine"},
    "points words": {"format": "points", "within": 1, "metric": "hamming"},
    "tsv scores": {"where": "K>0.1"},
    "matrix scores": {"where": ">0.5"},
}
PIECES = [
    *(bytes([byte]) for byte in b'\n\n\r\t  ,;|"#%[]<>&-.0019~:{epn\0\xff\x1b'),
    *b'"" nan 1e999 1e-999 -0 4294967296 99999999999999999999'.split(),
    *b"\xc2\xa0 \xef\xbb\xbf \xc2\xb2 \xff\xfe".split(),
    b"9" * 5000,
]


def mutated(rng, seed):
    data = bytearray(seed)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at, other = (
            rng.randrange(len(data) + 1),
            rng.choice([seed, seed, *SEEDS.values()][: rng.choice([2, 99])]),
        )
        start = rng.randrange(len(other))
        piece = rng.choice(
            [b"", rng.choice(PIECES), rng.choice(PIECES), other[start : start + rng.randrange(30)]]
        )
        data[at : at + rng.choice([0, 0, 1, 1, 3, 12, 999])] = piece
    return bytes(data)


def survives(load, kind, data, named, options):
    try:
        if kind == "weights":
            notes = load("1 2\n", weights=data, warns=...).notes
        else:
            options = {"format": kind.split()[0] if named else None} | NEEDS.get(kind, {}) | options
            notes = load(data, warns=..., **options).notes
    except stabcut.InputError as error:
        notes = [str(error)]
    return all(note.isprintable() and len(note) < 1000 for note in notes)


@pytest.mark.parametrize("kind", SEEDS)
def test_mutated_files(load, monkeypatch, kind):
    monkeypatch.setattr(_limits, "MAX_VERTICES", 5000)
    rng = random.Random(kind)
    for _ in range(CASES):
        data = mutated(rng, SEEDS[kind])
        assert survives(load, kind, data, rng.random() < 0.5, rng.choice(OPTIONS)), data


def test_the_splitter_takes_any_bytes():
    rng = random.Random(0)
    for _ in range(20 * CASES):
        text = b"".join(rng.choices(PIECES[:-1], k=rng.randrange(40)))
        options = (
            rng.choice(' ,\t"\n\0'),
            rng.choice(["", "#%", "\n"]),
            rng.random() < 0.7,
            rng.random() < 0.5,
        )
        codes, starts, lines, words, *_ = scan.split(
            text, *options, rng.randrange(5), rng.choice([0, 2, 99]), [1]
        )
        assert starts[0] == 0 and starts[-1] == len(codes) and len(starts) == len(lines) + 1
        assert codes.min(initial=0) >= -len(words) and (np.diff(lines) > 0).all()


def test_the_splitter_agrees_with_the_csv_module():
    rng = random.Random(0)
    for _ in range(CASES):
        cells = ["".join(rng.choices('019a,"\né', k=rng.randint(1, 5))) for _ in range(300)]
        file = io.StringIO()
        csv.writer(file, lineterminator="\n").writerows(cells[at : at + 3] for at in range(0, 300, 3))
        codes, starts, _, words, *_ = scan.split(file.getvalue().encode(), ",", "", True, False, 9, 999, [])
        assert [str(code) if code >= 0 else words[-1 - code] for code in codes.tolist()] == cells
        assert starts.tolist() == list(range(0, 301, 3)) and len(set(words)) == len(words)


def test_encode_numbers_values_as_they_first_appear():
    values = np.random.default_rng(0).integers(-500, 500, 3000) << 40
    first = {}
    assert scan.encode(values).tolist() == [-1 - first.setdefault(v, len(first)) for v in values.tolist()]
