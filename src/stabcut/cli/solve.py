"""`stabcut solve`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stabcut.cli import common
from stabcut.cli.reading import GraphFile, takes_graph
from stabcut.errors import InputError

if TYPE_CHECKING:
    from stabcut.api.solve import Options
    from stabcut.model.question import Problem

EXAMPLES = """\b
Examples:
  stabcut solve sites.col --output chosen.txt
  stabcut solve friends.csv --clique --time-limit 60 --json
  stabcut solve sites.col --include 7 --exclude 12 --start chosen.txt --gap 0.01
  stabcut solve sites.col --certificate sites.proof
  stabcut solve friends.csv --clique --best 10
  stabcut solve pairs.kin0 --where 'KINSHIP>0.0884' --output unrelated.txt
  stabcut solve wells.csv --format points --apart 500 --table chosen.csv --plot wells.png
  stabcut solve sites.col --size ..20 --limits costs.csv
  stabcut solve exams.csv --one-of slots.txt --minimize
  stabcut solve wells.csv --format points --spread 10
  stabcut solve keller5.clq --clique --checkpoint keller5.run --cluster tcp://127.0.0.1:8786
"""


@takes_graph
def command(
    file: GraphFile,
    clique: common.Clique = False,
    cover: Annotated[bool, typer.Option("--cover", help="Look for the lightest vertex cover.")] = False,
    include: common.Include = None,
    exclude: common.Exclude = None,
    start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A known set to improve, such as an earlier --output.")
    ] = None,
    size: common.Size = None,
    limits: common.Limits = None,
    one_of: common.OneOf = None,
    minimize: Annotated[
        bool, typer.Option("--minimize", help="Look for the lightest set that meets the constraints.")
    ] = False,
    spread: Annotated[
        int | None,
        typer.Option(
            metavar="K", min=2, help="Choose K points, or rows of a matrix of distances, far apart."
        ),
    ] = None,
    target: Annotated[
        str | None, typer.Option(metavar="WEIGHT", help="Stop when this is reached, or shown impossible.")
    ] = None,
    gap: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Stop at this relative gap, such as 0.01 for 1%.")
    ] = None,
    list_all: Annotated[
        bool, typer.Option("--all", help="List all best sets, or all that meet --target or --gap.")
    ] = False,
    best: Annotated[
        int | None, typer.Option(metavar="K", min=1, help="List the K best maximal sets or minimal covers.")
    ] = None,
    time_limit: common.TimeLimit = None,
    seed: common.Seed = 0,
    threads: common.Threads = None,
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the run, and go on from this file if it exists.")
    ] = None,
    checkpoint_every: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="How often to save it. [default: 60]")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Share the work out through this Dask scheduler.")
    ] = None,
    certificate: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write a proof of the bound for `verify`, or as NAME.pbp for VeriPB."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the set, one label a line; a list, one set a line."),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write your table of points, sets or weights again, with a column `chosen`."
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw value and bound over time, and the chosen points, as PNG, SVG or PDF."
        ),
    ] = None,
    as_json: common.Json = False,
    quiet: common.Quiet = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="End with each rule's and engine's time and gain.")
    ] = False,
) -> None:
    """Find and prove the best stable set, clique or cover."""
    from stabcut.api.certifier import UnwrittenCertificate, files_of
    from stabcut.api.solve import solve
    from stabcut.cli import constraints
    from stabcut.cli.outputs import Outputs
    from stabcut.report.accounts import account_lines
    from stabcut.report.progress import showing_progress
    from stabcut.report.solution import Spellings, read_solution

    is_list = list_all or best is not None
    if clique and cover:
        raise InputError("--clique and --cover ask for different things; give one of them")
    for_one = {
        "--start": start,
        "--checkpoint": checkpoint,
        "--checkpoint-every": checkpoint_every,
        "--cluster": cluster,
        "--certificate": certificate,
        "--size": size,
        "--limits": limits,
        "--one-of": one_of,
        "--minimize": minimize or None,
    }
    of_one = for_one | {"--table": table, "--plot": plot}
    for option in (option for option, value in of_one.items() if is_list and value is not None):
        raise InputError(f"{option} is for one set; it does not go with --all or --best")
    outputs = Outputs(file, output, table, plot)
    outputs.check(checkpoint, files_of(certificate) if certificate else ())
    if spread is not None:
        from stabcut.cli.spread import print_spread

        for_graphs = for_one | {
            "--clique": clique or None, "--cover": cover or None, "--include": include, "--exclude": exclude,
            "--target": target, "--all": list_all or None, "--best": best, "--weights": file.weights,
            "--where": file.where, "--within": file.within, "--apart": file.apart,
            "--keep-loops": file.keep_loops or None,
        }  # fmt: skip
        for option in (option for option, value in for_graphs.items() if value is not None):
            raise InputError(f"{option} does not go with --spread")
        print_spread(file, spread, time_limit, gap, seed, threads, outputs, as_json, quiet)
        return
    if cluster is not None:
        import logging

        # Dask logs each broken connection with a traceback. What matters of that comes as our warning.
        logging.disable()
    options: Options = {"target": _weight(target), "gap": gap, "threads": threads}
    graph, listing = file.read_with_listing(hints_at_clique=not clique)
    outputs.expect(graph.labels, listing)
    problem: Problem = "clique" if clique else "cover" if cover else "stable"
    spellings = Spellings(graph.labels)
    options["include"] = constraints.labels_of("--include", include, spellings)
    options["exclude"] = constraints.labels_of("--exclude", exclude, spellings)

    if is_list:
        from stabcut.api.solutions import solutions
        from stabcut.cli.listing import print_list

        if list_all and target is None and gap is None:
            options["gap"] = 0
        print_list(
            lambda progress: solutions(graph, problem, time_limit, seed, **options | {"progress": progress}),
            best,
            output,
            as_json,
            quiet,
            verbose,
        )
        return

    known, unwritten = read_solution(start, spellings) if start else None, None
    with showing_progress(quiet) as progress:
        options["progress"] = outputs.listening(progress)
        try:
            result = solve(
                graph,
                problem,
                time_limit,
                seed,
                start=known,
                checkpoint=checkpoint,
                checkpoint_every=checkpoint_every,
                cluster=cluster,
                certificate=certificate,
                minimize=minimize,
                **constraints.read(size, limits, one_of, spellings, file.encoding),
                **options,
            )
        except UnwrittenCertificate as error:
            result, unwritten = error.result, error
    if verbose:
        for line in account_lines(result._accounts):
            common.tell(line)
    with common.reporting(result, as_json):
        outputs.write(result, "weight")
        if unwritten:
            raise unwritten


def _weight(text: str | None) -> float | None:
    """A whole number stays one, since a float would round it beyond 2^53."""
    if text is None:
        return None
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    raise InputError(f"--target must be a number, not {text!r}")
