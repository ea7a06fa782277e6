"""`stabcut.mip`. The optimum of plan.lp is 25.5, and its LP bound is 30.5."""

import gzip
from pathlib import Path

import gurobipy
import highspy
import pulp
import pyomo.environ as pyo
import pyscipopt
import pytest

import stabcut

BEST = pytest.approx(25.5)
HOLE = [(v, (v + 1) % 5) for v in range(5)]


def scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    return model


def check_report(report):
    assert isinstance(report, stabcut.mip.Attachment) and report.error is None
    assert min(report.conflicts, report.cuts, report.seconds) >= 0 and isinstance(report.verdict, str)
    assert all(bound is None or bound >= 25.5 - 1e-6 for bound in (report.bound_before, report.bound_after))


def test_attach_to_scip():
    model = scip("plan.lp")
    model.setParam("separating/maxrounds", 7)
    settings = model.getParams()
    report = stabcut.mip.attach(model)
    for _ in range(2):
        model.optimize()
        assert model.getObjVal() == BEST
        check_report(report)
        model.freeTransform()
        assert settings.items() <= model.getParams().items()


def test_attach_to_gurobi():
    model, calls = gurobipy.read("plan.lp", gurobipy.Env(params={"OutputFlag": 0})), []
    report = stabcut.mip.attach(model, seed=1)
    model.optimize(lambda _, where: calls.append(where))
    assert model.ObjVal == BEST and calls and model.Params.PreCrush == 0
    check_report(report)
    model.reset()
    model.optimize()
    assert model.ObjVal == BEST


def test_solve(capfd):
    Path("plan.lp.gz").write_bytes(gzip.compress(Path("plan.lp").read_bytes()))
    seen = []
    plain = stabcut.mip.solve(
        path=Path("plan.lp.gz"), cuts=False, time_limit=600, seed=1, progress=seen.append
    )
    for result in (stabcut.mip.solve("plan.lp"), plain):
        assert isinstance(result, stabcut.mip.MipResult) and result.status == "optimal"
        assert result.objective == BEST and result.bound == BEST and result.root_bound >= 25.5 - 1e-6
        assert min(result.nodes, result.conflicts, result.cuts, result.seconds) >= 0
        assert all(
            bound is None or bound >= 25.5 - 1e-6 for bound in (result.bound_before, result.bound_after)
        )
        assert isinstance(result.verdict, str) and "25.5" in result.summary()
        assert sum(result.values[name] for name in "abcde") == pytest.approx(2)
        result.write("new.sol")
        model = scip("plan.lp")
        assert model.getSolObjVal(model.readSolFile("new.sol")) == BEST
    assert plain.cuts == 0 and all(isinstance(each, stabcut.Progress) for each in seen)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("row", "status"), [("x + y >= 3", "infeasible"), ("x + y - z <= 1", "unbounded")])
def test_models_with_no_optimum(row, status):
    Path("none.lp").write_text(f"max\n x + y + z\nst\n c: {row}\nbinary\n x y\nend\n")
    assert stabcut.mip.solve("none.lp").status == stabcut.mip.strengthen("none.lp", "out.lp").status == status


@pytest.mark.parametrize("output", ["out.lp", "out.mps"])
def test_strengthen_a_file(output):
    result = stabcut.mip.strengthen("plan.lp", output, time_limit=600, seed=1)
    assert isinstance(result, stabcut.mip.StrengthenResult) and result.status in ("converged", "optimal")
    assert result.bound_before == pytest.approx(30.5) and 25.5 - 1e-6 <= result.bound_after < 30
    assert min(result.conflicts, result.cuts) > 0 and result.seconds >= 0 and isinstance(result.message, str)
    before, after = scip("plan.lp"), scip(output)
    ours = {f"stabcut_{number + 1}" for number in range(result.cuts)}
    assert {row.name for row in after.getConss()} == {row.name for row in before.getConss()} | ours
    assert {x.name for x in after.getVars()} == {x.name for x in before.getVars()}
    after.optimize()
    assert after.getObjVal() == BEST


def test_strengthen_from_pulp_and_pyomo():
    problem = pulp.LpProblem("hole", pulp.LpMaximize)
    x = [problem.add_variable(f"x{v}", cat="Binary") for v in range(5)]
    problem += pulp.lpSum(x)
    for u, v in HOLE:
        problem += x[u] + x[v] <= 1
    problem.writeLP("pulp.lp")
    assert stabcut.mip.strengthen("pulp.lp", "stronger.lp").bound_after == pytest.approx(2)

    block = pyo.ConcreteModel()
    block.x = pyo.Var(range(5), domain=pyo.Binary)
    block.value = pyo.Objective(expr=sum(block.x.values()), sense=pyo.maximize)
    block.apart = pyo.Constraint(HOLE, rule=lambda b, u, v: b.x[u] + b.x[v] <= 1)
    block.write("pyomo.lp", io_options={"symbolic_solver_labels": True})
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("pyomo.lp")
    cuts = stabcut.mip.strengthen(highs, time_limit=600, seed=0).cuts
    highs.run()
    assert highs.getNumRow() == 5 + cuts > 5 and highs.getObjectiveValue() == pytest.approx(2)
