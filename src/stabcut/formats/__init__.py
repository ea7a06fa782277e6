"""Reads graphs from files and from other libraries' objects. docs/formats.md states the rules."""

import importlib
import os
import warnings
from collections.abc import Sequence

from stabcut._files import PathLike
from stabcut.errors import InputError, InputWarning
from stabcut.formats.choices import Choices, column_pair
from stabcut.formats.detect import detect, is_dimacs_binary, is_json
from stabcut.formats.draft import Draft, build
from stabcut.formats.objects import as_graph, weighted_graph
from stabcut.formats.source import Source
from stabcut.formats.writers import write
from stabcut.graph import Graph

__all__ = ["as_graph", "read", "weighted_graph", "write"]

# The module and the function that read each format. Each is imported on use, which saves time.
_NUMBERED = {
    "dimacs": "dimacs.read_dimacs",
    "dimacs-binary": "dimacs_binary.read_dimacs_binary",
    "pace": "dimacs.read_dimacs",
    "metis": "metis.read_metis",
    "mtx": "matrix_market.read_matrix_market",
    "graph6": "graph6.read_graph6",
    "sparse6": "graph6.read_graph6",
    "npy": "numpy_file.read_numpy",
}
_WITH_ATTRIBUTES = {
    "gml": "gml.read_gml",
    "graphml": "graphml.read_graphml",
    "gexf": "gexf.read_gexf",
    "pajek": "pajek.read_pajek",
    "dot": "dot.read_dot",
    "json": "json_file.read_json",
}
_TABLES = ("edgelist", "csv", "tsv", "snap", "bipartite", "matrix", "adjlist", "sif", "lgl", "groups")
_CONTAINERS = ("xlsx", "zip")  # Their content shows them, and tells the rest.
_FORMATS = (*_NUMBERED, *_WITH_ATTRIBUTES, *_TABLES, *_CONTAINERS)


def read(
    source: PathLike,
    format: str | None = None,
    weights: PathLike | None = None,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    label: str | None = None,
) -> Graph:
    """Read a graph from a file, or from standard input for "-". It may be compressed, or in a zip archive.

    `format` names one of docs/formats.md; by default the content and the extension tell. `weights` is the
    path of a table of labels and vertex weights, or the node attribute that holds them. `encoding` names the
    code page of text that is not Unicode. `header` says whether a table's first row names its columns, and
    `columns` picks the two ends, by name or counted from 1. `label` is the attribute that names nodes.

    Raises `InputError` for a file that cannot be read safely, and warns with `InputWarning` of what was
    ignored or guessed.
    """
    name = None if format is None else str(format).lower()
    if name is not None and name not in _FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(_FORMATS)}")
    if label is not None and not (isinstance(label, str) and label):
        raise InputError(f"the label must be the name of an attribute, not {label!r:.80}")
    if weights is not None and not isinstance(weights, str | os.PathLike):
        raise InputError("read takes weights from a file or an attribute; give others to solve(weights=)")
    if source == "-" and weights == "-":
        raise InputError("the graph and the weights cannot both come from standard input")
    pair = column_pair(columns)
    files = [Source(source, encoding)]
    name = None if name in _CONTAINERS else name
    kind = _kind(files[0], name)
    attribute = _attribute(weights) if kind in _WITH_ATTRIBUTES else None
    if weights is not None and attribute is None:
        files.append(Source(weights, encoding))
    draft = _draft(files[0], kind, Choices(name, header, pair, label, attribute, len(files) > 1))
    if len(files) > 1:
        from stabcut.formats.weight_table import read_weight_table

        read_weight_table(files[1], draft)
    graph = build(files[0], draft)
    for file in files:
        _note_guessed_encoding(file, draft)
        for note in file.notes:
            warnings.warn(note, InputWarning, stacklevel=2)
    return graph


def _kind(file: Source, name: str | None) -> str:
    if name is None:
        return detect(file)
    if name in _TABLES:
        return "json" if name not in ("csv", "tsv", "snap") and is_json(file) else "table"
    return "dimacs-binary" if name == "dimacs" and is_dimacs_binary(file) else name


def _attribute(weights: PathLike | None) -> str | None:
    """The name of an attribute, if it is not that of a file."""
    name = "" if weights is None else os.fsdecode(weights)
    is_file = name in ("", "-") or os.path.isfile(name) or "/" in name or os.sep in name or "." in name
    return None if is_file else name


def _draft(file: Source, kind: str, choices: Choices) -> Draft:
    if choices.label and kind not in _WITH_ATTRIBUTES:
        raise file.error(
            f"--label picks an attribute of nodes, which only {', '.join(_WITH_ATTRIBUTES)} have"
        )
    if kind == "table":
        return _run("layout.read_table", file, choices)
    if choices.columns and kind != "json":
        raise file.error(f"--columns picks the ends in a table, but this is {kind}; if not, give --format")
    if choices.header is not None and kind != "json":
        file.warn(f"--header and --no-header are for tables, but this is {kind}; if not, give --format")
    return _run(_NUMBERED[kind], file) if kind in _NUMBERED else _run(_WITH_ATTRIBUTES[kind], file, choices)


def _run(reader: str, *arguments: object) -> Draft:
    module, function = reader.split(".")
    draft: Draft = getattr(importlib.import_module(f"{__name__}.{module}"), function)(*arguments)
    return draft


def _note_guessed_encoding(file: Source, draft: Draft) -> None:
    """A code page that was guessed matters only where it shows in a label."""
    if file.guessed_line and not isinstance(draft.labels, range):
        for label in draft.labels:
            if isinstance(label, str) and not label.isascii():
                cause = f"not UTF-8, so read as cp1252, which gives labels such as {label[:50]!r}"
                file.warn(f"{cause}; if that is wrong, give --encoding", file.guessed_line)
                return
