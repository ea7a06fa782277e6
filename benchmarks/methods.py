"""`auto` against `theta` in the same time, by the gap that `auto` leaves, on which its hint rests."""

from common import Store, options, print_table, read_table, run_stabcut, short_name, source_of

SECONDS = 10
# Random graphs by their vertices, their density and their largest weight.
RANDOM = [
    (100, 0.5, 1), (150, 0.2, 1), (200, 0.05, 1), (200, 0.1, 100), (300, 0.02, 1), (300, 0.5, 100),
    (400, 0.03, 100), (500, 0.01, 1), (500, 0.8, 1), (800, 0.01, 1), (1000, 0.005, 1), (1000, 0.02, 100),
    (1000, 0.5, 1), (1500, 0.01, 1), (2000, 0.1, 1),
]  # fmt: skip
FILES = (
    "brock200_1", "brock400_2", "C250.9", "p_hat300-3", "MANN_a27", "keller4", "sloane_1zc_128", "le450_15a",
    "evil-N120-p98-myc5x24", "frb35-17-1", "monoton-8", "code-8-3", "vc-exact_040",
)  # fmt: skip

if __name__ == "__main__":
    arguments = options(__doc__).parse_args()
    store, lines = Store(arguments, "methods"), []
    graphs = {
        f"G({count}, {density})" + ", weights" * (heaviest > 1): (
            {"generator": ["random_graph", count, density, 1, heaviest]},
            "stable",
        )
        for count, density, heaviest in RANDOM
    }
    for table in ("paper", "solve", "real", "hard"):
        for row in (row for row in read_table(table, arguments.data) if short_name(row["file"]) in FILES):
            graphs[short_name(row["file"])] = (
                source_of(arguments.data, row["file"]),
                row.get("problem", "stable"),
            )
    for name, (source, problem) in graphs.items():
        auto, theta = (
            store.get(
                f"{name} {method}",
                run_stabcut,
                "bound",
                source,
                problem=problem,
                method=method,
                time_limit=SECONDS,
            )
            for method in ("auto", "theta")
        )
        if auto and theta:
            bounds = auto["upper_bound"], theta["upper_bound"]
            lines.append([name, auto["vertices"], bounds[0] / auto["lower_bound"], *bounds])
    print_table(
        ["Graph", "Vertices", "`auto` over its set", "`auto`", "`theta`"],
        sorted(lines, key=lambda line: line[2]),
    )
