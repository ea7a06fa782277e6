"""The paper's loop: from a clique cover of the edges, solve the LP and cut its solution off."""

from stabcut._native import kernels
from stabcut.cuts.finder import MIN_VIOLATION
from stabcut.cuts.separator import SAME_COSINE
from stabcut.relaxation.loop import Loop

# The paper's methods have converged when this many calls in a row find no cut.
_PAPER_PATIENCE = 5


class PaperLoop(Loop):
    _idle_rounds = 0
    _is_current = False

    def start(self) -> None:
        self.pool.add(self._edge_cover())
        self.finish()

    def step(self) -> None:
        pool = self.pool
        found, _ = self._finder.separate(self.x, self._run)
        is_violated = pool.rows.violations(self.x) > MIN_VIOLATION
        pool.age((pool.multipliers > 0) | is_violated)
        self._add_cuts(found.take(kernels.select_rows(found, self.x, found.size, SAME_COSINE)))
        self.rounds += 1
        self._idle_rounds = 0 if found.size or is_violated.any() else self._idle_rounds + 1
        self.has_converged = self._idle_rounds >= _PAPER_PATIENCE
        self._is_current = self._idle_rounds > 0
        self.finish()

    def finish(self) -> None:
        if not self._is_current and not self._run.stop.reached:
            self.pool.multipliers = self._accept(self.pool.updated_lp().solve()).duals
            self._is_current = True
