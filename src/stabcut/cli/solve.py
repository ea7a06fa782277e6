"""`stabcut solve`"""

from __future__ import annotations

from collections.abc import Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stabcut._files import check_writable
from stabcut.cli import common
from stabcut.cli.reading import GraphFile, takes_graph
from stabcut.errors import InputError

if TYPE_CHECKING:
    from stabcut.api.solve import Options
    from stabcut.model.question import Problem
    from stabcut.report.solution import Spellings

EXAMPLES = """\b
Examples:
  stabcut solve sites.col --output chosen.txt
  stabcut solve friends.csv --clique --time-limit 60 --json
  stabcut solve sites.col --include 7 --exclude 12 --start chosen.txt --gap 0.01
  stabcut solve friends.csv --clique --best 10
  stabcut solve pairs.kin0 --where 'KINSHIP>0.0884' --output unrelated.txt
  stabcut solve wells.csv --format points --apart 500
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
    include: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL", help="A vertex that the answer must hold. Repeatable."),
    ] = None,
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="LABEL", help="A vertex that it must not hold. Repeatable.")
    ] = None,
    start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A known set to improve, such as an earlier --output.")
    ] = None,
    size: Annotated[
        str | None,
        typer.Option(metavar="RANGE", help="How many vertices the answer has: 20, 10..20 or ..20."),
    ] = None,
    limits: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Budgets and quotas: a table with a header such as site,cost<=100."
        ),
    ] = None,
    one_of: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Groups, one a row. The answer has one member of each."),
    ] = None,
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
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the set, one label a line; a list, one set a line."),
    ] = None,
    as_json: common.Json = False,
    quiet: common.Quiet = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="End with each rule's and engine's time and gain.")
    ] = False,
) -> None:
    """Find and prove the best stable set, clique or cover."""
    from stabcut.api.solve import solve
    from stabcut.cli import constraints
    from stabcut.report.accounts import account_lines
    from stabcut.report.progress import showing_progress
    from stabcut.report.solution import Spellings, read_solution, write_solution

    is_list = list_all or best is not None
    if clique and cover:
        raise InputError("--clique and --cover ask for different things; give one of them")
    for_one = {
        "--start": start,
        "--checkpoint": checkpoint,
        "--checkpoint-every": checkpoint_every,
        "--cluster": cluster,
        "--size": size,
        "--limits": limits,
        "--one-of": one_of,
        "--minimize": minimize or None,
    }
    for option in (option for option, value in for_one.items() if is_list and value is not None):
        raise InputError(f"{option} is for one set; it does not go with --all or --best")
    for path in filter(None, (output, checkpoint)):
        check_writable(path)
    if output and checkpoint and output.resolve() == checkpoint.resolve():
        raise InputError(f"{output}: --output would overwrite the checkpoint; name two files")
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
        print_spread(file, spread, time_limit, gap, seed, threads, output, as_json, quiet)
        return
    if cluster is not None:
        import logging

        # Dask logs each broken connection with a traceback. What matters of that comes as our warning.
        logging.disable()
    options: Options = {"target": _weight(target), "gap": gap, "threads": threads}
    graph = file.read(hints_at_clique=not clique)
    problem: Problem = "clique" if clique else "cover" if cover else "stable"
    spellings = Spellings(graph.labels)
    options["include"] = _labels("--include", include, spellings)
    options["exclude"] = _labels("--exclude", exclude, spellings)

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

    known = read_solution(start, spellings) if start else None
    with showing_progress(quiet) as options["progress"]:
        result = solve(
            graph,
            problem,
            time_limit,
            seed,
            start=known,
            checkpoint=checkpoint,
            checkpoint_every=checkpoint_every,
            cluster=cluster,
            size=None if size is None else constraints.size_of(size),
            limits=constraints.read_limits(limits, spellings, file.encoding) if limits else None,
            one_of=constraints.read_groups(one_of, spellings, file.encoding) if one_of else None,
            minimize=minimize,
            **options,
        )
    if verbose:
        for line in account_lines(result._accounts):
            common.tell(line)
    with common.reporting(result, as_json):
        if output and result.value is None:
            common.tell(f"warning: there is no set, so {output} was not written")
        elif output:
            write_solution(output, result.solution)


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


def _labels(option: str, texts: list[str] | None, spellings: Spellings) -> list[Hashable] | None:
    try:
        return [spellings.label(text) for text in texts] if texts else None
    except InputError as error:
        advice = f"; repeat {option} for each vertex" if any("," in text for text in texts or ()) else ""
        raise InputError(f"{option}: {error}{advice}") from None
