"""The cuts that are worth keeping, and which of them are rows of the LP."""

import numpy as np

from stabcut._arrays import Floats, Mask, Numbers
from stabcut._native import kernels
from stabcut.cuts.relaxation.lp import Lp, LpSolution, estimated_work
from stabcut.cuts.rows import Rows

# Rows that have had no multiplier for this many rounds leave the LP, and then the pool.
_LP_AGE, _POOL_AGE = 4, 20
# A smaller slack is the LP solver's noise.
_TIGHT = 1e-6


class Pool:
    """`multipliers` and their running `means` belong to `rows`, and follow them as they come and go."""

    def __init__(self, weights: Numbers, stop: kernels.Stop) -> None:
        self.rows = Rows.join()
        self.multipliers: Floats = np.zeros(0)
        self.means: Floats = np.zeros(0)
        self._weights, self._stop = weights, stop
        self._ages = np.zeros(0, dtype=np.int64)
        self._hashes = np.zeros(0, dtype=np.int64)
        self._vertex_hashes = np.random.default_rng(0).integers(2**63, size=len(weights))
        self._lp: Lp | None = None
        self._lp_rows = np.zeros(0, dtype=np.int64)
        self._is_binding = np.zeros(0, dtype=bool)  # For each of the LP's rows.

    def add(self, rows: Rows) -> Mask:
        """Append those of these distinct rows that are new, and tell which they were."""
        hashes = rows.sums(rows.coefficients * self._vertex_hashes[rows.vertices]) + rows.rhs
        known = np.sort(np.append(self._hashes, 2**63 - 1))
        is_new: Mask = known[np.searchsorted(known, hashes)] != hashes
        zeros = np.zeros(np.count_nonzero(is_new), dtype=np.int64)
        self.rows = Rows.join([self.rows, rows.take(is_new)])
        self.multipliers, self.means = np.append(self.multipliers, zeros), np.append(self.means, zeros)
        self._ages, self._hashes = np.append(self._ages, zeros), np.append(self._hashes, hashes[is_new])
        return is_new

    def age(self, is_used: Mask) -> None:
        """Count a round, and forget the rows that have long been unused and are not in the LP."""
        self._ages = np.where(is_used, 0, self._ages + 1)
        is_kept = self._ages < _POOL_AGE
        is_kept[self._lp_rows] = True
        if np.count_nonzero(~is_kept) > len(is_kept) // 16:
            self.rows, self._lp_rows = self.rows.take(is_kept), (np.cumsum(is_kept) - 1)[self._lp_rows]
            self.multipliers, self.means = self.multipliers[is_kept], self.means[is_kept]
            self._ages, self._hashes = self._ages[is_kept], self._hashes[is_kept]

    @property
    def recent(self) -> Mask:
        """The rows in recent use."""
        return self._ages < _LP_AGE

    @property
    def lp_work(self) -> int:
        """What the LP should take now: a few pivots for each row that it would add."""
        is_wanted = self.recent
        added = np.count_nonzero(is_wanted) - np.count_nonzero(is_wanted[self._lp_rows])
        return estimated_work(2 * int(added), int(self.rows.sizes[is_wanted].sum()))

    def updated_lp(self) -> Lp:
        """The LP of the rows in recent use. The pool may go on while it is solved, until `accept`."""
        lp = self._lp = self._lp or Lp(self._weights, self._stop)
        is_wanted = self.recent
        # Without its slack rows the basis stays optimal, so the solve can start from it.
        stays = is_wanted[self._lp_rows] | self._is_binding
        lp.delete(np.flatnonzero(~stays))
        is_wanted[self._lp_rows] = False
        lp.add(self.rows.take(is_wanted))
        self._lp_rows = np.append(self._lp_rows[stays], np.flatnonzero(is_wanted))
        return lp

    def accept(self, solution: LpSolution) -> LpSolution:
        """The LP's solution with duals for all of `rows`."""
        self._is_binding = self.rows.violations(solution.x)[self._lp_rows] > -_TIGHT
        duals = np.zeros(self.rows.size)
        duals[self._lp_rows] = solution.duals
        return solution._replace(duals=duals)
