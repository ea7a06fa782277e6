"""Tells a file's format from its content, and failing that from its extension."""

import copy
import re

from stabcut.errors import InputError
from stabcut.formats.files.cats import CATS
from stabcut.formats.files.dimacs_binary import LENGTH
from stabcut.formats.files.matrix_market import BANNER
from stabcut.formats.files.metis import read_metis
from stabcut.formats.files.orlib import is_orlib
from stabcut.formats.source import Source

# A format shows within the head, past any comments, and XML's or JSON's kind within the start.
_HEAD_BYTES = 1 << 18
_START_BYTES = 1 << 14
_PROBLEM = re.compile(
    rb"(?im)^[ \t]*p[ \t]+(edges?|col|clq|graph|td|tw|ds|vc|cep|sp|w?cnf|max|min|asn)"
    rb"[ \t]+\d+[ \t]+\d+[ \t\d]*$"
    rb"|^[ \t]*n[ \t]+e[ \t]+\d+[ \t]+\d+\s+p[ \t]+\d"
)
GRAPH = re.compile(rb'(?im)(?:^|")[ \t]*(graph\s*\[)')
_DOT = re.compile(
    rb"""(?isx) (?: \s | /\*.*?\*/ | (?://|\#)[^\n]* )*+
    (?:strict\s+)? (?:di)?graph (?: \s*"(?:[^"\\]|\\.)*+" | \s+[^\s{"]+ )? \s*
    \{ (?! ' | \}[ \t]*\n\s*\S )  # The first label of an edge list may be "graph".
    """
)
_JSON = re.compile(rb"""\s*(\{\s*(["\n}]|('[^'\n]*'|\d+)\s*:)|\[\s*([\[{(]|\]\s*$))""")
_PAJEK = re.compile(rb"(?im)^[ \t]*\*[ \t]*vertices[ \t]+\d")
# How other kinds of text start, which would pass for edge lists or be refused for the wrong cause.
_FOREIGN = {
    rb"\\(documentclass|begin\{)": "LaTeX",
    rb"LEDA\.GRAPH": "LEDA's format",
    rb"(\xe2\x95[\x99\x9f]\xe2\x94\x80\xe2\x94\x80|\+--) ": "a drawing of a graph",
    rb"(graph|flowchart) (TD|TB|LR|RL|BT)\b": "a Mermaid diagram",
    rb"dl[\s,]+n\s*=?\s*\d": "UCINET's DL",
    rb"nodedef>|\*node data": "GDF or VNA",
    rb"\(tlp ": "Tulip's format",
    rb"33D32945": "SteinLib's format",
    rb"NAME ?:.*\n(.*\n){0,5}DIMENSION": "TSPLIB's format",
    rb"(\d+( +[^\d\s].*)?\n)++#\n\d+ +\d": "the Trivial Graph Format",
    rb"IGRAPH ": "igraph's summary",
    rb"version https://git-lfs": "a pointer of Git LFS to a file that was not fetched",
}
_EXTENSIONS = {
    "dimacs": ".clq .wclq .col .dimacs .mis .mwvc",
    "pace": ".gr",
    "metis": ".graph .metis",
    "mtx": ".mtx .mm",
    "graph6": ".g6",
    "sparse6": ".s6",
    "gml": ".gml",
    "graphml": ".graphml",
    "gexf": ".gexf",
    "table": ".csv .tsv .edges .edgelist .el .sif .adjlist .lgl",
}


def detect(source: Source) -> str:
    """The format's name. What a "table" holds is told later."""
    if source.data.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        return "npy"
    if is_dimacs_binary(source):
        return "dimacs-binary"
    if source.separator:
        return "table"
    head = source.text[:_HEAD_BYTES]
    lower = head.lower()  # A search for a word is quicker than a pattern, which is tried at each line.
    if re.match(rb"(?i)\s*<(\?xml|!--|!doctype|html|table[\s>]|svg[\s>]|(\w+:)?(graphml|gexf))", head):
        return "gexf" if re.search(rb"(?i)<(\w+:)?gexf[\s>]", head[:_START_BYTES]) else "graphml"
    if is_json(source):
        return "json"
    if _DOT.match(head):
        return "dot"
    if b"*" in head and _PAJEK.search(head):
        return "pajek"
    if b"matrixmarket" in lower and BANNER.search(head):
        return "mtx"
    if b"p" in lower and _PROBLEM.search(head):
        return "dimacs"
    if b"goods" in lower and CATS.search(head):
        return "cats"
    if source.suffix not in (".csv", ".tsv") and b"graph" in lower and GRAPH.search(head):
        return "gml"
    if foreign := re.match(rb"(?i)\s*+(?:" + b"|".join(b"(?:%s)" % start for start in _FOREIGN) + b")", head):
        kind = next(
            kind for start, kind in _FOREIGN.items() if re.match(b"(?i)" + start, foreign[0].lstrip())
        )
        raise source.error(f"this is {kind}, which stabcut does not read; GraphML or GML holds any graph")
    if source.suffix in (".dot", ".gv", ".json") and b"{" in head:
        return "json" if source.suffix == ".json" else "dot"
    for name, extensions in _EXTENSIONS.items():
        if source.suffix in extensions.split():
            return name
    has_bars = re.match(rb"\s*\w+\|\w+\s*\n\s*\w+\|", head)
    if not has_bars and re.match(rb"(?i)\s*+(>>(graph|sparse)6<<|(:?[?-~]++ *+(\n\s*+|$))++$)", head):
        return "graph6"
    lines = [line for line in head.split(b"\n", 1000)[:1000] if line.strip()]
    if b"e" in lower and re.search(rb"(?im)^[ \t]*e[ \t]+\d+[ \t]+\d", head):
        tagged = sum(bool(re.match(rb"(?i)\s*(c(\s|$)|p\s|[en]\s+\d+\s+\d)", line)) for line in lines)
        if tagged >= 0.9 * len(lines):
            return "dimacs"
    if _is_metis(source, lines):
        return "metis"
    if is_orlib(source, lines):
        cause = "this has the layout of OR-Library's files, which may ask for a packing or for a covering"
        raise source.error(f"{cause}; for a packing, give --format orlib")
    return "table"


def is_json(source: Source) -> bool:
    return not source.separator and bool(_JSON.match(source.text, 0, _START_BYTES))


def is_dimacs_binary(source: Source) -> bool:
    length = LENGTH.match(source.data)
    if not length:
        return False
    end = length.end() + int(length[1])
    preamble = source.data[length.end() : end]
    return source.suffix == ".b" or bool(re.search(rb"(?im)^p[ \t]+\w+[ \t]+\d+[ \t]+\d", preamble))


def _is_metis(source: Source, lines: list[bytes]) -> bool:
    """Whether the text is flawless METIS, which an edge list is only by the rarest chance."""
    first = next((line for line in lines if line.lstrip()[:1] not in b"%#"), b"")
    header = re.fullmatch(rb"\s*(\d{1,9})\s+([1-9]\d{0,9})(\s+[01]{1,3}(\s+\d+)?)?\s*", first)
    if not header:
        return False
    most_lines = 2 * int(header[1]) + 1000
    if any(source.text.count(b"\n", 0, end) > most_lines for end in (20 * most_lines, None)):
        return False
    trial = copy.copy(source)
    trial.notes = []
    try:
        draft = read_metis(trial)
    except InputError:
        return False
    return draft.stated_edges is None and bool((draft.tails != draft.heads).any())
