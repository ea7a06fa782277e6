"""The LP over the vertices. This file alone knows that HiGHS solves it."""

import math
from typing import Any, NamedTuple

import numpy as np

from stabcut._arrays import Floats, Mask, Numbers
from stabcut._native import kernels
from stabcut.cuts.rows import Rows

# A solve of a smaller LP ends within a moment anyway, and a callback at each pivot would slow it.
_INTERRUPTIBLE_ENTRIES = 20_000
# Costs are scaled to below this power of two, where the solver's absolute tolerances suit them.
_COST_BITS, _BRANCHING_COST_BITS = 20, 10


class LpSolution(NamedTuple):
    """Values, duals that are never negative, and the solve's work. A solve cut short has them too."""

    x: Floats
    duals: Floats
    is_optimal: bool
    work: int


def estimated_work(pivots: int, entries: int) -> int:
    return 200_000 + 100 * entries + pivots * (10_000 + 3 * entries)


class Lp:
    """Maximises the weights over the unit cube and the rows, each time from the last basis."""

    def __init__(self, weights: Numbers, stop: kernels.Stop) -> None:
        self._stop, self._count, self._highs = stop, len(weights), _simplex()
        bits = math.frexp(weights.max(initial=0))[1]
        self._exponent = bits - min(max(bits, 1), _COST_BITS)
        costs = np.ldexp(np.maximum(weights, 0).astype(np.float64), -self._exponent)
        self._highs.addVars(self._count, np.zeros(self._count), (weights > 0).astype(np.float64))
        self._highs.changeColsCost(self._count, np.arange(self._count, dtype=np.int32), -costs)

    def add(self, rows: Rows) -> None:
        add_rows(self._highs, rows)

    def delete(self, rows: Numbers) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def solve(self) -> LpSolution:
        highs = self._highs
        entries, row_count = highs.getNumNz(), highs.getNumRow()
        run_until(highs, self._stop)
        solution = highs.getSolution()
        x, duals = np.array(solution.col_value), np.array(solution.row_dual)
        if len(x) != self._count or len(duals) != row_count:
            x, duals = np.zeros(self._count), np.zeros(row_count)
        is_optimal = highs.getModelStatus().name == "kOptimal"
        if not is_optimal:
            highs.clearSolver()
        pivots = max(highs.getInfo().simplex_iteration_count, 0) if is_optimal else 0
        work = estimated_work(pivots, entries)
        duals = np.ldexp(np.maximum(-np.nan_to_num(duals), 0), self._exponent)
        return LpSolution(np.clip(np.nan_to_num(x), 0, 1), duals, is_optimal, work)


class BranchingLp:
    """The LP of many nodes, which differ in the bounds of the vertices. Weights and rows have any sign."""

    def __init__(self, weights: Numbers, rows: Rows, stop: kernels.Stop) -> None:
        self._stop, self._highs, count = stop, _simplex(), len(weights)
        self._unit = max(float(np.abs(weights).max(initial=0)), 1.0) / 2**_BRANCHING_COST_BITS
        self._lower, self._upper = np.zeros(count, dtype=bool), np.ones(count, dtype=bool)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), -weights / self._unit)
        # Devex pricing, since the weights of steepest edges would be made afresh for each new row.
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        self._scales, self._entries = np.zeros(0), 0
        self.add(rows)

    def add(self, rows: Rows) -> None:
        if rows.size:
            scales = 1 / np.maximum.reduceat(np.abs(rows.coefficients), rows.starts[:-1])
            add_rows(self._highs, rows, scales)
            self._scales, self._entries = np.append(self._scales, scales), self._entries + len(rows.vertices)

    def solve(self, lower: Mask, upper: Mask) -> LpSolution:
        highs, changed = self._highs, np.flatnonzero((lower != self._lower) | (upper != self._upper))
        ends = (end[changed].astype(np.float64) for end in (lower, upper))
        highs.changeColsBounds(len(changed), changed.astype(np.int32), *ends)
        self._lower, self._upper = lower, upper
        run_until(highs, self._stop)
        pivots = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        work = estimated_work(2 * pivots, self._entries // 2) + 500 * (len(lower) + len(self._scales))
        if highs.getModelStatus().name != "kOptimal":
            return LpSolution((lower + 1.0 * upper) / 2, np.zeros(len(self._scales)), False, work)
        solution = highs.getSolution()
        duals = -self._unit * self._scales * np.array(solution.row_dual)
        return LpSolution(np.array(solution.col_value).clip(0, 1), duals.clip(0), True, work)

    def ray(self) -> Floats:
        """Multipliers that may show that the last LP has no point."""
        if self._highs.getModelStatus().name != "kInfeasible":
            return np.zeros(len(self._scales))
        _, has_ray, ray = self._highs.getDualRay()
        return self._scales * (np.abs(ray) if has_ray else 0)


def _simplex() -> Any:
    import highspy

    highs = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "solver": "simplex", "parallel": "off"}
    options["simplex_scale_strategy"] = 0  # Our rows need none, and it costs each solve.
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def add_rows(highs: Any, rows: Rows, scales: Floats | None = None) -> None:
    scales = np.ones(rows.size) if scales is None else scales
    sides = np.full(rows.size, -np.inf), rows.rhs * scales
    matrix = (
        rows.starts[:-1].astype(np.int32),
        rows.vertices,
        rows.coefficients * np.repeat(scales, rows.sizes),
    )
    highs.addRows(rows.size, *sides, len(rows.vertices), *matrix)


def run_until(highs: Any, stop: kernels.Stop) -> None:
    """Solve, but not past the deadline or Ctrl-C."""
    # The solver's clock runs on from solve to solve.
    highs.setOptionValue("time_limit", highs.getRunTime() + stop.remaining)
    if highs.getNumNz() > _INTERRUPTIBLE_ENTRIES and not highs.cbSimplexInterrupt.callbacks:
        highs.cbSimplexInterrupt.subscribe(_pass_on_stop, stop)
    highs.run()


def _pass_on_stop(event: Any) -> None:
    if event.user_data.interrupted:
        event.interrupt()
