"""`mip.solve`: a model, solved by our own solver or by SCIP with our cuts."""

import math
import os
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

from stabcut._arguments import check_number, check_threads, check_time_limit, check_whole
from stabcut._files import PathLike
from stabcut._native import kernels
from stabcut._weights import FLOAT_TOLERANCE
from stabcut.mip.analysis.graph_model import GraphAnswer
from stabcut.mip.analysis.linear import GapLimit, LinearModel
from stabcut.mip.analysis.recognition import OwnModel
from stabcut.mip.attachment import Attachment
from stabcut.mip.files.model_file import ModelFile, reading
from stabcut.mip.files.readers import Unreadable, highs_model, scip_model
from stabcut.mip.files.text import BEYOND_SCIP, Feature, ModelText
from stabcut.mip.hosts.scip_model import (
    model_of,
    rows_of,
    sign_of,
    variables_of,
)
from stabcut.mip.hosts.scip_run import has_nothing_yet, optimize
from stabcut.mip.hosts.solvable import layer_to_solve, whole_model
from stabcut.mip.own import checked_answer, own_model, status_of
from stabcut.mip.result import MipResult
from stabcut.runtime.run import Listener, Progress, Run
from stabcut.runtime.waiting import Stopped

_STATUSES = {"timelimit": "time_limit", "userinterrupt": "interrupted", "gaplimit": "gap_limit"}
# SCIP takes no infinite limit, and counts the gap of a solve with no solution as 1e20.
_WIDEST_GAP = 1e15
_PROGRESS_EVENTS = ("FIRSTLPSOLVED", "DUALBOUNDIMPROVED", "BESTSOLFOUND", "NODESOLVED")


class _Loaded(NamedTuple):
    """A SCIP model, and the user's `names` of its `variables`. It has come from a `file`, or from
    `linear`."""

    model: Any
    variables: list[Any]
    names: list[str]
    file: ModelFile | None = None
    linear: LinearModel | None = None


def solve(
    path: object,
    *,
    cuts: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Listener | None = None,
    threads: int | None = None,
    gap: float = 0.0,
) -> MipResult:
    """Solve a linear model: by our own solver if it is a graph with a few other rows, or else by SCIP with
    our cuts.

    Args:
        path: An MPS or LP file, or a PuLP, Pyomo, highspy or CP-SAT model. Such a model gets the values of
            the best solution, and a CP-SAT model gets them as its hint.
        cuts: Without them, SCIP solves the model as it comes.
        time_limit: Seconds, or None for no limit.
        seed: The seed of all random choices.
        progress: A function that hears a `Progress` now and then.
        threads: How many threads our own solver and the search for cuts use. None means every core.
        gap: The solve ends once the objective is within this share of the bound.
    """
    seconds, seed = check_time_limit(time_limit), check_whole("the seed", seed, 0)
    threads, gap = check_threads(threads), min(check_number("the gap", gap, 0), _WIDEST_GAP)
    layer = None if isinstance(path, str | bytes | os.PathLike) else layer_to_solve(path)
    if layer is None:
        model, text = _read(file := ModelFile(cast(PathLike, path)))
        run = Run(seconds, threads)
        variables = run.call(lambda: variables_of(model))
        loaded = _Loaded(
            model, variables, run.call(lambda: [text.own_name(each.name) for each in variables]), file
        )
    else:
        named = whole_model(layer)
        loaded, run = _Loaded(*model_of(named), named.columns, linear=named.linear), Run(seconds, threads)
    loaded.model.setParams({"randomization/randomseedshift": seed % 2**31, "limits/gap": gap})
    result = (
        _solve_with_cuts(loaded, run, seed, gap, progress) if cuts else _by_scip(loaded, run, None, progress)
    )
    if layer and result.objective is not None:
        layer.assign([result.values[name] for name in loaded.names], result.status == "optimal")
    return result


def _solve_with_cuts(
    loaded: _Loaded, run: Run, seed: int, gap: float, progress: Listener | None
) -> MipResult:
    from stabcut.mip.hosts.scip import Owner, attach_to_scip

    model, variables, limit = loaded.model, loaded.variables, GapLimit(gap)
    linear, own = run.call(lambda: own_model(model, variables, loaded.linear, run), lambda: (None, None))
    answer = (
        run.call(partial(checked_answer, own, model, variables, run, seed, limit, progress)) if own else None
    )
    if own and answer and (status := status_of(answer, limit, run)):
        return _own_result(status, answer, own, loaded, run)
    report = attach_to_scip(model, seed, Owner(run.stop, run.threads, linear, answer, variables))
    result = _by_scip(loaded, run, report, progress)
    return (
        _better(result, _own_result("", answer, own, loaded, run), sign_of(model))
        if own and answer
        else result
    )


def _by_scip(loaded: _Loaded, run: Run, report: Attachment | None, progress: Listener | None) -> MipResult:
    model, variables, names, file, _ = loaded
    report = report or Attachment(verdict="they were switched off")
    if run.stop.reached:
        return _without_solution(run, "the run ended before SCIP began")
    if progress:
        _report_progress(model, run, progress)
    try:
        # SCIP looks at no clock while it transforms a large model, nor in parts of its presolve.
        if run.call(lambda: optimize(model, run.stop), lambda: True, lambda: has_nothing_yet(model)):
            return _without_solution(run, report.verdict)
    except Exception as error:
        if file and model.getStageName() == "TRANSFORMING":  # It has written the cause to standard error.
            raise file.source.error("SCIP reads the model, but rejects a bound or a type in it") from None
        raise (report.error or error) from None
    status = _STATUSES.get(model.getStatus(), model.getStatus())
    best = model.getBestSol() if model.getNSols() and status != "unbounded" else None
    has_root = model.getStageName() in ("SOLVING", "SOLVED") and model.getNTotalNodes() > 0
    bound = _finite(model, model.getDualbound())
    root_bound = _finite(model, model.getDualboundRoot()) if has_root else None
    objective = None if best is None else model.getSolObjVal(best)
    point = [] if best is None else [model.getSolVal(best, variable) for variable in variables]
    if best is not None and objective is not None:
        terms = (v.getObj() * x for v, x in zip(variables, point, strict=True) if x)
        exact = math.fsum([model.getObjoffset(), *terms])
        # Huge costs that cancel in SCIP's transformed objective take the answer with them, and its proof.
        if abs(exact - objective) > FLOAT_TOLERANCE * max(1, abs(exact)):
            objective, bound, root_bound = exact, None, None
            status = "converged" if status in ("optimal", "gap_limit") else status
    nodes = model.getNTotalNodes()
    if status == "inforunbd":
        status = _infeasible_or_unbounded(model, variables, run)
    return MipResult(
        status=status,
        objective=objective,
        bound=bound,
        root_bound=bound if root_bound is None else root_bound,
        nodes=nodes,
        conflicts=report.conflicts,
        cuts=report.cuts,
        bound_before=report.bound_before,
        bound_after=report.bound_after,
        verdict=report.verdict,
        seconds=run.stop.elapsed,
        _values=dict(zip(names, map(_tidy, point), strict=False)),
    )


def _without_solution(run: Run, verdict: str) -> MipResult:
    return MipResult(run.limit_status, None, None, None, 0, 0, 0, None, None, verdict, run.stop.elapsed, {})


def _own_result(status: str, answer: GraphAnswer, own: OwnModel, loaded: _Loaded, run: Run) -> MipResult:
    value, bound = (sign_of(loaded.model) * end + 0.0 if math.isfinite(end) else None for end in answer[1:])
    values = {} if answer.x is None else dict(zip(loaded.names, map(_tidy, answer.x.tolist()), strict=True))
    return MipResult(
        status=status,
        objective=value,
        bound=bound,
        root_bound=bound,
        nodes=0,
        conflicts=own.conflict_count,
        cuts=0,
        bound_before=None,
        bound_after=None,
        verdict=own.verdict,
        seconds=run.stop.elapsed,
        _values=values,
    )


def _better(result: MipResult, ours: MipResult, sign: int) -> MipResult:
    """SCIP may have ended before it took the solution or the bound of our solver."""
    if ours.objective is not None and (
        result.objective is None or sign * ours.objective < sign * result.objective
    ):
        result = replace(result, objective=ours.objective, _values=ours.values)
    if ours.bound is not None and result.status in ("time_limit", "interrupted"):
        bound = ours.bound if result.bound is None else sign * max(sign * ours.bound, sign * result.bound)
        result = replace(
            result, bound=bound, root_bound=bound if result.root_bound is None else result.root_bound
        )
    return result


def _tidy(value: float) -> float:
    """The value without the last bits of noise from the LP."""
    return float(round(value)) if abs(value - round(value)) < 1e-12 else value


def _finite(model: Any, value: float) -> float | None:
    return None if model.isInfinity(abs(value)) else value + 0.0


def _infeasible_or_unbounded(model: Any, variables: list[Any], run: Run) -> str:
    """Presolve may not know which. With no objective, only infeasibility is left."""
    model.freeTransform()
    model.setObjective(0 * variables[0])
    run.call(lambda: optimize(model, run.stop))
    return "unbounded" if model.getNSols() else _STATUSES.get(model.getStatus(), "infeasible")


def _report_progress(model: Any, run: Run, progress: Listener) -> None:
    from pyscipopt import SCIP_EVENTTYPE

    due = 0.0

    def report(model: Any, _: object) -> None:
        nonlocal due
        if run.stop.elapsed >= due:
            due = run.stop.elapsed + 0.1
            numbers = (model.getPrimalbound(), model.getDualbound())
            value, bound = (x * math.inf if model.isInfinity(abs(x)) else x for x in numbers)
            progress(Progress(run.stop.elapsed, value, bound, f"{model.getNTotalNodes():,} nodes"))

    model.attachEventHandlerCallback(report, [getattr(SCIP_EVENTTYPE, name) for name in _PROGRESS_EVENTS])


def _read(file: ModelFile) -> tuple[Any, ModelText]:
    stop = kernels.Stop(math.inf)
    try:
        text, view = reading(partial(_checked_view, file), len(file.text), stop, file.source.name)
        model = scip_model(text, view)
    except Unreadable as error:
        raise file.source.error(error.cause, error.line) from None
    except Stopped:
        raise KeyboardInterrupt from None
    if not model.getNVars():
        raise file.source.error("the model has no variables")
    # With a row that it need not check, SCIP has called a poor point optimal.
    if Feature.USER_CUTS in text.features:
        for row in rows_of(model):
            if not row.isChecked():
                model.delCons(row)
    return model, text


def _checked_view(file: ModelFile) -> tuple[ModelText, bytes]:
    text = file.parsed()
    for feature, position in text.features.items():
        if feature in BEYOND_SCIP:
            advice = (
                ""
                if feature == Feature.SCENARIOS
                else "; `stabcut strengthen` adds the cuts for a solver that does"
            )
            raise file.source.error(f"SCIP does not take {feature}{advice}", text.line_at(position))
    if text.format == "mps":
        try:
            highs_model(text)
        except Unreadable as error:
            if error.is_malformed:
                raise file.source.error(error.cause, error.line) from None
    return text, text.for_scip(is_whole=True)
