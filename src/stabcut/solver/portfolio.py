"""Solves one piece of a graph. The engines take turns, and those that show promise get most of the work."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from stabcut import _tuning
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.graph import Graph
from stabcut.heuristics.incumbent import Incumbent
from stabcut.solver.tree import Tree

if TYPE_CHECKING:
    from stabcut.relaxation.centre_loop import CentreLoop
    from stabcut.solver.branch_and_cut import BranchAndCut


class Portfolio:
    """The graph's weights are whole and positive. `engine` names what proved `bound`.

    A bound within the share `tolerance` of the best set is good enough.
    """

    def __init__(self, graph: Graph, run: Run, seed: int, tolerance: float) -> None:
        self._graph, self._run, self._seed, self._tolerance = graph, run, seed, tolerance
        adjacency = kernels.Adjacency(graph.indptr, graph.indices)
        self.incumbent = Incumbent(graph, adjacency, seed, run.stop)
        self.bound = kernels.cover_weights(adjacency, graph.weights, kernels.MAX_SEARCH_VERTICES, run.stop)[2]
        self.engine = "clique cover"
        self.incumbent.enough = self.bound
        self.incumbent.search()
        self._turn = float(_tuning.FIRST_TURN)
        self._tree: Tree | None = None
        self._loop: CentreLoop | None = None
        self._scip: BranchAndCut | None = None
        self._split_at = -1
        # The search moves if it ends the subproblems that it begins, and advances if it should soon end all.
        self._tree_moves = self._tree_advances = False
        self._cut_work = self._scip_seconds = 0.0
        if graph.vertex_count <= kernels.MAX_SEARCH_VERTICES and self.bound > self.incumbent.weight:
            self._tree = Tree(graph, adjacency, self.incumbent, run)
            if self._tree.search(self._turn):
                self._prove(self.incumbent.weight, "branch and bound")

    @property
    def is_solved(self) -> bool:
        return self.bound - self.incumbent.weight <= self._tolerance * self.incumbent.weight

    @property
    def is_over(self) -> bool:
        """Whether it is solved, or SCIP, the only engine for it, has ended without the precision to tell."""
        return self.is_solved or (self._tree is None and self._scip is not None and self._scip.has_ended)

    def take_turn(self, report: Callable[[str], None]) -> None:
        """Give each engine its share of a turn. `report` hears which one is at work."""
        for engine in (self._search_locally, self._branch, self._cut, self._branch_and_cut):
            if not self.is_solved and not self._run.stop.reached:
                engine(report)
        self._turn = min(2 * self._turn, _tuning.LONGEST_TURN)

    @property
    def _is_narrow(self) -> bool:
        return self.bound - self.incumbent.weight <= _tuning.NARROW_GAP * self.bound

    @property
    def _gap(self) -> float:
        """The gap, counted in typical vertices of the best set."""
        return (self.bound - self.incumbent.weight) * len(self.incumbent.vertices) / self.incumbent.weight

    @property
    def _is_near(self) -> bool:
        return self._is_narrow and self._gap <= _tuning.NEAR_GAP

    @property
    def _cut_progress(self) -> float:
        """The share of the gap that the later half of the work on cuts has closed."""
        loop = self._loop
        if loop is not None and loop.has_converged:
            return 0
        return 1 if loop is None or loop.rounds < _tuning.ROUNDS_TO_JUDGE else loop.progress(1 / 2)

    @property
    def _cuts_lead(self) -> bool:
        return self._cut_progress >= _tuning.CUT_PROGRESS or self._is_near or self._tree is None

    def _prove(self, bound: int, engine: str) -> None:
        if bound < self.bound:
            self.bound, self.engine = bound, engine
            self.incumbent.enough = bound

    def _search_locally(self, report: Callable[[str], None]) -> None:
        report("local search")
        share = _tuning.IDLE_SHARE
        if self._loop is None and self._tree is None:
            share = 1
        elif (
            not self._tree_moves
            and self._cut_progress < _tuning.CUT_PROGRESS
            and self._gap > _tuning.TINY_GAP
        ):
            share = _tuning.STUCK_SHARE
        elif not self._tree_advances and (self._loop is None or not self._is_narrow):
            share = max(share, min(0.5, _tuning.EARLY_SEARCH_WORK / self._turn))
        self.incumbent.search(share * self._turn)

    def _branch(self, report: Callable[[str], None]) -> None:
        if (tree := self._tree) is None:
            return
        report("branch and bound")
        is_idle = not self._tree_moves and self._loop is not None and self._is_narrow and self._cuts_lead
        count, edges = self._graph.vertex_count, self._graph.edge_count
        is_idle |= count > _tuning.LARGEST_SPARSE_TREE and 2 * edges < _tuning.SPARSE_DENSITY * count**2
        # A better set makes for fewer subproblems, which is worth a new start while little is closed.
        if not self._tree_moves and not is_idle and self._split_at < self.incumbent.weight:
            tree.split()
            self._split_at = self.incumbent.weight
        before = len(tree.open)
        self._tree_moves = tree.search(self._turn * (_tuning.IDLE_SHARE if is_idle else self._run.threads))
        closed = before - len(tree.open)
        self._tree_advances = self._tree_moves and len(tree.open) <= _tuning.TREE_HORIZON * closed
        if not self._tree_moves and not is_idle and self._turn >= _tuning.LONGEST_TURN:
            tree.split_last()
        if not is_idle or not tree.open:
            self._prove(tree.bound, "branch and bound")

    def _cut(self, report: Callable[[str], None]) -> None:
        if self._graph.vertex_count + self._graph.edge_count > _tuning.LARGEST_FOR_CUTS:
            return
        has_promise = self._cuts_lead or (self._is_narrow and not self._tree_moves)
        share = 1 if has_promise else 0.5 if self._cut_work < _tuning.EARLY_CUT_WORK else _tuning.IDLE_SHARE
        self._cut_work += self._turn * (_tuning.IDLE_SHARE / 2 if self._tree_advances else share)
        if self._cut_work < 3 * _tuning.FIRST_TURN:
            return
        loop = self._loop = self._loop or self._start_loop()
        while loop.work < self._cut_work and not (
            loop.has_converged or loop.is_optimal or self._run.stop.reached
        ):
            loop.step()
            self._prove(math.floor(loop.dual.bound), "cutting planes")
            report("cutting planes")
        loop.settle()
        self._prove(math.floor(loop.dual.bound), "cutting planes")
        if self._is_narrow and not self._tree_advances and not self.is_solved:
            self.incumbent.round(loop.centre, _tuning.ROUNDING_SHARE * self._turn)

    def _start_loop(self) -> CentreLoop:
        from stabcut.cuts.finder import CutFinder
        from stabcut.relaxation.centre_loop import CentreLoop

        loop = CentreLoop(self._graph, CutFinder(self._graph, seed=self._seed), self.incumbent, self._run)
        loop.start()
        return loop

    def _branch_and_cut(self, report: Callable[[str], None]) -> None:
        """SCIP's LPs are slow, so it is for the last few vertices of a gap, once cuts no longer close it."""
        loop = self._loop
        if loop is None or (self._graph.vertex_count > _tuning.LARGEST_FOR_SCIP and not loop.has_converged):
            return
        has_stalled = self._is_near and self._cut_progress < _tuning.CUT_STALL
        if has_stalled or self._gap <= _tuning.TINY_GAP or (loop.has_converged and self._tree is None):
            share = 1.0
        else:
            share = _tuning.IDLE_SHARE if self._is_narrow and not self._tree_advances else 0
        self._scip_seconds += share * _tuning.SECONDS_PER_WORK * self._turn
        if self._scip_seconds < _tuning.LEAST_SCIP_SECONDS + _tuning.SECONDS_PER_WORK * loop.work / 4:
            return
        from stabcut.solver.branch_and_cut import BranchAndCut

        report("branch and cut")
        if self._scip is None or loop.dual.bound - self.incumbent.weight < self._scip.first_gap / 2:
            loop.finish()
            self._scip = BranchAndCut(loop, self._run, self._seed)
        self._scip.search(self._scip_seconds)
        self._scip_seconds = 0.0
        self._prove(self._scip.bound, "branch and cut")
