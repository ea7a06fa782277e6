"""Tells how a table lays out its graph. It is read as an edge list only if nothing speaks against that."""

import re
from dataclasses import replace

from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.source import Source
from stabcut.formats.tables import line_lists, lists, notation
from stabcut.formats.tables.edge_list import read_edge_list
from stabcut.formats.tables.matrix import read_matrix
from stabcut.formats.tables.sheet import OPEN_FORMATS, Sheet
from stabcut.formats.tables.text import offered
from stabcut.formats.tables.words import sure_ends

_BY_EXTENSION = {".sif": "sif", ".adjlist": "adjlist", ".lgl": "lgl"}
_LISTS = ("adjlist", "groups", "sets", "sif")
# The layouts that take each option.
_TAKERS = {
    "--columns": ("edgelist", "bipartite", "groups", "sets", "points"),
    "--where": ("edgelist", "bipartite", "matrix"),
}
_TWO_SIDED = re.compile(rb"(?i)\s*%[ \t]*bip\b")  # How KONECT starts such a file.


def read_table(source: Source, choices: Choices) -> Draft:
    layout = _named_layout(source, choices)
    if layout == "points":
        from stabcut.formats.tables.points import read_points

        notation.clear_markdown(source)
        return read_points(Sheet(source, choices))
    is_two_sided = layout == "bipartite" or (
        choices.format != "edgelist" and bool(_TWO_SIDED.match(source.text))
    )
    may_be_list = not choices.where and not choices.columns
    if may_be_list and (layout == "lgl" or (layout is None and line_lists.is_lgl(source))):
        return line_lists.read_lgl(Sheet(source, choices))
    if may_be_list and layout in (None, "adjlist") and line_lists.rewrite_multiline(source):
        return lists.read_adjacency_list(Sheet(source, replace(choices, header=False)))
    notation.clear_markdown(source)
    has_names = choices.has_row_names
    if may_be_list and lists.NETWORKX.match(source.text):
        layout = layout or "adjlist"
    elif may_be_list and not source.separator:
        if layout in (None, "edgelist") and notation.rewrite_arrows(source):
            return lists.read_chains(Sheet(source, choices))
        has_names = layout in (None, "adjlist", "groups", "sets") and _rewrite_lists(source, choices, layout)
        layout = layout or ("adjlist" if has_names else None)
    sheet = notation.join_brackets(
        Sheet(source, replace(choices, format=layout) if layout in _LISTS else choices)
    )

    may_be_any = layout is None and not is_two_sided
    if layout == "adjlist" or (may_be_any and may_be_list and lists.is_adjacency_list(sheet)):
        return lists.read_adjacency_list(sheet)
    if layout == "matrix" or (may_be_any and not any(condition.column for condition in choices.where)):
        if (draft := read_matrix(sheet, is_named=not may_be_any)) is not None:
            return draft
        if layout == "matrix":
            raise source.error("expected a square table, with or without names: is the file cut off?")
    if layout in ("groups", "sets"):
        from stabcut.formats.tables.groups import read_groups

        return read_groups(sheet, has_names, are_sets=layout == "sets")
    return lists.read_sif(sheet) if layout == "sif" else read_edge_list(sheet, is_two_sided)


def _named_layout(source: Source, choices: Choices) -> str | None:
    """The layout that the options or the extension name, if any."""
    layout = None if choices.format in OPEN_FORMATS else choices.format
    for option, is_given in (("--columns", choices.columns), ("--where", choices.where)):
        if is_given and layout not in (None, *_TAKERS[option]):
            raise source.error(
                f"{option} is an option of {', '.join(_TAKERS[option])}, not of the format {layout}"
            )
    if choices.columns:
        return layout or "edgelist"
    return layout if choices.format or choices.where else _BY_EXTENSION.get(source.suffix)


def _rewrite_lists(source: Source, choices: Choices, layout: str | None) -> bool:
    found = notation.rewrite_lists(source, "groups" if layout == "sets" else layout)
    if found == "doubt" and not any(map(sure_ends, (sheet := Sheet(source, choices)).head)):
        readings = offered("adjlist", "groups", "sets")
        sheet.doubt("each row seems to be a name and a list", f"give {readings}")
    return found == "adjlist"
