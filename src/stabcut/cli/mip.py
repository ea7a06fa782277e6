"""`stabcut mip`"""

from pathlib import Path
from typing import Annotated

import typer

from stabcut._files import check_writable
from stabcut.cli import common

EXAMPLES = """\b
Examples:
  stabcut mip labels.mps.gz --output labels.sol
  stabcut mip labels.lp --gap 0.01 --threads 2
  stabcut mip labels.lp --no-cuts --time-limit 60
"""


def command(
    file: common.ModelFile,
    no_cuts: Annotated[bool, typer.Option("--no-cuts", help="Run SCIP as it comes.")] = False,
    time_limit: common.TimeLimit = None,
    seed: common.Seed = 0,
    threads: common.Threads = None,
    gap: Annotated[
        float, typer.Option("--gap", metavar="SHARE", help="Stop at this relative gap, such as 0.01 for 1%.")
    ] = 0.0,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the solution, in SCIP's format.")
    ] = None,
    as_json: common.Json = False,
    quiet: common.Quiet = False,
) -> None:
    """Solve an MPS or LP model as a graph if it is mostly that, or else with SCIP and our cuts."""
    from stabcut.mip.solve import solve
    from stabcut.report.progress import showing_progress

    if output:
        check_writable(output)
    with showing_progress(quiet) as progress:
        result = solve(
            file,
            cuts=not no_cuts,
            time_limit=time_limit,
            seed=seed,
            progress=progress,
            threads=threads,
            gap=gap,
        )
    with common.reporting(result, as_json):
        if output and result.objective is None:
            common.tell(f"warning: there is no solution, so {output} was not written")
        elif output:
            result.write(output)
