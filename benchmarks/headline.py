"""Real maps and site plans: `solve` beside KaMIS, CHILS and SCIP, and SCIP with and without `attach`.

It makes its own inputs. The two tables run side by side, each on one core.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import peers
import real
from common import Run, Store, options, print_table, read_table, run_stabcut, short_name, source_of
from inputs import write_inputs

MODELS = ["--tables", "other-places", "--seeds", "1", "--limit", "60", "--only", r" SCIP(\+attach)? seed"]


def cell(run: Run, best: float) -> str:
    """The seconds to a proof. Else by how much its set is below the best, and its bound above."""
    if run["proven"]:
        return f"**{run['seconds']:.1f} s**"
    bound = f" to +{min(run['bound'], 1e18) - best:.0f}" if run.get("bound") else ""
    return "no set" if run["value"] is None else f"{run['value'] - best:.0f}{bound}"


def graph_table(store: Store, arguments: argparse.Namespace) -> None:
    lines = []
    for file in (row["file"] for row in read_table("real") if row["file"].startswith(real.PLACES)):
        name, source = short_name(file), source_of(arguments.data, file)
        ours = store.get(f"{name} stabcut", run_stabcut, "solve", source, time_limit=real.LIMIT)
        runs = [store.get(f"{name} {p}", real.run_peer, p, source, real.LIMIT) for p in ("kamis", "chils")]
        path = arguments.data / file
        runs.append(store.get(f"{name} scip", peers.run_peer, "scip", path, "stable", real.LIMIT))
        if ours and all(runs):
            runs.insert(0, ours | {"proven": ours["status"] == "optimal"})
            best = max(round(run["value"] or 0) for run in runs)
            lines.append([name, f"{ours['vertices']:,}", best, *(cell(run, best) for run in runs)])
    print_table(["Graph", "Vertices", "Best set", "stabcut", "KaMIS", "CHILS", "SCIP"], lines)


if __name__ == "__main__":
    arguments = options(__doc__).parse_args()
    write_inputs(arguments.data)
    command = [sys.executable, Path(__file__).with_name("mip.py"), arguments.data, "--runs", arguments.runs]
    with subprocess.Popen([*command, *MODELS], stdout=subprocess.PIPE, text=True) as models:
        graph_table(Store(arguments, "real"), arguments)
        print(models.communicate()[0])
    sys.exit(models.returncode)
