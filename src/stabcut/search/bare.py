"""The bare problem beside one with limits: the same graph, with a bonus in place of each row that asks for
vertices, and without the other rows.

Whatever the bonuses are, its bound is one for the problem with limits. If its best set meets them, as it does
when no budget binds and the bonuses are large enough, then that set is the answer. So choices and idle rows
get all the reductions and engines of a plain graph.
"""

import numpy as np

from stabcut._arrays import Integers, Mask, Numbers
from stabcut._limits import MAX_WHOLE_WEIGHT_SUM
from stabcut.graph import Graph
from stabcut.model.limited import are_exclusive, is_count
from stabcut.model.limits import Limits


class Bonuses:
    """A row that asks for some of its vertices `is_demand`. If it asks for one of a clique, it `is_choice`.

    Each member of a row gets the row's bonus. That of a choice may be negative, since every set that counts
    has exactly one member.
    """

    def __init__(self, graph: Graph, limits: Limits) -> None:
        self._graph, self._limits, rows = graph, limits, limits.rows
        self.is_demand = is_count(rows, -1)
        self.is_choice = self.is_demand & (rows.rhs == -1)
        for row in np.flatnonzero(self.is_choice).tolist():
            members = rows.vertices[rows.starts[row] : rows.starts[row + 1]]
            self.is_choice[row] = are_exclusive(graph, members, limits.is_clique)

        # The best member of a choice starts at the largest loss within any choice. Small bonuses keep the
        # weights apart, which the bounds need, and with no losses they leave a graph without weights.
        choices, self._base = rows.take(self.is_choice), np.zeros(rows.size, dtype=np.int64)
        self._step = 1
        if choices.size:
            shares = (graph.weights // np.bincount(choices.vertices, minlength=graph.vertex_count).clip(1))[
                choices.vertices
            ]
            best, worst = (end.reduceat(shares, choices.starts[:-1]) for end in (np.maximum, np.minimum))
            self._base[self.is_choice], self._step = -best, int((best - worst).max()) + 1
        self._step = max(self._step, int(np.abs(graph.weights).mean()) * (not choices.size))
        self.levels: Integers = self.is_choice.astype(np.int64)

    def raise_for(self, is_broken: Mask, factor: int) -> None:
        """Choices compete for room, so all rise together."""
        rises = is_broken | (self.is_choice & is_broken[self.is_choice].any())
        self.levels = np.where(rises, (self.levels * factor).clip(1), self.levels)

    def problem(self) -> tuple[Graph, int] | None:
        """The bare graph, and what turns its weights into those of the search. None if they are too large."""
        graph, rows = self._graph, self._limits.rows
        rough: Numbers = np.abs(self._base) + self.levels * float(self._step)
        if (rough * rows.sizes).sum() + np.abs(
            graph.weights
        ).sum() > MAX_WHOLE_WEIGHT_SUM / 2 and rough.any():
            return None
        bonuses, weights = self._base + self.levels * self._step, graph.weights.copy()
        np.add.at(weights, rows.vertices, np.repeat(bonuses, rows.sizes))
        shift = self._limits.offset + int((bonuses * rows.rhs).sum())
        return Graph._from_adjacency(graph.indptr, graph.indices, weights.clip(0)), shift
