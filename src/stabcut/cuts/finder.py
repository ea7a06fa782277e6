"""Runs the separation kernels on vertex numbers. The public `Separator` and every loop of ours use this."""

import copy
from collections import Counter
from collections.abc import Collection

import numpy as np

from stabcut._arrays import Floats, Numbers
from stabcut._native import kernels
from stabcut.cuts.effort import FAMILIES, JOBS, FamilyShares
from stabcut.cuts.parameters import PaperParameters, kernel_settings
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph
from stabcut.runtime.run import UNLIMITED_WORK, Run

# Cuts violated by less than this move the LP too little to pay for their row.
MIN_VIOLATION = 0.005
# Beyond this support one exact search takes seconds, and a checker would take longer.
_LARGEST_SUPPORT = 256
# Half of the graph is the default limit on supports, but in a tiny graph an odd hole or wheel is all of it.
_SMALLEST_SUPPORT_LIMIT = 32
# The least work of a round for each fractional vertex: about one small cut for every ten of them.
_WORK_PER_VERTEX = 15_000
# The sequences of `auto` are short, so they enumerate cliques more often than the paper's.
_ENUMERATE_EVERY = 3
_AUTO = PaperParameters(min_violation=MIN_VIOLATION, enumerate_every=_ENUMERATE_EVERY)


class CutFinder:
    def __init__(
        self,
        graph: Graph,
        method: str = "auto",
        max_support: int | None = None,
        seed: int = 0,
        parameters: PaperParameters | None = None,
        families: Collection[str] = FAMILIES,
    ) -> None:
        self.adjacency = kernels.Adjacency(graph.indptr, graph.indices)
        self.method = method
        self.work = 0
        self.largest_clique = min(max_support or graph.vertex_count + 1, kernels.MAX_SEARCH_VERTICES)
        usual = max(graph.vertex_count // 2, _SMALLEST_SUPPORT_LIMIT)
        self._effort = FamilyShares(
            min(max_support or usual, _LARGEST_SUPPORT), self.largest_clique, families
        )
        self._parameters = parameters or PaperParameters()
        self._random = np.random.default_rng(seed)

    def separate(
        self, x: Floats, run: Run, work: float = 0, tight: Rows | None = None, boost: int = 1
    ) -> tuple[Rows, Numbers]:
        """Cuts that `x` violates, with repeats, and for each the source that `reward` is to credit.

        `auto` spends about `work`, or more on a large graph. It makes new cuts of those in `tight`, and
        may return some that are violated only in sum.
        """
        tight = Rows.join() if tight is None else tight
        point = kernels.Point(self.adjacency, np.clip(x, 0, 1), tight, self.method != "auto", self._seed())
        if self.method != "auto":
            settings = kernel_settings(self._parameters, max_support=self.largest_clique, work=UNLIMITED_WORK)
            arrays, spent, _ = point.separate(f"paper_{self.method}", settings, self._seed(), run.stop)
            self.work += spent
            return Rows(*arrays), np.zeros(len(arrays[3]), dtype=np.int32)

        share = int(boost * max(work, _WORK_PER_VERTEX * max(point.fractional_count, 50)) / JOBS)
        plan = self._effort.plan(tight.sizes)
        parts, started = Counter(plan.tolist()), Counter[int]()
        jobs = []
        for number in plan.tolist():
            arm = self._effort.arms[number]
            limits = {"max_support": arm.max_support, "variant": arm.variant, "work": share}
            limits["attempt_work"] = int(max(share, self._effort.attempt_work[number]))
            settings = kernel_settings(_AUTO, part=started[number], parts=parts[number], **limits)
            started[number] += 1
            jobs.append((arm.family, settings, self._seed(), run.stop))
        results = run.map(lambda job: point.separate(*job), jobs)
        found = [Rows(*arrays) for arrays, _, _ in results]
        spending, is_starved = np.array([result[1:] for result in results]).reshape(-1, 2).T
        self._effort.charge(plan, np.maximum(spending, share // 4), is_starved, share)
        self.work += int(spending.sum())
        return Rows.join(found), np.repeat(plan, [rows.size for rows in found])

    def on(self, graph: Graph) -> "CutFinder":
        """A finder for a graph much like this one's, which shares what has been learnt about the families."""
        other = copy.copy(self)
        other.adjacency, other.work = kernels.Adjacency(graph.indptr, graph.indices), 0
        return other

    def reward(self, sources: Numbers, gains: Floats) -> None:
        """Tell what cuts from the last call gained."""
        self._effort.reward(sources, gains)

    def _seed(self) -> int:
        return int(self._random.integers(2**63))
