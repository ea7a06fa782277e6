"""`strengthen` in place, in PuLP and Pyomo."""

import math
import random

import networkx as nx
import pulp
import pyomo.environ as pyo
import pyscipopt
import pytest
from mip_models import Model, feasible_binaries, mixed_model, optimum, site_model, to_highs
from pyomo.gdp import Disjunct

import stabcut

HOLE = [(v, (v + 1) % 5) for v in range(5)]


def finite(bound):
    return bound if math.isfinite(bound) else None


def to_pulp(model):
    problem, kinds = pulp.LpProblem("test", pulp.LpMaximize), {"C": "Continuous"}
    x = [
        problem.add_variable(f"x{j}", finite(lower), finite(upper), kinds.get(kind, "Integer"))
        for j, (_, lower, upper, kind) in enumerate(model.columns)
    ]
    problem += pulp.lpSum(column[0] * each for column, each in zip(model.columns, x, strict=True)) + 7
    for lower, terms, upper in model.rows:
        total = pulp.lpSum(a * x[j] for j, a in terms.items())
        if lower == upper:
            problem += total == upper
            continue
        if math.isfinite(upper):
            problem += total + 3 <= upper + 3
        if math.isfinite(lower):
            problem += total >= lower
    return problem


def to_pyomo(model):
    block = pyo.ConcreteModel()
    block.x, block.inner = pyo.Var(range(len(model.columns))), pyo.Block()
    block.inner.rows = pyo.ConstraintList()
    for j, (_, lower, upper, kind) in enumerate(model.columns):
        block.x[j].domain = {"C": pyo.Reals, "B": pyo.Binary}.get(kind, pyo.Integers)
        block.x[j].bounds = finite(lower), finite(upper)
    value = sum(column[0] * block.x[j] for j, column in enumerate(model.columns))
    block.value = pyo.Objective(expr=value + 7, sense=pyo.maximize)
    for lower, terms, upper in model.rows:
        total = sum(a * block.x[j] for j, a in terms.items())
        block.inner.rows.add((finite(lower + 3), total + 3, finite(upper + 3)))
    return block


def hole():
    block = pyo.ConcreteModel()
    block.x = pyo.Var(range(5), domain=pyo.Binary)
    block.value = pyo.Objective(expr=sum(block.x.values()), sense=pyo.maximize)
    block.apart = pyo.Constraint(HOLE, rule=lambda b, u, v: b.x[u] + b.x[v] <= 1)
    return block


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_each_librarys_own_solve_keeps_the_optimum():
    model = site_model(2, 150)
    best, problem, block = optimum(to_highs(model)) + 7, to_pulp(model), to_pyomo(model)
    first, second = stabcut.mip.strengthen(problem), stabcut.mip.strengthen(block)
    assert problem.numConstraints() == len(model.rows) + first.cuts and len(block.stabcut) == second.cuts
    for result in (first, second):
        assert result.cuts and result.bound_before > result.bound_after >= best - 1e-6
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    pyo.SolverFactory("highs").solve(block, options={"mip_rel_gap": 0})
    assert (problem.objective.value(), pyo.value(block.value)) == pytest.approx((best, best))


def test_no_feasible_point_is_cut_off():
    rng, checked = random.Random(5), 0
    for _ in range(60):
        model = mixed_model(rng)
        if model.columns[-1][3] == "S":
            continue
        # An odd hole among the first columns, and little else, so that there are cuts.
        count = 3 if len(model.columns) < 6 else 5
        ring = [(-math.inf, {v: 1, (v + 1) % count: 1}, 1) for v in range(count)]
        model = Model([(5, 0, 1, "B")] * count + model.columns[count:], model.rows[:2] + ring)
        problem, block = to_pulp(model), to_pyomo(model)
        stabcut.mip.strengthen(problem), stabcut.mip.strengthen(block)
        in_pulp = [row for row in problem.constraints() if (row.name or "").startswith("stabcut_")]
        for point in feasible_binaries(model):
            for variable in problem.variables():
                variable.varValue = (*point, 0)[int(variable.name[1:])]
            for j, value in enumerate(point):
                block.x[j].value = value
            obeyed = [row.valid() for row in in_pulp]
            obeyed += [row.uslack() >= 0 for row in getattr(block, "stabcut", {}).values()]
            assert all(obeyed)
            checked += len(obeyed)
    assert checked > 50


@pytest.mark.parametrize("how", ["inactive", "in a disjunct", "nonlinear"])
def test_a_pyomo_row_that_need_not_hold_gives_no_conflict(how):
    block = hole()
    block.apart[0, 1].deactivate()
    if how == "in a disjunct":
        block.either = Disjunct()
        block.either.row = pyo.Constraint(expr=block.x[0] + block.x[1] <= 1)
    elif how == "nonlinear":
        block.row = pyo.Constraint(expr=block.x[0] + block.x[1] - block.x[3] ** 2 <= 1)
    result = stabcut.mip.strengthen(block)
    assert (result.conflicts, result.cuts, result.bound_after) == (4, 0, 3) and not hasattr(block, "stabcut")


def test_the_users_names_stay_theirs():
    block, problem = hole(), pulp.LpProblem("hole", pulp.LpMaximize)
    block.stabcut = pyo.Param(initialize=3)
    x = [problem.add_variable(f"x{v}", cat="Binary") for v in range(5)]
    problem += pulp.lpSum(x)
    for u, v in HOLE:
        problem += x[u] + x[v] <= 1, f"stabcut_{u}"
    assert stabcut.mip.strengthen(block).cuts == stabcut.mip.strengthen(problem).cuts == 1
    assert len(block.stabcut_) == 1 and len(problem.get_constraint_by_name("stabcut_5")) == 5
    assert stabcut.mip.strengthen(block).cuts == stabcut.mip.strengthen(problem).cuts == 0


def test_empty_models_and_no_time():
    for model in (pulp.LpProblem(), pyo.ConcreteModel()):
        assert "no conflicts" in stabcut.mip.strengthen(model).message
    result = stabcut.mip.strengthen(block := hole(), time_limit=0)
    assert (result.status, result.cuts) == ("time_limit", 0) and not hasattr(block, "stabcut")


def test_what_is_not_taken_gets_advice():
    unset, other = hole(), type("Problem", (), {"__module__": "elsewhere.models"})()
    unset.size = pyo.Param(mutable=True)
    unset.row = pyo.Constraint(expr=unset.size * unset.x[0] <= 1)
    attach, strengthen = stabcut.mip.attach, stabcut.mip.strengthen
    for call, arguments, message in [
        (attach, [pulp.LpProblem()], r"LpProblem from PuLP; .*strengthen\(model\)"),
        (attach, [hole()], r"from Pyomo; .*strengthen\(model\)"),
        (strengthen, [pyscipopt.Model()], r"from PySCIPOpt; .*attach\(model\)"),
        (strengthen, [nx.Graph()], r"from NetworkX; .*solve\(graph\)"),
        (strengthen, [other], "Problem from elsewhere; write the model as an MPS"),
        (strengthen, ["model.mps"], "needs an output"),
        (strengthen, [hole(), "out.lp"], "give no output"),
        (strengthen, [pyo.AbstractModel()], "create_instance"),
        (strengthen, [unset], "cannot evaluate"),
    ]:
        with pytest.raises(stabcut.InputError, match=message):
            call(*arguments)
