"""Scores with a threshold, in files and in memory, against plain comparisons."""

import itertools
import json
import random
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from scipy.spatial.distance import pdist, squareform

import stabcut
from stabcut import Graph, InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ["ann", "bob", "cleo", "dirk", "eve", "fay"]
RNG = random.Random(0)
SCORES = {pair: round(RNG.uniform(-1, 1), 4) for pair in itertools.combinations(NAMES, 2)}
FRAME = pd.DataFrame([(*pair, score) for pair, score in SCORES.items()], columns=["who", "whom", "r"])
MATRIX = pd.DataFrame(squareform(list(SCORES.values())) + np.eye(6), NAMES, NAMES)
TESTS = {
    ">0.3": lambda r: r > 0.3,
    "<=-0.1": lambda r: r <= -0.1,
    ">=2": lambda r: False,
    f"={FRAME.r[3]}": lambda r: r == FRAME.r[3],
    ">-0.5 and <0.5": lambda r: -0.5 < r < 0.5,
}


def passing(test):
    return [pair for pair, score in SCORES.items() if test(score)]


@pytest.mark.parametrize("where", TESTS)
@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_csv(),
        FRAME.to_csv(index=False, sep=";", decimal=","),
        FRAME.to_csv(index=False, sep=" ", header=False),
        FRAME[["r", "who", "whom"]].to_string(index=False),
        *(FRAME.to_json(orient=orient) for orient in ("records", "columns", "index", "split")),
        MATRIX.to_csv(),
        MATRIX.to_csv(sep=";", decimal=","),
        MATRIX.where(np.tri(6) > 0).to_csv(),
        MATRIX.where(np.tri(6) > 0, 0).to_string(),
    ],
)
def test_files(load, text, where):
    assert load(text, where=where).matches(passing(TESTS[where]), NAMES)


@pytest.mark.parametrize("where", ["r>0.3", " R > 3e-1 ", "4>0.3", "abs(r)>0.3 and r>0", "|r|>0.3 & r>0"])
def test_the_column_is_named_or_counted(load, where):
    text = FRAME.assign(n=range(100, 115))[["who", "whom", "n", "r"]].to_csv(index=False)
    assert load(text, where=where).matches(passing(TESTS[">0.3"]), NAMES)


def test_text_is_compared_too(load):
    text = "u,v,kind\na,b,sibling\nb,c,cousin\nc,d,sibling\n"
    assert load(text, where="kind=sibling").matches(["ab", "cd"])
    assert load(text, where="kind!='sibling'").matches(["bc"], "abcd")


def test_binary_matrices(tmp_path, seen):
    edges = [tuple(map(NAMES.index, pair)) for pair in passing(TESTS["<=-0.1"])]
    np.save(tmp_path / "m.npy", MATRIX.to_numpy())
    scipy.sparse.save_npz(tmp_path / "m.npz", scipy.sparse.csr_array(MATRIX.to_numpy()))
    scipy.io.mmwrite(tmp_path / "m.mtx", MATRIX.to_numpy())
    for name, first in (("m.npy", 0), ("m.npz", 0), ("m.mtx", 1)):
        graph = stabcut.read(tmp_path / name, where="<=-0.1")
        assert seen(graph).matches([(a + first, b + first) for a, b in edges], range(first, 6 + first))
        with pytest.warns(InputWarning) as heard:
            stabcut.read(tmp_path / name)
        assert any("--where" in str(each.message) for each in heard)


def test_a_missing_score_is_told_and_a_wrong_one_refused(load):
    text = "u,v,r\na,b,0.5\nb,c,{}\nc,d,inf\n"
    for cell in ("NA", "nan", ""):
        assert load(text.format(cell), where="r>0", warns="no number in 1 of").matches(["ab", "cd"])
    with pytest.raises(InputError, match="line 3: the 'r' value '0.4x' is not a finite number"):
        load(text.format("0.4x"), where="r>0")


@pytest.mark.parametrize(
    "text, options, cause",
    [
        ("u,v,r\n1,2,3\n", {"where": "s>1"}, "no header has 's': it has 'u', 'v', 'r'"),
        ("u,v,r,s\n1,2,3,4\n2,3,4,5\n", {"where": ">1"}, "may be for 'r', 's'"),
        ("u,v\n1,2\n", {"where": ">1"}, "needs a column of numbers"),
        ("u,v,r\n1,2,3\n", {"where": "r"}, "in a shell put them in quotes"),
        ("u,v,r\n1,2,3\n", {"where": "r>0,5"}, "'0,5' is no number"),
        ("u,v,r\n1,2,3\n", {"where": "0<r<5"}, "join conditions by 'and'"),
        ("p edge 2 1\ne 1 2\n", {"where": ">1"}, "this is dimacs"),
        ("a b c\n", {"where": ">1", "format": "groups"}, "not of the format groups"),
        (MATRIX.to_csv(), {"where": "r>1", "format": "matrix"}, "has no column 'r'"),
        ("u,v,r\n1,2,3\n", {"columns": "u+r,v"}, "as many each"),
    ],
)
def test_refused(load, text, options, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        load(text, **options)


@pytest.mark.parametrize(
    "text, edges",
    [
        ("FID1 IID1 FID2 IID2 PI_HAT\n0 a 0 b 0.5\n0 b 0 c 0.4\n", ["ab", "bc"]),
        ("#FID1 ID1 FID2 ID2 KINSHIP\nf 1 g 1 0.5\ng 1 g 2 0.4\n", [("f 1", "g 1"), ("g 1", "g 2")]),
        ("FID\tID1\tID2\tKinship\nf\t1\t2\t0.5\ng\t1\t2\t0.4\n", [("f 1", "f 2"), ("g 1", "g 2")]),
        ("FID\tID1\tID2\tKinship\nf\ta\tb\t0.5\ng\tc\td\t0.4\n", ["ab", "cd"]),
        ("CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2\n1 10 a 1 20 b 0.5\nX 10 c X 20 d 0.6\n", ["ab", "cd"]),
        (
            "CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2\n1 10 . 1 20 . 0.5\n2 10 . 2 20 . 0.6\n",
            [("1 10 .", "1 20 ."), ("2 10 .", "2 20 .")],
        ),
        ("#CHROM_A\tPOS_A\tID_A\tCHROM_B\tPOS_B\tID_B\tR2\n1\t10\ta\t1\t20\tb\t0.5\n", ["ab"]),
    ],
)
def test_tables_of_plink_and_king(load, text, edges):
    assert load(text).matches(edges)


def test_a_name_that_repeats_only_late_in_a_file_is_no_label_alone(load):
    rows = [f"f p{k} f p{k + 1} 0.5" for k in range(4000)] + ["g p0 g p1 0.5"]
    assert len(load("\n".join(["FID1 IID1 FID2 IID2 KINSHIP", *rows])).weights) == 4003


def test_labels_of_several_columns_never_collide(load):
    text = "p,q,r,s\na b,c,a,b c\n"
    for columns in ("p+q,r+s", "1+2,3+4", [("p", "q"), ("r", "s")]):
        assert load(text, columns=columns, header=True).matches([('"a b" c', 'a "b c"')])


@pytest.mark.parametrize(
    "scores",
    [
        FRAME,
        FRAME[["r", "who", "whom"]],
        FRAME.set_index(["who", "whom"]).r,
        SCORES,
        list(FRAME.itertuples(index=False, name=None)),
        nx.Graph([(*pair, {"weight": score}) for pair, score in SCORES.items()]),
        MATRIX,
        MATRIX.iloc[::-1],
        MATRIX.where(np.tri(6) > 0),
    ],
)
def test_from_scores(seen, scores):
    for options, test in [
        ({"above": FRAME.r[3]}, lambda r: r > FRAME.r[3]),
        ({"below": 0.2}, lambda r: r < 0.2),
        ({"above": -0.5, "below": 0.5}, lambda r: abs(r) < 0.5),
        ({"above": 0.5, "below": -0.5}, lambda r: abs(r) > 0.5),
    ]:
        assert seen(Graph.from_scores(scores, **options)).matches(passing(test), NAMES)


def test_distances_in_every_form(seen):
    points = np.array([(0, 0), (0, 0), (1, 0), (5, 5), (5, 6), (9, 0)])
    square, pairs = squareform(pdist(points)), list(itertools.combinations(range(6), 2))
    rows, columns = np.transpose(pairs)
    sparse = scipy.sparse.coo_array((pdist(points), (rows, columns)), shape=(6, 6))
    for scores in (
        square,
        square.tolist(),
        np.triu(square),
        pdist(points),
        sparse,
        np.c_[pairs, pdist(points)],
    ):
        graph = Graph.from_scores(scores, below=1.5, weights=[1, 2, 3, 4, 5, 6])
        assert seen(graph).matches([(0, 1), (0, 2), (1, 2), (3, 4)], {k: k + 1 for k in range(6)})


def test_a_frame_names_its_column_and_its_ends(seen):
    frame = pd.DataFrame(
        {"FID1": ["f", "g"], "IID1": 1, "FID2": "g", "IID2": [1, 2], "n": [7, 8], "k": [0.3, 0.1]}
    )
    for columns in (None, "FID1+IID1,FID2+IID2"):
        graph = Graph.from_scores(frame, column="k", above=0.2, columns=columns)
        assert seen(graph).matches([(("f", 1), ("g", 1))], [("f", 1), ("g", 1), ("g", 2)])
    for options, cause in [({"above": 0}, "may be for 'n', 'k'"), ({"column": "k"}, "give a threshold")]:
        with pytest.raises(InputError, match=cause):
            Graph.from_scores(frame, **options)


@pytest.mark.parametrize("scores", [FRAME, MATRIX - np.eye(6), MATRIX.to_numpy() - np.eye(6)])
def test_scores_that_are_left_out_are_told(scores):
    with pytest.warns(InputWarning, match="nearly all pairs conflict.*--where"):
        assert stabcut.solve(scores).value == 1


def test_scores_between_two_lists_are_told(load):
    rows = [f"{a},{b},0.{k}" for k, (a, b) in enumerate(itertools.product("abcd", "wxyz"))]
    load("\n".join(["source,target,score", *rows]), warns="--where 'score>VALUE'")


def test_what_was_read_is_said(tmp_path):
    (tmp_path / "g.csv").write_text(
        FRAME.assign(note="\x1b").rename(columns={"note": "a\x1b"}).to_csv(index=False)
    )
    result = stabcut.solve(stabcut.read(tmp_path / "g.csv", where="r>0.3"))
    rows = len(passing(TESTS[">0.3"]))
    assert (
        result.reading
        == f"pairs: ends 'who' and 'whom'; edges where r>0.3 ({rows} of 15 rows); left out 'a\\x1b'"
    )
    assert result.reading in result.summary() and json.dumps(result.reading)
    assert stabcut.solve(FRAME[:3]).reading == "data frame, pairs: ends 'who' and 'whom'; left out 'r'"
