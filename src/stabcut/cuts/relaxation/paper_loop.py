"""The paper's loop: from a clique cover of the edges, solve the LP and cut its solution off."""

import numpy as np

from stabcut._native import kernels
from stabcut.cuts.finder import MIN_VIOLATION
from stabcut.cuts.relaxation.loop import Loop
from stabcut.cuts.relaxation.partition import few_cliques
from stabcut.cuts.separator import SAME_COSINE

# The paper's methods have converged when this many calls in a row find no cut.
_PAPER_PATIENCE = 5
# A bound that falls by less than this share has moved only within the LP's tolerances.
_STILL = 1e-7


class PaperLoop(Loop):
    _idle_rounds = _still_rounds = 0
    _is_current = False

    def start(self) -> None:
        self._add_partition()
        if self.dual.bound == self.value:
            self.x[self.incumbent.vertices] = 1  # It is an optimum of the LP too.
            self._is_current = True
            return
        self.pool.add(self._edge_cover())
        self.finish()

    def step(self) -> None:
        pool, before = self.pool, self.dual.bound
        found, _ = self._finder.separate(self.x, self._run)
        is_violated = pool.rows.violations(self.x) > MIN_VIOLATION
        pool.age((pool.multipliers > 0) | is_violated)
        self._add_cuts(found.take(kernels.select_rows(found, self.x, found.size, SAME_COSINE)))
        self.rounds += 1
        self._idle_rounds = 0 if found.size or is_violated.any() else self._idle_rounds + 1
        self.has_converged = self._idle_rounds >= _PAPER_PATIENCE
        self._is_current = self._idle_rounds > 0
        self.finish()
        # A bound that stands still may be the optimum already, and lack only its set.
        if self.dual.bound > before * (1 - _STILL) and not self.is_optimal:
            self._still_rounds += 1
            if self._still_rounds.bit_count() == 1:
                self.incumbent.search_at_length()

    def finish(self) -> None:
        if not self._is_current and not self._run.stop.reached:
            self.pool.multipliers = self._accept(self.pool.updated_lp().solve()).duals
            self._is_current = True

    def _add_partition(self) -> None:
        weights, stop = self.graph.weights, self._run.stop
        if self.dual.rows.size and weights.min() == weights.max():
            rows = few_cliques(self.graph, self.adjacency, len(self.incumbent.vertices), stop)
            if rows.sizes.max() <= self._finder.largest_clique:
                self.pool.add(rows.take(rows.sizes > 1))
                self._try_multipliers(np.full(self.pool.rows.size, float(weights[0])))
