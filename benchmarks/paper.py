"""The paper's three methods beside its published results, on one thread with its limit of 120 s.

A run stops once it is at the paper's bound, so its seconds are the time to that bound. Where the paper's
bound is the optimum, the run goes on until it has also found an optimal set, or has converged. Where a run
stops before its set is as good as the paper's, the set is that of a second run that does not stop.
"""

import argparse
from statistics import mean

from common import Run, Store, options, print_table, read_table, run_stabcut, source_of

METHODS = ("clique", "basic", "strengthened")
LIMIT = 120
ALLOWED_EXCESS = 1.02


def paper_run(store: Store, arguments: argparse.Namespace, row: dict[str, str], method: str) -> Run:
    key, source = f"{row['name']} {method}", source_of(arguments.data, row["file"])
    settings = {"problem": row["problem"], "method": method, "time_limit": LIMIT}
    target = None if row[method] == row["alpha"] else float(row[method]) + 0.005  # It has two decimals.
    run = store.get(key, run_stabcut, "bound", source, target=target, **settings)
    if (
        run
        and method == "strengthened"
        and run["status"] == "target"
        and run["lower_bound"] < int(row["rounding"])
    ):
        full = store.get(f"{key}, in full", run_stabcut, "bound", source, **settings)
        return run | {"lower_bound": full.get("lower_bound", run["lower_bound"])}
    return run


def dimacs_table(store: Store, arguments: argparse.Namespace) -> None:
    lines, misses, lower_wins, megabytes = [], [], 0, 0.0
    for row in read_table("paper", arguments.data):
        runs = [paper_run(store, arguments, row, method) for method in METHODS]
        if not all(runs):
            continue
        line = [row["name"], f"{runs[-1]['lower_bound']} ({row['rounding']})"]
        for method, run in zip(METHODS, runs, strict=True):
            mark = "*" if run["status"] == "optimal" else ""
            line.append(f"{run['upper_bound']:.2f}{mark} ({row[method]})")
            if not mark and run["upper_bound"] > ALLOWED_EXCESS * float(row[method]):
                misses.append(f"{row['name']} {method}")
            megabytes = max(megabytes, run["megabytes"])
        line += [
            f"{run['seconds']:.1f} ({row[f'{m}_seconds']})"
            for m, run in zip(METHODS[1:], runs[1:], strict=True)
        ]
        published = "/".join(row[f"{kind}_cuts"] or "0" for kind in runs[-1]["cuts"])
        lines.append([*line, f"{'/'.join(map(str, runs[-1]['cuts'].values()))} ({published})"])
        lower_wins += runs[-1]["lower_bound"] >= int(row["rounding"])
    print_table(["Graph", "Best set", *METHODS, "basic, s", "strengthened, s", "Cuts"], lines)
    print(f"More than 2% above the paper: {', '.join(misses) or 'none'}.")
    print(f"Best set at least the paper's: {lower_wins} of {len(lines)}. Peak memory: {megabytes:.0f} MB.\n")


def random_table(store: Store, arguments: argparse.Namespace) -> None:
    lines = []
    for row in read_table("paper-random"):
        name, published = f"G({row['vertices']}, {row['density']})", float(row["strengthened"])
        runs = []
        for seed in range(arguments.graphs):
            source = {"generator": ["random_graph", int(row["vertices"]), float(row["density"]), seed]}
            settings = {"method": "strengthened", "time_limit": LIMIT, "target": published}
            runs.append(store.get(f"{name} random {seed}", run_stabcut, "bound", source, **settings))
        if all(runs):
            lower, upper, seconds = (
                mean(run[key] for run in runs) for key in ("lower_bound", "upper_bound", "seconds")
            )
            cells = (
                f"{lower:g} ({row['rounding']})",
                f"{upper:.2f} ({published})",
                f"{upper / published - 1:+.1%}",
            )
            lines.append([name, *cells, f"{seconds:.1f} ({row['strengthened_seconds']})"])
    print_table(["Class", "Best set", "strengthened", "Excess", "Seconds"], lines)


if __name__ == "__main__":
    parser = options(__doc__)
    parser.add_argument("--graphs", type=int, default=5, help="how many graphs to draw of each random class")
    arguments = parser.parse_args()
    dimacs_table(Store(arguments, "paper"), arguments)
    random_table(Store(arguments, "paper"), arguments)
