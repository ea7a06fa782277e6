"""`stabcut strengthen`"""

from pathlib import Path
from typing import Annotated

import typer

from stabcut.cli import common

EXAMPLES = """\b
Examples:
  stabcut strengthen labels.mps --output stronger.mps
  stabcut strengthen labels.lp --output stronger.lp --time-limit 10
"""


def command(
    file: common.ModelFile,
    output: Annotated[Path, typer.Option(metavar="FILE", help="The .mps or .lp file to write, perhaps .gz.")],
    time_limit: common.TimeLimit = 60,
    seed: common.Seed = 0,
    threads: common.Threads = None,
    as_json: common.Json = False,
) -> None:
    """Add stable set cuts to a model as rows, for any solver."""
    from stabcut.mip.strengthen import strengthen

    common.report(strengthen(file, output, time_limit=time_limit, seed=seed, threads=threads), as_json)
