"""MIP solvers with and without stabcut. Means are geometric, shifted by 1 s, and count stopped runs too.

`SCIP+settings` is the control: the settings that `attach` lends to a packing model, and no cuts. A run's key,
for `--only`, is "TABLE MODEL WAY seed SEED limit SECONDS".
"""

import argparse
import lzma
import math
import statistics
from pathlib import Path
from typing import NamedTuple

from common import Run, Store, geometric_mean, has, in_process, options, print_table, read_table, short_name
from knapsacks import read_knapsack
from models import write_model

# The kind, variables, mean degree, seed and side constraints of each generated model.
# Sizes are chosen by SCIP's time alone, which is to be from 10 to 200 s.
MODELS = [
    ("sites", 500, 22, 1, "none"), ("sites", 720, 22, 2, "none"), ("sites", 760, 22, 3, "none"),
    ("sites", 500, 22, 4, "budget"), ("sites", 720, 22, 8, "quotas"), ("sites", 620, 22, 6, "budget"),
    ("labels", 500, 21, 1, "none"), ("labels", 560, 21, 2, "none"), ("labels", 620, 21, 3, "none"),
    ("labels", 500, 21, 4, "budget"), ("labels", 660, 21, 5, "quotas"), ("labels", 620, 21, 6, "budget"),
]  # fmt: skip
_SCIP = ("SCIP", "SCIP+settings", "SCIP+attach")


class Table(NamedTuple):
    """`source` is a kind of models.tsv, or else the name of another table, or generated. `limit` is in
    seconds."""

    source: str
    limit: float
    ways: tuple[str, ...]


TABLES = {
    "other-places": Table("other places", 120, ("SCIP", "SCIP+attach", "mip")),
    "places": Table("places", 120, ("SCIP", "SCIP+attach", "mip")),
    "side": Table("side.tsv", 20, ("mip", "HiGHS", "CP-SAT, 8 workers")),
    "knapsack": Table("knapsack.tsv", 10, ("solve with a Limit", "mip", "HiGHS", "CP-SAT, 8 workers")),
    "rows": Table("places", 120, ("HiGHS", "HiGHS+strengthen", "CBC", "CBC+strengthen")),
    "cp-sat": Table("places", 60, ("CP-SAT", "CP-SAT+strengthen")),
    "packing": Table("packing", 20, (*_SCIP, "mip", "solve")),
    "mixed": Table("mixed", 60, _SCIP),
    "library": Table("mip.tsv", 60, ("SCIP", "SCIP+attach")),
    "gurobi": Table("generated", 200, ("Gurobi", "Gurobi+attach")),
    "generated": Table("generated", 200, (*_SCIP, "HiGHS", "HiGHS+strengthen")),
}


def models_of(source: str, arguments: argparse.Namespace) -> dict[Path, float | None]:
    """Each model's file, and its optimum if that is known."""
    if source == "mip.tsv":
        return {arguments.data / r["file"]: float(r["optimum"]) for r in read_table("mip", arguments.data)}
    if source == "side.tsv":
        return {
            _unpacked(row["file"], arguments): _optimum(row) for row in read_table("side", arguments.data)
        }
    if source == "knapsack.tsv":
        return {
            _unpacked(row["file"], arguments): _optimum(row) for row in read_table("knapsack", arguments.data)
        }
    if source == "generated":
        paths = {arguments.runs / f"{'-'.join(map(str, model))}.mps": model for model in MODELS}
        for path, model in paths.items():
            if not path.exists():
                write_model(draft := path.with_name("draft.mps"), *model)
                draft.replace(path)
        return dict.fromkeys(paths)
    rows = [row for row in read_table("models") if row["kind"] == source and has(arguments.data, row["file"])]
    return {arguments.data / row["file"]: _optimum(row) for row in rows}


def _optimum(row: dict[str, str]) -> float | None:
    return float(row["best_known"]) if row["proven"] == "yes" else None


def _unpacked(file: str, arguments: argparse.Namespace) -> Path:
    """A plain LP file, which every solver reads."""
    source, path = arguments.data / file, arguments.runs / f"{Path(file).stem.removesuffix('.lp')}.lp"
    if not path.exists():
        draft = path.with_name("draft.lp")
        if file.startswith("knapsack"):
            read_knapsack(source).write_model(draft)
        else:
            draft.write_bytes(lzma.decompress(source.read_bytes()))
        draft.replace(path)
    return path


def check_optimum(path: Path, runs: list[Run], optimum: float | None) -> None:
    values = [run["value"] for run in runs if run["proven"]] + ([] if optimum is None else [optimum])
    if values and not math.isclose(min(values), max(values), rel_tol=1e-6):
        raise SystemExit(f"{path}: the optima differ: {values}")


def mean_seconds(runs: list[Run]) -> float:
    return geometric_mean((run["seconds"] for run in runs), 1)


def gap(run: Run) -> float:
    if run["proven"]:
        return 0
    if not run["value"] or run["bound"] is None:
        return math.inf
    return abs(run["value"] - run["bound"]) / abs(run["value"])


def cell(runs: list[Run]) -> str:
    """The mean seconds. If a seed has no proof, also the value and gap of the run with the median gap."""
    if not runs:
        return ""
    if (proofs := sum(run["proven"] for run in runs)) == len(runs):
        return f"{mean_seconds(runs):.2f}"
    middle = statistics.median_high(map(gap, runs))
    value = next(run["value"] for run in runs if gap(run) == middle)
    found = "no solution" if value is None else f"{value:.9g}"
    found += f", gap {float(f'{100 * middle:.3g}'):g}%" if math.isfinite(middle) else ""
    return f"{mean_seconds(runs):.1f} ({found}{f'; {proofs} proven' if proofs else ''})"


def print_one(name: str, store: Store, arguments: argparse.Namespace) -> None:
    source, limit, ways = TABLES[name]
    limit, lines = arguments.limit or limit, []
    totals: dict[str, list[Run]] = {way: [] for way in ways}
    for path, optimum in (models := models_of(source, arguments)).items():
        runs: dict[str, list[Run]] = {}
        for way in ways:
            runs[way] = []
            for seed in range(arguments.seeds):
                key = f"{name} {short_name(path)} {way} seed {seed} limit {limit:g}"
                request = {"way": way, "path": str(path), "seed": seed, "limit": limit}
                runs[way].append(store.get(key, in_process, "run_mip.py", request))
            runs[way] = runs[way] if all(runs[way]) else []
            totals[way] += runs[way]
        if every := [run for way in ways for run in runs[way]]:
            check_optimum(path, every, optimum)
            lines.append([short_name(path), *map(cell, runs.values()), max(run["cuts"] for run in every)])
    # A mean stands only under a column that is complete.
    means = [mean_seconds(r) if len(r) == len(models) * arguments.seeds else None for r in totals.values()]
    method = f"seeds 0 to {arguments.seeds - 1}, a limit of {limit:g} s"
    print(f"{name}: {len(lines)} of {len(models)} models, {method}\n")
    proofs = [sum(run["proven"] for run in runs) // arguments.seeds for runs in totals.values()]
    lines += [["Mean", *means, 0], ["Proven", *proofs, 0]]
    width = len(ways) + 1 + any(line[-1] for line in lines)
    print_table(["Model", *ways, "Cuts"][:width], [[*line[:-1], line[-1] or None][:width] for line in lines])


if __name__ == "__main__":
    parser = options(__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many seeds to run each model with")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES), help="which to print")
    parser.add_argument("--limit", type=float, help="the seconds of a run, in place of each table's own")
    arguments = parser.parse_args()
    for name in arguments.tables:
        print_one(name, Store(arguments, "mip"), arguments)
