"""Tells how a table lays out its graph. It is read as an edge list only if nothing speaks against that."""

import re
from dataclasses import replace

from stabcut._convert.columns import sure_ends
from stabcut.formats import lists, notation
from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.edge_list import read_edge_list
from stabcut.formats.matrix import read_matrix
from stabcut.formats.source import Source
from stabcut.formats.table import OPEN_FORMATS, Table, sample_lines

_BY_EXTENSION = {".sif": "sif", ".adjlist": "adjlist", ".lgl": "lgl"}
_LISTS = ("adjlist", "groups", "sif")
_MAX_TITLES = 3
_TWO_SIDED = re.compile(rb"(?i)\s*%[ \t]*bip\b")  # How KONECT starts such a file.


def read_table(source: Source, choices: Choices) -> Draft:
    layout = choices.format if choices.format not in OPEN_FORMATS else None
    if choices.columns:
        if layout not in (None, "edgelist", "bipartite", "groups"):
            raise source.error(f"--columns picks the ends of an edge list, not of the format {layout}")
        layout = layout or "edgelist"
    if layout is None and choices.format is None:
        layout = _BY_EXTENSION.get(source.suffix)
    first_lines = [_words(line) for line in sample_lines(source)[:_MAX_TITLES]]
    has_header = choices.header is not False and any(map(sure_ends, first_lines))
    if layout is None and not has_header and _has_commented_header(source):
        layout, has_header = "edgelist", True
        choices = replace(choices, format=choices.format or "edgelist", header=bool(choices.header))
    is_two_sided = layout == "bipartite" or (
        choices.format != "edgelist" and bool(_TWO_SIDED.match(source.text))
    )
    if layout == "lgl" or (layout is None and lists.is_lgl(source)):
        return lists.read_lgl(Table(source, choices))
    if layout in (None, "adjlist") and lists.rewrite_multiline(source):
        return lists.read_adjacency_list(Table(source, replace(choices, header=False)))
    if layout is None and lists.NETWORKX.match(source.text):
        layout = "adjlist"
    notation.clear_markdown(source)

    has_names = False
    if not (source.separator or choices.columns or has_header or lists.NETWORKX.match(source.text)):
        if layout in (None, "edgelist") and notation.rewrite_arrows(source):
            return lists.read_chains(Table(source, choices))
        found = layout in (None, "adjlist", "groups") and notation.rewrite_lists(source, layout)
        if found == "doubt":
            cause = "each row seems to be a name and a list"
            readings = "give --format adjlist for a vertex and its neighbours, or --format groups for a group"
            Table(source, choices).doubt(cause, f"{readings}, or else --format edgelist")
        elif found:
            layout, has_names = layout or "adjlist", True
    table = notation.join_brackets(
        Table(source, replace(choices, format=layout) if layout in _LISTS else choices)
    )

    may_be_any = layout is None and not is_two_sided
    if layout == "adjlist" or (may_be_any and lists.is_adjacency_list(table)):
        return lists.read_adjacency_list(table)
    if layout == "matrix" or may_be_any:
        if (draft := read_matrix(table, is_named=not may_be_any)) is not None:
            return draft
        if layout == "matrix":
            raise source.error("expected a square table, with or without names: is the file cut off?")
    if layout == "groups":
        return lists.read_groups(table, has_names)
    return lists.read_sif(table) if layout == "sif" else read_edge_list(table, is_two_sided)


def _words(line: bytes) -> list[str]:
    return re.split(r"[\s,;|]+", line[:1000].decode(errors="replace").strip("#% \t"))


def _has_commented_header(source: Source) -> bool:
    """Whether the last comment above the rows names a source and a target, and then at most their data."""
    comments = re.match(rb"(\s*+[#%][^\n]*+\n)++", source.text[:4096])
    return bool(
        comments and sure_ends(_words(comments[1].strip())) == [0, 1] and not _TWO_SIDED.match(source.text)
    )
