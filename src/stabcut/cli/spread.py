"""`stabcut solve --spread`"""

from dataclasses import replace

from stabcut.api.spread import DEFAULT_SECONDS, spread
from stabcut.cli import common
from stabcut.cli.outputs import Outputs
from stabcut.cli.reading import GraphFile
from stabcut.errors import InputError
from stabcut.formats.files.spread_file import read_items
from stabcut.report.progress import showing_progress


def print_spread(
    file: GraphFile,
    size: int,
    time_limit: float | None,
    gap: float | None,
    seed: int,
    threads: int | None,
    outputs: Outputs,
    as_json: bool,
    quiet: bool,
) -> None:
    items = read_items(
        file.source, file.format, file.encoding, file.header, file.columns, file.label, file.metric
    )
    outputs.expect(items.labels or (), items.listing)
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
                progress=outputs.listening(progress),
            )
        except InputError as error:
            raise InputError(f"{file.source}: {error}") from None
    with common.reporting(replace(result, reading=items.reading or result.reading), as_json):
        outputs.write(result, "least distance")
