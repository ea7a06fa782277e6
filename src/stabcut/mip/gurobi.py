"""Our cuts in a gurobipy model."""

import ctypes
import signal
import threading
import types
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from stabcut._arrays import Floats
from stabcut._native import kernels
from stabcut._run import Run
from stabcut.errors import InputError
from stabcut.mip.conflicts import find_conflicts
from stabcut.mip.cutter import ROOT_CALLS, SHARE_OF_TIME_LIMIT, Attachment, Cutter
from stabcut.mip.linear import LinearModel, bounds
from stabcut.mip.root import GapLimit

Callback = Callable[[Any, int], None]


def linear_part(model: Any) -> LinearModel:
    """The linear constraints, less the user's own cuts."""
    variables, rows = model.getVars(), model.getConstrs()

    def column(name: str) -> Any:
        return np.array(model.getAttr(name, variables))

    is_kept = np.array(model.getAttr("Lazy", rows)) >= 0
    matrix = model.getA().tocsr()[is_kept]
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
        starts=matrix.indptr.astype(np.int64),
        columns=matrix.indices.astype(np.int32),
        values=matrix.data,
        row_lower=np.where(senses == "<", -np.inf, sides),
        row_upper=np.where(senses == ">", np.inf, sides),
    )
    return linear.allowing_zero(np.isin(kinds, ("S", "N")))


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
        if (host := _host_for(self)) is None:
            super().optimize(callback, *([] if wheres is None else [wheres]))
            return

        # Gurobi keeps the callback after the solve, so it must not lead back to the model.
        at_node = weakref.WeakMethod(host.at_node)

        def both(solving: Any, where: int) -> None:
            if where == GRB.Callback.MIPNODE and (ours := at_node()):
                ours()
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


def _host_for(model: Any) -> "_GurobiHost | None":
    """None if this solve is to get no cuts."""
    if "_stabcut" not in vars(model):
        return None
    report, seed = vars(model)["_stabcut"]
    model.update()
    linear = linear_part(model) if model.NumConstrs and model.NumVars else None
    # Scenarios change bounds and right-hand sides, so a conflict of the base model may be none in them.
    if linear is None or model.NumScenarios or not find_conflicts(linear).cliques.size:
        report._reset(verdict=f"the model has {'scenarios' if model.NumScenarios else 'no conflicts'}")
        return None
    return _GurobiHost(model, linear, Cutter(report, seed))


class _GurobiHost:
    """Gurobi would only print an error raised in a callback, so it is kept in `error`, and the solve ends."""

    def __init__(self, model: Any, linear: LinearModel, cutter: Cutter) -> None:
        self.error: BaseException | None = None
        self.stop = kernels.Stop(np.inf)
        self._model, self._linear, self._cutter = model, linear, cutter
        # Neither attributes nor parameters can be read during the solve.
        self._variables, self._sign, self._time_limit = (
            model.getVars(),
            model.ModelSense,
            model.Params.TimeLimit,
        )
        self._gaps = model.Params.MIPGap, model.Params.MIPGapAbs
        self._calls = 0

    def sign(self) -> int:
        return int(self._sign)

    def read(self, stop: kernels.Stop) -> LinearModel:
        return self._linear

    def point(self) -> Floats:
        return np.array(self._model.cbGetNodeRel(self._variables))

    def gap_limit(self) -> GapLimit:
        return GapLimit(*self._gaps, incumbent=self._sign * self._model.cbGet(GRB.Callback.MIPNODE_OBJBST))

    def is_stopping(self) -> bool:
        return self.stop.interrupted

    def at_node(self) -> None:
        if self._cutter.is_off or self._calls >= ROOT_CALLS:
            return
        try:
            if self._model.cbGet(GRB.Callback.MIPNODE_STATUS) == GRB.OPTIMAL:
                self._add_cuts(self._model)
        except BaseException as error:
            self.error = error
            self._model.terminate()

    def _add_cuts(self, model: Any) -> None:
        self._calls += 1
        seconds = self._time_limit - model.cbGet(GRB.Callback.RUNTIME)
        with _overhearing_ctrl_c(self.stop):
            cuts = self._cutter.separate(self, Run(SHARE_OF_TIME_LIMIT * seconds, outer=self.stop))
        if self.stop.interrupted:
            model.terminate()
        for numbers, coefficients, rhs in cuts.each():
            model.cbCut(
                gurobipy.LinExpr(coefficients, [self._variables[number] for number in numbers]) <= rhs
            )
        if self._calls == 1 and self._cutter.guess is not None:
            model.cbSetSolution(self._variables, self._cutter.guess.tolist())
            model.cbUseSolution()  # Or it would be mixed with what the user's callback sets next.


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
