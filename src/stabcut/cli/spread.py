"""`stabcut solve --spread`"""

from dataclasses import replace
from pathlib import Path

from stabcut.api.spread import DEFAULT_SECONDS, spread
from stabcut.cli import common
from stabcut.cli.reading import GraphFile
from stabcut.errors import InputError
from stabcut.formats.files.spread_file import read_items
from stabcut.report.progress import showing_progress
from stabcut.report.solution import write_solution


def print_spread(
    file: GraphFile,
    size: int,
    time_limit: float | None,
    gap: float | None,
    seed: int,
    threads: int | None,
    output: Path | None,
    as_json: bool,
    quiet: bool,
) -> None:
    items = read_items(
        file.source, file.format, file.encoding, file.header, file.columns, file.label, file.metric
    )
    with showing_progress(quiet) as progress:
        try:
            result = spread(
                items.points,
                size,
                metric=items.metric,
                labels=items.labels,
                time_limit=DEFAULT_SECONDS if time_limit is None else time_limit,
                gap=gap,
                seed=seed,
                threads=threads,
                progress=progress,
            )
        except InputError as error:
            raise InputError(f"{file.source}: {error}") from None
    with common.reporting(replace(result, reading=items.reading or result.reading), as_json):
        if output:
            write_solution(output, result.solution)
