"""Branch and cut on SCIP, from the cuts, the reduced costs and the best set of a cutting-plane loop."""

import math
from typing import Any

import numpy as np
import pyscipopt

from stabcut import _tuning
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.cuts.finder import CutFinder
from stabcut.cuts.rows import Rows
from stabcut.cuts.separator import PointSeparator
from stabcut.mip.scip_run import optimize
from stabcut.mip.scip_separator import PACKING_SETTINGS, RowSeparator
from stabcut.relaxation.loop import Loop

# SCIP's bounds are trusted to this share, so it cannot prove the optimum among sums of 10^7 and more.
_PRECISION = 1e-7
_COST_BITS = 20


class _GraphSeparator(RowSeparator):
    def __init__(self, variables: list[Any], separator: PointSeparator, run: Run) -> None:
        self._variables, self._separator, self._run = variables, separator, run

    def variables(self) -> list[Any]:
        return self._variables

    def separate(self) -> Rows:
        return self._separator.separate(self.point(), self._run, _tuning.CUTS_PER_NODE)


class BranchAndCut:
    """`bound` holds for the loop's whole graph."""

    def __init__(self, loop: Loop, run: Run, seed: int) -> None:
        self._incumbent, self._run = loop.incumbent, run
        self.bound = math.floor(loop.dual.bound)
        self.first_gap = loop.dual.bound - self._incumbent.weight
        # A vertex whose reduced cost exceeds the gap is in no better set than the best one.
        is_open = loop.dual.bound - loop.dual.excess >= self._incumbent.weight
        is_open[self._incumbent.vertices] = True
        self._vertices = np.flatnonzero(is_open)
        graph = loop.graph._induced(self._vertices)
        self._exponent = max(0, int(graph.weights.max()).bit_length() - _COST_BITS)
        self._model = model = pyscipopt.Model()
        model.hideOutput()
        costs = np.ldexp(graph.weights.astype(np.float64), -self._exponent)
        self._variables = [model.addVar(vtype="B", obj=cost) for cost in costs.tolist()]
        model.setMaximize()
        engine = CutFinder(graph, max_support=_tuning.MIP_SUPPORT, seed=seed)
        tight = loop.dual.rows.restricted(is_open)
        # This cover must be whole, or the model would allow sets that are not stable.
        self._add(Rows(*kernels.cover_edges(engine.adjacency, kernels.MAX_SEARCH_VERTICES, Run().stop)))
        self._add(tight)
        start = model.createSol()
        for number in np.searchsorted(self._vertices, self._incumbent.vertices).tolist():
            model.setSolVal(start, self._variables[number], 1)
        model.addSol(start)
        model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.FAST)
        known = model.getParams()
        model.setParams({name: value for name, value in PACKING_SETTINGS.items() if name in known})
        model.setParam("randomization/randomseedshift", seed % 2**31)
        _GraphSeparator(self._variables, PointSeparator(engine, tight), run).include(model)

    @property
    def has_ended(self) -> bool:
        return self._model.getStatus() not in ("unknown", "timelimit")

    def search(self, seconds: float) -> None:
        """Go on for this long."""
        model = self._model
        if self.has_ended:
            return
        optimize(model, self._run.stop, seconds)
        if model.getNSols():
            best = model.getBestSol()
            self._incumbent.offer(self._vertices[[best[variable] > 0.5 for variable in self._variables]])
        if model.getStatus() in ("optimal", "timelimit", "userinterrupt"):
            proven = math.floor(math.ldexp(model.getDualbound() * (1 + _PRECISION), self._exponent))
            self.bound = max(self._incumbent.weight, min(self.bound, proven))

    def _add(self, rows: Rows) -> None:
        for vertices, coefficients, rhs in rows.each():
            terms = (a * self._variables[vertex] for vertex, a in zip(vertices, coefficients, strict=True))
            self._model.addCons(pyscipopt.quicksum(terms) <= rhs)
