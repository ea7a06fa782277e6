"""Tables that are no plain edge lists are read rightly or refused, and plain ones stay as they are."""

import re

import pytest

import stabcut


def graph_of(text):
    """Edges and vertices from `a-b b-c z`. Digits are numbers, and `_` is a blank."""
    rows = [
        [int(end) if end.isdigit() else end.replace("_", " ") for end in item.split("-")]
        for item in text.split()
    ]
    return [row for row in rows if len(row) == 2], [end for row in rows for end in row]


P4, N4 = "0-1 1-2 2-3", "a-b b-c c-d"
MATRICES = [
    ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", P4),
    ("0,1,0\n0,0,1\n0,0,0\n", "0-1 1-2"),
    ("0,1,1\n1,0,0\n1,0,0\n", "0-1 0-2"),
    ("0 2 0\n2 0 3\n0 3 0\n", "0-1 1-2"),
    ("0 0 0\n0 0 0\n0 0 0\n", "0 1 2"),
    ("0 0.5\n0.5 0\n", "0-1"),
    ("0;0,9;0;0\n0,9;0;0;0\n0;0;0;0,8\n0;0;0,8;0\n", "0-1 2-3"),
    ("4\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", P4),
    ("4 3\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", P4),
    ("0,1,0,0,\n1,0,1,0,\n0,1,0,1,\n0,0,1,0,\n", P4),
    ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"),
    (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0-1 1-2"),
    (",a,b\na,0,1\nb,1,0\n", "a-b"),
    ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c"),
    (",a,b,c\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "a-b b-c"),
    ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c"),
    ("name,c,a,b\na,0,0,7\nb,2,7,0\nc,0,0,2\n", "a-b b-c"),
    (";a;b;c;d\na;-;x;;\nb;x;-;x;\nc;;x;-;x\nd;;;x;-\n", N4),
    (",a,b,c\na,False,True,False\nb,True,False,True\nc,False,True,False\n", "a-b b-c"),
    ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 1 0 1\n"3" 0 1 0\n', "1-2 2-3"),
    ('"","X7","X8","X9"\n"7",0,1,0\n"8",1,0,1\n"9",0,1,0\n', "7-8 8-9"),
    ('"a.b" "c" "d"\n"a b" NA 1 0\n"c" 1 NA 1\n"d" 0 1 NA\n', "a_b-c c-d"),
    ("     [,1] [,2] [,3]\n[1,]    0    1    0\n[2,]    1    0    1\n[3,]    0    1    0\n", "1-2 2-3"),
    ("\ta\tb\tc\na\t0\t1\t0\nb\t1\t0\t1\nc\t0\t1\t0\n", "a-b b-c"),
    ("a\tb\tc\na\t0\t1\t0\nb\t1\t0\t1\nc\t0\t1\t0\n", "a-b b-c"),
    (",a,b,c\na,0\nb,1,0\nc,0,1,0\n", "a-b b-c"),
    ("[[0, 1, 0], [1, 0, 1], [0, 1, 0]]", "0-1 1-2"),
    ("[[0 1 0]\n [1 0 1]\n [0 1 0]]\n", "0-1 1-2"),
]
LISTS = [
    ("a,b,e\nb,a,c\nc,b,d\nd,c,e\ne,d,a\n", "a-b b-c c-d d-e e-a"),
    ("1 2 5\n2 1 3\n3 2 4\n4 3 5\n5 4 1\n", "1-2 2-3 3-4 4-5 5-1"),
    ("0 1 2\n1 2\n2\n3\n", "0-1 0-2 1-2 3"),
    ("a,b,c\nb\nc\nd\ne\n", "a-b a-c d e"),
    ("a,b,c\nb,a,\nc,a,\nd,,\n", "a-b a-c d"),
    ("a b\nb c\nc d\nd\n", N4),
    ("node,neighbor1,neighbor2\na,b,c\nb,c,\nc,,\n", "a-b a-c b-c"),
    ("a: b c\nb: a\nc: a\nd:\n", "a-b a-c d"),
    ("1:2,3\n2:1\n3:1\n", "1-2 1-3"),
    ("a: [b, c]\nb: [a]\nc: [a]\n", "a-b a-c"),
    ("0 -> 1,2\n1 -> 2\n2 -> 3,0\n", "0-1 0-2 1-2 2-3"),
    ("a\tb,c\nb\ta\nc\ta,d\nd\tc\n", "a-b a-c c-d"),
    ('node,neighbors\na,"b,c"\nb,a\nc,"a,d"\nd,c\n', "a-b a-c c-d"),
    ("node,neighbors\na,\"['b', 'c']\"\nb,['a']\nc,['a']\nd,[]\n", "a-b a-c d"),
    ('source,target\na,"b,c"\nb,a\nc,a\n', "a-b a-c"),
    ("0 -> 1,3\n1 -> 0,2\n2 -> 1,3\n3 -> 2,0\n", "0-1 1-2 2-3 3-0"),
    ("a -> b, c\nb -> a\nc -> a\nz ->\n", "a-b a-c z"),
    ("a,b;c\nb,a;c\nc,a;b\n", "a-b a-c b-c"),
    ("a 2\nb {}\nc {'weight': 2}\nb 0\nc 0\n", "a-b a-c"),
    ("# a\nb\nc\n# b\nc\n# z\n", "a-b a-c b-c z"),
    ("# a\nb 2\nc 1\n# b\nc 0.5\n", "a-b a-c b-c"),
    ('{"a": ["b", "c"], "b": ["a"], "z": []}', "a-b a-c z"),
    ("{0: [1, 2], 1: [0], 2: [0]}", "0-1 0-2"),
]
NOTATIONS = [
    ("a -- b\nb -- c\nc -- d\n", N4),
    ("a->b;\nb->c;\nc->d;\n", N4),
    ("a -- b -- c\nc -- d\nz\n", N4 + " z"),
    ("0-1\n1-2\n2-3\n", P4),
    ("0 - 1\n1 - 2\n2 - 3\n", P4),
    ("a <-> b 2.5\nb <-> c 1\nc <-> d 3\n", N4),
    ("a -> b [weight=2]\nb -> c\nc -> d\n", N4),
    ("New York -- Boston\nBoston -- Santa Fe\n", "New_York-Boston Boston-Santa_Fe"),
    ("# from to\na -- b\nb -- c\nc -- d\n", N4),
    ("from -> to\na -> b\nb -> c\nc -> d\n", N4),
    ("a,--,b\nb,--,c\nc,--,d\n", N4),
    ("a\tpp\tb\nb\tpd\tc\nc\tpp\td\n", N4),
    ("a pp b c d\nz\n", "a-b a-c a-d z"),
    ("a pp b\n", "a-b"),
    ("z\na pp b\nb pp c d\n", "z a-b b-c b-d"),
    ("a pp b c\nb pp a c\nc pp a b\n", "a-b a-c b-c"),
    ("0 pp 1\n1 pp 2\n2 pp 3\n", P4),
    ("a meets b\nb meets c\nc meets d\n", N4),
    ("a pp b 0.5\nb pp c 0.1\nc pp d 1\n", N4),
    ("gene,interaction,partner\na,up,b\nb,down,c\nc,up,d\n", N4),
    ("a 0.5 b\nb 0.25 c\nc 1 d\n", N4),
    ("edge 0 1\nedge 1 2\nedge 2 3\n", P4),
    ("(0, 1)\n(1, 2)\n(2, 3)\n", P4),
    ("('a', 'b'),\n('b', 'c'),\n('c', 'd')\n", N4),
    ("[0, 1]\n[1, 2]\n[2, 3]\n", P4),
    ("[(0, 1), (1, 2),\n (2, 3)]\n", P4),
    ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {'w': (1, 2)}\n", "(0,_0)-(0,_1) (0,_1)-(1,_1)"),
    ("(0, 0) (0, 1)\n(0, 1) (1, 1)\n", "(0,_0)-(0,_1) (0,_1)-(1,_1)"),
    ("(0, 0),(0, 1),2\n(0, 1),(1, 1),3\n", "(0,_0)-(0,_1) (0,_1)-(1,_1)"),
    ("((0, 0), 1) ((0, 1), 1) {}\n", "((0,_0),_1)-((0,_1),_1)"),
    ("x[1,2] x[2,1]\nx[2,1] y\n", "x[1,2]-x[2,1] x[2,1]-y"),
    ("a,b,{'w': 1, 'c': 2}\nb,c,{}\nc,d,{}\n", N4),
    ("| source | target |\n|:--|--:|\n| a | b |\n| b | c |\n| c | d |\n", N4),
    ("% bip unweighted\n1 1\n1 2\n2 1\n", "L1-R1 L1-R2 L2-R1"),
    ("% bip unweighted\n1 3\n2 3\n", "1-3 2-3"),
    ("n e 3 2\np 1 2\np 2 3\n", "1-2 2-3"),
    ("c x\np edge 4 2\np 1 2\np 2 3\n", "1-2 2-3 4"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n%4 4 2\n2 1\n3 2\n", "1-2 2-3 4"),
    ("%%MatrixMarket matrix coordinate real general\n% 2 4 4\n2 1 5\n3 2 5\n", "1-2 2-3 4"),
]
ROW_NAMES = [
    ('"from" "to"\n"1" 11 12\n"2" 12 13\n', "11-12 12-13"),
    ('"V1" "V2"\n"4" 1 2\n"9" 2 3\n', "1-2 2-3"),
    ('"gene" "partner" "w"\n"1" "a" "b" 0.5\n"2" "b" "c" 1\n', "a-b b-c"),
    ("from\tto\n1\ta\tb\n2\tb\tc\n", "a-b b-c"),
    ("  source target\n0      a      b\n1      b      c\n", "a-b b-c"),
    ("   0  1\n0  5  6\n1  6  7\n", "5-6 6-7"),
    ('"","V1","V2"\n"1",1,2\n"2",2,3\n', "1-2 2-3"),
    (",gene,partner\n0,a,b\n1,b,c\n", "a-b b-c"),
    (",a,b\n0,x,y\n1,y,z\n", "x-y y-z"),
    (",0,1\n0,0,1\n1,1,2\n", "0-1 1-2"),
    (",0,1,2\n0,0,1,5\n1,1,2,3\n2,2,3,4\n", P4),
    ("0,a,b\n1,b,c\n2,c,d\n", N4),
    ("FID1 IID1 FID2 IID2 PI_HAT\nf a f b 0.5\nf b g c 0.5\nh d g c 0.2\n", N4),
]
EDGE_LISTS = [
    ("0 1\n0 2\n0 3\n", "0-1 0-2 0-3"),
    ("1 0\n2 0\n3 0\n", "0-1 0-2 0-3"),
    ("1 0 1\n2 0 1\n3 0 1\n", "0-1 0-2 0-3"),
    ("1 0 2\n2 0 3\n3 0 1\n", "0-1 0-2 0-3"),
    ("0 1 2\n0 2 3\n0 3 1\n", "0-1 0-2 0-3"),
    ("hub,a,1\nhub,b,2\nhub,c,2\n", "hub-a hub-b hub-c"),
    ("a hub 1.5\nb hub 2\nc hub 2\n", "hub-a hub-b hub-c"),
    ("a b 1\na c 1\na d 1\n", "a-b a-c a-d"),
    ("b a work\nc a home\nd a work\n", "a-b a-c a-d"),
    ("u,v,weight\na,u,1\nu,v,2\n", "a-u u-v"),
    ("# source target\ncat dog\nant bee\n", "cat-dog ant-bee"),
    ("1 2 - new\n2 3 - old\n", "1-2 2-3"),
    ("from to\n1 2 5\n2 3 7\n", "1-2 2-3"),
    ("u,v,weight\nu,v,heavy\nv,w,light\n", "u-v v-w"),
    ("e,f,1\ne,g,2\n", "e-f e-g"),
    ("0 1\n1 2\n", "0-1 1-2"),
    ("0 1\n2 3\n", "0-1 2-3"),
    ("0 1\n2 0\n", "0-1 0-2"),
    ("0 1\n1 0\n", "0-1"),
    ("1 2\n", "1-2"),
    ("1 2 3\n", "1-2"),
    ("0 1 1\n1 2 1\n", "0-1 1-2"),
    ("0 1 1\n1 2 1\n2 0 1\n", "0-1 1-2 2-0"),
    ("1 2 3\n2 3 4\n3 4 5\n", "1-2 2-3 3-4"),
    ("1 2 3\n2 3 1\n3 4 2\n4 1 2\n", "1-2 2-3 3-4 4-1"),
    ("1 2 5 100\n2 3 1 101\n3 4 2 102\n1 4 2 103\n", "1-2 2-3 3-4 4-1"),
    ("a,b,friend\nb,c,foe\nc,d,friend\n", N4),
    ("Anna (HR),Bob [IT]\nBob [IT],f(x)\n", "Anna_(HR)-Bob_[IT] Bob_[IT]-f(x)"),
    ('"(0, 5]","(5, 9]"\n"(5, 9]","(9, 12]"\n', "(0,_5]-(5,_9] (5,_9]-(9,_12]"),
    ("(0,0) (0,1)\n(0,1) (1,1)\n", "(0,0)-(0,1) (0,1)-(1,1)"),
    ("(0, 0)\t(0, 1)\n(0, 1)\t(1, 1)\n", "(0,_0)-(0,_1) (0,_1)-(1,_1)"),
    ("[a] [b]\n[b] [c]\n", "[a]-[b] [b]-[c]"),
    (":) :(\n:( a)\n:) a)\n", ":)-:( :(-a) :)-a)"),
    ("chr1:5 chr2:7\nchr2:7 chr3:9\n", "chr1:5-chr2:7 chr2:7-chr3:9"),
    ("graph theory {}\ntheory x {}\n", "graph-theory theory-x"),
    ("# roads\n1 2\n# rails\n2 3\n", "1-2 2-3"),
    ("# 1\n1 2\n1 3\n# 2\n2 3\n", "1-2 1-3 2-3"),
    ("from to\na b 5\nb c 7\n", "a-b b-c"),
    ("gene1,gene2,score1,score2\na,b,1,2\nb,c,3,4\n", "a-b b-c"),
    ("source,from,to\nweb,a,b\nbook,b,c\n", "a-b b-c"),
    ("# id source target\n7 a b\n8 c d\n", "a-b c-d"),
    ('{"0": {"from": "a", "to": "b"}, "1": {"from": "b", "to": "c"}, "2": {"from": "c", "to": "d"}}', N4),
    ('{"0": {"0": 5, "1": 6}, "1": {"0": 6, "1": 7}, "2": {"0": 7, "1": 8}}', "5-6 6-7 7-8"),
    ('{"nodes": [0, 1, 2, 3], "links": [{"from": 2, "to": 3, "source": 0, "target": 1}]}', "0-1 2 3"),
    ("*Vertices 3\n*Arcslist\n1 -2 3\n", "1-2 1-3"),
    ("graph { subgraph p { subgraph s { a } } subgraph q { subgraph s { b } -- c } }", "a b-c"),
    ("user,item\n1,10\n2,10\n", "1-10 2-10"),
]
READ = MATRICES + LISTS + NOTATIONS + ROW_NAMES + EDGE_LISTS


@pytest.mark.parametrize("text, graph", READ, ids=[case[0] for case in READ])
def test_read(load, text, graph):
    for content in (text, text.replace("\n", "\r\n").encode("utf-16")):
        assert load(content).matches(*graph_of(graph))


@pytest.mark.parametrize(
    "labels", [("1.1", "1.2", "1.3"), ("A - B", "C - D", "E - F"), ("a--1", "b->2", "c--3")]
)
@pytest.mark.parametrize("separator", ",\t;")
def test_labels_that_resemble_a_notation(load, labels, separator):
    edges = [labels[:2], labels[1:]]
    assert load("\n".join(map(separator.join, edges)), warns=...).matches(edges)


@pytest.mark.parametrize(
    "text, note, graph",
    [
        ("from to\n1 5 6\n2 6 7\n", "took the first column for row names", "5-6 6-7"),
        ("4\n1 2 3\n2 3 4\n3 4 1\n", "skipped '4' as a title", "1-2 2-3 3-4"),
        ("gene\tpartner\n1\t5\t6\n2\t6\t7\n", "took the first column for row names", "5-6 6-7"),
        ("TP53:\na: b\nb: a\n", "unlike the others", "TP53 a-b"),
        ("0,1\na,b\nb,c\n", "a header of numbers", "a-b b-c"),
        ("5 2\n1 2 1\n2 3 -1\n", "the counts of vertices and edges", "1-2 2-3 4 5"),
        ("4 5\n0 1\n0 2\n0 3\n1 2\n1 3\n", "the counts of vertices and edges", "0-1 0-2 0-3 1-2 1-3"),
        ("4 4 2\n2 1\n3 2\n", "the counts of vertices and edges", "1-2 2-3 4"),
        ("My graph\n0,1,0\n1,0,1\n0,1,0\n", "skipped 'My graph' as a title", "0-1 1-2"),
        ("My graph\na,b,c\nb,a\nc,a\n", "skipped 'My graph' as a title", "a-b a-c"),
        ("1 1 0\n1 1 0\n0 0 1\n", "ignored 3 loops", "0-1 2"),
        ("0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n", "distances", "0-1 0-2 0-3 1-2 1-3 2-3"),
        (
            "Anna,Bob,Cleo\nDan,Eve,Fay\nAnna,Eve,Gus\n",
            "ignored the third column",
            "Anna-Bob Dan-Eve Anna-Eve",
        ),
    ],
)
def test_read_aloud(load, text, note, graph):
    assert load(text, warns=note).matches(*graph_of(graph))


# A doubtful file, and the graph by each option that its refusal must name.
DOUBTS = [
    (
        "a,b,c\nc,d,e\n",
        {"groups": "a-b a-c b-c c-d c-e d-e", "adjlist": "a-b a-c c-d c-e", "edgelist": "a-b c-d"},
    ),
    ("1 2 3 4\n2 5\n", {"adjlist": "1-2 1-3 1-4 2-5", "edgelist": "1-2 2-5"}),
    ("1,2,3,4\n2,5\n", {"adjlist": "1-2 1-3 1-4 2-5", "edgelist": "1-2 2-5"}),
    ("n1 n2 n3\nn4 n5 n6\n", {"groups": "n1-n2 n1-n3 n2-n3 n4-n5 n4-n6 n5-n6"}),
    ("a\tb,c,d\ne\tf,g,b\n", {"adjlist": "a-b a-c a-d e-f e-g e-b"}),
    ("x: a b\ny: b c\n", {"groups": "a-b b-c", "adjlist": "x-a x-b y-b y-c"}),
    ('{"x": ["a", "b"], "y": ["b", "c"]}', {"groups": "a-b b-c", "adjlist": "x-a x-b y-b y-c"}),
    ("0 1 5\n2 0 3\n1 2 0\n", {"matrix": "0-1 0-2 1-2", "edgelist": "0-1 0-2 1-2"}),
    ("1 1\n2 2\n3 3\n1 2\n", {"bipartite": "L1-R1 L2-R2 L3-R3 L1-R2", "edgelist": "1-2 3"}),
    ("userId,movieId\n1,2\n2,1\n", {"bipartite": "L1-R2 L2-R1", "edgelist": "1-2"}),
    ("a up b\nb down c\nc up a\n", {"1,3": "a-b b-c c-a", "1,2": "a-up b-down c-up"}),
    ("e1,a,b\ne2,b,c\n", {"2,3": "a-b b-c"}),
    ("0,0,1\n1,0,2\n2,1,2\n3,2,3\n", {"2,3": "0-1 0-2 1-2 2-3"}),
    ("7 1 2\n7 1 3\n7 2 3\n7 3 4\n", {"2,3": "1-2 1-3 2-3 3-4"}),
    ("from to\n4 5 6\n9 6 7\n", {"2,3": "5-6 6-7", "1,2": "4-5 9-6"}),
    ("x1,y1,x2,y2\n0,0,0,1\n0,1,1,1\n", {"y1,y2": "0-1"}),
    ("x1,y1,x2,y2\n0,0,0,1\n0,1,1,1\n1,1,1,2\n", {"x1+y1,x2+y2": "0_0-0_1 0_1-1_1 1_1-1_2"}),
    ("day,site,other\n1,5,6\n2,6,7", {"site,other": "5-6 6-7", "day,site": "1-5 2-6"}),
    ("name,x,y\nmill,10,25\ndam,31,42\n", {"edgelist": "10-25 31-42"}),
    ("name,weight\na,1\nb,5\n", {"edgelist": None}),
    ("a 0.5\nb 0.25\nc 1.5\n", {"edgelist": None}),
    ("0.1 0.7\n0.3 0.2\n0.9 0.4\n", {"edgelist": None}),
    ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", {"edgelist": "0-1"}),
    (",x,y,z\na,1,0,1\nb,0,1,0\n", {"edgelist": None}),
    ("id,a,b,c\na,1,0,2\nb,0,4,0\nz,2,0,0\n", {"edgelist": None}),
    (",p,q,r,Note\np,0,1,0,ok\nq,1,0,1,ok\nr,0,1,0,ok\n", {"edgelist": None}),
    ("p,q,r,\n0,2,0,p\n2,0,3,q\n0,3,0,r\n", {"edgelist": None}),
    (",p,q,r\np,0,2,0\nq,2,0,3\nr,0,3,0\nTotal,2,5,3\n", {"edgelist": None}),
    (",0\na,3\nb,4\n", {"edgelist": None}),
    ("f(a, g(b\nf(c, g(b\n", {"edgelist": None}),
]


@pytest.mark.parametrize("text, readings", DOUBTS, ids=[case[0] for case in DOUBTS])
def test_a_doubt_names_the_options_that_settle_it(load, text, readings):
    with pytest.raises(stabcut.InputError) as refusal:
        load(text, warns=...)
    for choice, graph in readings.items():
        option = "columns" if "," in choice else "format"
        assert f"--{option} {choice}" in str(refusal.value)
        found = load(text, warns=..., **{option: choice})
        assert found.matches(*graph_of(graph)) if graph else found.edges


def test_a_named_edge_format_turns_a_doubt_into_a_warning(load):
    assert load("a,b,c\nc,d,e\n", format="csv", warns="--format groups").matches(["ab", "cd"])


@pytest.mark.parametrize(
    "text, cause",
    [
        (",a,b\na,0,?\nb,1,0\n", "line 2: the entry '?' of the adjacency matrix"),
        ("0 1 nan\n1 0 1\nnan 1 0\n", "line 1: the entry 'nan'"),
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "--header or --no-header"),
        ("3\n0 1\n1 0 2\n2 1\n", "line 1: this may count the vertices"),
        ("a b c {}\nb c d {}\n", "line 1: 'a b c {}' has more than two words"),
        ("a -- b\nb -- c\nc --\n", "cut off"),
        ("a 2\nb {}\n", "CUT OFF"),
        ("a pp b\nb pp c\nc pp d\nd pp", "cut off"),
        ("It was a dark and stormy night.\nThe rain fell.\n", "--format"),
        ("edge(1,2).\nedge(2,3).\n", "--format"),
        ("t # 0\nv 0 1\nv 1 1\ne 0 1 1\n", "--format"),
        ("1 Anna\n2 Bob\n#\n1 2\n", "Trivial Graph Format"),
        ("source,target\na,b\nc,#N/A\n", "line 3: a cell holds the error #N/A"),
        ("graph TD\nA --> B\n", "Mermaid"),
    ],
)
def test_refused(load, text, cause):
    with pytest.raises(stabcut.InputError, match=re.escape(cause)):
        load(text, warns=...)


@pytest.mark.parametrize("columns", ["who,whom", "WHO, Whom", "2,4", (2, 4), ["who", "whom"]])
def test_columns(load, columns):
    text = "source,who,target,whom\nx,a,y,b\nx,b,y,c\n"
    assert load(text, columns=columns).matches(["ab", "bc"])


@pytest.mark.parametrize(
    "text, options, cause",
    [
        ("u,v\n1,2\n", {"columns": "u,w"}, "no header has 'w': it has 'u', 'v'"),
        ("1 2\n", {"columns": "0,1"}, "count from 1 to 2"),
        ("1 2\n", {"columns": "1,3"}, "count from 1 to 2"),
        ("1 2\n", {"columns": "1"}, "two different"),
        ("1 2\n", {"columns": "1,2", "format": "matrix"}, "not of the format matrix"),
        ("p edge 2 1\ne 1 2\n", {"columns": "2,3"}, "this is dimacs"),
        ("1 2\n", {"label": "name"}, "--label picks an attribute"),
        ("0 1 0\n1 0 1\n", {"format": "matrix"}, "square"),
        ("group,member\ng,a\ng,b\n", {"format": "groups"}, "--columns GROUP,MEMBER"),
    ],
)
def test_no_option_is_ignored(load, text, options, cause):
    with pytest.raises(stabcut.InputError, match=re.escape(cause)):
        load(text, **options)


@pytest.mark.parametrize(
    "text, options",
    [
        ("a b c\nc d\nz\n", {}),
        ("a,b,c,a\nc,d,,\nz,,,\n", {}),
        ("z\nd\nc\nb\na;b;c\nd;c\na\nb\nc\nd\nz\nz\n", {}),
        ("first: a b c\nsecond: c, d\nthird: z\n", {}),
        ("one,two,three\na,b,c\nc,d\nz\n", {"header": True}),
        ("member,room\na,1\nc,2\nb,1\nc,1\nd,2\nz,\n", {"columns": "room,member"}),
        ('[["a", "b", "c"], ["c", "d"], ["z"]]', {}),
    ],
)
def test_groups(load, text, options):
    assert load(text, format="groups", **options).matches(*graph_of("a-b a-c b-c c-d z"))


def test_numbers_between_a_count_and_a_matrix_are_weights(load):
    text = "3\n{}\n0 1 0\n1 0 1\n0 1 0\n"
    assert load(text.format("9 4 9")).matches([(0, 1), (1, 2)], {0: 9, 1: 4, 2: 9})
    assert load(text.format("1 2 3")).matches([(1, 2), (2, 3)])
    assert load(text.format("9 4 7"), header=True).matches([(9, 4), (4, 7)])


def test_defaults_of_dot(load):
    assert load('graph { node [weight=5]; a [weight=""]; b }').matches([], {"a": 1, "b": 5})
    text = "graph { subgraph s { node [weight=5]; a } c subgraph s { b } }"
    assert load(text).matches([], {"a": 5, "b": 5, "c": 1})


def test_lists_and_groups_take_weights_and_new_vertices(load):
    found = load("a b c\n", format="groups", weights="a,2\nb,3\nc,4\nz,5\n")
    assert found.matches(["ab", "ac", "bc"], {"a": 2, "b": 3, "c": 4, "z": 5})
