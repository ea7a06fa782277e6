"""What is known of a graph whatever its weights are. A `Solver` keeps it from call to call."""

from collections import deque
from functools import cached_property
from typing import Any

import numpy as np

from stabcut._arrays import NO_VERTICES, Numbers, distinct, starts_of
from stabcut._native import kernels
from stabcut._order import canonical_order, renumbered
from stabcut.cuts.rows import Rows
from stabcut.graph import Graph

_RECENT_SETS = 8


class Topology:
    """`graph` has the vertices of the given one in the `order` that their labels fix.

    `cliques` and `cuts` are over the vertices of `graph`, and hold for its stable sets. The recent sets are
    over the given vertices.
    """

    def __init__(self, given: Graph[Any], is_clique: bool) -> None:
        self._given, self._is_clique, self.cuts = given, is_clique, Rows.join()
        self.recent_sets = deque[Numbers](maxlen=_RECENT_SETS)
        self._direct: tuple[int, kernels.DirectSearch] | None = None

    @cached_property
    def order(self) -> Numbers:
        return canonical_order(self._given.labels)

    @cached_property
    def graph(self) -> Graph[Any]:
        return renumbered(self._given, self.order)

    @cached_property
    def cliques(self) -> Rows:
        """The groups that the graph was built from."""
        if (groups := self._given._cliques) is None or self._is_clique:
            return Rows.join()
        count, sizes = len(self.order), np.diff(groups.starts)
        codes = np.repeat(np.arange(len(sizes)), sizes) * count + np.argsort(self.order)[groups.members]
        rows, members = np.divmod(distinct(codes), count)
        sizes = np.bincount(rows)
        cliques = Rows(starts_of(sizes), members.astype(np.int32), np.ones_like(members), np.ones_like(sizes))
        return cliques.take(sizes > 1)

    def direct_search(self, seed: int) -> kernels.DirectSearch:
        if self._direct is None or self._direct[0] != seed:
            given, order = self._given, self.order.astype(np.int32)
            self._direct = (
                seed,
                kernels.DirectSearch(given.indptr, given.indices, order, self._is_clique, seed),
            )
        return self._direct[1]

    def best_recent(self, weights: Numbers) -> Numbers:
        """The recent set that is heaviest under these weights, or an empty one."""
        return max(self.recent_sets, key=lambda each: np.maximum(weights[each], 0).sum(), default=NO_VERTICES)
