"""Draws a run of `bound`: both bounds against time, and the cuts by kind."""

from __future__ import annotations

from typing import TYPE_CHECKING

from stabcut._text import number_text
from stabcut.report.figures import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from stabcut.api.bound import BoundResult

_UPPER, _LOWER = "#1f5fa8", "#c8611a"


def draw_bound(result: BoundResult, title: str) -> Figure:
    figure = new_figure(figsize=(9, 4))
    bounds, cuts = figure.subplots(1, 2, width_ratios=(3, 1))
    for trail, name, colour in (
        (result.history, "upper bound", _UPPER),
        (result.lower_history, "best set", _LOWER),
    ):
        seconds, values = zip(*trail, (result.seconds, trail[-1][1]), strict=True)
        label = f"{name}, {number_text(values[-1], up=trail is result.history)}"
        bounds.step(seconds, values, where="post", color=colour, label=label)
    if result.seconds > 100 * result.history[0][0]:
        bounds.set_xscale("log")
        bounds.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    bounds.set(xlabel="seconds", ylabel="weight", title=title)
    bounds.legend(frameon=False)
    bars = cuts.bar(
        [kind.replace("_", "\n") for kind in result.cuts], list(result.cuts.values()), color=_UPPER
    )
    cuts.bar_label(bars, fmt="{:,.0f}")
    cuts.set(title="cuts added", yticks=[], ylim=(0, 1.1 * max(1, *result.cuts.values())))
    bounds.spines[["top", "right"]].set_visible(False)
    cuts.spines[["top", "right", "left"]].set_visible(False)
    return figure
