"""The files that the release wrote."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import stabcut

# A checkpoint, its question, the value and the bound that it holds, and the optimum by NetworkX or HiGHS.
# That of the clauses is planted.
CHECKPOINTS = [
    ("branches", {}, 1796, 3774, 1796),
    ("tree", {}, 3292, 3422, 3302),
    ("pieces", {}, 4857, 4901, 4857),
    ("clauses", {}, 403, 430, 430),
    ("lots", {"problem": "clique"}, 3, 9, 4),
]


@pytest.mark.parametrize(("name", "question", "value", "bound", "optimum"), CHECKPOINTS)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_checkpoint_goes_on(name, question, value, bound, optimum, threads):
    graph, options = stabcut.read(f"{name}.col.xz"), {"checkpoint": f"{name}.run", **question}
    opened = stabcut.solve(graph, time_limit=0, **options)
    assert value <= opened.value <= optimum <= opened.bound <= bound
    result = stabcut.solve(graph, threads=threads, **options)
    assert (result.status, result.value, result.bound) == ("optimal", optimum, optimum)


def test_a_checkpoint_with_floats_and_forced_vertices():
    graph = stabcut.read("cover.col.xz")
    result = stabcut.solve(graph, "cover", include=[3], exclude=[100], checkpoint="cover.run")
    assert result.status == "optimal" and result.value == pytest.approx(674.3883446869, rel=1e-6)
    assert 3 in result.solution and 100 not in result.solution


def test_a_finished_checkpoint_answers_at_once():
    result = stabcut.solve(stabcut.read("branches.col.xz"), time_limit=0, checkpoint="finished.run")
    assert (result.status, result.value) == ("optimal", 1796)


def test_a_checkpoint_of_another_graph_is_refused_and_left():
    before = Path("tree.run").read_bytes()
    with pytest.raises(stabcut.InputError, match="tree.run"):
        stabcut.solve(stabcut.read("branches.col.xz"), checkpoint="tree.run")
    assert Path("tree.run").read_bytes() == before


@pytest.mark.parametrize(
    ("graph", "start", "value"), [("branches.col.xz", "branches", 1796), ("odd.csv", "odd", 3)]
)
def test_a_set_is_a_start(graph, start, value):
    options = ["--start", f"{start}.set.txt", "--time-limit", "0", "--json"]
    printed = subprocess.check_output([sys.executable, "-m", "stabcut", "solve", graph, *options])
    assert json.loads(printed)["value"] == value


def test_a_certificate():
    verdict = stabcut.verify(stabcut.read("odd.csv"), stabcut.Certificate.read("odd.proof.json"))
    assert verdict.valid and verdict.upper_bound == 3
