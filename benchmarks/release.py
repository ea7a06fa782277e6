"""This installation in turns with another, on the real graphs, the dense ones and the models.

Also whether a time limit hurts: each run that ends in a proof is repeated with twice its time as the limit.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import partial

from common import Run, Store, geometric_mean, in_process, options, print_table, read_table, short_name

LIMIT = 20
# Shorter times are mostly the machine's noise, and the first use of each library.
SHIFT = 0.1

Runner = Callable[[str, float], Run]


def run_once(command: str, path: str, settings: Run, python: str, limit: float) -> Run:
    request = {"command": command, "path": path, "shuffle": 1, "options": settings | {"time_limit": limit}}
    run = in_process("run_stabcut.py", request, python)
    return run | {"proven": run["status"] == "optimal"}


def runners(suite: str, arguments: argparse.Namespace) -> Iterator[tuple[str, Runner]]:
    for row in read_table("hard" if suite == "cliff" else suite, arguments.data):
        name, path = short_name(row["file"]), str(arguments.data / row["file"])
        if suite == "models":
            yield name, partial(run_once, "mip", path, {})
        elif suite != "cliff" or row["kind"] == suite:
            yield name, partial(run_once, "solve", path, {"problem": row.get("problem", "stable")})


def cell(run: Run) -> object:
    return run["seconds"] if run["proven"] else f"{run['value']} to {run['bound']}"


def print_suite(suite: str, store: Store, arguments: argparse.Namespace) -> None:
    lines, pairs = [], []
    for name, run in runners(suite, arguments):
        ours = store.get(f"{suite} {name} this", run, sys.executable, LIMIT)
        other = store.get(f"{suite} {name} other", run, arguments.against, LIMIT)
        if ours and other:
            limit = 2 * ours["seconds"]
            again = ours["proven"] and store.get(f"{suite} {name} again", run, sys.executable, limit)
            lines.append([name, cell(ours), cell(other), cell(again) if again else None])
            pairs.append((ours["seconds"], other["seconds"]))
    means = [geometric_mean(times, SHIFT) for times in zip(*pairs, strict=True)]
    print_table([suite, "This, s", "The other, s", "This, with a limit"], [*lines, ["Mean", *means, None]])


if __name__ == "__main__":
    parser = options(__doc__)
    parser.add_argument("--against", metavar="PYTHON", required=True, help="the other environment's Python")
    arguments = parser.parse_args()
    for suite in ("cliff", "solve", "real", "models"):
        print_suite(suite, Store(arguments, "release"), arguments)
