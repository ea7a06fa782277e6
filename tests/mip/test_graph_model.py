"""Models that are only a graph problem, and models that nearly are."""

import itertools
import json
import math
import random
import subprocess
import sys
from fractions import Fraction

import gurobipy
import highspy
import numpy as np
import pyscipopt
import pytest
from mip_models import Model, optimum, site_model, to_highs

import stabcut
from stabcut.mip.analysis.conflicts import find_conflicts
from stabcut.mip.analysis.graph_model import GraphModel, is_graph
from stabcut.mip.analysis.linear import GapLimit
from stabcut.mip.root.highs_lp import linear_part
from stabcut.runtime.run import Run

from .test_attach import gurobi_model, scip_model

VERDICT = GraphModel.verdict
HOLE = "max\n a + b + c + d + e {}\nst\n a + b <= 1\n b + c <= 1\n c + d <= 1\n d + e <= 1\n e + a <= 1\n"


def nearly_a_graph(rng):
    """Cliques of literals in any scale and sense. About every second model has a flaw."""
    count, is_flawed = rng.randint(3, 8), rng.random() < 0.6
    cost = rng.choice([lambda: rng.randint(-4, 9), lambda: rng.uniform(-1, 2) * 10 ** rng.randint(-3, 3)])
    signs, rows = [rng.choice([1, 1, -1]) for _ in range(count)], []
    for _ in range(rng.randint(1, 8)):
        scale, members = rng.choice([1, 2, 0.5]), rng.sample(range(count), rng.randint(2, 3))
        flaw = rng.choice(["sign", "size", "room", "equal", "", ""]) if is_flawed else ""
        terms = {j: scale * signs[j] for j in members}
        terms[members[0]] *= {"sign": -1, "size": rng.choice([0.25, 2])}.get(flaw, 1)
        upper = sum(min(a, 0) for a in terms.values()) + scale * (
            2 if flaw == "room" else rng.choice([1, 1.5])
        )
        lower = upper if flaw == "equal" else -math.inf
        mirrored = -upper, {j: -a for j, a in terms.items()}, -lower
        rows.append(rng.choice([(lower, terms, upper), mirrored]))
    return Model([(sign * cost(), 0, 1, "B") for sign in signs], rows)


def values_by_enumeration(model):
    return {
        point: sum(Fraction(column[0]) * x for column, x in zip(model.columns, point, strict=True))
        for point in itertools.product((0, 1), repeat=len(model.columns))
        if all(low <= sum(a * point[j] for j, a in terms.items()) <= high for low, terms, high in model.rows)
    }


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    highs = to_highs(site_model(2, side=False))
    highs.changeObjectiveOffset(7)
    highs.writeModel(path := str(tmp_path_factory.mktemp("graph") / "model.mps"))
    return path, optimum(highs)


def test_what_is_taken_for_a_graph_has_the_optimum_of_enumeration():
    rng, taken = random.Random(1), 0
    for _ in range(400):
        model = nearly_a_graph(rng)
        linear = linear_part(to_highs(model).getLp())
        if not is_graph(linear, conflicts := find_conflicts(linear)):
            continue
        taken, values = taken + 1, values_by_enumeration(model)
        fixed = np.array([x if rng.random() < 0.2 else np.nan for x in rng.choice(list(values))])
        values = {point: value for point, value in values.items() if not (np.abs(fixed - point) > 0).any()}
        answer = GraphModel(linear, conflicts, fixed).solve(Run(), 0, GapLimit())
        assert answer.value == answer.bound == -float(values[tuple(answer.x)])
        assert -answer.value == pytest.approx(float(max(values.values())), rel=1e-9)
    assert 150 < taken < 300


def test_a_cover_beside_huge_costs_is_right(tmp_path):
    rows = "".join(f" {u} + {v} >= 1\n" for u, v in ("ab", "bc", "ce", "de"))
    objective = "1e18 a + 1.5 b + 2.25 c + 1e18 d + 0.5 e"
    (tmp_path / "cover.lp").write_text(f"min\n {objective}\nst\n{rows}binary\n a b c d e\nend\n")
    result = stabcut.mip.solve(tmp_path / "cover.lp")
    assert (result.status, result.objective, result.bound, result.verdict) == ("optimal", 2, 2, VERDICT)
    alone = stabcut.mip.solve(tmp_path / "cover.lp", cuts=False)
    assert (alone.status, alone.objective, alone.bound) in [("converged", 2, None), ("optimal", 2, 2)]


@pytest.mark.parametrize(
    ("objective", "rest", "best"),
    [
        ("", "binary\n a b c d e\nsos\n s: S1:: a:1 b:2 c:3 d:4 e:5\n", 1),
        ("", " q: [ a * c + a * d + b * d + b * e + c * e ] <= 0\nbinary\n a b c d e\n", 1),
        ("+ [ 4 a * c ] / 2", "binary\n a b c d e\n", 4),
        ("+ 5 f", " i: f = 1 -> a + b + c + d + e <= 0\nbinary\n a b c d e f\n", 5),
        ("", " a + b + c + d + e <= 1.5\nbounds\n e <= 1\nbinary\n a b c d\n", 1.5),
        ("+ f", "bounds\n f <= 2\nbinary\n a b c d e\ngeneral\n f\n", 4),
    ],
)
def test_any_other_part_keeps_the_model_from_our_solver(objective, rest, best, tmp_path):
    (path := tmp_path / "model.lp").write_text(f"{HOLE.format(objective)}{rest}end\n")
    result = stabcut.mip.solve(path)
    assert result.objective == pytest.approx(best) and result.verdict != VERDICT
    for model in (scip_model(str(path)), gurobi_model(str(path))):
        model.setParam("Presolve" if isinstance(model, gurobipy.Model) else "presolving/maxrounds", 0)
        report = stabcut.mip.attach(model)
        model.optimize()
        value = model.ObjVal if isinstance(model, gurobipy.Model) else model.getObjVal()
        assert value == pytest.approx(best) and report.verdict != VERDICT


def test_solve_takes_it_whole(sites, tmp_path):
    (path, best), seen = sites, []
    result = stabcut.mip.solve(path, threads=2, progress=seen.append)
    assert (result.status, result.objective, result.bound, result.verdict) == ("optimal", best, best, VERDICT)
    assert seen and all(each.value <= best <= each.bound for each in seen)
    result.write(tmp_path / "best.sol")
    model = scip_model(path)
    solution = model.readSolFile(str(tmp_path / "best.sol"))
    assert model.checkSol(solution, original=True) and model.getSolObjVal(solution) == best
    assert stabcut.mip.solve(path, time_limit=0).status == "time_limit"


@pytest.mark.parametrize("flags", [[], ["--no-cuts"]])
def test_the_command_stops_at_the_gap(flags, sites):
    command = [sys.executable, "-m", "stabcut", "mip", sites[0], "--json", "--threads", "1", "--gap", "0.5"]
    result = json.loads(subprocess.check_output(command + flags))
    assert result["status"] == "gap_limit" and (result["verdict"] == VERDICT) == (not flags)
    assert result["objective"] <= sites[1] <= result["bound"] <= result["objective"] + 0.5 * abs(sites[1])


@pytest.mark.parametrize("arguments", [{"gap": -1}, {"gap": math.nan}, {"gap": "1%"}, {"threads": 0}])
def test_bad_arguments(arguments, sites):
    with pytest.raises(stabcut.InputError, match=next(iter(arguments))):
        stabcut.mip.solve(sites[0], **arguments)


def test_scip_needs_no_lp_and_keeps_its_settings(sites):
    model = scip_model(sites[0])
    report, settings = stabcut.mip.attach(model), model.getParams()
    for _ in range(2):
        model.optimize()
        assert (model.getStatus(), model.getObjVal(), report.verdict) == ("optimal", sites[1], VERDICT)
        assert model.getNLPIterations() == 0 and model.getParam("constraints/components/maxprerounds") == -1
        model.freeTransform()
        assert model.getParams() == settings


def test_scip_with_its_heuristics_off_gets_cuts_instead(sites):
    model = scip_model(sites[0])
    report = stabcut.mip.attach(model)
    model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.optimize()
    assert model.getObjVal() == pytest.approx(sites[1]) and report.cuts


def test_gurobi_gets_the_solution_and_the_bound(sites):
    model = gurobi_model(sites[0])
    report = stabcut.mip.attach(model)
    model.optimize()
    assert (model.Status, report.verdict) == (gurobipy.GRB.OPTIMAL, VERDICT)
    assert model.ObjVal == pytest.approx(sites[1]) and model.NodeCount <= 1


@pytest.mark.parametrize("read", [scip_model, gurobi_model])
def test_the_solver_goes_on_if_we_prove_nothing(read, sites, monkeypatch):
    solve, answers = GraphModel.solve, []

    def hasty(self, run, seed, *_):
        empty = solve(self, Run(0), seed, GapLimit())
        answers.append(empty._replace(bound=empty.bound - 30))
        return answers[-1]

    monkeypatch.setattr(GraphModel, "solve", hasty)
    stabcut.mip.attach(model := read(sites[0]))
    model.optimize()
    assert [answer.value > answer.bound for answer in answers] == [True]
    assert (model.getObjVal() if read is scip_model else model.ObjVal) == pytest.approx(sites[1])


@pytest.mark.parametrize("late", ["row", "variable"])
def test_what_comes_after_presolve_counts(late, tmp_path):
    (path := tmp_path / "model.lp").write_text(HOLE.format("") + "binary\n a b c d e\nend\n")
    model = scip_model(str(path))
    model.setParam("presolving/maxrounds", 0)
    stabcut.mip.attach(model)
    model.presolve()
    x = model.getVars(transformed=True)
    if late == "row":
        model.addCons(pyscipopt.quicksum(x) <= 1)
    else:
        # The transformed problem is a minimisation.
        model.addCons(model.addVar(vtype="B", obj=-3) + x[0] <= 1)
    model.optimize()
    assert model.getObjVal() == pytest.approx(1 if late == "row" else 5)


@pytest.mark.parametrize(("read", "limit"), [(scip_model, "limits/nodes"), (gurobi_model, "NodeLimit")])
def test_a_limit_that_our_solver_cannot_heed_keeps_it_out(read, limit, sites):
    model = read(sites[0])
    model.setParam(limit, 1)
    report = stabcut.mip.attach(model)
    model.optimize()
    assert report.cuts and report.verdict != VERDICT


def test_a_fixed_variable_is_a_constant_only_outside_the_rows():
    highs = to_highs(site_model(1, 20, side=False))
    highs.addVariable(2, 2, 3, highspy.HighsVarType.kContinuous)
    linear = linear_part(highs.getLp())
    assert is_graph(linear, conflicts := find_conflicts(linear))
    assert -GraphModel(linear, conflicts).solve(Run(), 0, GapLimit()).value == optimum(highs)
    highs.addRow(-math.inf, 2.5, 2, [1, 20], [1, 1])
    assert not is_graph(linear := linear_part(highs.getLp()), find_conflicts(linear))


def nonlinear_hole(part):
    model = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0, "Threads": 1}))
    x = model.addVars(5, vtype="B", name="x")
    model.addConstrs(x[v] + x[(v + 1) % 5] <= 1 for v in range(5))
    root = gurobipy.nlfunc.sqrt(1 + x.sum())
    model.setObjective(x.sum() + root if part == "objective" else x.sum(), gurobipy.GRB.MAXIMIZE)
    if part == "constraints":
        model.addConstr(root <= 1.5)
    return model


@pytest.mark.skipif(gurobipy.gurobi.version() < (14,), reason="needs Gurobi 14")
@pytest.mark.parametrize("part", ["objective", "constraints"])
def test_gurobis_nonlinear_parts_are_seen(part, tmp_path):
    model = nonlinear_hole(part)
    report = stabcut.mip.attach(model)
    model.optimize()
    best = model.ObjVal
    assert report.verdict != VERDICT and best == pytest.approx(1 if part == "constraints" else 2 + 3**0.5)
    for format in ("lp", "mps"):
        model.write(path := str(tmp_path / f"model.{format}"))
        with pytest.raises(stabcut.InputError, match=f"line .*nonlinear {part}"):
            stabcut.mip.solve(path)
        stabcut.mip.strengthen(path, stronger := str(tmp_path / f"stronger.{format}"))
        (again := gurobi_model(stronger)).optimize()
        assert again.ObjVal == pytest.approx(best)


def test_scip_prints_no_error_with_a_solution_before_presolve(sites, capfd):
    model = scip_model(sites[0])
    stabcut.mip.attach(model)
    model.addSol(model.createSol())
    for _ in range(2):
        model.optimize()
        model.freeTransform()
    assert "ERROR" not in "".join(capfd.readouterr())
