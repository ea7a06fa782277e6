"""`bound --method auto`: against the paper, theta and the MIP solvers' roots; threads and scale."""

import argparse
import math

from common import (
    Run,
    Store,
    geometric_mean,
    has,
    in_process,
    options,
    print_table,
    read_table,
    run_stabcut,
    source_of,
)
from paper import paper_run
from peers import run_peer

LIMIT, ROOT_LIMIT, CERTIFICATE_SECONDS, VERIFY_LIMIT = 120, 20, 10, 60
# Random graphs of the size and density that C500.9 and brock800_1 have as stable set problems.
LARGE, LARGE_LIMIT = ((500, 0.1), (800, 0.35)), 60
THREAD_TARGETS = {"brock400_2": 50, "DSJC500.5": 21, "sanr200_0.9": 49.3, "C250.9": 57.5, "disk-1000": 11625}
# The best sets known, from our own runs where the graph has no proven optimum.
BEST_KNOWN = {
    "disk-1000": 11588, "disk-2000": 35219, "disk-5000": 86738,
    "labels-1000": 14476, "labels-2000": 37857, "labels-4000": 82099,
}  # fmt: skip

Row = dict[str, str]


class Tables:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments, self.store = arguments, Store(arguments, "auto")
        self.paper = read_table("paper", arguments.data)
        rows = [
            {"name": name, "file": f"conflict/{name}.dimacs.gz", "problem": "stable"} for name in BEST_KNOWN
        ]
        self.conflict = [row for row in rows if has(arguments.data, row["file"])]
        self.by_name = {row["name"]: row for row in [*read_table("paper"), *rows]}

    def run(self, row: Row, purpose: str, request: Run | None = None, **settings: object) -> Run:
        if not has(self.arguments.data, row["file"]):
            return {}
        source = source_of(self.arguments.data, row["file"]) | (request or {})
        return self.store.get(
            f"{purpose} {row['name']}", run_stabcut, "bound", source, problem=row["problem"], **settings
        )

    def published(self) -> None:
        """A run stops below theta where that exceeds alpha, and at or below every published bound."""
        lines, below, behind, ratios, own_ratios = [], [], [], [], []
        for row in self.paper:
            best = min(
                float(row[name]) for name in ("strengthened", "rebennack", "giandomenico") if row[name]
            )
            lovasz, has_gap = float(row["theta"]), float(row["theta"]) > int(row["alpha"])
            settings = {"target": min(best, lovasz - 0.005) if has_gap else best, "time_limit": LIMIT}
            if not (run := self.run(row, "theta", max_support=int(row["vertices"]) // 2, **settings)):
                continue
            # Only the comparison with theta limits the support.
            is_ahead = run["upper_bound"] <= best or run["status"] == "optimal"
            free = run if is_ahead else self.run(row, "theta, any support", target=best, time_limit=LIMIT)
            if free and free["upper_bound"] > best and free["status"] != "optimal":
                behind.append(row["name"])
            reached = next(
                (t for t, bound in run["history"] if bound <= float(row["strengthened"]) + 0.005), None
            )
            reached = reached or (run["seconds"] if run["status"] == "optimal" else LIMIT)
            if float(row["strengthened_seconds"]) > 10:
                ratios.append(float(row["strengthened_seconds"]) / reached)
                own = paper_run(Store(self.arguments, "paper"), self.arguments, row, "strengthened")
                own_ratios += [own["seconds"] / reached] if own else []
            if has_gap:
                below.append(run["upper_bound"] < lovasz or run["status"] == "optimal")
                bounds = (
                    row["alpha"],
                    row["strengthened"],
                    f"{lovasz:.2f}",
                    run["upper_bound"],
                    run["seconds"],
                )
                supports = f"{run['median_support']:.0f}, {run['largest_support']}"
                lines.append([row["name"], *bounds, supports, reached, float(row["strengthened_seconds"])])
        header = [
            "Graph",
            "α",
            "Paper",
            "θ",
            "auto",
            "Seconds",
            "Supports",
            "To the paper's bound, s",
            "Paper, s",
        ]
        print_table(header, lines)
        print(f"Below theta: {sum(below)} of {len(below)}.")
        print(f"Above a published bound: {', '.join(behind) or 'none'}.")
        for name, values in (("the paper", ratios), ("our `strengthened`", own_ratios)):
            print(f"Over {len(values)} rows, {geometric_mean(values):.0f} times sooner than {name}.")

    def large(self) -> None:
        lines = []
        for count, density in LARGE:
            name, source = f"G({count}, {density})", {"generator": ["random_graph", count, density, 0]}
            ours = self.store.get(f"large {name}", run_stabcut, "bound", source, time_limit=LARGE_LIMIT)
            if (theirs := self.store.get(f"large theta {name}", in_process, "theta.py", source)) and ours:
                then = min(bound for seconds, bound in ours["history"] if seconds <= theirs["seconds"])
                lines.append(
                    [name, ours["lower_bound"], theirs["value"], theirs["seconds"], then, ours["upper_bound"]]
                )
        print_table(
            ["Graph", "Best set", "θ", "Seconds", "auto by then", f"auto after {LARGE_LIMIT} s"], lines
        )

    def roots(self) -> None:
        """We get the time that the peer took for its root, and stop at its bound."""
        lines, count = [], 0
        for row in self.paper + self.conflict:
            for peer in ("scip", "highs"):
                problem = self.arguments.data / row["file"], row["problem"], ROOT_LIMIT, True
                theirs = self.store.get(f"peer {peer} {row['name']}", run_peer, peer, *problem)
                if not theirs:
                    continue
                goal = math.floor(min(theirs["bound"], 1e18) + 1e-6)
                ours = self.run(row, f"root {peer}", time_limit=theirs["seconds"], target=goal + 0.999)
                count += bool(ours)
                if ours and math.floor(ours["upper_bound"]) > goal:
                    lines.append([row["name"], peer, theirs["seconds"], theirs["bound"], ours["upper_bound"]])
        print(f"At least as tight as the peer's root: {count - len(lines)} of {count}. The others:\n")
        print_table(["Graph", "Peer", "Seconds", "Its bound", "Ours"], lines)

    def conflict_gaps(self) -> None:
        lines = []
        for row in self.conflict:
            seconds = int(row["name"].rpartition("-")[2]) / 200
            cliques = self.run(row, "gap cliques", method="clique", time_limit=LIMIT)
            if (run := self.run(row, "gap", time_limit=seconds)) and cliques:
                start, best = cliques["upper_bound"], max(BEST_KNOWN[row["name"]], run["lower_bound"])
                closed = f"{(start - run['upper_bound']) / (start - best):.0%}"
                supports = f"{run['median_support']:.0f}, {run['largest_support']}"
                lines.append([row["name"], start, run["upper_bound"], best, closed, run["seconds"], supports])
        print_table(["Graph", "Clique bound", "auto", "Best set", "Gap closed", "Seconds", "Supports"], lines)

    def threads(self) -> None:
        lines = []
        for name, target in THREAD_TARGETS.items():
            settings = {"target": target, "time_limit": LIMIT}
            one, two = (self.run(self.by_name[name], f"threads {n}", threads=n, **settings) for n in (1, 2))
            if one and two:
                lines.append([name, target, one["seconds"], two["seconds"], one["seconds"] / two["seconds"]])
        mean = geometric_mean(line[-1] for line in lines)
        print_table(
            ["Graph", "Bound", "One thread", "Two threads", "Speed-up"], [*lines, ["Mean", "", "", "", mean]]
        )

    def scale(self) -> None:
        """A separation is one call of `Separator`. A round of `bound` also moves the centre and searches."""
        lines = []
        for count in (10_000, 100_000):
            source = {"generator": ["sites", count, 14, 0], "separations": 5}
            if run := self.store.get(
                f"scale {count}", run_stabcut, "bound", source, rounds=10, time_limit=600
            ):
                bounds = run["initial_bound"], run["upper_bound"], run["lower_bound"]
                costs = run["separation_seconds"], run["seconds"], round(run["megabytes"])
                lines.append([count, *costs, *map(round, bounds)])
        header = [
            "Sites",
            "A separation, s",
            "`bound`, 10 rounds, s",
            "MB",
            "First bound",
            "Last bound",
            "Best set",
        ]
        print_table(header, lines)

    def certificates(self) -> None:
        runs = {
            row["name"]: self.run(row, "verify", {"verify": VERIFY_LIMIT}, time_limit=CERTIFICATE_SECONDS)
            for row in self.paper + self.conflict
        }
        times = {name: run["verify_seconds"] for name, run in runs.items() if run and run["valid"]}
        slowest = max(times, key=times.__getitem__, default=None)
        print(f"Certificates verified: {len(times)} of {sum(map(bool, runs.values()))}.", end=" ")
        print(f"The slowest, {slowest}, took {times.get(slowest, 0):.1f} s.")


if __name__ == "__main__":
    tables = Tables(options(__doc__).parse_args())
    for table in ["published", "large", "roots", "conflict_gaps", "threads", "scale", "certificates"]:
        getattr(tables, table)()
