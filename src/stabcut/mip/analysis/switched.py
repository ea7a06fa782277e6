"""Cuts for a variable of the objective whose bound is switched by binary variables, as a makespan's is.

Rows of two variables may say that `y` is at least `base`, and at least `base + d[l]` if the literal `l` is
true. Of a clique at most one literal is true, so `y >= base + sum(d[l] * l)`. Without that row, the LP
spreads a choice over many literals, and pays for only a small share of one. A variable that the objective
pushes up is treated as its negative.
"""

import numpy as np

from stabcut._arrays import Floats, Integers, gather, starts_of
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.conflicts import Conflicts, in_columns
from stabcut.mip.analysis.linear import LinearModel

# Cuts have whole coefficients, so numbers that are not whole are scaled to so many bits and rounded.
_BITS = 16
# With a larger coefficient, a cut would cost the LP its precision.
_LARGEST = 2.0**24
# A cut is worth its row if it is violated by this share of its largest coefficient.
_LEAST_VIOLATION = 1e-3


def switched_bounds(model: LinearModel, conflicts: Conflicts) -> Rows:
    """A cut over columns for each clique and each variable that several of its literals move."""
    literals, columns, distances, bases = _switches(model)
    if not len(literals):
        return Rows.join()
    by_literal, cliques = starts_of(np.bincount(literals, minlength=2 * len(bases))), conflicts.cliques
    # The longest cliques go first, and the cuts have at most as many entries as the model.
    order = np.argsort(-cliques.sizes, kind="stable")[: np.count_nonzero(cliques.sizes > 2)]
    counts = cliques.sums(np.diff(by_literal)[cliques.vertices])[order]
    fits = np.cumsum(counts) <= len(model.values)
    switches = gather(by_literal, cliques.take(order[fits]).vertices)[1]
    keys = np.repeat(np.flatnonzero(fits), counts[fits]) << 32 | columns[switches]
    switches = switches[np.argsort(keys, kind="stable")]
    keys, sizes = np.unique(keys, return_counts=True)
    if not (sizes > 1).any():
        return Rows.join()

    moved, starts, distances = keys & 0xFFFFFFFF, starts_of(sizes), distances[switches]
    largest = np.maximum(np.maximum.reduceat(distances, starts[:-1]), np.abs(bases[moved]))
    is_whole = (np.maximum.reduceat(distances % 1, starts[:-1]) == 0) & (bases[moved] % 1 == 0)
    scales = np.where(is_whole, 1, np.ldexp(1.0, (_BITS - np.frexp(largest)[1]).clip(0, _BITS)))
    # The moved variable joins its row as the literal for 1, which stays as it is.
    terms = np.insert(literals[switches], starts[1:], 2 * moved)
    factors = np.floor(distances * scales.repeat(sizes)), -np.sign(model.costs[moved]) * scales
    coefficients, rhs = (
        numbers.clip(-_LARGEST, _LARGEST).astype(np.int64)
        for numbers in (np.insert(factors[0], starts[1:], factors[1]), np.ceil(-bases[moved] * scales))
    )
    rows = Rows(starts_of(sizes + 1), terms.astype(np.int32), coefficients, rhs)
    return in_columns(rows.take((sizes > 1) & (largest < _LARGEST)), np.arange(2 * len(bases)))


def is_any_violated(cuts: Rows, x: Floats) -> bool:
    if not cuts.size:
        return False
    largest = np.maximum.reduceat(np.abs(cuts.coefficients), cuts.starts[:-1])
    return bool((cuts.violations(x) > _LEAST_VIOLATION * largest).any())


def _switches(model: LinearModel) -> tuple[Integers, Integers, Floats, Floats]:
    """Literals in order, the column that each moves and how far, and every column's base."""
    rows = np.flatnonzero(np.diff(model.starts) == 2)
    is_binary, signs = model.is_binary, np.sign(model.costs)
    turn = ~is_binary[model.columns[model.starts[rows]]]
    switch, other = model.starts[rows] + turn, model.starts[rows] + ~turn
    columns = model.columns[other].astype(np.int64)
    pull = signs[columns] * model.values[other]
    sides = np.where(pull > 0, model.row_lower[rows], model.row_upper[rows])
    is_switch = is_binary[model.columns[switch]] & ~is_binary[columns] & (pull != 0) & np.isfinite(sides)
    switch, columns, pull, sides = (each[is_switch] for each in (switch, columns, pull, sides))
    at_zero, at_one = sides / pull, (sides - model.values[switch]) / pull
    bases = np.where(signs > 0, model.lower, -model.upper)
    np.maximum.at(bases, columns, np.minimum(at_zero, at_one))
    literals = 2 * model.columns[switch].astype(np.int64) + (at_zero > at_one)
    # Of two rows for one literal and one variable, only the stronger counts.
    keys, places = np.unique(literals << 32 | columns, return_inverse=True)
    distances = np.zeros(len(keys))
    np.maximum.at(distances, places, np.maximum(at_zero, at_one) - bases[columns])
    keys, distances = keys[distances > 0], distances[distances > 0]
    return keys >> 32, keys & 0xFFFFFFFF, distances, bases
