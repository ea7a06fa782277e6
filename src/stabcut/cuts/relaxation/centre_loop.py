"""The loop of `auto`, which cuts off a central point and not the LP's solution.

LP solutions jump from corner to corner, and most cuts for one are useless for the next. The centre instead
takes a step towards the objective, and returns to the nearest point that obeys the pool: a proximal step.
Cuts that are deep there keep their use, so few are needed, and the LP is solved only now and then. The
multipliers of the step give a safe bound too, which serves where the LP is too large to solve, and in
wide graphs is nearly as good.
"""

from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Numbers
from stabcut._native import kernels
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.relaxation.loop import Loop
from stabcut.cuts.relaxation.pacing import BoundHistory, LpSchedule
from stabcut.cuts.relaxation.state import Relaxation
from stabcut.cuts.rows import Rows
from stabcut.cuts.separator import MAX_COSINE
from stabcut.graph import Graph
from stabcut.heuristics.incumbent import Incumbent
from stabcut.runtime.run import Run

# The first LP, before any cuts, is solved if it should take less than this.
_FIRST_LP_WORK = 100_000_000
# A round's separation gets this many times the work of moving the centre, and this share of all work so
# far if that is more, so that longer runs can afford harder cuts.
_SEPARATION_PER_MOVE, _SHARE_OF_TOTAL = 2.0, 0.005
# Each round the centre takes so many steps towards the objective, each of this many times its typical value,
# with so many sweeps to return within the rows. In a dense graph a longer way makes it jump like the LP's
# corners. In a wide one, whose parts lie far apart, a change takes many steps to spread.
_DENSE_PACE, _WIDE_PACE = (1, 2.0, 32), (32, 3.0, 1)
# A graph is wide from this many vertices on, if each sees at most this share of them.
_WIDE_VERTICES, _WIDE_DENSITY = 400, 0.06
# The weight of the newest multipliers in their running mean, whose errors cancel from step to step.
NEWEST_MULTIPLIERS = 0.2
# With more neighbours than this on average, a cover of the edges has far more rows than the LP needs.
# The cliques of a wide graph are larger for its degree.
_EDGE_COVER_DEGREE, _WIDE_EDGE_COVER_DEGREE = 30, 200
# `auto` has converged when it has stalled, or when this many rounds in a row find no cut, each with twice the
# work.
_PATIENCE = 6
# The centre starts at zero, where nothing is violated, so it gets a head start on the cuts.
_FIRST_MOVES = 4
# In a wide graph, values below this are left over from earlier steps, and not worth looking at for cuts.
_NEGLIGIBLE = 0.005
# A row is surely lifted again if its vertices are this far from whole values, as a share of its right-hand
# side.
_FULL_DOUBT = 0.5


class Settings(NamedTuple):
    """The LP is solved once the loop has done the work `lp_after`, or in a wide graph `wide_lp_after`.

    The graph decides whether it `is_wide`, unless this does. A loop that `is_patient` stalls later.
    """

    lp_after: float = 0
    wide_lp_after: float = 0
    is_wide: bool | None = None
    is_patient: bool = False


class CentreLoop(Loop):
    def __init__(
        self,
        graph: Graph,
        finder: CutFinder,
        incumbent: Incumbent,
        run: Run,
        settings: Settings = Settings(),  # noqa: B008
    ) -> None:
        super().__init__(graph, finder, incumbent, run)
        positive = np.maximum(graph.weights, 0).astype(np.float64)
        self._unit = float(positive.sum()) / max(1, int(np.count_nonzero(positive))) or 1.0
        self._direction = positive / self._unit
        self.centre: Floats = np.zeros(graph.vertex_count)
        count, degree = graph.vertex_count, 2 * graph.edge_count / max(graph.vertex_count, 1)
        is_wide = count > _WIDE_VERTICES and degree <= _WIDE_DENSITY * count
        self.is_wide = is_wide if settings.is_wide is None else settings.is_wide
        self._is_sparse = degree <= (_WIDE_EDGE_COVER_DEGREE if self.is_wide else _EDGE_COVER_DEGREE)
        self._lp = LpSchedule(settings.wide_lp_after if self.is_wide else settings.lp_after)
        self._history = BoundHistory(count, settings.is_patient)
        self._random = np.random.default_rng(0)
        self._move_work = self._idle_rounds = 0
        self._newest: tuple[Numbers, Floats] | None = None  # The sources and violations of cuts.

    def start(self, known: Relaxation | None = None) -> None:
        """Go on from what is known. Rows that come with no point only join the first cliques."""
        if known is not None:
            is_new = self.pool.add(known.rows)
            self.pool.multipliers = known.multipliers[is_new] / self._unit
            self.pool.means, self.centre = self.pool.multipliers.copy(), known.point
            if known.point.any() or known.multipliers.any():
                self._try_multipliers(self._unit * self.pool.multipliers)
                return
        self.pool.add(self._edge_cover() if self._is_sparse else self.dual.rows)
        for _ in range(_FIRST_MOVES):
            self._move()
        self._take_bound(_FIRST_LP_WORK)
        self.settle()

    @property
    def relaxation(self) -> Relaxation:
        is_used = self.pool.recent
        return Relaxation(
            self.pool.rows.take(is_used), self._unit * self.pool.multipliers[is_used], self.centre
        )

    def refine(self) -> None:
        """Move the centre with no new cuts, which brings the bound nearer to that of the LP."""
        self._move()
        self._try_means()

    def _try_means(self) -> None:
        self._try_multipliers(self._unit * self.pool.multipliers)
        self._try_multipliers(self._unit * self.pool.means)

    def step(self, overlaps: bool = False) -> None:
        """If it `overlaps`, all else is done beside the separation, whose cuts then come a round late."""
        pool, centre = self.pool, self.centre
        pool.age(pool.multipliers > 0)
        # No cut is violated where the point is whole, so rows are lifted again as often as they are in doubt.
        doubt = pool.rows.sums(np.minimum(centre, 1 - centre)[pool.rows.vertices] * pool.rows.coefficients)
        is_open = doubt >= _FULL_DOUBT * pool.rows.rhs * self._random.random(len(doubt))
        tight = pool.rows.take((pool.multipliers > 0) & (pool.rows.rhs > 1) & is_open)
        work = max(_SEPARATION_PER_MOVE * self._move_work, _SHARE_OF_TOTAL * self.work)
        point = centre * (centre > _NEGLIGIBLE) if self.is_wide else centre
        moved = self._run.start(self._move_on) if overlaps else lambda: None
        found, sources = self._finder.separate(point, self._run, work, tight, 2**self._idle_rounds)
        moved()
        if self._run.stop.reached:
            return
        chosen = kernels.select_rows(found, centre, found.size, MAX_COSINE)
        found, sources = found.take(chosen), sources[chosen]
        is_new = self._add_cuts(found)
        self.rounds += 1
        self._idle_rounds = 0 if is_new.any() else min(self._idle_rounds + 1, _PATIENCE)
        if is_new.any():
            self._newest = sources[is_new], np.abs(found.violations(centre))[is_new]
        if not overlaps:
            self._move_on()
        self._history.add(self.work, self.dual.bound)
        self.has_converged = self._history.has_stalled(self.progress) or self._idle_rounds >= _PATIENCE

    def _move_on(self) -> None:
        self._move()
        self._reward()
        self._take_bound(self._lp.affordable(self.work))

    def finish(self) -> None:
        self.settle()
        if self.rounds > self._lp.last_round:
            self._take_bound(self.work)
            self.settle()

    def settle(self) -> None:
        self._lp.settle(self._accept, self.rounds > 0)

    def progress(self, since: float, rounds: int = 1) -> float:
        """The share of the gap closed since this share of the work was done, over at least `rounds`."""
        then = self._history.bound_at(since * self.work, rounds)
        return (then - self.dual.bound) / (then - self.value) if then > self.value else 0.0

    def _reward(self) -> None:
        """Credit the newest cuts' families with what the last move has shown them to gain."""
        if self._newest is not None:
            (sources, violations), self._newest = self._newest, None
            self._finder.reward(sources, self.pool.multipliers[-len(violations) :] * violations)

    def _move(self) -> None:
        pool = self.pool
        pool.multipliers = self._moved(pool.rows, pool.multipliers)
        pool.means += NEWEST_MULTIPLIERS * (pool.multipliers - pool.means)

    def _moved(self, rows: Rows, multipliers: Floats) -> Floats:
        """Move the centre within these rows, and give their new multipliers."""
        centre = self.centre
        if self._run.stop.reached:
            return multipliers
        typical = float(np.sum(centre * centre) / centre.sum()) if centre.any() else 0.15
        # With no cut to be found, the centre hurries on to the LP's optimum.
        steps, length, sweeps = _WIDE_PACE if self.is_wide else _DENSE_PACE
        step = length * typical * (1 if self.is_wide else 2**self._idle_rounds)
        self.centre, multipliers, self._move_work = kernels.move_centre(
            rows, centre, step * self._direction, multipliers * step, steps, sweeps, self._run.stop
        )
        self._own_work += self._move_work
        return multipliers / step

    def _take_bound(self, affordable: float) -> None:
        """Take the bound of the centre's multipliers, and start the LP if that takes at most this work."""
        if self._run.stop.reached:
            return
        self._try_means()
        self._round(self.centre)
        if self._lp.last_round < 0:
            self.x = self.centre
        if self._lp.is_awaited(self.work):
            self.settle()
        elif self._lp.may_start(self.work, lambda: self.pool.lp_work, affordable):
            self._lp.start(
                self.pool.lp_work, self._run.start(self.pool.updated_lp().solve), self.work, self.rounds
            )
