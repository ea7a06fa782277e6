"""Our cuts in a PySCIPOpt model."""

import math
import weakref
from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from pyscipopt import SCIP_HEURTIMING, SCIP_RESULT

from stabcut._arrays import Floats
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.errors import InputError
from stabcut.mip.analysis.graph_model import GraphAnswer
from stabcut.mip.analysis.linear import GapLimit, LinearModel, bounds
from stabcut.mip.attachment import Attachment
from stabcut.mip.cutter import ROOT_CALLS, SHARE_OF_TIME_LIMIT, Cutter, graph_seconds
from stabcut.mip.hosts.scip_model import (
    fixings,
    is_whole,
    linear_part_in_time,
    may_be_graph,
    rows_of,
    sign_of,
    variables_of,
)
from stabcut.mip.hosts.scip_run import is_stopped, raise_dual_bound
from stabcut.mip.hosts.scip_settings import LentSettings, LighterPresolve, allows_graph
from stabcut.runtime.run import Run

# Ahead of SCIP's own separators, whose cuts would blur the point.
_PRIORITY = 100_000


class Owner(NamedTuple):
    """What `mip.solve` brings to a model of its own, which our own solver has not settled.

    An interrupt of `stop` ends our work too, and `linear`, over the `variables`, saves a second reading. The
    `answer` is what our solver has got.
    """

    stop: kernels.Stop | None = None
    threads: int = 1
    linear: LinearModel | None = None
    answer: GraphAnswer | None = None
    variables: list[Any] | None = None


class ScipHost:
    """The original problem, whose variables SCIP maps through whatever its presolve has done."""

    def __init__(self, model: Any, variables: list[Any], linear: LinearModel | None) -> None:
        self._model, self._variables, self._linear = model, variables, linear

    def sign(self) -> int:
        return sign_of(self._model)

    def read(self, stop: kernels.Stop) -> LinearModel:
        return self._linear or linear_part_in_time(self._model, self._variables, stop, self.is_stopping)

    def is_whole(self, linear: LinearModel) -> bool:
        return is_whole(self._model, linear)

    def fixings(self) -> Floats | None:
        return fixings(self._model, self._variables)

    def point(self) -> Floats:
        return np.array([self._model.getSolVal(None, variable) for variable in self._variables])

    def gap_limit(self) -> GapLimit:
        model = self._model
        gaps = model.getParam("limits/gap"), model.getParam("limits/absgap")
        return GapLimit(*gaps, incumbent=float(bounds(self.sign() * model.getPrimalbound())))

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

    def add_rows(self, cuts: Rows) -> None:
        """Add the cuts as constraints of the transformed problem, so that its first LP has them."""
        model = self._model
        variables = [model.getTransformedVar(variable) for variable in self._variables]
        for numbers, coefficients, rhs in cuts.each():
            terms = (a * variables[number] for number, a in zip(numbers, coefficients, strict=True))
            model.addCons(pyscipopt.quicksum(terms) <= rhs, "stabcut", removable=True)

    def fix(self, values: list[tuple[int, int]]) -> None:
        """Fix these columns, as far as presolve has left them as they were.

        This removes feasible solutions for their objective alone, which the user may have forbidden.
        """
        model = self._model
        for column, value in values if model.getParam("misc/allowweakdualreds") else ():
            variable = model.getTransformedVar(self._variables[column])
            if variable.isActive() and variable.getLbGlobal() < variable.getUbGlobal():
                (model.tightenVarLbGlobal if value else model.tightenVarUbGlobal)(variable, value)

    def set_pairs_aside(self) -> None:
        """Keep the packing rows of two variables out of the LP until it breaks one. They still hold."""
        model = self._model
        for row in rows_of(model, transformed=True):
            if row.getConshdlrName() == "setppc" and model.getConsNVars(row) == 2 and model.getLhs(row) < 1:
                model.setInitial(row, False)

    def offer(self, guess: Floats) -> bool:
        """Offer a solution of the transformed problem, since SCIP would check one of the original problem
        against none of the rows and bounds that came later. Variables that presolve removed follow by
        themselves."""
        model = self._model
        solution = model.createSol()
        for original, value in zip(self._variables, guess.tolist(), strict=True):
            if (variable := model.getTransformedVar(original)).isActive():
                model.setSolVal(solution, variable, value)
        return bool(model.trySol(solution, printreason=False))


class ScipPlugin(pyscipopt.Sepa):
    """The model is read during the solve, so it may be built and changed after `attach`."""

    def __init__(self, model: Any, report: Attachment, seed: int, owner: Owner) -> None:
        self._report, self._seed, self._owner = report, seed, owner
        description = "rank and weighted rank cuts of a conflict graph"
        model.includeSepa(self, "stabcut", description, _PRIORITY, freq=1, maxbounddist=1.0)
        model.setParam("separating/stabcut/expbackoff", 1)
        self._settings = LentSettings(model)
        LighterPresolve(model, self._graph)
        _BeforeRoot(model, self)
        # PySCIPOpt's own reference would keep the model alive until the next collection of cycles.
        self._model, self.model = weakref.ref(model), None

    def sepainit(self) -> None:
        self._cutter: Cutter | None = Cutter(self._report, self._seed)
        self._variables: list[Any] = []
        self._root_calls = 0
        self._may_be_graph, self._has_met_root, self._has_started = self._owner.stop is None, False, False

    def sepaexit(self) -> None:
        self._cutter, self._variables = None, []

    def before_root(self) -> bool:
        """Do what needs no LP of SCIP's. Tell whether SCIP has taken a solution."""
        model, cutter = self._model(), self._cutter
        if model is None or cutter is None or cutter.is_off or self._has_met_root:
            return False
        self._has_met_root = True
        answer = self._solve_graph(model, cutter) if self._graph() is not None else self._owner.answer
        is_taken = answer is not None and self._pass_on(model, answer)
        if answer is not None and (
            answer.is_within(self._host(model).gap_limit()) or answer.bound == math.inf
        ):
            return is_taken
        return self._cut_before_root(model, cutter) or is_taken

    def _cut_before_root(self, model: Any, cutter: Cutter) -> bool:
        host, run = self._host(model), self._run(model)
        is_due = not cutter.is_off and cutter.is_pressed(host, run) and allows_graph(model)
        cuts = cutter.separate(host, run, has_lp=False) if is_due else Rows.join()
        _pass_on_interrupt(model, run)
        if not is_due:
            return False
        self._root_calls = 1
        if cuts.size and cutter.offer.cover.size:
            host.set_pairs_aside()
            host.add_rows(cutter.offer.cover)
        host.add_rows(cuts)
        is_taken = self._start(model, host, cutter, cuts.size > 0)
        if math.isfinite(cutter.offer.bound.value):
            host.fix(cutter.decided(host.gap_limit().incumbent))
            raise_dual_bound(model, host.sign() * cutter.offer.bound.value)
        return is_taken

    def _start(self, model: Any, host: ScipHost, cutter: Cutter, has_cuts: bool) -> bool:
        """Pass on what comes with the first cuts. Tell whether SCIP has taken a solution."""
        self._has_started = True
        is_taken = cutter.offer.guess is not None and host.offer(cutter.offer.guess)
        if cutter.offer.is_packing and has_cuts:
            self._settings.start(model, self._report.bound_before, self._report.bound_after)
        return is_taken

    def _run(self, model: Any) -> Run:
        return Run(SHARE_OF_TIME_LIMIT * _seconds_left(model), self._owner.threads, self._owner.stop)

    def _solve_graph(self, model: Any, cutter: Cutter) -> GraphAnswer | None:
        self._may_be_graph = False
        answer = cutter.solve_graph(self._host(model), run := Run(graph_seconds(_seconds_left(model))))
        _pass_on_interrupt(model, run)
        return answer

    def _pass_on(self, model: Any, answer: GraphAnswer) -> bool:
        """Give SCIP our own solver's bound and solution. Tell whether it has taken that."""
        host = self._host(model)
        is_taken = answer.x is not None and host.offer(answer.x)
        raise_dual_bound(model, host.sign() * max(min(answer.bound, model.infinity()), -model.infinity()))
        return is_taken

    def _graph(self) -> tuple[LinearModel, bool] | None:
        """The model, if our solver is still to take it, and whether it is a plain graph."""
        model, cutter = self._model(), self._cutter
        if model is None or cutter is None or cutter.is_off or not self._may_be_graph:
            return None
        host, run = self._host(model), Run(graph_seconds(_seconds_left(model)))
        linear = cutter.as_graph(host, run) if may_be_graph(self._variables) else None
        self._may_be_graph = linear is not None and allows_graph(model)
        _pass_on_interrupt(model, run)
        return (linear, cutter.is_plain_graph) if linear and self._may_be_graph else None

    def sepaexeclp(self) -> dict[str, int]:
        model, cutter = self._model(), self._cutter
        if model is None or cutter is None or not cutter.is_due(model.getDepth(), model.getNLPIterations()):
            return {"result": SCIP_RESULT.DIDNOTFIND}
        self._root_calls += model.getDepth() == 0
        if model.getDepth() == 0 and self._root_calls > ROOT_CALLS:
            return {"result": SCIP_RESULT.DIDNOTFIND}
        host, run = self._host(model), self._run(model)
        cuts = cutter.separate(host, run)
        _pass_on_interrupt(model, run)
        if not self._has_started and (cuts.size or cutter.offer.guess is not None):
            self._start(model, host, cutter, cuts.size > 0)
        return {"result": host.add(self, cuts) if cuts.size else SCIP_RESULT.DIDNOTFIND}

    def _host(self, model: Any) -> ScipHost:
        self._variables = self._variables or self._owner.variables or variables_of(model)
        return ScipHost(model, self._variables, self._owner.linear)


class _BeforeRoot(pyscipopt.Heur):
    """Runs before the first LP, but after presolve: a solution from before would escape rows added later."""

    def __init__(self, model: Any, plugin: ScipPlugin) -> None:
        self._plugin = plugin
        when = {"priority": _PRIORITY, "freq": 0, "timingmask": SCIP_HEURTIMING.BEFORENODE}
        model.includeHeur(self, "stabcut", "works on conflicts before the first LP", "S", **when)
        self.model = None

    def heurexec(self, timing: int, is_infeasible: bool) -> dict[str, int]:
        return {"result": SCIP_RESULT.FOUNDSOL if self._plugin.before_root() else SCIP_RESULT.DIDNOTRUN}


def _seconds_left(model: Any) -> float:
    limit = model.getParam("limits/time")
    return math.inf if model.isInfinity(limit) else float(limit - model.getSolvingTime())


def _pass_on_interrupt(model: Any, run: Run) -> None:
    """Python may have got the Ctrl-C. And SCIP forgets an interrupt that we have asked about, if a limit
    changes."""
    if run.stop.interrupted and (not is_stopped(model) or model.getStatus() == "userinterrupt"):
        model.interruptSolve()


def attach_to_scip(model: Any, seed: int, owner: Owner | None = None) -> Attachment:
    if model.getStageName() != "PROBLEM":
        raise InputError("attach before optimize(), or after freeTransform()")
    if "separating/stabcut/freq" in model.getParams():
        raise InputError("stabcut is already attached to this model")
    report = Attachment()
    ScipPlugin(model, report, seed, owner or Owner())
    return report
