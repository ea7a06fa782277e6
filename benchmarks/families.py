"""What each family of cuts adds to `auto`. All runs do the same work, so the machine's speed changes nothing.

A cell is by how much the bound rises without that family, as a percentage of the gap between the first bound
and the best set: the mean over the seeds, and its standard error. A seed also shuffles the graph.
"""

import statistics

from common import Run, Store, has, options, print_table, short_name
from run_stabcut import load

from stabcut.cuts.effort import FAMILIES
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.relaxation.centre_loop import CentreLoop
from stabcut.heuristics.incumbent import Incumbent
from stabcut.runtime.run import Run as Call

WORK = 1_500_000_000
FILES = (
    "paper/brock200_1.clq.gz",
    "paper/brock400_2.clq.gz",
    "paper/c-fat500-2.clq.gz",
    "paper/p_hat300-3.clq.gz",
    "paper/C125.9.clq.gz",
    "paper/MANN_a27.clq.gz",
    "real/labels-CH-1000-2.dimacs.xz",
    "real/sites-PL-1000-25.dimacs.xz",
    "real/fe_4elt2-weighted.dimacs.xz",
    "real/Grids_21.mwvc.xz",
    "formats/1dc.1024.g6",
)


def measure(path: str, seed: int, without: str) -> Run:
    graph, call = load({"path": path, "shuffle": seed + 1}), Call()
    graph = graph.complement() if ".clq" in path else graph
    finder = CutFinder(graph, seed=seed, families=[family for family in FAMILIES if family != without])
    loop = CentreLoop(graph, finder, Incumbent(graph, finder.adjacency, seed, call.stop), call)
    loop.incumbent.search()
    loop.start()
    first = loop.dual.bound
    while loop.work < WORK and not (loop.has_converged or loop.is_optimal):
        loop.step()
    loop.finish()
    return {"first": first, "bound": loop.dual.bound, "value": loop.value, "seconds": call.stop.elapsed}


if __name__ == "__main__":
    parser = options(__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many seeds to run each graph with")
    arguments = parser.parse_args()
    store, lines = Store(arguments, "families"), []
    for file in (file for file in FILES if has(arguments.data, file)):
        name, path = short_name(file), str(arguments.data / file)
        runs = [
            [
                store.get(f"{name} without {family} seed {seed}", measure, path, seed, family)
                for seed in range(arguments.seeds)
            ]
            for family in ("none", *FAMILIES)
        ]
        if all(map(all, runs)):
            best = max(run["value"] for column in runs for run in column)
            gap = statistics.mean(run["first"] for run in runs[0]) - best
            cells = [name, statistics.mean(run["bound"] for run in runs[0])]
            for column in runs[1:]:
                rises = [100 * (a["bound"] - b["bound"]) / gap for a, b in zip(column, runs[0], strict=True)]
                cells.append(
                    f"{statistics.mean(rises):+.1f} ± {statistics.stdev(rises) / len(rises) ** 0.5:.1f}"
                )
            lines.append(cells)
    print_table(["Graph", "Bound", *(f"No {family.replace('_', ' ')}" for family in FAMILIES)], lines)
