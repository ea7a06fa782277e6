"""Files of points, sets, auctions and packing problems."""

import re

import pytest

import stabcut

WELLS = {"mill": 2, "dam": 3, "farm": 2, "well": 1}
NEAR = [("mill", "dam"), ("dam", "farm")]


@pytest.mark.parametrize(
    "text, options",
    [
        ("name,x,y,weight\nmill,0,0,2\ndam,3,4,3\nfarm,6,8,2\nwell,20,20,1\n", {}),
        (
            "Wells\n\nY;Weight;X;Site;depth\n;kg;m;;m\n0;2;0,5;mill;9\n4;3;3,5;dam;1\n8;2;6,5;farm;4\n20;1;20;well;7",
            {},
        ),
        ("mill 0 0 2\ndam 3 4 3\nfarm 6 8 2\nwell 20 20 1\n", {"columns": "2,3", "weights": "4"}),
        ("k,p,q,yield\nmill,0,0,2\ndam,3,4,3\nfarm,6,8,2\nwell,20,20,1\n", {"weights": "yield"}),
        ("x y weight\nmill 0 0 2\ndam 3 4 3\nfarm 6 8 2\nwell 20 20 1\n", {}),
        (
            '[{"id": "mill", "x": 0, "y": 0, "weight": 2}, {"id": "dam", "x": 3, "y": 4, "weight": 3},'
            '{"id": "farm", "x": 6, "y": 8, "weight": 2}, {"id": "well", "x": 20, "y": 20, "weight": 1}]',
            {},
        ),
    ],
)
def test_points(tmp_path, seen, text, options):
    (path := tmp_path / "wells").write_text(text)
    assert seen(stabcut.read(path, "points", within=5, **options)).matches(NEAR, WELLS)
    assert seen(stabcut.read(path, "points", apart=5, **options)).matches([], WELLS)
    assert seen(stabcut.read(path, "points", apart=5, metric="chebyshev", **options)).matches(NEAR, WELLS)


@pytest.mark.parametrize(
    "text, options, edges, labels",
    [
        ("0 0\n0 1\n5 5\n", {}, [(0, 1)], range(3)),
        (",0,1\n7,0,0\n8,0,1\n9,5,5\n", {}, [(7, 8)], [7, 8, 9]),
        ("0.5 0.5 0.5\n0.5 0.5 1.5\n0.5 0.5 3.5\n", {}, [(0, 1)], range(3)),
        ("id,x,y\n3,0,0\n1,0,1\n2,5,5\n", {}, [(3, 1)], [1, 2, 3]),
        ("x,y,radius\n0,0,1\n0,4,2\n0,8,0\n", {}, [(0, 1)], range(3)),
        ('{"a": [0, 0], "b": [0, 1], "c": [5, 5]}', {}, ["ab"], "abc"),
        # At this latitude, a degree to the east is half as long as one to the north.
        ("lon,lat\n0,60\n0.015,60\n0,60.015\n", {"metric": "haversine"}, [(0, 1)], range(3)),
        ("ACGT\nACGA\nTTTT\n", {"metric": "hamming"}, [("ACGT", "ACGA")], ["ACGT", "ACGA", "TTTT"]),
        ("barcode\n0011\n1011\n1100\n", {"metric": "hamming"}, [("0011", "1011")], ["0011", "1011", "1100"]),
        (
            "name,code\nb1,ACGT\nb2,ACGA\nb10,TTTT\n",
            {"metric": "hamming"},
            [("b1", "b2")],
            ["b1", "b2", "b10"],
        ),
        ("0 1 2\n0 1 5\n1 0 2\n", {"metric": "hamming"}, [(0, 1)], range(3)),
    ],
)
def test_the_columns_of_points(load, text, options, edges, labels):
    assert load(text, format="points", within=1, **options).matches(edges, labels)


@pytest.mark.parametrize(
    "text, options, cause",
    [
        ("x,y\n0,0\n1,one\n", {}, "line 3: the 'y' value 'one' is not"),
        ("x,y\n0,0\n1,\n2,2\n", {}, "line 3: the row '1,' has no finite number for 'y'"),
        ("name,x,y\na,0,0\na,1,1\n", {"label": "name"}, "line 3: the row 'a,1,1' repeats a name"),
        ("lat,lon\n0,0\n", {}, "--metric haversine for kilometres"),
        ("lat,lon\n0,0\n120,40\n", {"metric": "haversine"}, "line 3: the row '120,40' has no latitude"),
        ("x,y\n0,0\n", {"metric": "haversine"}, "--columns y,x"),
        ("5 5 2\n3 4 3\n", {}, "--columns 1,2,3, or --columns 1,2 --weights 3"),
        ("1 0.5 2.5\n2 4.5 3.5\n", {}, "--columns 2,3 --label 1"),
        ("ACGT\nACG\nACGA\n", {"metric": "hamming", "header": False}, "line 2: the row 'ACG' has a word of"),
        ("x,y\n0,0\n", {"within": None}, "need --within"),
        ("x,y\n0,0\n", {"apart": 1}, "give one of them"),
        ("x,y\n0,0\n", {"format": None}, "go with --format points"),
        ("x,y\n0,0\n", {"where": "x>0"}, "not of the format points"),
    ],
)
def test_refused_points(load, text, options, cause):
    with pytest.raises(stabcut.InputError, match=re.escape(cause)):
        load(text, **{"format": "points", "within": 1} | options)


def test_a_column_that_may_be_the_weights_is_told(load):
    load("x,y,profit\n0,0,5\n1,1,7\n", format="points", within=1, warns="give --weights profit")


@pytest.mark.parametrize(
    "text, options",
    [
        ("am: ann bob\npm: bob, cleo\nnight: eve\nfree:\n", {}),
        ("am,ann,bob\npm,bob,cleo\nnight,eve,\nfree,,\n", {}),
        ("am: ann\npm: bob cleo\nnight: eve\nam: bob\nfree:\n", {}),
        ("who,shift\nann,am\nbob,am\nbob,pm\neve,night\n,free\n", {"columns": "shift,who"}),
        ('{"am": [1, 2], "pm": [2, 3], "night": ["am"], "free": []}', {}),
    ],
)
def test_sets(load, text, options):
    assert load(text, format="sets", **options).matches([("am", "pm")], ["am", "pm", "night", "free"])


def test_sets_without_names_count_from_zero(load):
    found = load("1 2\n2 3\n4\n", format="sets", weights="0,5\n1,6\n2,7\n")
    assert found.matches([(0, 1)], {0: 5, 1: 6, 2: 7})


@pytest.mark.parametrize(
    "one, other", [("room one", "room\u00a0one"), ("Caf\u00e9", "Cafe\u0301"), ("7", "7.0")]
)
def test_groups_are_named_as_labels_are(load, one, other):
    assert load(f"group,member\n{one},a\n{other},b\n", format="groups", columns="group,member").matches(
        ["ab"]
    )
    text = "group,member\nHall,a\nhall,b\n"
    load(text, format="groups", columns="group,member", warns="'Hall' and 'hall' are two groups")


CATS = (
    "%% An auction\n\ngoods 3\nbids 4\ndummy 1\n\n0\t2.5\t0\t1\t#\n1\t3\t1\t3\t#\n2\t4\t2\t3\t#\n3\t1e1\t#\n"
)
ORLIB = " 2 4\n 5 6\n 7 8\n 3\n 1 2\n 3\n 2\n 3 4\n"


def test_cats_and_orlib(load):
    assert load(CATS).matches([(0, 1), (1, 2)], {0: 2.5, 1: 3, 2: 4, 3: 10})
    assert load(ORLIB, format="orlib").matches([(1, 2), (1, 3), (2, 3), (3, 4)], {1: 5, 2: 6, 3: 7, 4: 8})


@pytest.mark.parametrize(
    "text, format, cause",
    [
        (CATS[:-3], None, "line 10: expected a bid"),
        (CATS[:-8], None, "CUT OFF: its header states 4 bids"),
        (CATS + "4 1 0 #\n", None, "line 11: more bids"),
        (CATS.replace("2\t3\t#", "2\t4\t#"), None, "line 9: '4' is no good"),
        (CATS.replace("3\t1e1", "2\t1e1"), None, "line 10: a second bid has the number 2"),
        (CATS.replace("2.5", "much"), None, "line 7: the weight 'much'"),
        ("2 4\n5 6 7 8\n3\n1 2 3\n2\n3 4\n", None, "give --format orlib"),
        (ORLIB[:-2], "orlib", "CUT OFF"),
        (ORLIB + "1\n", "orlib", "line 9: more follows"),
        (ORLIB.replace("3 4", "3 5"), "orlib", "line 8: vertex 5 is out of range"),
    ],
)
def test_refused_packings(load, text, format, cause):
    with pytest.raises(stabcut.InputError, match=re.escape(cause)):
        load(text, format=format)
