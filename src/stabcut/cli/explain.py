"""`stabcut explain`."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from stabcut.cli import common
from stabcut.cli.reading import GraphFile, takes_graph
from stabcut.errors import InputError

EXAMPLES = """\b
Examples:
  stabcut explain graph.col                a cut that the separator finds
  stabcut explain graph.col --cliques "1,2,3;1,3,4;2,5,6" --plot steps.png
"""

_NAME = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,;]*))([,;]|\Z)')
_NO_CUT = (
    "The separator found no cut that the point of the clique LP violates. Give a sequence with --cliques."
)


@takes_graph
def command(
    file: GraphFile,
    cliques: Annotated[
        str | None,
        typer.Option(
            metavar="W1;W2;...",
            help="The cliques to project, then the one to lift. Commas part the vertices; "
            "put a label in double quotes if it holds a comma or a semicolon.",
        ),
    ] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="basic or strengthened.")] = "strengthened",
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the steps to a .png, .svg or .pdf file.")
    ] = None,
    clique: Annotated[bool, typer.Option("--clique", help="Work on the graph's complement.")] = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="The limit for the LP, and again for all that follows.")
    ] = 20,
    seed: common.Seed = 0,
    as_json: common.Json = False,
) -> None:
    """Walk through the projections and lifting behind a cut."""
    from stabcut.report.explanation import explain, json_fields
    from stabcut.report.figures import check_plot_path

    if plot is not None:
        check_plot_path(plot)
    graph = file.read(hints_at_clique=not clique)
    sequence = None if cliques is None else _parse_cliques(cliques, graph.labels)
    problem = "clique" if clique else "stable"
    explanation = explain(graph, sequence, method=method, problem=problem, time_limit=time_limit, seed=seed)
    summary = explanation.summary() if explanation else _NO_CUT
    common.print_result(
        f"read as {graph.reading}\n{summary}", json_fields(explanation) | {"reading": graph.reading}, as_json
    )
    if plot is not None and explanation:
        explanation.plot(plot)
    elif plot is not None:
        common.tell(f"warning: with no cut to draw, {plot} was not written")


def _parse_cliques(text: str, labels: Sequence[Hashable]) -> list[list[Hashable]]:
    label_of = {str(label): label for label in labels}
    cliques: list[list[Hashable]] = [[]]
    for quoted, bare, separator in _NAME.findall(text):
        if name := quoted.replace('""', '"') or bare.strip():
            if name not in label_of:
                raise InputError(f'--cliques: the graph has no vertex {name!r}; write them as "1,2,3;1,3,4"')
            cliques[-1].append(label_of[name])
        if separator == ";":
            cliques.append([])
    return [clique for clique in cliques if clique]
