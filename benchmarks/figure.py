"""Draws the bound of `auto` on brock200_1, falling past the paper's and theta."""

from common import options, read_table, run_stabcut, source_of
from matplotlib.figure import Figure

parser = options(__doc__)
parser.add_argument("picture", help="the file to write")
arguments = parser.parse_args()
row = next(row for row in read_table("paper", arguments.data) if row["name"] == "brock200_1")
run = run_stabcut("bound", source_of(arguments.data, row["file"]), problem="clique", time_limit=20)

figure = Figure(figsize=(7.5, 3.8), layout="constrained")
axes = figure.subplots()
seconds, bounds = zip(*run["history"], (run["seconds"], run["upper_bound"]), strict=True)
axes.step(seconds, bounds, where="post", color="#1f5fa8", linewidth=2)
axes.annotate(
    f" stabcut: {bounds[-1]:.2f}",
    (seconds[-1], bounds[-1]),
    color="#1f5fa8",
    va="top",
    ha="right",
    xytext=(0, -4),
    textcoords="offset points",
)
marks = {
    "strengthened": f"the paper's bound, after {float(row['strengthened_seconds']):.0f} s",
    "theta": "Lovász θ",
    "alpha": "largest clique",
}
for column, name in marks.items():
    level = float(row[column])
    axes.axhline(level, color="grey", linestyle="--", linewidth=1)
    axes.text(seconds[-1], level + 0.4, f"{name}: {level:.4g}", color="dimgrey", ha="right")
axes.set(xscale="log", xlabel="seconds, one thread", ylabel="upper bound", title="brock200_1")
axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
axes.spines[["top", "right"]].set_visible(False)
figure.savefig(arguments.picture, dpi=110)
