"""`stabcut verify`."""

from pathlib import Path
from typing import Annotated

import typer

from stabcut._text import printable
from stabcut.cli import common
from stabcut.cli.reading import GraphFile, takes_graph

EXAMPLES = """\b
Examples:
  stabcut bound graph.col --certificate proof.json
  stabcut verify graph.col proof.json      exit status 0 if valid, 1 if not
"""


@takes_graph
def command(
    file: GraphFile,
    certificate: Annotated[
        Path, typer.Argument(metavar="CERTIFICATE", help="A file from `stabcut bound --certificate`.")
    ],
    time_limit: common.TimeLimit = None,
    as_json: common.Json = False,
) -> None:
    """Prove a certificate's bound again, in exact arithmetic."""
    from dataclasses import asdict

    from stabcut.proof.certificate import Certificate
    from stabcut.proof.verify import verify

    claim = Certificate.read(certificate)
    graph = file.read()
    verdict = verify(graph, claim, time_limit)
    if verdict.valid:
        kind = "clique" if claim.problem == "clique" else "stable set"
        summary = (
            f"valid: no {kind} weighs more than {verdict.upper_bound} (cuts proven: {len(claim.cuts):,})"
        )
    else:
        summary = f"not valid: {printable(verdict.reason)}"
    common.print_result(
        f"{summary}\nread as {graph.reading}", asdict(verdict) | {"reading": graph.reading}, as_json
    )
    if not verdict.valid:
        raise typer.Exit(common.EXIT_INVALID)
