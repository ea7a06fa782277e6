"""Options, input and output that the commands share."""

from __future__ import annotations

import dataclasses
import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stabcut._text import printable
from stabcut.cli.signals import EXIT_INTERRUPTED

if TYPE_CHECKING:
    from stabcut.graph import Graph

EXIT_INVALID = 1
EXIT_BAD_INPUT = 2

_FORMAT_HELP = (
    "The file's format, if it is not recognised: dimacs, dimacs-binary, pace, metis, mtx, graph6, sparse6, "
    "npy, gml, graphml, gexf, pajek, dot, json, edgelist, csv, tsv, snap, bipartite, matrix, adjlist, sif, "
    "lgl or groups."
)

GraphFile = Annotated[str, typer.Argument(metavar="GRAPH", help="A graph file, or - for standard input.")]
ModelFile = Annotated[str, typer.Argument(metavar="MODEL", help="An MPS or LP file, perhaps compressed.")]
Format = Annotated[str | None, typer.Option("--format", metavar="NAME", help=_FORMAT_HELP)]
Weights = Annotated[
    Path | None,
    typer.Option(
        "--weights", metavar="FILE", help="A table of vertex labels and weights, or a node attribute's name."
    ),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The text's encoding, such as cp1251.")
]
Header = Annotated[
    bool | None,
    typer.Option("--header/--no-header", help="Whether a table's first row names its columns."),
]
Columns = Annotated[
    str | None,
    typer.Option(
        "--columns", metavar="A,B", help="The two columns that hold the ends, by name or counted from 1."
    ),
]
Label = Annotated[
    str | None,
    typer.Option("--label", metavar="ATTRIBUTE", help="The node attribute that names the vertices."),
]
Clique = Annotated[bool, typer.Option("--clique", help="Look for cliques instead of stable sets.")]
TimeLimit = Annotated[
    float | None, typer.Option("--time-limit", metavar="SECONDS", help="Stop after this many seconds.")
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="The seed of all random choices.")]
Threads = Annotated[
    int | None, typer.Option("--threads", metavar="N", help="How many threads to use. [default: every core]")
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]


def tell(message: str) -> None:
    """Write one line to standard error."""
    print(printable(message), file=sys.stderr)


def load_graph(
    file: str,
    format: str | None,
    weights: Path | None,
    encoding: str | None,
    header: bool | None,
    columns: str | None = None,
    label: str | None = None,
) -> Graph:
    from stabcut.formats import read

    return read(file, format, weights, encoding=encoding, header=header, columns=columns, label=label)


def hint_at_clique(file: str) -> None:
    """Tell the user who asks for stable sets of a clique benchmark what they may have meant."""
    if {".clq", ".wclq"} & {suffix.lower() for suffix in Path(file).suffixes}:
        tell("hint: .clq files usually ask for a clique; add --clique, or this looks for a stable set")


def print_result(summary: str, fields: Mapping[str, object], as_json: bool, status: str = "") -> None:
    """Print the summary or the JSON object. After Ctrl-C, exit with its status."""
    print(json.dumps(fields, allow_nan=False) if as_json else summary, flush=True)
    if status == "interrupted":
        raise typer.Exit(EXIT_INTERRUPTED)


def report(result: Any, as_json: bool) -> None:
    """Print a result dataclass."""
    fields = {f.name: getattr(result, f.name) for f in dataclasses.fields(result) if f.name[0] != "_"}
    if as_json and isinstance(fields.get("solution"), list):
        from stabcut.proof.labels import json_labels

        fields["solution"] = json_labels(fields["solution"])
    print_result(result.summary(), fields, as_json, fields.get("status", ""))


@contextmanager
def reporting(result: Any, as_json: bool) -> Iterator[None]:
    """Print a result once the files that go with it are written, and also if they cannot be."""
    try:
        yield
    finally:
        report(result, as_json)
