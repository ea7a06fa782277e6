"""`strengthen` in place, on a cycle of five, and a model that is only a graph."""

import highspy
import pulp
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

import stabcut

HOLE = [(v, (v + 1) % 5) for v in range(5)]


def test_pulp():
    problem = pulp.LpProblem("hole", pulp.LpMaximize)
    x = [problem.add_variable(f"x{v}", cat="Binary") for v in range(5)]
    problem += pulp.lpSum(x)
    for u, v in HOLE:
        problem += x[u] + x[v] <= 1
    result = stabcut.mip.strengthen(problem)
    assert (result.bound_before, result.bound_after) == (2.5, 2)
    assert "stabcut_1" in str(problem)


@pytest.fixture
def block():
    block = pyo.ConcreteModel()
    block.x = pyo.Var(range(5), domain=pyo.Binary)
    block.value = pyo.Objective(expr=sum(block.x.values()), sense=pyo.maximize)
    block.apart = pyo.Constraint(HOLE, rule=lambda b, u, v: b.x[u] + b.x[v] <= 1)
    block.write("hole.lp", io_options={"symbolic_solver_labels": True})
    return block


def test_pyomo(block):
    assert stabcut.mip.strengthen(block).cuts == len(block.stabcut) > 0


def test_highspy(block):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("hole.lp")
    assert stabcut.mip.strengthen(highs, time_limit=10, seed=0).cuts == highs.getNumRow() - 5 > 0


def test_cp_sat():
    model = cp_model.CpModel()
    x = [model.new_bool_var(f"x{v}") for v in range(5)]
    for u, v in HOLE:
        model.add_at_most_one(x[u], x[v])
    model.maximize(sum(x))
    assert stabcut.mip.strengthen(model).bound_after == 2


def test_a_model_that_is_only_a_graph(block):
    result = stabcut.mip.solve("hole.lp")
    assert (result.status, result.objective, result.nodes, result.cuts) == ("optimal", 2, 0, 0)
