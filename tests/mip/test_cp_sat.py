"""`strengthen` in place, in an OR-Tools `CpModel`."""

import random

import pytest
from mip_models import optimum, site_model, to_highs

import stabcut

cp_model = pytest.importorskip("ortools.sat.python.cp_model")


def solutions(model, variables):
    found = set()

    class Collect(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.add(tuple(self.value(each) for each in variables))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions, solver.parameters.num_workers = True, 1
    model = model.clone()
    model.clear_objective()
    solver.solve(model, Collect())
    return found


def test_every_solution_stays_and_the_bounds_hold():
    rng, cuts = random.Random(0), 0
    for _ in range(120):
        model = cp_model.CpModel()
        x = [model.new_bool_var(f"x{v}") for v in range(6)]
        wide = model.new_int_var_from_domain(cp_model.Domain.from_values([-2, 0, 3]), "wide")
        literals = [each if rng.random() < 0.7 else ~each for each in x]
        for v in range(5):
            a, b, other = literals[v], literals[(v + 1) % 5], literals[5]
            match rng.randrange(12):
                case 0:
                    model.add(a + b <= 1).only_enforce_if(other)
                case 1:
                    model.add_bool_or([~a, ~b]).only_enforce_if(other)
                case 2:
                    model.add(a + b + wide <= 1)
                case 3:
                    model.add(a + b != 1)
                case 4:
                    model.add_exactly_one([a, b, other])
                case 5 | 6:
                    model.add_implication(a, ~b)
                case 7:
                    model.add_bool_and([~b]).only_enforce_if(a)
                case 8:
                    model.add_bool_or([~a, ~b])
                case 9:
                    model.add(3 * a + 2 * b <= 4)
                case _:
                    model.add_at_most_one([a, b])
        unit, sign = rng.choice([1, 0.5]), rng.choice([1, -1])
        (model.maximize if sign > 0 else model.minimize)(sign * unit * sum(literals[:5]) + 7)
        before, result = solutions(model, [*literals, wide]), stabcut.mip.strengthen(model)
        assert solutions(model, [*literals, wide]) == before
        cuts += result.cuts
        if result.cuts:
            best = unit * max(sum(point[:5]) for point in before)
            assert (
                best - 1e-6 <= sign * (result.bound_after - 7) < sign * (result.bound_before - 7) <= 5 * unit
            )
    assert cuts > 20


def test_a_site_model_keeps_its_optimum():
    plain, model = site_model(3), cp_model.CpModel()
    x = [model.new_bool_var("") for _ in plain.columns]
    for _, terms, upper in plain.rows:
        model.add(sum(a * x[j] for j, a in terms.items()) <= upper)
    model.maximize(sum(column[0] * each for column, each in zip(plain.columns, x, strict=True)))
    result, solver = stabcut.mip.strengthen(model), cp_model.CpSolver()
    assert result.cuts and list(model.proto.constraints)[-1].name == f"stabcut_{result.cuts}"
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL and solver.objective_value == optimum(to_highs(plain))
    with pytest.raises(stabcut.InputError, match="in place"):
        stabcut.mip.strengthen(model, "model.mps")
    with pytest.raises(stabcut.InputError, match="OR-Tools; with a CpModel"):
        stabcut.mip.attach(model)
