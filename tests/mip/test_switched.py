"""Bounds that binary variables switch, and variables that the LP's duals decide."""

import itertools
import math
import random

import numpy as np
import pytest
from mip_models import Model, optimum, site_model, to_highs

import stabcut
from stabcut.mip.analysis.conflicts import find_conflicts
from stabcut.mip.analysis.switched import switched_bounds
from stabcut.mip.hosts.scip import ScipHost
from stabcut.mip.root.highs_lp import ModelLp, linear_part
from stabcut.runtime.run import Run
from stabcut.runtime.waiting import in_thread

from .test_attach import gurobi_model, scip_model
from .test_trial import attached

pytestmark = pytest.mark.usefixtures("only_cuts")
INF = math.inf


def random_switches(rng):
    """Five binary variables, and a last one that they bound in every way."""
    span = rng.choice([(0, INF), (-INF, INF), (-INF, 50), (-3.5, 40), (2, 30)])
    columns = [(0, 0, 1, "B")] * 5 + [(rng.choice([-1, 1, 2.5]), *span, rng.choice("CCI"))]
    rows = []
    for _ in range(2):
        terms = {j: rng.choice([1, 1, -1]) for j in rng.sample(range(5), rng.randint(3, 5))}
        rows.append((-INF, terms, 1 - sum(a < 0 for a in terms.values())))
    for _ in range(rng.randint(3, 12)):
        size = rng.choice([1, 1, 1 / 3, 1e5])
        terms = {rng.randrange(5): size * rng.randint(-20, 20), 5: rng.choice([1, -1, -1, 0.3, -7])}
        side = size * rng.randint(0, 25)
        rows.append(rng.choice([(-INF, terms, side), (-side, terms, INF)]))
    return Model(columns, rows)


def span_at(model, point):
    _, low, high, _ = model.columns[5]
    for lower, terms, upper in model.rows:
        rest = sum(a * point[j] for j, a in terms.items() if j != 5)
        if 5 in terms:
            ends = sorted((side - rest) / terms[5] for side in (lower, upper))
            low, high = max(low, ends[0]), min(high, ends[1])
        elif not lower <= rest <= upper:
            return []
    return [max(low, -1e9), min(high, 1e9)] if low <= high else []


def test_no_cut_removes_a_feasible_point():
    rng, checked = random.Random(0), 0
    for _ in range(3000):
        linear = linear_part(to_highs(model := random_switches(rng)).getLp())
        cuts = switched_bounds(linear, find_conflicts(linear))
        for point in itertools.product((0, 1), repeat=5) if cuts.size else ():
            for end in span_at(model, point):
                assert cuts.violations(np.array([*point, end])).max() <= 1e-7
                checked += 1
    assert checked > 2000


def centres(unit):
    """Open three sites, so that the farthest of twelve clients is as near as can be."""
    rng, count = random.Random(3), 12
    points = [(rng.random(), rng.random()) for _ in range(count)]
    far = [[unit * round(100 * math.dist(p, q)) for q in points] for p in points]
    pairs, radius = list(itertools.product(range(count), repeat=2)), count * (count + 1)
    rows = [(1, {count * i + j: 1 for j in range(count)}, 1) for i in range(count)]
    rows += [(-INF, {count * i + j: 1, count**2 + j: -1}, 0) for i, j in pairs]
    rows += [(-INF, {count * i + j: far[i][j], radius: -1}, 0) for i, j in pairs if i != j]
    rows.append((-INF, dict.fromkeys(range(count**2, radius), 1), 3))
    choices = itertools.combinations(range(count), 3)
    best = min(max(min(row[j] for j in sites) for row in far) for sites in choices)
    return Model([(0, 0, 1, "B")] * radius + [(-1, 0, INF, "C")], rows), -best


@pytest.mark.parametrize("unit", [1, 0.013])
def test_each_solver_gets_them_and_keeps_the_optimum(unit, tmp_path):
    model, best = centres(unit)
    scip, report = attached(model, tmp_path, **{"presolving/maxrounds": 0})
    assert report.cuts >= 12 and scip.getObjVal() == pytest.approx(best)
    gurobi = gurobi_model(str(tmp_path / "model.mps"))
    gurobi.Params.Presolve = 0
    report = stabcut.mip.attach(gurobi)
    gurobi.optimize()
    assert report.cuts >= 12 and gurobi.ObjVal == pytest.approx(best)
    result = stabcut.mip.strengthen(highs := to_highs(model))
    assert best <= result.bound_after < 2 * result.bound_before
    assert optimum(highs) == pytest.approx(best)


def test_a_decided_variable_has_its_value_in_every_solution_that_good():
    decided = 0
    for seed in range(20):
        model, run = site_model(seed, 14), Run()
        linear = linear_part(to_highs(model).getLp())
        solution = in_thread((lp := ModelLp(linear, run.stop)).solve, run.stop)
        noise = np.random.default_rng(seed).normal(0, seed % 2, len(solution.duals))
        bound = lp.safe_bound(solution._replace(duals=solution.duals + noise))
        points = np.array(list(itertools.product((0, 1), repeat=14)))
        for _, terms, upper in model.rows:
            points = points[points[:, list(terms)] @ list(terms.values()) <= upper]
        values = points @ linear.costs
        for most in np.unique(values)[:4]:
            for column, value in bound.decided(most):
                assert (points[values <= most, column] == value).all()
                decided += 1
    assert decided > 100


@pytest.mark.parametrize("margin", [None, 0.05, 1.5])
def test_scip_keeps_its_optimum_with_them_fixed_also_under_an_objective_limit(margin, tmp_path, monkeypatch):
    fixed, fix = [], ScipHost.fix
    monkeypatch.setattr(ScipHost, "fix", lambda host, values: (fixed.extend(values), fix(host, values)))
    # With no solution of ours, SCIP has to find the optimum among what is left.
    if margin:
        monkeypatch.setattr(ScipHost, "offer", lambda *_: False)
    for seed in range(3):
        to_highs(model := site_model(seed, 150)).writeModel(path := str(tmp_path / "model.mps"))
        scip, best = scip_model(path), optimum(to_highs(model))
        if margin:
            scip.setObjlimit(best - margin)
        stabcut.mip.attach(scip)
        scip.optimize()
        assert scip.getObjVal() == pytest.approx(best)
    assert fixed


@pytest.mark.parametrize("is_allowed", [True, False])
def test_none_is_fixed_if_the_user_forbids_reductions_by_the_objective(is_allowed, tmp_path, monkeypatch):
    counts, fix = [], ScipHost.fix

    def counted(host, values):
        counts.append(sum(v.getUbGlobal() - v.getLbGlobal() for v in scip.getVars(transformed=True)))
        fix(host, values)
        counts.append(sum(v.getUbGlobal() - v.getLbGlobal() for v in scip.getVars(transformed=True)))

    monkeypatch.setattr(ScipHost, "fix", counted)
    to_highs(site_model(0, 150)).writeModel(path := str(tmp_path / "model.mps"))
    scip = scip_model(path)
    scip.setParam("misc/allowweakdualreds", is_allowed)
    stabcut.mip.attach(scip)
    scip.optimize()
    assert (counts[1] < counts[0]) == is_allowed
