"""The centre's loop with limits among its rows. Their multipliers are prices, and no cut depends on them."""

import math

import numpy as np

from stabcut._arrays import Floats
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.relaxation.centre_loop import NEWEST_MULTIPLIERS, CentreLoop, Settings
from stabcut.cuts.relaxation.dual import signed_dual
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph
from stabcut.heuristics.incumbent import Incumbent
from stabcut.runtime.run import Run

# A tight limit leaves so few fractional vertices that a round is mostly what any round costs.
_ROUND_WORK = 1_000_000


class LimitedLoop(CentreLoop):
    """The weights have any sign. It finds no sets, so its caller tells it the `value` of the best one."""

    def __init__(self, graph: Graph, limits: Rows, prices: Floats, finder: CutFinder, run: Run) -> None:
        incumbent = Incumbent(graph, finder.adjacency, 0, run.stop)
        super().__init__(graph, finder, incumbent, run, Settings(math.inf, math.inf))
        self._unit = float(np.abs(graph.weights).sum()) / max(1, int(np.count_nonzero(graph.weights))) or 1.0
        self._direction = graph.weights / self._unit
        self._limits, self._prices, self._mean_prices = limits, prices / self._unit, prices / self._unit
        self.best_value = -math.inf

    @property
    def value(self) -> float:
        return self.best_value

    @property
    def prices(self) -> Floats:
        return self._unit * self._prices

    def step(self, overlaps: bool = False) -> None:
        super().step(overlaps)
        self._own_work += _ROUND_WORK + self.graph.edge_count

    def _move(self) -> None:
        pool = self.pool
        moved = self._moved(Rows.join([pool.rows, self._limits]), np.append(pool.multipliers, self._prices))
        pool.multipliers, self._prices = np.split(moved, [pool.rows.size])
        pool.means += NEWEST_MULTIPLIERS * (pool.multipliers - pool.means)
        self._mean_prices += NEWEST_MULTIPLIERS * (self._prices - self._mean_prices)

    def _try_means(self) -> None:
        pool, rows = self.pool, Rows.join([self.pool.rows, self._limits])
        for multipliers in ((pool.multipliers, self._prices), (pool.means, self._mean_prices)):
            dual = signed_dual(self.graph.weights, rows, self._unit * np.concatenate(multipliers))
            self.dual = dual if dual.bound <= self.dual.bound else self.dual

    def _round(self, x: Floats) -> None:
        """Rounding would break the limits."""
