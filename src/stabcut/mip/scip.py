"""Our cuts in a PySCIPOpt model."""

import itertools
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from stabcut._arrays import Floats
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.cuts.rows import Rows
from stabcut.errors import InputError
from stabcut.mip.cutter import ROOT_CALLS, SHARE_OF_TIME_LIMIT, Attachment, Cutter
from stabcut.mip.linear import LinearModel
from stabcut.mip.scip_model import linear_part, sign_of
from stabcut.mip.scip_run import is_stopped
from stabcut.mip.scip_settings import LentSettings
from stabcut.mip.waiting import Stopped

if TYPE_CHECKING:
    from stabcut.mip.root import GapLimit

# Ahead of SCIP's own separators, whose cuts would blur the point.
_PRIORITY = 100_000
# Cuts at every node halve the tree but triple a node's time, so a few are sought at every tenth depth.
_NODE_FREQUENCY = 10
# Reading this many rows takes a few milliseconds, beside which a look at the clock costs nothing.
_ROWS_PER_LOOK = 256


class _ScipHost:
    """The original problem, whose variables SCIP maps through whatever its presolve has done."""

    def __init__(self, model: Any, variables: list[Any]) -> None:
        self._model, self._variables = model, variables

    def sign(self) -> int:
        return sign_of(self._model)

    def read(self, stop: kernels.Stop) -> LinearModel:
        counter = itertools.count()

        def look_at_clock(_: object) -> None:
            if next(counter) % _ROWS_PER_LOOK == 0:
                if not stop.reached and self.is_stopping():
                    stop.interrupt()
                if stop.reached:
                    raise Stopped

        return linear_part(self._model, self._variables, look_at_clock)

    def point(self) -> Floats:
        return np.array([self._model.getSolVal(None, variable) for variable in self._variables])

    def gap_limit(self) -> "GapLimit":
        from stabcut.mip.root import GapLimit

        model = self._model
        gaps = model.getParam("limits/gap"), model.getParam("limits/absgap")
        return GapLimit(*gaps, incumbent=self.sign() * model.getPrimalbound())

    def is_stopping(self) -> bool:
        return is_stopped(self._model)

    def add(self, separator: Any, cuts: Rows) -> int:
        """Add the cuts, and give the separator's result."""
        model, is_infeasible = self._model, False
        variables = {
            v: model.getTransformedVar(self._variables[v]) for v in np.unique(cuts.vertices).tolist()
        }
        for numbers, coefficients, rhs in cuts.each():
            row = model.createEmptyRowSepa(
                separator, "stabcut", lhs=None, rhs=rhs, local=False, removable=True
            )
            model.cacheRowExtensions(row)
            for number, coefficient in zip(numbers, coefficients, strict=True):
                model.addVarToRow(row, variables[number], coefficient)
            model.flushRowExtensions(row)
            is_infeasible |= model.addCut(row, forcecut=True)
            if row.getNNonz():
                model.addPoolCut(row)
            model.releaseRow(row)
        return int(SCIP_RESULT.CUTOFF if is_infeasible else SCIP_RESULT.SEPARATED)

    def offer(self, guess: Floats) -> None:
        """Offer a solution of the transformed problem, since SCIP would check one of the original problem
        against none of the rows and bounds that came later. Variables that presolve removed follow by
        themselves."""
        model = self._model
        solution = model.createSol()
        for original, value in zip(self._variables, guess.tolist(), strict=True):
            if (variable := model.getTransformedVar(original)).isActive():
                model.setSolVal(solution, variable, value)
        model.trySol(solution, printreason=False)


class ScipPlugin(pyscipopt.Sepa):
    """The model is read when SCIP first asks for cuts, so it may be built and changed after `attach`."""

    def __init__(self, model: Any, report: Attachment, seed: int, outer: kernels.Stop | None) -> None:
        self._report, self._seed, self._outer = report, seed, outer
        description = "rank and weighted rank cuts of a conflict graph"
        model.includeSepa(self, "stabcut", description, _PRIORITY, _NODE_FREQUENCY, maxbounddist=1.0)
        model.setParam("separating/stabcut/expbackoff", 1)
        self._settings = LentSettings(model)
        # PySCIPOpt's own reference would keep the model alive until the next collection of cycles.
        self._model, self.model = weakref.ref(model), None

    def sepainit(self) -> None:
        self._cutter: Cutter | None = Cutter(self._report, self._seed)
        self._variables: list[Any] = []
        self._root_calls = 0

    def sepaexit(self) -> None:
        self._cutter, self._variables = None, []

    def sepaexeclp(self) -> dict[str, int]:
        model, cutter = self._model(), self._cutter
        if model is None or cutter is None or cutter.is_off:
            return {"result": SCIP_RESULT.DIDNOTFIND}
        self._root_calls += model.getDepth() == 0
        if model.getDepth() == 0 and self._root_calls > ROOT_CALLS:
            return {"result": SCIP_RESULT.DIDNOTFIND}
        is_first, seconds = not self._variables, model.getParam("limits/time") - model.getSolvingTime()
        run = Run(SHARE_OF_TIME_LIMIT * seconds, outer=self._outer)
        self._variables = self._variables or model.getVars(transformed=False)
        host = _ScipHost(model, self._variables)
        cuts = cutter.separate(host, run)
        if run.stop.interrupted and not host.is_stopping():  # Python, not SCIP, got the Ctrl-C.
            model.interruptSolve()
        if is_first and cutter.is_packing:
            self._settings.start(model)
        if is_first and cutter.guess is not None:
            host.offer(cutter.guess)
        return {"result": host.add(self, cuts) if cuts.size else SCIP_RESULT.DIDNOTFIND}


def attach_to_scip(model: Any, seed: int, outer: kernels.Stop | None = None) -> Attachment:
    """An interrupt of `outer` ends our work too."""
    if model.getStageName() != "PROBLEM":
        raise InputError("attach before optimize(), or after freeTransform()")
    if "separating/stabcut/freq" in model.getParams():
        raise InputError("stabcut is already attached to this model")
    report = Attachment()
    ScipPlugin(model, report, seed, outer)
    return report
