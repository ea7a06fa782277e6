"""The paper's three methods beside its published results, on one thread with its limit of 120 s.

A run stops once it is at the paper's bound, so its seconds are the time to that bound. Where the paper's
bound is the optimum, the run goes on until it has also found an optimal set, or has converged. Where a run
stops before its set is as good as the paper's, the set is that of a second run that does not stop.
"""

import argparse
from statistics import mean

from common import Run, Store, has, options, print_table, read_table, run_stabcut, source_of

METHODS = ("clique", "basic", "strengthened")
LIMIT = 120
ALLOWED_EXCESS = 1.02
# The paper's bound, seconds, and counts of rank and weighted rank cuts on san400_0.5_1 at a depth of 3.
SHALLOW = {"basic": (13.61, 113.60, "1437/1072"), "strengthened": (13.59, 120.46, "1331/1121")}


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
    lines, misses, slow, lower_wins, megabytes = [], [], [], 0, 0.0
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
            if run["seconds"] > 2 * float(row.get(f"{method}_seconds", "inf")) + 1:
                slow.append(f"{row['name']} {method}")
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
    print(f"Slower than twice the paper's seconds + 1 s: {', '.join(slow) or 'none'}.")
    print(f"Best set at least the paper's: {lower_wins} of {len(lines)}. Peak memory: {megabytes:.0f} MB.\n")


def shallow_table(store: Store, arguments: argparse.Namespace) -> None:
    """These runs do not stop at the paper's bound."""
    row, lines = next(row for row in read_table("paper") if row["name"] == "san400_0.5_1"), []
    source = source_of(arguments.data, row["file"]) | {"parameters": {"min_depth": 3, "max_depth": 3}}
    for method, (bound, seconds, cuts) in SHALLOW.items() if has(arguments.data, row["file"]) else ():
        settings = {"problem": row["problem"], "method": method, "time_limit": LIMIT}
        if run := store.get(f"{row['name']} {method}, depth 3", run_stabcut, "bound", source, **settings):
            mark = "*" if run["status"] == "optimal" else ""
            counts = f"{run['cuts']['rank']}/{run['cuts']['weighted_rank']}"
            cells = f"{run['upper_bound']:.2f}{mark} ({bound})", f"{run['seconds']:.1f} ({seconds})"
            lines.append([method, run["lower_bound"], *cells, f"{counts} ({cuts})"])
    print_table(["Method", "Best set", "Bound", "Seconds", "Cuts"], lines)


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
    shallow_table(Store(arguments, "paper"), arguments)
    random_table(Store(arguments, "paper"), arguments)
