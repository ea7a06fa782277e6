"""`stabcut solve`"""

from pathlib import Path
from typing import Annotated

import typer

from stabcut._files import check_writable
from stabcut.cli import common
from stabcut.errors import InputError

EXAMPLES = """\b
Examples:
  stabcut solve sites.col --output chosen.txt
  stabcut solve friends.csv --clique --time-limit 60 --json
"""


def command(
    file: common.GraphFile,
    clique: common.Clique = False,
    cover: Annotated[bool, typer.Option("--cover", help="Look for the lightest vertex cover.")] = False,
    time_limit: common.TimeLimit = None,
    seed: common.Seed = 0,
    threads: common.Threads = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the set, one label a line.")
    ] = None,
    format: common.Format = None,
    weights: common.Weights = None,
    encoding: common.Encoding = None,
    header: common.Header = None,
    as_json: common.Json = False,
    quiet: common.Quiet = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="End with each rule's and engine's time and gain.")
    ] = False,
) -> None:
    """Find and prove the best stable set, clique or cover."""
    from stabcut.report.accounts import account_lines
    from stabcut.report.progress import showing_progress
    from stabcut.report.solution import write_solution
    from stabcut.solver.solve import solve

    if clique and cover:
        raise InputError("--clique and --cover ask for different things; give one of them")
    if output:
        check_writable(output)
    graph = common.load_graph(file, format, weights, encoding, header)
    if not clique:
        common.hint_at_clique(file)
    problem = "clique" if clique else "cover" if cover else "stable"
    with showing_progress(quiet) as progress:
        result = solve(graph, problem, time_limit, seed, threads=threads, progress=progress)
    if verbose:
        for line in account_lines(result._accounts):
            common.tell(line)
    with common.reporting(result, as_json):
        if output:
            write_solution(output, result.solution)
