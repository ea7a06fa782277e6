"""Draws a clique sequence. The vertices lie on a circle, so a clique's polygon covers no other vertex."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from stabcut._files import PathLike
from stabcut._text import printable
from stabcut.cuts.cut import Cut
from stabcut.graph import Graph
from stabcut.report.figures import new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WHOLE_GRAPH = 30  # Of a graph with more vertices, only those of the cliques are drawn.
# Longer labels would cover their neighbours.
_LABEL_LENGTH = 12
_SHADE, _MEMBER = "#cfe3f5", "#0b62a4"
_STYLES: dict[str, dict[str, Any]] = {
    "edge": {"color": "#9a9a9a", "zorder": 2},
    "earlier false edge": {"color": "#e6a23c", "linestyle": "--", "zorder": 3},
    "new false edge": {"color": "#c8281e", "zorder": 4},
}

_Pair = tuple[Hashable, Hashable]


def plot_sequence(
    graph: Graph,
    cliques: Sequence[Sequence[Hashable]],
    false_edges: Sequence[Sequence[_Pair]],
    factors: Sequence[int],
    cut: Cut,
    facet: bool | None,
    path: PathLike,
) -> None:
    """One panel for each projection, one for the last clique, and one for the cut."""
    is_whole = graph.vertex_count <= _WHOLE_GRAPH
    circle = _Circle(
        graph, graph.labels if is_whole else dict.fromkeys(v for clique in cliques for v in clique)
    )
    count = len(cliques) + 1
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = new_figure(figsize=(circle.inches * columns, (circle.inches + 0.6) * rows + 0.6))
    panels = (figure.add_subplot(rows, columns, number + 1) for number in range(count))

    earlier: list[_Pair] = []
    for t, (clique, pairs, factor) in enumerate(zip(cliques[:-1], false_edges, factors, strict=True), 1):
        title = f"Project W{t}\n{len(pairs):,} false edge{'' if len(pairs) == 1 else 's'}, λ{t} = {factor}"
        circle.draw(next(panels), title, dict.fromkeys(clique, ""), earlier, pairs)
        earlier += pairs
    title = f"The last clique, W{len(cliques)}\nits sum is at most 1 in G{len(factors)}"
    circle.draw(next(panels), title, dict.fromkeys(cliques[-1], ""), earlier)
    verdict = {True: "a facet", False: "not a facet", None: "facet unknown"}[facet]
    coefficients = dict(zip(cut.vertices, map(str, cut.coefficients), strict=True))
    circle.draw(
        next(panels), f"The cut's coefficients\nsum ≤ {cut.rhs}, {verdict}", coefficients, shade=False
    )

    keys: list[Any] = [figure.axes[0].plot([], [], label=name, **style)[0] for name, style in _STYLES.items()]
    keys += figure.axes[0].fill([], [], color=_SHADE, label="clique")
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    if not is_whole:
        figure.suptitle(f"The cliques' {len(circle.place)} vertices, of the graph's {graph.vertex_count:,}")
    save_figure(figure, path)


class _Circle:
    """Where the vertices are drawn, the same in every panel."""

    def __init__(self, graph: Graph, labels: Collection[Hashable]) -> None:
        turn = 2 * math.pi / len(labels)
        self.place = {v: (math.sin(i * turn), math.cos(i * turn)) for i, v in enumerate(labels)}
        self.edges = [
            (v, u)
            for v, number in zip(labels, graph.numbers_of(labels).tolist(), strict=True)
            for u in graph.labels_of([other for other in graph.neighbors(number).tolist() if other > number])
        ]
        self.inches = min(3 + len(labels) / 30, 6)
        self.scale = min(1, math.sqrt(16 / len(labels)))  # Of dots, lines and text.

    def draw(
        self,
        axes: Axes,
        title: str,
        members: Mapping[Hashable, str],
        earlier: Iterable[_Pair] = (),
        new: Iterable[_Pair] = (),
        shade: bool = True,
    ) -> None:
        """One panel, with each of `members` marked and its text written on it."""
        from matplotlib.collections import LineCollection

        place, scale = self.place, self.scale
        if shade:
            corners = zip(*(point for v, point in place.items() if v in members), strict=True)
            axes.fill(*corners, color=_SHADE, linewidth=24 * scale, joinstyle="round", zorder=1)
        for pairs, style, width in zip(
            (self.edges, earlier, new), _STYLES.values(), (1, 1.4, 2), strict=True
        ):
            segments = [(place[u], place[v]) for u, v in pairs if u in place and v in place]
            axes.add_collection(LineCollection(segments, linewidth=width * scale**2, **style))
        colors = [_MEMBER if v in members else "white" for v in place]
        xs, ys = zip(*place.values(), strict=True)
        axes.scatter(xs, ys, s=200 * scale**2, c=colors, edgecolors="#333333", linewidths=scale, zorder=5)
        for v, (x, y) in place.items():
            name = printable(v)
            name = name if len(name) <= _LABEL_LENGTH else name[: _LABEL_LENGTH - 1] + "…"
            font: dict[str, Any] = {"va": "center", "zorder": 6}
            side = "left" if x > 0.1 else "right" if x < -0.1 else "center"
            axes.text(
                x * (1.04 + 0.17 * scale),
                y * (1.06 + 0.17 * scale),
                name,
                ha=side,
                size=4 + 6 * scale,
                **font,
            )
            axes.text(x, y, members.get(v, ""), color="white", ha="center", size=2 + 7 * scale, **font)
        axes.set(xlim=(-1.4, 1.4), ylim=(-1.4, 1.4), aspect="equal")
        axes.set_title(f"\n{title}", size=11)
        axes.set_axis_off()
