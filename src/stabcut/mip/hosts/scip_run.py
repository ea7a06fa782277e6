"""Runs SCIP so that a deadline or Ctrl-C can end the wait, through calls that PySCIPOpt does not wrap."""

import ctypes
import functools
import locale
import os
import threading
from collections.abc import Callable
from typing import Any

from stabcut._files import PathLike
from stabcut._native import kernels
from stabcut.runtime.waiting import POLL_SECONDS

# SCIP's own infinity.
_NO_LIMIT = 1e20
_SCIP_OKAY = 1
_BEFORE_SOLUTIONS = ("PROBLEM", "TRANSFORMING")
_WITHOUT_GAP = ("TRANSFORMED", "INITPRESOLVE")
_BEFORE_BOUNDS = ("TRANSFORMED", "INITPRESOLVE", "PRESOLVING", "EXITPRESOLVE", "PRESOLVED", "INITSOLVE")


def optimize(model: Any, stop: kernels.Stop, only_presolve: bool = False) -> None:
    """Start or resume the solve. Other threads run meanwhile."""
    done = threading.Event()

    def pass_on_interrupt() -> None:
        while not done.wait(POLL_SECONDS):
            if stop.interrupted and model.getStageName() in ("PRESOLVING", "SOLVING"):
                model.interruptSolve()
                # SCIP heeds that only between LPs.
                if interrupt_lp := _function(model, "SCIPinterruptLP"):
                    interrupt_lp(True)

    model.setParam("misc/catchctrlc", False)
    model.setParam("limits/time", min(model.getSolvingTime() + stop.remaining, _NO_LIMIT))
    watcher = threading.Thread(target=pass_on_interrupt, daemon=True)
    watcher.start()
    try:
        if not only_presolve:
            model.optimizeNogil()
        elif presolve := _function(model, "SCIPpresolve"):
            presolve()
    finally:
        done.set()
        watcher.join()


def has_nothing_yet(model: Any) -> bool:
    """Whether SCIP, which may be running in another thread, has neither a solution nor a bound."""
    stage = model.getStageName()
    return stage in _BEFORE_SOLUTIONS or (stage in _BEFORE_BOUNDS and not model.getNSols())


def is_stopped(model: Any) -> bool:
    """Whether SCIP has met a limit, Ctrl-C or `interruptSolve`. Ask only from within one of its callbacks."""
    # With a solution SCIP would ask for its gap, and print an error in a stage that has none.
    if model.getStageName() in _WITHOUT_GAP and model.getNSols():
        return False
    function = _function(model, "SCIPisStopped")
    return bool(function and function())


def raise_dual_bound(model: Any, bound: float) -> None:
    """Tell SCIP that no solution in the current node is better than this value of the user's objective."""
    if function := _function(model, "SCIPupdateLocalDualbound"):
        function(ctypes.c_double(bound))


def read_problem(model: Any, path: PathLike) -> None:
    """As `readProblem`, but other threads run meanwhile."""
    function = _function(model, "SCIPreadProb")
    # With a decimal comma, `readProblem` has to set the locale aside.
    if function is None or locale.localeconv()["decimal_point"] != ".":
        model.readProblem(str(path))
    elif function(os.fsencode(path), None) != _SCIP_OKAY:
        raise OSError("SCIP: read error")


def _function(model: Any, name: str) -> Callable[..., int] | None:
    """SCIP's function, bound to the model. On Windows the extension does not pass SCIP's symbols on."""
    if (function := getattr(_library(), name, None)) is None:
        return None
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    pointer = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(model.to_ptr(False), b"scip")
    return functools.partial(function, ctypes.c_void_p(pointer))


@functools.cache
def _library() -> ctypes.CDLL:
    from pyscipopt import scip

    return ctypes.CDLL(scip.__file__)
