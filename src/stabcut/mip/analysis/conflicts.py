"""The conflicts of a model: sets of literals of which no feasible solution has two.

Literal `2 * j` says that the binary variable `j` is 1, and literal `2 * j + 1` that it is 0. In a row
`a @ x <= b`, each literal that is true raises the activity from its least value by |a_j|. Two literals
conflict if together they raise it past `b`.
"""

import bisect
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices, Integers, Mask, Numbers, starts_of
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph
from stabcut.mip.analysis.linear import LinearModel

# Ten times the solvers' tolerances on rows, bounds and integrality, so that whatever they accept stays in.
_TOLERANCE = 1e-5
# The rounding error of a least activity, as a share of its terms' sizes.
_ROUNDING = 1e-12
# A knapsack row gives at most this many entries of cliques for each of its own, beyond its largest clique.
_ENTRIES_PER_KNAPSACK_ENTRY = 20
# A conflict graph is built with at most this many pairs, from cliques that hold at most so many with repeats.
MOST_PAIRS, _MOST_REPEATED_PAIRS = 4_000_000, 100_000_000


class Conflicts(NamedTuple):
    """`cliques` holds literals. A row's side that `is_packing` says no more than a clique.

    A row that `is_link` does little but pass on conflicts that probing has found.
    """

    cliques: Rows
    is_packing_above: Mask
    is_packing_below: Mask
    is_link: Mask

    def has_conflict(self, column_count: int) -> Mask:
        """Which literals are in a clique."""
        return np.bincount(self.cliques.vertices, minlength=2 * column_count) > 0

    def pair_count(self, is_kept: Mask) -> int:
        """How many pairs the cliques hold among these literals, with repeats."""
        sizes = self.cliques.sums(is_kept[self.cliques.vertices].astype(np.int64))
        return int((sizes * (sizes - 1) // 2).sum())

    def thinned(self, is_kept: Mask, merits: Floats, most_pairs: float) -> Mask:
        """These literals, cut down to so many pairs: the longest cliques keep only their best."""
        if self.pair_count(is_kept) <= most_pairs:
            return is_kept
        cliques, literals = self.cliques.restricted(is_kept), np.flatnonzero(is_kept)
        places = np.argsort(np.argsort(-merits[literals], kind="stable"))
        rows = np.repeat(np.arange(cliques.size), cliques.sizes)
        members = literals[cliques.vertices[np.argsort(rows << 32 | places[cliques.vertices])]]
        worst_ranks = np.zeros(len(is_kept), dtype=np.int64)
        np.maximum.at(worst_ranks, members, np.arange(len(rows)) - cliques.starts[rows])
        ranks = range(1, int(worst_ranks.max()) + 1)
        fits = bisect.bisect(
            ranks, most_pairs, key=lambda rank: self.pair_count(is_kept & (worst_ranks <= rank))
        )
        return is_kept & (worst_ranks <= fits)

    def fits(self, is_kept: Mask) -> bool:
        """Whether the graph of these literals is small enough to build. Large cliques share most of their
        pairs."""
        pairs = self.pair_count(is_kept)
        return pairs <= MOST_PAIRS or (
            pairs <= _MOST_REPEATED_PAIRS and bool(self._adjacency(is_kept, MOST_PAIRS))
        )

    def graph(self, is_kept: Mask, weights: Numbers | None = None) -> Graph:
        """The conflict graph of these literals, in their order. `weights` has one for every literal."""
        adjacency = self._adjacency(is_kept, 2**62)
        assert adjacency is not None
        return Graph._from_adjacency(*adjacency, None if weights is None else weights[is_kept])

    def _adjacency(self, is_kept: Mask, most_edges: int) -> tuple[Integers, Indices] | None:
        literals = np.flatnonzero(is_kept)
        opposed = np.flatnonzero(literals[1:] == literals[:-1] ^ 1).astype(np.int32)
        members, ones = (
            np.column_stack([opposed, opposed + 1]).ravel(),
            np.ones(2 * len(opposed), dtype=np.int64),
        )
        pairs = Rows(np.arange(0, len(members) + 1, 2), members, ones, ones[::2])
        return kernels.graph_of_cliques(
            Rows.join([self.cliques.restricted(is_kept), pairs]), len(literals), most_edges
        )


class Sides(NamedTuple):
    """The entries of all finite sides of rows, each as `a @ x <= b`. The upper sides come first.

    `moves` are the literals that raise the activity, or the like for other variables, by `sizes` for each
    unit. `room` is how far it may rise. Both err by a margin, towards fewer conflicts.
    """

    rows: Integers
    columns: Indices
    moves: Integers
    sizes: Floats
    room: Floats

    def tally(self, is_counted: Mask) -> Integers:
        """How many of these entries each side has."""
        return np.bincount(self.rows[is_counted], minlength=len(self.room))


def sides_of(model: LinearModel) -> Sides:
    limits, rows = np.append(model.row_upper, -model.row_lower), model.entry_rows
    count, rows = len(limits), np.append(rows, rows + len(model.row_upper))
    values = np.append(model.values, -model.values)
    is_live = np.isfinite(limits)[rows] & (values != 0)
    rows, columns, values = rows[is_live], np.tile(model.columns, 2)[is_live], values[is_live]
    is_binary = model.is_binary[columns]
    ends = np.where(values > 0, model.lower[columns], model.upper[columns])
    least = values * np.where(is_binary, values < 0, ends)
    with np.errstate(invalid="ignore"):
        slack = limits - np.bincount(rows, least, count)
        # Any other variable may pass its bound by the tolerance, which a large coefficient magnifies.
        spread = np.bincount(rows, np.abs(values) * ~is_binary * np.maximum(np.abs(ends), 1), count)
        margin = _TOLERANCE * (np.maximum(np.abs(limits), 1) + spread)
        room = slack + margin + _ROUNDING * np.bincount(rows, np.abs(least), count)
    moves = 2 * columns.astype(np.int64) + (values < 0)
    return Sides(
        rows, columns, moves, np.abs(values) * (1 - _TOLERANCE), np.where(np.isnan(room), np.inf, room)
    )


def find_conflicts(model: LinearModel) -> Conflicts:
    """The conflicts that single rows show."""
    sides = sides_of(model)
    cliques, member_counts = cliques_of(model, sides)
    lengths = np.bincount(sides.rows, minlength=len(sides.room))
    is_packing = (member_counts == lengths) & (sides.tally(sides.sizes > sides.room[sides.rows]) == 0)
    above, below = (is_packing & (lengths > 0)).reshape(2, -1)
    return Conflicts(cliques, above, below, np.zeros_like(above))


def literal_values(x: Floats) -> Floats:
    values: Floats = np.column_stack([x, 1 - x]).ravel()
    return values.clip(0, 1)


def in_columns(rows: Rows, literals: Numbers) -> Rows:
    """Rows over the vertices of the graph of `literals`, written over columns: coefficients take any sign."""
    found = literals[rows.vertices]
    signed = np.where(found & 1, -rows.coefficients, rows.coefficients)
    rhs = rows.rhs + rows.sums(signed * (found & 1))
    keys, places = np.unique(
        np.repeat(np.arange(rows.size), rows.sizes) << 32 | found >> 1, return_inverse=True
    )
    merged = np.bincount(places, signed, len(keys)).astype(np.int64)
    keys, merged = keys[merged != 0], merged[merged != 0]
    starts = np.searchsorted(keys >> 32, np.arange(rows.size + 1))
    return Rows(starts, keys.astype(np.int32), merged, rhs).take(np.diff(starts) > 0)


def cliques_of(model: LinearModel, sides: Sides) -> tuple[Rows, Integers]:
    """The cliques, and the size of each side's first."""
    rows, sizes, room, count = sides.rows, sides.sizes, sides.room, len(sides.room)
    order = np.flatnonzero(model.is_binary[sides.columns])
    order = order[np.lexsort((-sizes[order], rows[order]))]
    rows, sizes, literals = rows[order], sizes[order], sides.moves[order]
    starts = starts_of(np.bincount(rows, minlength=count))
    # By falling size, the literals form one clique for as long as each conflicts with the one before it.
    follows = np.zeros(len(rows) + 1, dtype=bool)
    follows[1:-1] = (rows[1:] == rows[:-1]) & (sizes[1:] + sizes[:-1] > room[rows[1:]])
    is_member = follows[:-1] | follows[1:]
    member_counts = np.bincount(rows[is_member], minlength=count)
    clique_sizes, members = [member_counts[member_counts > 0]], [literals[is_member]]
    # Each smaller literal forms a clique with as many of the largest as it conflicts with.
    is_partial = ~is_member & (member_counts[rows] > 0) & (sizes + sizes[starts[rows]] > room[rows])
    for row in np.unique(rows[is_partial]).tolist():
        first, middle, end = starts[row], starts[row] + member_counts[row], starts[row + 1]
        reach = np.searchsorted(-sizes[first:middle], sizes[middle:end] - room[row])
        reach = reach[(reach > 0) & (np.cumsum(reach) <= _ENTRIES_PER_KNAPSACK_ENTRY * (end - first))]
        new_starts = starts_of(reach + 1)
        places = first - np.repeat(new_starts[:-1], reach + 1) + np.arange(new_starts[-1])
        places[new_starts[1:] - 1] = middle + np.arange(len(reach))
        clique_sizes.append(reach + 1)
        members.append(literals[places])

    vertices, clique_starts = (
        np.concatenate(members).astype(np.int32),
        starts_of(np.concatenate(clique_sizes)),
    )
    ones = np.ones(len(vertices), dtype=np.int64)
    return Rows(clique_starts, vertices, ones, ones[: len(clique_starts) - 1]), member_counts
