"""Files that the release wrote still open, with nothing lost."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pyscipopt
import pytest

import stabcut

_LABELS = [(0, "a"), frozenset({1, "b"}), "Zoë", 2.5, None, True, Fraction(1, 3)]
OBJECTS = [(_LABELS[v - 1], _LABELS[v]) for v in range(7)]


def graph_of(name):
    if name == "people":
        return stabcut.read("people.csv", weights="profits.csv")
    return OBJECTS if name == "objects" else stabcut.read("sites.col")


@pytest.mark.parametrize("name", ["sites", "sites.clique", "people", "objects"])
def test_certificates(name):
    path = Path(f"{name}.proof.json")
    content = json.loads(path.read_bytes())
    verdict = stabcut.verify(graph_of(name), path)
    assert verdict.valid and verdict.upper_bound == content["upper_bound"]

    stabcut.Certificate.read(path).write("again.json")
    again = json.loads(Path("again.json").read_bytes())
    assert stabcut.verify(graph_of(name), "again.json").upper_bound == content["upper_bound"]
    for key in ("problem", "graph_sha256", "upper_bound", "solution"):
        assert again[key] == content[key]
    for old, new in zip(content["cuts"], again["cuts"], strict=True):
        assert old.items() <= new.items()

    path.write_text(json.dumps(content | {"a key of the user's": 1}))
    assert stabcut.verify(graph_of(name), path).valid
    path.write_text(json.dumps(content | {"upper_bound": content["upper_bound"] - 1}))
    assert not stabcut.verify(graph_of(name), path).valid


def test_sets(weigh, best):
    chosen = [int(line) for line in Path("sites.set.txt").read_text().splitlines()]
    assert weigh(chosen) == best["stable"] == stabcut.solve(graph_of("sites")).value
    assert set(chosen) <= set(graph_of("sites").labels)
    # This graph has one best set.
    cells = [cell for [cell] in csv.reader(Path("people.set.txt").read_text(encoding="utf-8").splitlines())]
    assert sorted(cell.removeprefix("'") for cell in cells) == sorted(
        stabcut.solve(graph_of("people")).solution
    )


@pytest.mark.parametrize("name", ["plan.lp", "plan.stronger.lp", "plan.stronger.mps"])
def test_models_and_their_solution(name):
    result = stabcut.mip.solve(name)
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(name)
    solution = model.readSolFile("plan.sol")
    assert model.checkSol(solution, original=True) and set(result.values) == {x.name for x in model.getVars()}
    assert model.getSolObjVal(solution) == pytest.approx(result.objective) == 25.5

    stabcut.mip.strengthen(name, f"again{Path(name).suffix}")
    again = pyscipopt.Model()
    again.hideOutput()
    again.readProblem(f"again{Path(name).suffix}")
    assert {row.name for row in model.getConss()} <= {row.name for row in again.getConss()}
    again.optimize()
    assert again.getObjVal() == pytest.approx(25.5)
