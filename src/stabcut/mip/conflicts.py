"""The conflicts of a model: sets of literals of which no feasible solution has two.

Literal `2 * j` says that the binary variable `j` is 1, and literal `2 * j + 1` that it is 0. In a row
`a @ x <= b`, each literal that is true raises the activity from its least value by |a_j|. Two literals
conflict if together they raise it past `b`.
"""

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Mask, Numbers, starts_of
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph
from stabcut.mip.linear import LinearModel

# Ten times the solvers' tolerances on rows, bounds and integrality, so that whatever they accept stays in.
_TOLERANCE = 1e-5
# The rounding error of a least activity, as a share of its terms' sizes.
_ROUNDING = 1e-12
# A knapsack row gives at most this many entries of cliques for each of its own, beyond its largest clique.
_ENTRIES_PER_KNAPSACK_ENTRY = 20
# A conflict graph is built with at most this many pairs, which takes about half a second and 400 MB.
MOST_PAIRS = 4_000_000


class Conflicts(NamedTuple):
    """`cliques` holds literals. A row's side that `is_packing` says no more than a clique."""

    cliques: Rows
    is_packing_above: Mask
    is_packing_below: Mask

    def has_conflict(self, column_count: int) -> Mask:
        """Which literals are in a clique."""
        return np.bincount(self.cliques.vertices, minlength=2 * column_count) > 0

    def pair_count(self, is_kept: Mask) -> int:
        """How many pairs the cliques hold among these literals, with repeats."""
        sizes = self.cliques.sums(is_kept[self.cliques.vertices].astype(np.int64))
        return int((sizes * (sizes - 1) // 2).sum())

    def graph(self, is_kept: Mask, weights: Numbers | None = None) -> Graph:
        """The conflict graph of these literals, in their order. `weights` has one for every literal."""
        cliques = self.cliques.restricted(is_kept)
        ends = np.repeat(cliques.starts[1:], cliques.sizes)
        later = ends - np.arange(1, len(ends) + 1)
        partners = np.arange(later.sum()) + np.repeat(ends - np.cumsum(later), later)
        literals = np.flatnonzero(is_kept)
        opposed = np.flatnonzero(literals[1:] == literals[:-1] ^ 1)
        tails = np.append(np.repeat(cliques.vertices, later), opposed)
        heads = np.append(cliques.vertices[partners], opposed + 1)
        return Graph.from_arrays(len(literals), tails, heads, None if weights is None else weights[is_kept])


def find_conflicts(model: LinearModel) -> Conflicts:
    above, is_packing_above = _cliques(model, model.values, model.row_upper)
    below, is_packing_below = _cliques(model, -model.values, -model.row_lower)
    return Conflicts(Rows.join([above, below]), is_packing_above, is_packing_below)


def literal_values(x: Floats) -> Floats:
    values: Floats = np.column_stack([x, 1 - x]).ravel()
    return values.clip(0, 1)


def in_columns(rows: Rows, literals: Numbers) -> Rows:
    """Rows over the vertices of the graph of `literals`, written over columns: coefficients take any sign."""
    found = literals[rows.vertices]
    signed = np.where(found & 1, -rows.coefficients, rows.coefficients)
    rhs = rows.rhs + rows.sums(np.minimum(signed, 0))
    keys, places = np.unique(
        np.repeat(np.arange(rows.size), rows.sizes) << 32 | found >> 1, return_inverse=True
    )
    merged = np.bincount(places, signed, len(keys)).astype(np.int64)
    keys, merged = keys[merged != 0], merged[merged != 0]
    starts = np.searchsorted(keys >> 32, np.arange(rows.size + 1))
    return Rows(starts, keys.astype(np.int32), merged, rhs).take(np.diff(starts) > 0)


def _cliques(model: LinearModel, values: Floats, limits: Floats) -> tuple[Rows, Mask]:
    count, rows, columns = len(limits), model.entry_rows, model.columns
    is_live = np.isfinite(limits)[rows] & (values != 0)
    rows, columns, values = rows[is_live], columns[is_live], values[is_live]
    is_binary = model.is_binary[columns]
    ends = np.where(values > 0, model.lower[columns], model.upper[columns])
    least = values * np.where(is_binary, values < 0, ends)
    with np.errstate(invalid="ignore"):
        slack = limits - np.bincount(rows, least, count)
        # Any other variable may pass its bound by the tolerance, which a large coefficient magnifies.
        spread = np.bincount(rows, np.abs(values) * ~is_binary * np.maximum(np.abs(ends), 1), count)
        margin = _TOLERANCE * (np.maximum(np.abs(limits), 1) + spread)
        room = np.nan_to_num(slack + margin + _ROUNDING * np.bincount(rows, np.abs(least), count), nan=np.inf)
    lengths = np.bincount(rows, minlength=count)

    sizes = np.abs(values) * (1 - _TOLERANCE)
    order = np.flatnonzero(is_binary)
    order = order[np.lexsort((-sizes[order], rows[order]))]
    rows, sizes, literals = rows[order], sizes[order], 2 * columns[order] + (values[order] < 0)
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
    too_large = np.bincount(rows, sizes > room[rows], count)
    is_packing = (member_counts == lengths) & (too_large == 0) & (lengths > 0)
    return Rows(clique_starts, vertices, ones, ones[: len(clique_starts) - 1]), is_packing
