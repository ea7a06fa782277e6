import gurobipy
import pyscipopt
import pytest
from mip_models import optimum, site_model, to_highs

import stabcut

pytestmark = pytest.mark.usefixtures("only_cuts")


@pytest.fixture(params=[(2, True), (2, False)])
def case(request, tmp_path):
    """A model's file, and its optimum by HiGHS."""
    highs = to_highs(site_model(request.param[0], side=request.param[1]))
    # This row is no clique, so that even with no budget the model is more than a graph problem.
    highs.addRow(-highs.inf, 19, 20, list(range(1, 60, 3)), [1] * 20)
    highs.changeObjectiveOffset(7)
    highs.writeModel(str(tmp_path / "model.mps"))
    return str(tmp_path / "model.mps"), pytest.approx(optimum(highs))


def scip_model(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    return model


def gurobi_model(path):
    return gurobipy.read(
        path, gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0, "Threads": 1, "Cuts": 0, "Heuristics": 0})
    )


def test_scip(case):
    path, best = case
    model = scip_model(path)
    settings = model.getParams()
    report = stabcut.mip.attach(model)
    model.optimize()
    assert model.getObjVal() == best and report.cuts > 0
    assert report.bound_before > report.bound_after >= best.expected - 1e-6
    model.freeTransform()
    assert settings.items() <= model.getParams().items()


def test_scip_with_aggregations_restarts_and_a_second_solve(case, monkeypatch):
    monkeypatch.setattr("stabcut.mip.hosts.scip_settings.PACKING_SETTINGS", {})
    path, best = case
    model = scip_model(path)
    report = stabcut.mip.attach(model)
    for variable in model.getVars()[::4]:
        model.addCons(variable + model.addVar(vtype="B") == 1)
    model.setParams(
        {"presolving/restartfac": 0.0, "presolving/immrestartfac": 0.0, "presolving/restartminred": 0.0}
    )
    model.optimize()
    assert model.getObjVal() == best and report.cuts > 0
    model.freeTransform()
    # Cuts of the first solve would now be wrong.
    for row in model.getConss()[:30]:
        model.delCons(row)
    alone = pyscipopt.Model(sourceModel=model, origcopy=True)
    for each in (model, alone):
        each.optimize()
    assert model.getObjVal() == pytest.approx(alone.getObjVal())


def test_scip_takes_no_conflict_from_what_may_be_broken():
    from stabcut.mip.analysis.conflicts import find_conflicts
    from stabcut.mip.hosts.scip_model import linear_part

    model = pyscipopt.Model()
    x, y, z = (model.addVar(vtype="B") for _ in range(3))
    model.addConsIndicator(x + y <= 1, z)
    model.addCons(x + z <= 1, check=False, enforce=False)
    model.addCons(y + z <= 1, modifiable=True)
    model.addConsDisjunction([x + y <= 1, x + z <= 1])
    assert find_conflicts(linear_part(model, model.getVars())).cliques.size == 0
    model.addCons(x + y <= 1)
    assert find_conflicts(linear_part(model, model.getVars())).cliques.size == 1


def test_gurobi_beside_the_users_callback(case):
    path, best = case
    model, calls = gurobi_model(path), []
    report = stabcut.mip.attach(model)
    model.optimize(lambda _, where: calls.append(where))
    assert model.ObjVal == best and report.cuts > 0 and gurobipy.GRB.Callback.MIPSOL in calls
    assert model.Params.PreCrush == 0


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_error_reaches_the_user(tmp_path, monkeypatch):
    def fail(*_):
        raise ZeroDivisionError("the cause")

    monkeypatch.setattr("stabcut.mip.cutter.ModelSeparator", fail)
    to_highs(site_model(1)).writeModel(path := str(tmp_path / "model.mps"))
    model = gurobi_model(path)
    stabcut.mip.attach(model)
    with pytest.raises(ZeroDivisionError, match="the cause"):
        model.optimize()
    with pytest.raises(ZeroDivisionError, match="the cause"):
        stabcut.mip.solve(path)
    model = scip_model(path)
    report = stabcut.mip.attach(model)
    with pytest.raises(Exception, match="SCIP"):
        model.optimize()
    assert isinstance(report.error, ZeroDivisionError)


def test_bad_calls():
    with pytest.raises(stabcut.InputError, match="not str"):
        stabcut.mip.attach("model.mps")
    for model in (pyscipopt.Model(), gurobipy.Model()):
        stabcut.mip.attach(model)
        with pytest.raises(stabcut.InputError, match="already"):
            stabcut.mip.attach(model)


def test_gurobi_takes_no_conflict_from_what_may_be_broken():
    model = gurobipy.Model()
    report = stabcut.mip.attach(model)
    model.optimize()
    x, y, z = (model.addVar(vtype="B", obj=-1) for _ in range(3))
    model.addConstr(x + y + model.addVar(1, 2, vtype="S") <= 2)
    model.addGenConstrIndicator(z, True, x + y <= 1)
    model.optimize()
    assert (model.ObjVal, report.verdict) == (-2, "the model has no conflicts")
