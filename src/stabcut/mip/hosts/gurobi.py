"""Our cuts in a gurobipy model."""

import ctypes
import itertools
import signal
import sys
import threading
import types
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from stabcut._arrays import Floats, Indices, Integers, Mask, starts_of
from stabcut._native import kernels
from stabcut.errors import InputError
from stabcut.mip.analysis.conflicts import find_conflicts
from stabcut.mip.analysis.graph_model import GraphAnswer
from stabcut.mip.analysis.linear import GapLimit, LinearModel, bounds
from stabcut.mip.analysis.probing import with_hidden_conflicts
from stabcut.mip.attachment import Attachment
from stabcut.mip.cutter import ROOT_CALLS, SHARE_OF_TIME_LIMIT, Cutter, graph_seconds
from stabcut.runtime.run import Run

Callback = Callable[[Any, int], None]

# A row whose coefficients span more than this is not safe within a solver's tolerances.
_CUT_RANGE = 1e6
# Fewer entries are read one by one in less time than it takes to import SciPy, which `getA` needs.
_ENTRIES_BY_ROW = 100_000
# A model with any of these is more than its linear rows. Older releases lack the last two.
_OTHER_PARTS = "NumSOS NumQConstrs NumGenConstrs NumQNZs NumPWLObjVars IsMultiObj NumNLConstrs IsNLP"
# Our own solver knows of Gurobi's limits on time and gap, and of none of these.
_MODES_AND_LIMITS = (
    "NodeLimit IterationLimit WorkLimit SolutionLimit BestObjStop BestBdStop Cutoff PoolSearchMode"
)


def linear_part(model: Any) -> LinearModel:
    """The linear constraints, less the user's own cuts."""
    variables, rows = model.getVars(), model.getConstrs()

    def column(name: str) -> Any:
        return np.array(model.getAttr(name, variables))

    is_kept = np.array(model.getAttr("Lazy", rows)) >= 0
    starts, columns, values = _matrix(model, list(itertools.compress(rows, is_kept)), is_kept)
    senses, sides = (
        np.array(model.getAttr("Sense", rows))[is_kept],
        bounds(model.getAttr("RHS", rows))[is_kept],
    )
    kinds, lower, upper = column("VType"), bounds(column("LB")), bounds(column("UB"))
    linear = LinearModel(
        costs=model.ModelSense * column("Obj"),
        offset=model.ModelSense * model.ObjCon,
        lower=np.where(kinds == "B", np.maximum(lower, 0), lower),
        upper=np.where(kinds == "B", np.minimum(upper, 1), upper),
        is_integer=np.isin(kinds, ("B", "I", "N")),
        starts=starts,
        columns=columns,
        values=values,
        row_lower=np.where(senses == "<", -np.inf, sides),
        row_upper=np.where(senses == ">", np.inf, sides),
    )
    return linear.allowing_zero(np.isin(kinds, ("S", "N")))


def _matrix(model: Any, rows: list[Any], is_kept: Mask) -> tuple[Integers, Indices, Floats]:
    if model.NumNZs > _ENTRIES_BY_ROW or "scipy.sparse" in sys.modules:
        matrix = model.getA().tocsr()[is_kept]
        return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data
    sums = [model.getRow(row) for row in rows]
    columns = [each.getVar(k).index for each in sums for k in range(each.size())]
    values = [each.getCoeff(k) for each in sums for k in range(each.size())]
    starts = starts_of(np.array([each.size() for each in sums], dtype=np.int64))
    return starts, np.array(columns, dtype=np.int32), np.array(values, dtype=np.float64)


def attach_to_gurobi(model: Any, seed: int) -> Attachment:
    """Gurobi takes one callback, as an argument of `optimize`, so the model gets a class that passes ours.

    That class comes after the user's own, whose `optimize` thus stays theirs and reaches ours through
    `super()`. A function kept on the model would instead have to keep the model alive.
    """
    if isinstance(model, _WithCuts):
        raise InputError("stabcut is already attached to this model")
    own, report = type(model), Attachment()
    bases = (_WithCuts,) if own is gurobipy.Model else (own, _WithCuts)
    names = {"__module__": own.__module__, "__qualname__": own.__qualname__, "__doc__": own.__doc__}
    object.__setattr__(
        model, "__class__", types.new_class(own.__name__, bases, None, lambda space: space.update(names))
    )
    vars(model)["_stabcut"] = report, seed
    return report


class _WithCuts(gurobipy.Model):
    def optimize(self, callback: Callback | None = None, wheres: list[int] | None = None) -> None:
        if (host := _host_for(self, callback is not None)) is None:
            super().optimize(callback, *([] if wheres is None else [wheres]))
            return

        # Gurobi keeps the callback after the solve, so it must not lead back to the model.
        called = weakref.WeakMethod(host.called)

        def both(solving: Any, where: int) -> None:
            if where in (GRB.Callback.MIP, GRB.Callback.MIPNODE) and (ours := called()):
                ours(where)
            if callback is not None and (wheres is None or where in wheres):
                callback(solving, where)

        pre_crush = self.Params.PreCrush
        self.Params.PreCrush = 1  # Or Gurobi may drop cuts in silence.
        self.__dict__["_stabcut_stop"] = host.stop
        try:
            super().optimize(both)
        finally:
            self.__dict__.pop("_stabcut_stop", None)
            self.Params.PreCrush = pre_crush
        if host.error is not None:
            raise host.error

    def terminate(self) -> None:
        if (stop := self.__dict__.get("_stabcut_stop")) is not None:
            stop.interrupt()
        super().terminate()


def _host_for(model: Any, has_callback: bool) -> "_GurobiHost | None":
    """None if this solve is to get no cuts."""
    if "_stabcut" not in vars(model):
        return None
    report, seed = vars(model)["_stabcut"]
    model.update()
    linear = linear_part(model) if model.NumConstrs and model.NumVars else None
    # Scenarios change bounds and right-hand sides, so a conflict of the base model may be none in them.
    if linear is None or model.NumScenarios or not _has_conflicts(linear):
        report._reset(verdict=f"the model has {'scenarios' if model.NumScenarios else 'no conflicts'}")
        return None
    # The user's callback may add rows or end the solve, and would not be called while our solver works.
    is_plain = not has_callback and _is_plain(model, linear)
    return _GurobiHost(model, linear, Cutter(report, seed), is_plain)


def _has_conflicts(linear: LinearModel) -> bool:
    shown = find_conflicts(linear)
    return bool(shown.cliques.size or with_hidden_conflicts(linear, shown, linear.gains > 0).cliques.size)


def _is_plain(model: Any, linear: LinearModel) -> bool:
    """Whether Gurobi is asked for the optimum of these rows, and for nothing else."""
    settings = [model.getParamInfo(name) for name in _MODES_AND_LIMITS.split()]
    return (
        len(linear.row_lower) == model.NumConstrs
        and not any(getattr(model, name, 0) for name in _OTHER_PARTS.split())
        and not {"S", "N"} & set(model.getAttr("VType", model.getVars()))
        and all(value == default for _, _, value, *_, default in settings)
    )


class _GurobiHost:
    """Gurobi would only print an error raised in a callback, so it is kept in `error`, and the solve ends."""

    def __init__(self, model: Any, linear: LinearModel, cutter: Cutter, is_plain: bool) -> None:
        self.error: BaseException | None = None
        self.stop = kernels.Stop(np.inf)
        self._model, self._linear, self._cutter = model, linear, cutter
        # Neither attributes nor parameters can be read during the solve.
        self._variables, self._sign, self._time_limit = (
            model.getVars(),
            model.ModelSense,
            float(bounds(model.Params.TimeLimit)),
        )
        self._gaps = model.Params.MIPGap, model.Params.MIPGapAbs
        self._calls, self._is_plain, self._may_be_graph = 0, is_plain, is_plain
        self._answer: GraphAnswer | None = None
        self._incumbent = np.inf

    def sign(self) -> int:
        return int(self._sign)

    def read(self, stop: kernels.Stop) -> LinearModel:
        return self._linear

    def is_whole(self, linear: LinearModel) -> bool:
        return self._is_plain

    def fixings(self) -> Floats | None:
        return np.full(len(self._variables), np.nan)

    def point(self) -> Floats:
        return np.array(self._model.cbGetNodeRel(self._variables))

    def gap_limit(self) -> GapLimit:
        return GapLimit(*self._gaps, incumbent=self._incumbent)

    def offer(self, guess: Floats) -> bool:
        self._model.cbSetSolution(self._variables, guess.tolist())
        # Without this call it would be mixed with what the user's callback sets next.
        return bool(self._model.cbUseSolution() < GRB.INFINITY)

    def is_stopping(self) -> bool:
        return self.stop.interrupted

    def called(self, where: int) -> None:
        model = self._model
        try:
            if self._may_be_graph:
                self._solve_graph(model)
            is_due = self._answer is not None or not (self._cutter.is_off or self._calls >= ROOT_CALLS)
            is_at_node = is_due and where == GRB.Callback.MIPNODE
            if is_at_node and model.cbGet(GRB.Callback.MIPNODE_STATUS) == GRB.OPTIMAL:
                self._add_bound(model) if self._answer else self._add_cuts(model)
        except BaseException as error:
            self.error = error
            model.terminate()

    @contextmanager
    def _run(self, share: Callable[[float], float]) -> Iterator[Run]:
        """A run for a share of the seconds that are left. If it is interrupted, so is Gurobi."""
        seconds = self._time_limit - self._model.cbGet(GRB.Callback.RUNTIME)
        with _overhearing_ctrl_c(self.stop):
            yield Run(share(seconds), outer=self.stop)
        if self.stop.interrupted:
            self._model.terminate()

    def _solve_graph(self, model: Any) -> None:
        self._may_be_graph = False
        with self._run(graph_seconds) as run:
            self._answer = self._cutter.solve_graph(self, run) if self._cutter.as_graph(self, run) else None
        if self._answer is not None and self._answer.x is not None:
            self.offer(self._answer.x)

    def _add_bound(self, model: Any) -> None:
        """Gurobi takes a bound only as a cut, and so only after its first LP."""
        answer, self._answer = self._answer, None
        sizes = np.append(np.abs(self._linear.costs[self._linear.costs != 0]), 1)
        if answer is not None and answer.bound == np.inf:
            model.cbCut(gurobipy.LinExpr(0.0, self._variables[0]) >= 1)
        elif answer is not None and sizes.max() <= _CUT_RANGE * sizes.min():
            objective = gurobipy.LinExpr(self._linear.costs.tolist(), self._variables)
            model.cbCut(objective >= answer.bound - self._linear.offset)

    def _add_cuts(self, model: Any) -> None:
        self._calls += 1
        self._incumbent = self._sign * model.cbGet(GRB.Callback.MIPNODE_OBJBST)
        with self._run(lambda seconds: SHARE_OF_TIME_LIMIT * seconds) as run:
            cuts = self._cutter.separate(self, run)
        for numbers, coefficients, rhs in cuts.each():
            model.cbCut(
                gurobipy.LinExpr(coefficients, [self._variables[number] for number in numbers]) <= rhs
            )
        if self._calls == 1 and self._cutter.offer.guess is not None:
            self.offer(self._cutter.offer.guess)


@contextmanager
def _overhearing_ctrl_c(stop: kernels.Stop) -> Iterator[None]:
    """Gurobi's handler of Ctrl-C is in C, and tells no callback. So ours stands in, and passes it on."""
    in_python = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(in_python):
        yield
        return
    heard = []

    def hear(*_: object) -> None:
        heard.append(True)
        stop.interrupt()

    in_c = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))(signal.SIGINT)
    set_in_c = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
    signal.signal(signal.SIGINT, hear)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, in_python)
        set_in_c(("PyOS_setsig", ctypes.pythonapi))(signal.SIGINT, in_c)
        if heard:
            signal.raise_signal(signal.SIGINT)
