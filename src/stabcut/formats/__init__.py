"""Reads graphs from files and from other libraries' objects. docs/formats.md states the rules."""

import warnings
from collections.abc import Sequence

from stabcut._files import PathLike
from stabcut.errors import InputError, InputWarning
from stabcut.formats.detect import detect, is_dimacs_binary
from stabcut.formats.dimacs import read_dimacs
from stabcut.formats.dimacs_binary import read_dimacs_binary
from stabcut.formats.draft import Draft, build
from stabcut.formats.edge_list import read_edge_list
from stabcut.formats.gml import read_gml
from stabcut.formats.graph6 import read_graph6
from stabcut.formats.graphml import read_graphml
from stabcut.formats.matrix_market import read_matrix_market
from stabcut.formats.metis import read_metis
from stabcut.formats.objects import as_graph, weighted_graph
from stabcut.formats.source import Source
from stabcut.formats.weight_table import read_weight_table
from stabcut.formats.writers import write
from stabcut.graph import Graph

__all__ = ["as_graph", "read", "weighted_graph", "write"]

_READERS = {
    "dimacs": read_dimacs,
    "dimacs-binary": read_dimacs_binary,
    "pace": read_dimacs,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "graph6": read_graph6,
    "sparse6": read_graph6,
    "gml": read_gml,
    "graphml": read_graphml,
}
# Each kind of edge list and its separator, where the name settles it.
_EDGE_LISTS = {"edgelist": None, "csv": None, "tsv": "\t", "snap": " "}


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
    """Read a graph from a file, or from standard input for "-". It may be compressed by gzip, bz2 or xz.

    `format` is one of dimacs, dimacs-binary, pace, metis, mtx, graph6, sparse6, gml, graphml, edgelist,
    csv, tsv and snap; by default the content and the extension tell. `weights` is a table of labels and
    vertex weights. `encoding` names the code page of text that is not Unicode. `header` says whether an edge
    list's first row names its columns.

    Raises `InputError` for a file that cannot be read safely, and warns with `InputWarning` of what was
    ignored or guessed.
    """
    if columns is not None or label is not None:
        raise InputError("this format takes neither columns nor a label")
    name = None if format is None else str(format).lower()
    if name is not None and name not in _READERS and name not in _EDGE_LISTS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join([*_READERS, *_EDGE_LISTS])}")
    if source == "-" and weights == "-":
        raise InputError("the graph and the weights cannot both come from standard input")
    files = [Source(path, encoding) for path in ([source] if weights is None else [source, weights])]
    name = name or detect(files[0])
    if name == "dimacs" and is_dimacs_binary(files[0]):
        name = "dimacs-binary"
    if name in _READERS:
        draft = _READERS[name](files[0])
    else:
        draft = read_edge_list(files[0], header, _EDGE_LISTS[name], format is None, weights is not None)
    if weights is not None:
        read_weight_table(files[1], draft, may_add=name in _EDGE_LISTS)
    graph = build(files[0], draft)
    for file in files:
        _note_guessed_encoding(file, draft)
        for note in file.notes:
            warnings.warn(note, InputWarning, stacklevel=2)
    return graph


def _note_guessed_encoding(file: Source, draft: Draft) -> None:
    """A code page that was guessed matters only where it shows in a label."""
    if file.guessed_line and not isinstance(draft.labels, range):
        for label in draft.labels:
            if isinstance(label, str) and not label.isascii():
                cause = f"not UTF-8, so read as cp1252, which gives labels such as {label[:50]!r}"
                file.warn(f"{cause}; if that is wrong, give --encoding", file.guessed_line)
                return
