"""Solves one model file on one thread. Reading is not timed, and all our work is.

Standard input holds JSON: `way`, `path`, `seed` and `limit`. A way is a key of `WAYS`.
"""

import json
import math
import os
import re
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import highspy
import numpy as np

import stabcut.mip
from stabcut.mip.analysis.conflicts import find_conflicts
from stabcut.mip.cutter import SHARE_OF_TIME_LIMIT
from stabcut.mip.root.highs_lp import linear_part, sign_of

Run = dict[str, object]


def scip(path: str, seed: int, limit: float, cuts: bool = False, settings: bool = False) -> Run:
    import pyscipopt

    from stabcut.mip.hosts.scip_settings import PACKING_SETTINGS

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"limits/time": limit, "randomization/randomseedshift": seed})
    for group in PACKING_SETTINGS.values() if settings else ():
        model.setParams(group)
    start = time.perf_counter()
    report = stabcut.mip.attach(model, seed=seed) if cuts else None
    model.optimize()
    ends = model.getPrimalbound(), model.getDualbound()
    return outcome(start, model.getStatus() == "optimal", *ends, model.getNTotalNodes(), report)


def highs(path: str, seed: int, limit: float, cuts: bool = False) -> Run:
    model = in_highs(path)
    for name, value in {"threads": 1, "mip_rel_gap": 0.0, "random_seed": seed}.items():
        model.setOptionValue(name, value)
    start = time.perf_counter()
    report = strengthened(model, seed, limit) if cuts else None
    model.setOptionValue("time_limit", limit - (time.perf_counter() - start))
    model.run()
    proven, info = model.getModelStatus() == highspy.HighsModelStatus.kOptimal, model.getInfo()
    return outcome(start, proven, model.getObjectiveValue(), info.mip_dual_bound, info.mip_node_count, report)


def gurobi(path: str, seed: int, limit: float, cuts: bool = False) -> Run:
    import gurobipy

    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "Seed": seed, "TimeLimit": limit}
    model = gurobipy.read(path, gurobipy.Env(params=settings))
    start = time.perf_counter()
    report = stabcut.mip.attach(model, seed=seed) if cuts else None
    model.optimize()
    proven = model.Status == gurobipy.GRB.OPTIMAL
    return outcome(start, proven, model.ObjVal, model.ObjBound, model.NodeCount, report)


def cbc(path: str, seed: int, limit: float, cuts: bool = False) -> Run:
    """PuLP's own CBC. It gets a minimisation, so that its log has one sign."""
    import pulp

    model = in_highs(path)
    sign, costs = sign_of(lp := model.getLp()), linear_part(lp).costs
    model.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
    model.changeObjectiveSense(highspy.ObjSense.kMinimize)
    model.changeObjectiveOffset(0)
    with tempfile.TemporaryDirectory() as folder:
        model.writeModel(f"{folder}/model.mps")
        _, problem = pulp.LpProblem.fromMPS(f"{folder}/model.mps")
        start = time.perf_counter()
        report = strengthened(problem, seed, limit) if cuts else None
        left, log = limit - (time.perf_counter() - start), Path(folder, "log")
        options = {"gapRel": 0, "logPath": str(log), "options": [f"randomCbcSeed {seed + 1}"]}
        problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=left, **options))
        facts = dict(
            re.findall(r"(?m)^(Objective value|Lower bound|Enumerated nodes): +(\S+)", log.read_text())
        )
    proven, value = problem.sol_status == pulp.LpSolutionOptimal, float(facts.get("Objective value", "inf"))
    bound = value if proven else float(facts.get("Lower bound", "-inf"))
    ends = (sign * end + lp.offset_ for end in (value, bound))
    return outcome(start, proven, *ends, int(facts.get("Enumerated nodes", 0)), report)


def cp_sat(path: str, seed: int, limit: float, cuts: bool = False, workers: int = 1) -> Run:
    """For a model whose numbers are whole. All its variables count as integers. The workers share one
    core."""
    from ortools.sat.python import cp_model

    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    linear, sign, model = linear_part(lp := in_highs(path).getLp()), sign_of(lp), cp_model.CpModel()
    if (linear.values % 1).any() or (linear.costs % 1).any():
        raise SystemExit(f"{path}: CP-SAT needs whole numbers")
    x = [
        model.new_int_var(int(lower), int(upper), "")
        for lower, upper in zip(linear.lower, linear.upper, strict=True)
    ]
    sides = (
        np.clip([np.ceil(linear.row_lower), np.floor(linear.row_upper)], -(2**60), 2**60)
        .astype(int)
        .T.tolist()
    )
    for first, end, (lower, upper) in zip(linear.starts, linear.starts[1:], sides, strict=False):
        terms = [x[j] for j in linear.columns[first:end]], linear.values[first:end].astype(int).tolist()
        model.add_linear_constraint(cp_model.LinearExpr.weighted_sum(*terms), lower, upper)
    model.minimize(cp_model.LinearExpr.weighted_sum(x, linear.costs.astype(int).tolist()))
    solver, start = cp_model.CpSolver(), time.perf_counter()
    report = strengthened(model, seed, limit) if cuts else None
    solver.parameters.max_time_in_seconds = limit - (time.perf_counter() - start)
    # A lone worker would otherwise leave the cliques out of its LP.
    solver.parameters.num_workers, solver.parameters.linearization_level = workers, 2 if workers == 1 else 1
    solver.parameters.random_seed = seed
    status = solver.solve(model)
    value = None if status == cp_model.UNKNOWN else sign * solver.objective_value
    ends = value, sign * solver.best_objective_bound
    return outcome(start, status == cp_model.OPTIMAL, *ends, solver.num_branches, report)


def command(path: str, seed: int, limit: float) -> Run:
    result = stabcut.mip.solve(path, time_limit=limit, seed=seed, threads=1)
    start = time.perf_counter() - result.seconds
    return outcome(start, result.status == "optimal", result.objective, result.bound, result.nodes, result)


def graph(path: str, seed: int, limit: float, has_limit: bool = False) -> Run:
    """`stabcut.solve` on the conflict graph of a set packing model, whose first row may be a knapsack."""
    model, sign = linear_part(lp := in_highs(path).getLp()), sign_of(lp)
    limits = None
    if has_limit:
        limits = [stabcut.Limit(model.values[: model.starts[1]], most=model.row_upper[0])]
        model = model._replace(row_upper=np.append(math.inf, model.row_upper[1:]))
    is_one = np.arange(2 * len(model.costs)) % 2 == 0
    conflicts = find_conflicts(model).graph(is_one, np.repeat(-model.costs, 2))
    start = time.perf_counter()
    result = stabcut.solve(conflicts, time_limit=limit, seed=seed, threads=1, limits=limits)
    ends = (sign * (model.offset - end) for end in (result.value, result.bound))
    return outcome(start, result.status == "optimal", *ends, 0, None)


def in_highs(path: str) -> highspy.Highs:
    model = highspy.Highs()
    model.silent()
    model.readModel(path)
    return model


def strengthened(model: object, seed: int, limit: float) -> stabcut.mip.StrengthenResult:
    return stabcut.mip.strengthen(model, time_limit=SHARE_OF_TIME_LIMIT * limit, seed=seed, threads=1)


def outcome(
    start: float, proven: bool, value: float | None, bound: float | None, nodes: float, report: object
) -> Run:
    seconds = time.perf_counter() - start
    value, bound = (None if end is None or not math.fabs(end) < 1e20 else end for end in (value, bound))
    facts = {"proven": proven, "value": value, "bound": bound, "nodes": nodes}
    return {"seconds": seconds, "cuts": getattr(report, "cuts", 0)} | facts


WAYS = {
    "SCIP": scip,
    "SCIP+settings": partial(scip, settings=True),
    "SCIP+attach": partial(scip, cuts=True),
    "HiGHS": highs,
    "HiGHS+strengthen": partial(highs, cuts=True),
    "CBC": cbc,
    "CBC+strengthen": partial(cbc, cuts=True),
    "CP-SAT": cp_sat,
    "CP-SAT+strengthen": partial(cp_sat, cuts=True),
    "CP-SAT, 8 workers": partial(cp_sat, workers=8),
    "Gurobi": gurobi,
    "Gurobi+attach": partial(gurobi, cuts=True),
    "mip": command,
    "solve": graph,
    "solve with a Limit": partial(graph, has_limit=True),
}

if __name__ == "__main__":
    request = json.load(sys.stdin)
    print(json.dumps(WAYS[request.pop("way")](**request)))
