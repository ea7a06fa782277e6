import gzip
import math
import random
import warnings

import highspy
import pyscipopt
import pytest
from mip_models import Model, mixed_model, optimum, site_model, to_highs

import stabcut

MPS = """NAME my model
OBJSENSE
 MAX
ROWS
 N profit
 L pair[1]
COLUMNS
 M1 'MARKER' 'INTORG'
 x profit 0.12345678901234566 pair[1] 1
 y profit 1 pair[1] 1
 M2 'MARKER' 'INTEND'
RHS
 rhs pair[1] 1
BOUNDS
 UP b x 1
 UP b y 1
ENDATA
"""


def described(path):
    """All that SCIP reads in a file."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    columns = {
        v.name: (v.getObj(), v.getLbOriginal(), v.getUbOriginal(), v.vtype() == "CONTINUOUS")
        for v in model.getVars()
    }
    rows = {c.name: (model.getLhs(c), model.getValsLinear(c), model.getRhs(c)) for c in model.getConss()}
    return (model.getObjectiveSense(), model.getObjoffset(), columns), rows


@pytest.mark.parametrize("name", ["out.mps", "out.lp", "out.mps.gz"])
def test_strengthen_keeps_the_model_and_its_optimum(name, tmp_path):
    highs = to_highs(site_model(2, 130))
    highs.changeObjectiveOffset(-2.5)
    highs.passRowName(0, "stabcut_1")
    highs.writeModel(str(tmp_path / "in.mps"))
    result = stabcut.mip.strengthen(tmp_path / "in.mps", tmp_path / name)
    (before, old_rows), (after, new_rows) = described(tmp_path / "in.mps"), described(tmp_path / name)
    if name == "out.lp":  # There the constant is a fixed variable.
        assert after[2].pop("stabcut_constant") == (-2.5, 1, 1, True) and after[1] == 0
        after = (after[0], -2.5, after[2])
    assert (
        before == after
        and old_rows.items() <= new_rows.items()
        and len(new_rows) == len(old_rows) + result.cuts
    )
    best = optimum(highs)
    assert result.bound_before > result.bound_after >= best - 1e-6
    assert stabcut.mip.solve(tmp_path / name, cuts=False).objective == pytest.approx(best)


def test_strengthen_in_place_keeps_each_optimum():
    rng, cuts = random.Random(0), 0
    for _ in range(400):
        model = mixed_model(rng)
        alone, stronger = to_highs(model), to_highs(model)
        cuts += stabcut.mip.strengthen(stronger).cuts
        alone.run()
        if alone.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            assert optimum(stronger) == pytest.approx(alone.getObjectiveValue(), abs=1e-4)
    assert cuts > 20


def test_titles_and_digits_come_through(tmp_path):
    (tmp_path / "in.mps").write_text(MPS)
    assert stabcut.mip.strengthen(tmp_path / "in.mps", tmp_path / "out.mps").cuts == 0
    assert (tmp_path / "out.mps").read_text().startswith("NAME my model\n")
    assert described(tmp_path / "out.mps") == described(tmp_path / "in.mps")


@pytest.mark.parametrize(
    ("name", "text", "output", "message"),
    [
        ("in.mps", MPS.replace("ENDATA", "SOS\n S1 s\n x 1\n y 2\nENDATA"), "lp", "line 17: .* lose SOS"),
        ("in.mps", MPS.replace(" L ", " N spare\n L "), "lp", "line 6: .* lose a second free row"),
        ("in.mps", MPS, "lp", r"the row pair\[1\]"),
        ("in.mps", MPS.replace("UP b y 1", "UP b y -1"), "lp", "readers differ on .* column y"),
        ("in.mps", MPS.replace("pair[1]", "c").replace(" y ", " end "), "lp", "the name of the column end"),
        ("in.mps", MPS, "txt", "must end in"),
        (
            "in.lp",
            "max\n x + y\nst\n c: z = 1 -> x + y <= 1\nbinary\n x y z\nend\n",
            "mps",
            "line 4: .* indicator",
        ),
        ("in.lp", "max\n x\nst\n c: [ x * y ] <= 1\nend\n", "mps", "line 4: .* quadratic"),
        ("in.lp", "max\n x\nst\n c: x <= 1\n c: x <= 2\nend\n", "mps", "share the name c"),
    ],
)
def test_what_would_be_lost_is_refused(name, text, output, message, tmp_path):
    (tmp_path / name).write_text(text)
    (out := tmp_path / f"out.{output}").write_text("earlier")
    with pytest.raises(stabcut.InputError, match=message):
        stabcut.mip.strengthen(tmp_path / name, out)
    assert out.read_text() == "earlier"
    with warnings.catch_warnings(action="ignore"):  # The advice is true.
        stabcut.mip.strengthen(tmp_path / name, same := tmp_path / f"same.{name}")
    assert same.read_text() == text


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("bad.mps", MPS.replace("y profit 1", "y profit one"), "line 10: .*one"),
        ("bad.mps", MPS[:150], "cut off"),
        ("bad.lp", "max\n x\nst\n c: x <= <= 1\nend\n", "line 4"),
        ("bad.lp", "hello\n", "no model"),
        ("bad.mps", MPS.replace(" L pair", " pair"), "line 6: expected a row's type"),
        ("bad.mps", MPS.replace("y profit 1 pair[1]", "y profit 1 typo"), "line 10: .*typo"),
        (
            "bad.mps",
            MPS.replace("NAME my model\n", "").replace("y profit 1", "y profit one"),
            "line 9: .*one",
        ),
        ("bad.lp", "max\n x + bin\nst\n c: x + bin <= 1\nbinary\nbin\nend\n", "line 6: .*name of a keyword"),
    ],
)
def test_unreadable_models(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(stabcut.InputError, match=message):
        stabcut.mip.solve(tmp_path / name)
    with pytest.raises(stabcut.InputError, match=message):
        stabcut.mip.strengthen(tmp_path / name, tmp_path / "out.mps")


@pytest.mark.parametrize(("row", "status"), [("x + y >= 3", "infeasible"), ("x + y - z <= 1", "unbounded")])
def test_models_with_no_optimum(row, status, tmp_path):
    path = tmp_path / "in.lp"
    path.write_text(f"max\n x + y + z\nst\n c: {row}\nbinary\n x y\nend\n")
    for result in (stabcut.mip.solve(path), stabcut.mip.strengthen(path, tmp_path / "out.lp")):
        assert result.status == status and status in result.summary()


@pytest.mark.usefixtures("only_cuts")
def test_scip_reads_the_solution_back(tmp_path):
    highs = to_highs(site_model(2))
    highs.writeModel(str(tmp_path / "in.lp"))
    (tmp_path / "model.gz").write_bytes(
        gzip.compress((tmp_path / "in.lp").read_bytes().replace(b"\n", b"\r\n"))
    )
    result = stabcut.mip.solve(tmp_path / "model.gz")
    result.write(tmp_path / "best.sol")
    model = pyscipopt.Model()
    model.readProblem(str(tmp_path / "in.lp"))
    solution = model.readSolFile(str(tmp_path / "best.sol"))
    assert model.checkSol(solution, original=True) and result.cuts > 0
    assert model.getSolObjVal(solution) == pytest.approx(optimum(highs)) == result.objective


def test_a_hole_is_cut_although_its_bound_rounds_to_the_optimum():
    rows = [(-math.inf, {v: 1, (v + 1) % 5: 1}, 1) for v in range(5)]
    result = stabcut.mip.strengthen(to_highs(Model([(1, 0, 1, "B")] * 5, rows)))
    assert (result.cuts, result.bound_before, result.bound_after) == (1, 2.5, 2)


def test_a_sense_that_is_only_a_comment_gets_a_warning(tmp_path):
    (tmp_path / "in.mps").write_text("*SENSE:Maximize\n" + MPS.replace("OBJSENSE\n MAX\n", ""))
    with pytest.warns(stabcut.InputWarning, match="line 1: only a comment"):
        assert stabcut.mip.solve(tmp_path / "in.mps").objective == 0


def test_a_model_without_names_is_written(tmp_path):
    highs = highspy.Highs()
    highs.silent()
    x = highs.addBinaries(5, obj=-1)
    highs.addConstrs(x[v] + x[(v + 1) % 5] <= 1 for v in range(5))
    stabcut.mip.strengthen(highs, tmp_path / "out.lp")
    assert described(tmp_path / "out.lp")[1]["stabcut_1"][2] == 2
