"""The graphs of hard.tsv by their kind, each beside the peer that is best at it."""

import json
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from common import (
    Run,
    Store,
    in_process,
    options,
    print_table,
    read_table,
    run_stabcut,
    short_name,
    source_of,
)
from run_stabcut import load

import stabcut

SECONDS = {"symmetric": 20, "dense": 20, "sparse": 20, "pace": 20, "set": 60, "bound": 60}
THETA_SECONDS = {"hard": 300, "hard-others": 60}


def clisat(program: str, source: Run) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        stabcut.write(load(source), path := Path(folder, "graph.clq"))
        told = subprocess.run(
            [program, path, str(SECONDS["dense"]), "1"], capture_output=True, text=True
        ).stdout
    search, preparation = (float(re.findall(rf"{name}\(s\):(\S+)", told)[-1]) for name in ("ts", "tp"))
    return {"seconds": search + preparation, "is_proven": search < SECONDS["dense"]}


def mc_brb(program: str, source: Run) -> Run:
    graph = load(source)
    with tempfile.TemporaryDirectory() as folder:
        degrees = np.append([4, graph.vertex_count, len(graph.indices)], np.diff(graph.indptr))
        degrees.astype(np.uint32).tofile(Path(folder, "b_degree.bin"))
        graph.indices.tofile(Path(folder, "b_adj.bin"))
        told = subprocess.run([program, "MC-BRB", folder], capture_output=True, text=True).stdout
    return {
        "seconds": int(re.findall(r"Total Time: ([\d,]+)", told)[-1].replace(",", "")) / 1e6,
        "is_proven": True,
    }


def cell(run: Run) -> object:
    if not run or run.get("is_proven", run.get("status") == "optimal"):
        return run.get("seconds")
    return f"{run['value']}..{run['bound']}" if "value" in run else "open"


def theta_cells(store: Store, file: str, source: Run, seconds: float) -> list[object]:
    """θ and the script's seconds, when ours is as low, and its bound at the end with the seconds to check
    that."""
    script = store.get(f"script {file}", in_process, "theta.py", source)
    ours = store.get(
        f"theta {file}",
        run_stabcut,
        "bound",
        source | {"verify": 3600},
        method="theta",
        time_limit=seconds,
    )
    if not (script and ours):
        return [None] * 5
    reached = next((time for time, bound in ours["history"] if bound <= script["value"]), None)
    check = ours["verify_seconds"] if ours["valid"] else "not valid"
    return [script["value"], script["seconds"], reached, ours["upper_bound"], check]


def graphs(table: str, data: Path) -> list[Run]:
    """The rows, each with its `name`, its `file` to store runs under, and its `source`."""
    if table == "hard":
        rows = read_table(table, data)
        for row in rows:
            row |= {
                "name": short_name(row["file"]).removesuffix(".clq"),
                "source": source_of(data, row["file"]),
            }
        return rows
    rows = read_table(table)
    for row in rows:
        generator = [row["generator"], *json.loads(f"[{row['arguments']}]")]
        row |= {"file": row["name"], "source": {"generator": generator, "shuffle": 1}}
    return rows


if __name__ == "__main__":
    parser = options(__doc__)
    parser.add_argument(
        "--table", choices=THETA_SECONDS, default="hard", help="hard-others has generated graphs"
    )
    parser.add_argument("--clisat", help="the path of CliSAT")
    parser.add_argument("--mc-brb", help="the path of MC-BRB")
    arguments = parser.parse_args()
    store, rows = Store(arguments, arguments.table), graphs(arguments.table, arguments.data)
    peers = {"dense": ("CliSAT", clisat, arguments.clisat), "sparse": ("MC-BRB", mc_brb, arguments.mc_brb)}
    for kind, seconds in SECONDS.items():
        table, (peer, run_peer, program) = [], peers.get(kind, (None, None, None))
        for row in (row for row in rows if row["kind"] == kind):
            file, source = row["file"], row["source"]
            ours = store.get(
                f"{kind} {file}", run_stabcut, "solve", source, problem=row["problem"], time_limit=seconds
            )
            table.append(cells := [row["name"], row["best_known"], cell(ours)])
            if program:
                cells.append(cell(store.get(f"{kind} {file} {peer}", run_peer, program, source)))
            if kind == "bound":
                cells += theta_cells(store, file, source, THETA_SECONDS[arguments.table])
        header = [kind.capitalize(), "Best known", "`solve`", *[peer] * bool(program)]
        header += ["θ", "The script, s", "`theta` at θ, s", "At the end", "Check, s"] * (kind == "bound")
        print_table(header, table)
