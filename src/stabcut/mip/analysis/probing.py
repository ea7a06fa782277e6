"""Conflicts that no single row shows: those of tightened bounds, and those at the end of implications.

A *move* takes a variable away from one of its bounds: move `2 * j` raises variable `j` and `2 * j + 1` lowers
it, so a binary variable's moves are its literals. Each entry of a row is the move that uses up its room.
If what is left is too little for an entry's whole span, its variable has to make the opposite move.
All steps hold for every feasible solution, within the margins of `Sides`.
"""

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Integers, Mask, Numbers, gather, starts_of
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.conflicts import Conflicts, Sides, cliques_of, sides_of
from stabcut.mip.analysis.linear import LinearModel

# Bounds are tightened for so many rounds, and implications are followed for so many steps. A conflict between
# two variables that each have a stand-in takes two steps.
_ROUNDS, _DEPTH = 4, 4
# A bound that moves by less than this share of its variable's span is not worth another round.
_LEAST_SHARE = 1e-3
# A step makes at most so many deductions for each entry of the model, and this many in all: 0.2 s or so.
_STEPS_PER_ENTRY, _MOST_STEPS = 30, 1_000_000


def with_hidden_conflicts(model: LinearModel, conflicts: Conflicts, is_probed: Mask) -> Conflicts:
    """Add what tightened bounds show, and what follows from each of these literals."""
    first = sides_of(model)
    model, sides = _tightened(model, first)
    is_fresh = (sides.room < first.room) & ~np.append(conflicts.is_packing_above, conflicts.is_packing_below)
    found = []
    if is_fresh.any():
        found.append(cliques_of(model, sides._replace(room=np.where(is_fresh, sides.room, np.inf)))[0])
    pairs, has_fired = _Probes(model, sides).conflicts(np.flatnonzero(is_probed & model.is_binary.repeat(2)))
    if not (hidden := Rows.join([*found, pairs])).size:
        return conflicts
    is_binary = model.is_binary[sides.columns]
    counts, is_stand_in = sides.tally(is_binary), ~is_binary & (model.costs[sides.columns] == 0)
    is_clique = cliques_of(model, sides)[1] == counts
    is_link = (is_fresh & is_clique & (counts > 1)) | (
        has_fired & (sides.tally(is_stand_in) > 0) & (is_clique | (counts < 2))
    )
    return conflicts._replace(
        cliques=Rows.join([conflicts.cliques, hidden]), is_link=is_link.reshape(2, -1).any(axis=0)
    )


def _tightened(model: LinearModel, sides: Sides) -> tuple[LinearModel, Sides]:
    for _ in range(_ROUNDS):
        spans, room = _spans(model)[sides.columns], sides.room[sides.rows]
        is_cut = (room >= 0) & (room < (1 - _LEAST_SHARE) * sides.sizes * spans)
        if not is_cut.any():
            break
        columns, rises = sides.columns[is_cut], sides.moves[is_cut] % 2 == 0
        reach = room[is_cut] / sides.sizes[is_cut]
        ends = np.where(rises, model.lower[columns] + reach, reach - model.upper[columns])
        ends = np.where(model.is_integer[columns], np.floor(ends), ends)
        upper, negated = model.upper.copy(), -model.lower
        np.minimum.at(upper, columns[rises], ends[rises])
        np.minimum.at(negated, columns[~rises], ends[~rises])
        if (upper < -negated).any():
            break
        model = model._replace(lower=-negated, upper=upper)
        sides = sides_of(model)
    return model, sides


def _spans(model: LinearModel) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.where(model.is_binary, 1, model.upper - model.lower)


class _Facts(NamedTuple):
    """Each probed literal forces these moves by these amounts. A key is `literal << 32 | move`, in order."""

    keys: Integers
    amounts: Floats


class _Left(NamedTuple):
    """The room that a probed literal leaves in a side, and whether any of it went to another's move."""

    probes: Integers
    rows: Integers
    room: Floats
    is_indirect: Mask

    def take(self, is_kept: Mask) -> "_Left":
        return _Left(self.probes[is_kept], self.rows[is_kept], self.room[is_kept], self.is_indirect[is_kept])


class _Probes:
    """Follows all literals at once. If a step would be too large, the last of them drop out of it."""

    def __init__(self, model: LinearModel, sides: Sides) -> None:
        self._model, self._sides = model, sides
        self._spans = _spans(model)[sides.columns]
        self._reach = sides.sizes * self._spans
        self._most = min(_STEPS_PER_ENTRY * len(model.values), _MOST_STEPS)

    def conflicts(self, literals: Numbers) -> tuple[Rows, Mask]:
        """The pairs in conflict that take more than one row, and the sides that forced a move."""
        sides, has_fired = self._sides, np.zeros(len(self._sides.room), dtype=bool)
        if not len(literals) or not len(carriers := self._carriers()):
            return Rows.join(), has_fired
        order = np.argsort(sides.moves, kind="stable")
        by_move = starts_of(np.bincount(sides.moves, minlength=2 * len(self._model.costs))), order
        facts = _Facts(literals << 32 | literals, np.ones(len(literals)))
        left = self._left(facts, *by_move)
        for _ in range(_DEPTH):
            probes, entries, room = self._forced(facts, left, carriers)
            has_fired[sides.rows[entries]] = True
            amounts = self._spans[entries] - room / sides.sizes[entries]
            amounts[self._model.is_binary[sides.columns[entries]]] = 1
            keys, places = np.unique(
                np.append(facts.keys, probes << 32 | sides.moves[entries] ^ 1), return_inverse=True
            )
            if len(keys) == len(facts.keys):
                break
            largest = np.zeros(len(keys))
            np.maximum.at(largest, places, np.append(facts.amounts, amounts))
            facts = _Facts(keys, largest)
            left = self._left(facts, *by_move)
        left = left.take(left.is_indirect)
        probes, entries, _ = self._forced(facts, left, np.flatnonzero(self._model.is_binary[sides.columns]))
        others = sides.moves[entries]
        is_pair = probes >> 1 != others >> 1
        keys = np.unique((np.minimum(probes, others) << 32 | np.maximum(probes, others))[is_pair])
        vertices, ones = np.column_stack([keys >> 32, keys]).astype(np.int32).ravel(), np.ones_like(keys)
        return Rows(2 * np.arange(len(keys) + 1), vertices, ones.repeat(2), ones), has_fired

    def _carriers(self) -> Integers:
        """The entries whose opposite move can force another. Packing and partitioning rows have none."""
        sides, reach = self._sides, np.where(np.isfinite(self._reach), self._reach, 0)
        largest = np.zeros(len(sides.room))
        np.maximum.at(largest, sides.rows, reach)
        is_strong = np.zeros(2 * len(self._model.costs), dtype=bool)
        is_strong[sides.moves[self._reach + largest[sides.rows] > sides.room[sides.rows]]] = True
        return np.flatnonzero(is_strong[sides.moves ^ 1] & (reach > 0))

    def _left(self, facts: _Facts, starts: Integers, order: Integers) -> _Left:
        sides, probes, moves = self._sides, facts.keys >> 32, facts.keys & 0xFFFFFFFF
        counts = np.diff(starts)[moves]
        facts_taken = np.searchsorted(np.cumsum(counts), self._most, side="right")
        entries = order[gather(starts, moves[:facts_taken])[1]]
        owners = np.repeat(np.arange(facts_taken), counts[:facts_taken])
        keys, places = np.unique(probes[owners] << 32 | sides.rows[entries], return_inverse=True)
        rows = keys & 0xFFFFFFFF
        room = sides.room[rows] - np.bincount(places, sides.sizes[entries] * facts.amounts[owners], len(keys))
        is_indirect = np.bincount(places, (moves != probes)[owners], len(keys)) > 0
        # A literal that leaves no room is never true, which is for the solver's own presolve to use.
        return _Left(keys >> 32, rows, room, is_indirect).take(room >= 0)

    def _forced(self, facts: _Facts, left: _Left, among: Integers) -> tuple[Integers, Integers, Floats]:
        """The probes, the entries that no longer fit their side, and the room that they have there."""
        sizes, ranks = np.unique(-self._reach[among], return_inverse=True)
        keys = self._sides.rows[among] << 32 | ranks
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        firsts = np.searchsorted(keys, left.rows << 32)
        counts = np.searchsorted(keys, left.rows << 32 | np.searchsorted(sizes, -left.room)) - firsts
        counts[np.cumsum(counts) > self._most] = 0
        owners = np.repeat(np.arange(len(counts)), counts)
        entries = among[order[(firsts - starts_of(counts)[:-1])[owners] + np.arange(len(owners))]]
        # The room that an entry has used itself is not lost to it.
        own = left.probes[owners] << 32 | self._sides.moves[entries]
        is_other = facts.keys[np.searchsorted(facts.keys, own) % len(facts.keys)] != own
        return left.probes[owners[is_other]], entries[is_other], left.room[owners[is_other]]
