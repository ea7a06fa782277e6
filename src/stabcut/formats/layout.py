"""Tells how a table lays out its graph. It is read as an edge list only if nothing speaks against that."""

import re
from dataclasses import replace

from stabcut._convert.columns import sure_ends
from stabcut.formats import line_lists, lists, notation
from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.edge_list import read_edge_list
from stabcut.formats.matrix import read_matrix
from stabcut.formats.source import Source
from stabcut.formats.table import OPEN_FORMATS, Table

_BY_EXTENSION = {".sif": "sif", ".adjlist": "adjlist", ".lgl": "lgl"}
_LISTS = ("adjlist", "groups", "sif")
_TWO_SIDED = re.compile(rb"(?i)\s*%[ \t]*bip\b")  # How KONECT starts such a file.


def read_table(source: Source, choices: Choices) -> Draft:
    layout = _named_layout(source, choices)
    is_two_sided = choices.format != "edgelist" and bool(
        layout == "bipartite" or _TWO_SIDED.match(source.text)
    )
    if layout == "lgl" or (layout is None and line_lists.is_lgl(source)):
        return line_lists.read_lgl(Table(source, choices))
    if layout in (None, "adjlist") and line_lists.rewrite_multiline(source):
        return lists.read_adjacency_list(Table(source, replace(choices, header=False)))
    notation.clear_markdown(source)
    has_names = False
    if lists.NETWORKX.match(source.text):
        layout = layout or "adjlist"
    elif not source.separator and not choices.columns:
        if layout in (None, "edgelist") and notation.rewrite_arrows(source):
            return lists.read_chains(Table(source, choices))
        has_names = layout in (None, "adjlist", "groups") and _rewrite_lists(source, choices, layout)
        layout = layout or ("adjlist" if has_names else None)
    table = Table(source, replace(choices, format=layout) if layout in _LISTS else choices)
    table = notation.join_brackets(table)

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


def _named_layout(source: Source, choices: Choices) -> str | None:
    """The layout that the options or the extension name, if any."""
    layout = None if choices.format in OPEN_FORMATS else choices.format
    if not choices.columns:
        return layout if choices.format else _BY_EXTENSION.get(source.suffix)
    if layout not in (None, "edgelist", "bipartite", "groups"):
        raise source.error(f"--columns picks the ends of an edge list, not of the format {layout}")
    return layout or "edgelist"


def _rewrite_lists(source: Source, choices: Choices, layout: str | None) -> bool:
    found = notation.rewrite_lists(source, layout)
    if found == "doubt" and not any(map(sure_ends, (table := Table(source, choices)).head)):
        readings = "give --format adjlist for a vertex and its neighbours, or --format groups for a group"
        table.doubt("each row seems to be a name and a list", f"{readings}, or else --format edgelist")
    return found == "adjlist"
