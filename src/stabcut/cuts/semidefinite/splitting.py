"""Solves the relaxation by Douglas-Rachford splitting, which is the alternating direction method of
multipliers.

The relaxation asks for a positive semidefinite matrix that stands for the products of 1 and the x_v. It is 0
on the edges, nowhere negative, and has x both on its diagonal and in its first row. That x meets the cuts.
Each iteration projects once on the semidefinite matrices, and once on those with the other properties. The
first of these is the costly one, so most iterations only guess it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices
from stabcut._native import kernels
from stabcut.cuts.relaxation.dual import Dual, safe_dual
from stabcut.cuts.rows import Rows
from stabcut.cuts.semidefinite.algebra import Matrix
from stabcut.cuts.semidefinite.iterate import Iterate
from stabcut.cuts.semidefinite.projection import Projection
from stabcut.cuts.semidefinite.squares import Fit, Square, fit, square_of
from stabcut.graph import Graph

# An iteration at this size takes over a second, and its matrices half a gigabyte.
MAX_VERTICES = 2000
# Where the cuts leave the bound this many times the best set, the semidefinite bound is nearly always lower.
WIDE_FOR_THETA = 1.05
# The first row and column count this many times, and each move is this much too long. Both about halve the
# number of iterations.
_BORDER, _OVER_RELAXATION = 3.0, 1.6
# The step aims at primal moves this many times as long as the dual ones times the step. It goes this share of
# the way there, and stays within these ends, since a small step makes the primal moves still smaller.
_BALANCE, _DAMPING, _STEPS = 0.6, 0.3, (0.05, 10.0)
_SWEEPS = 30
# So many iterations that guess their projection take as long as one that computes it.
_GUESSES = 4


def first_iterate(vertices: Indices) -> Iterate:
    matrix = np.zeros((len(vertices) + 1,) * 2, np.float32)
    matrix[0, 0] = _BORDER**2
    return Iterate(vertices, Iterate.triangle_of(matrix), 1.0, Rows.join(), np.zeros(0))


class Splitting:
    """`graph` has the iterate's vertices, whose weights are positive. `x` is the latest point."""

    def __init__(self, whole: Graph, start: Iterate, stop: kernels.Stop) -> None:
        self.graph, self._stop, self._matrix = whole._induced(start.vertices), stop, start.matrix()
        self._vertices, _, self._step, self._cuts, self._multipliers = start
        count, (tails, heads) = len(start.vertices), self.graph.edge_arrays()
        self._is_edge = np.zeros((count, count), dtype=bool)
        self._is_edge[tails, heads] = self._is_edge[heads, tails] = True
        self._unit = float(self.graph.weights.mean())
        self._projection: Projection | None = None
        self._marks: tuple[Matrix, ...] = ()
        self.x: Floats = np.zeros(count)

    @staticmethod
    def work_per_iteration(count: int) -> int:
        return count**3 // 10 + 30 * count**2 + 200_000

    @property
    def value(self) -> float:
        """That of the point, which nears the optimum from either side."""
        return float((self.x * self.graph.weights).sum())

    @property
    def tight_cuts(self) -> Rows:
        return self._cuts.take(self._multipliers > 0)

    def iterate(self) -> Iterate:
        triangle = Iterate.triangle_of(self._matrix)
        return Iterate(self._vertices, triangle, self._step, self._cuts, self._multipliers)

    def advance(self, may_guess: bool) -> int:
        """One iteration, and its work. An estimate is better after one that has not guessed."""
        matrix, work = self._matrix, self.work_per_iteration(len(self.x))
        if may_guess and self._projection and self._projection.is_near(matrix):
            primal, work = self._projection.guess(matrix), work // _GUESSES
        else:
            self._projection = Projection(matrix)
            primal = self._projection.part
        self._primal, self._dual = primal, (primal - matrix) / np.float32(self._step)
        self._marks = self._marks or (self._primal, self._dual)
        move = self._feasible(2 * primal - matrix) - primal
        self._matrix = matrix + _OVER_RELAXATION * move
        return work

    def _feasible(self, matrix: Matrix) -> Matrix:
        """Move it a step along the weights, and project it on the matrices with the other properties."""
        size = 1 + 2 * _BORDER**2
        scale = self._step / self._unit / size
        x = (matrix.diagonal()[1:] + 2 * _BORDER * matrix[0, 1:]) / size + scale * self.graph.weights
        if self._cuts.size:
            x, multipliers, _ = kernels.move_centre(
                self._cuts, 0 * x, x, scale * self._multipliers, 1, _SWEEPS, self._stop
            )
            self._multipliers = multipliers / scale
        self.x = x.clip(0, 1)
        matrix[1:, 1:] = np.maximum(matrix[1:, 1:], 0) * ~self._is_edge
        matrix[0, 1:] = matrix[1:, 0] = _BORDER * self.x
        np.fill_diagonal(matrix, np.append(_BORDER**2, self.x))
        return matrix

    def balance(self) -> None:
        """Change the step so that the primal and the dual matrix move alike, as seen since the last call."""
        marks, step = (self._primal, self._dual), self._step
        moved, dual_moved = (float(np.linalg.norm(a - b)) for a, b in zip(marks, self._marks, strict=True))
        wanted = step * max(moved / max(_BALANCE * step * dual_moved, 1e-9), 0.1) ** _DAMPING
        self._marks, self._step = marks, min(max(wanted, _STEPS[0]), 2 * step, _STEPS[1])
        self._matrix = (self._matrix + (step - self._step) * self._dual).astype(np.float32, copy=False)

    def add(self, rows: Rows) -> None:
        """The cuts without a multiplier leave."""
        self._cuts = Rows.join([self.tight_cuts, rows])
        self._multipliers = np.append(self._multipliers[self._multipliers > 0], np.zeros(rows.size))

    def among_neighbours(self, amounts: Floats) -> Floats:
        """For each vertex, the sum of its neighbours' amounts."""
        return self._is_edge @ amounts

    def estimate(self) -> Estimate:
        """About the bound that the last iteration's dual matrix proves."""
        cuts = safe_dual(self.graph.weights, self._cuts, self._multipliers)
        dual, left = self._dual, -cuts.excess / self._unit
        block = np.where(self._is_edge, dual[1:, 1:], np.minimum(dual[1:, 1:], 0))
        # The limits of x have duals too. The diagonal takes up those at 0, and those at 1 are paid in full.
        unpaid = left + 2 * _BORDER * dual[0, 1:] + dual.diagonal()[1:]
        np.fill_diagonal(block, dual.diagonal()[1:] - unpaid.clip(None, 0) * (self.x <= 0))
        paid = unpaid.clip(0) * (self.x >= 1)
        found = fit(block, left - paid)
        bound = (found.bound + paid.sum()) * self._unit + (cuts.multipliers * cuts.rows.rhs).sum()
        return Estimate(float(bound), found, cuts)

    def proven(self, estimate: Estimate) -> Square:
        return square_of(estimate.fit, estimate.cuts, self._is_edge)


class Estimate(NamedTuple):
    bound: float
    fit: Fit
    cuts: Dual
