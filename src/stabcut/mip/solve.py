"""`mip.solve`: an MPS or LP file, solved by SCIP with our cuts."""

import math
from functools import partial
from typing import Any

from stabcut._arguments import check_number, check_threads, check_time_limit, check_whole
from stabcut._arrays import Floats
from stabcut._files import PathLike
from stabcut._native import kernels
from stabcut._weights import FLOAT_TOLERANCE
from stabcut.mip.analysis.conflicts import find_conflicts
from stabcut.mip.analysis.graph_model import VERDICT, GraphAnswer, GraphModel, is_graph
from stabcut.mip.analysis.linear import GapLimit, LinearModel
from stabcut.mip.attachment import Attachment
from stabcut.mip.files.model_file import ModelFile, reading
from stabcut.mip.files.readers import Unreadable, highs_model, scip_model
from stabcut.mip.files.text import BEYOND_SCIP, Feature, ModelText
from stabcut.mip.hosts.scip_model import (
    fixings,
    is_whole,
    linear_part_in_time,
    may_be_graph,
    rows_of,
    sign_of,
    variables_of,
)
from stabcut.mip.hosts.scip_run import has_nothing_yet, optimize
from stabcut.mip.result import MipResult
from stabcut.runtime.run import Listener, Progress, Run
from stabcut.runtime.waiting import Stopped

_STATUSES = {"timelimit": "time_limit", "userinterrupt": "interrupted", "gaplimit": "gap_limit"}
# SCIP takes no infinite limit, and counts the gap of a solve with no solution as 1e20.
_WIDEST_GAP = 1e15
# SCIP's presolve of a symmetric graph problem gets this share of the time limit, and at most these seconds.
_PRESOLVE_SHARE, _PRESOLVE_SECONDS = 0.25, 10
_PROGRESS_EVENTS = ("FIRSTLPSOLVED", "DUALBOUNDIMPROVED", "BESTSOLFOUND", "NODESOLVED")


def solve(
    path: PathLike,
    *,
    cuts: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Listener | None = None,
    threads: int | None = None,
    gap: float = 0.0,
) -> MipResult:
    """Solve the model of an MPS or LP file with SCIP: with our cuts, or else as SCIP comes.

    With `cuts`, a model that is only a graph problem goes to our own solver. `threads` serve that solver and
    the search for cuts. The solve ends once the objective is within the share `gap` of the bound.
    """
    from stabcut.mip.hosts.scip import Owner, attach_to_scip

    seconds, seed = check_time_limit(time_limit), check_whole("the seed", seed, 0)
    threads, gap = check_threads(threads), min(check_number("the gap", gap, 0), _WIDEST_GAP)
    model, text = _read(file := ModelFile(path))
    run, report = Run(seconds, threads), Attachment(verdict="they were switched off")
    model.setParams({"randomization/randomseedshift": seed % 2**31, "limits/gap": gap})
    variables = run.call(lambda: variables_of(model))
    names = run.call(lambda: [text.own_name(variable.name) for variable in variables])
    if cuts:
        linear, problem = run.call(lambda: _as_graph(model, variables, run), lambda: (None, None))
        if problem is not None:
            work = partial(_solve_graph, problem, model, variables, names, run, seed, GapLimit(gap), progress)
            if (result := run.call(work)) is not None:
                return result
    if run.stop.reached:
        return _without_solution(run, "the run ended before SCIP began")
    if cuts:
        report = attach_to_scip(model, seed, Owner(run.stop, threads, linear))
    if progress:
        _report_progress(model, run, progress)
    try:
        # SCIP looks at no clock while it transforms a large model, nor in parts of its presolve.
        if run.call(lambda: optimize(model, run.stop), lambda: True, lambda: has_nothing_yet(model)):
            return _without_solution(run, report.verdict)
    except Exception as error:
        if model.getStageName() == "TRANSFORMING":  # It has written the cause to standard error.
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


def _as_graph(model: Any, variables: list[Any], run: Run) -> tuple[LinearModel | None, GraphModel | None]:
    """The model's arrays if they were read, and its graph problem if it is only that."""
    if not may_be_graph(variables):
        return None, None
    try:
        linear = linear_part_in_time(model, variables, run.stop)
    except Stopped:
        return None, None
    conflicts = find_conflicts(linear)
    if not is_whole(model, linear) or not is_graph(linear, conflicts):
        return linear, None
    problem = GraphModel(linear, conflicts)
    if problem.looks_symmetric() and (fixed := _presolved(model, variables, linear, run)) is not None:
        problem = GraphModel(linear, conflicts, fixed)
    return linear, problem


def _solve_graph(
    problem: GraphModel,
    model: Any,
    variables: list[Any],
    names: list[str],
    run: Run,
    seed: int,
    limit: GapLimit,
    progress: Listener | None,
) -> MipResult | None:
    """The result, if our own solver settles the model."""
    sign = sign_of(model)

    def report(value: float, bound: float, stage: str) -> None:
        if progress:
            progress(Progress(run.stop.elapsed, sign * value + 0.0, sign * bound + 0.0, stage))

    answer = problem.solve(run, seed, limit, report)
    if answer.is_within(limit):
        status = "optimal" if answer.is_within(GapLimit()) else "gap_limit"
    else:
        status = run.limit_status if run.stop.reached else ""
    if not status or not _is_feasible(model, variables, answer):
        return None
    return MipResult(
        status=status,
        objective=sign * answer.value + 0.0,
        bound=sign * answer.bound + 0.0,
        root_bound=sign * answer.bound + 0.0,
        nodes=0,
        conflicts=problem.conflict_count,
        cuts=0,
        bound_before=None,
        bound_after=None,
        verdict=VERDICT,
        seconds=run.stop.elapsed,
        _values=dict(zip(names, answer.x.tolist(), strict=True)),
    )


def _presolved(model: Any, variables: list[Any], linear: LinearModel, run: Run) -> Floats | None:
    """Values that some optimal solution has, and NaN. SCIP's presolve finds them by symmetry, unlike ours."""
    from stabcut.mip.hosts.scip_settings import slow_presolvers

    settings = {f"{plugin}maxprerounds": 0 for plugin in slow_presolvers(linear)}
    settings |= {"heuristics/trivial/freq": -1}  # With no solution of SCIP's, no fixing can lean on one.
    model.setParams(settings)
    seconds = min(_PRESOLVE_SHARE * run.stop.remaining, _PRESOLVE_SECONDS)
    optimize(model, run.stop.within(seconds), only_presolve=True)
    is_open = model.getStageName() == "PRESOLVED" and not model.getNSols()
    fixed = fixings(model, variables) if is_open else None
    model.freeTransform()
    for name in settings:
        model.resetParam(name)
    return fixed


def _is_feasible(model: Any, variables: list[Any], answer: GraphAnswer) -> bool:
    """By SCIP's own check."""
    solution = model.createSol()
    for number, value in enumerate(answer.x.tolist()):
        if value:
            model.setSolVal(solution, variables[number], value)
    is_feasible = bool(model.checkSol(solution, printreason=False, original=True))
    model.freeSol(solution)
    return is_feasible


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
