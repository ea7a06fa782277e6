"""What a type checker makes of a user's program."""

import re
import subprocess
import sys

import pytest

PROGRAM = """
from typing import Any, assert_type

import stabcut

graph = stabcut.Graph([("a", "b")], weights={"a": 2})
assert_type(stabcut.solve(graph, "cover", weights=[1, 2], include=["a"], gap=0.1).solution, list[str])
assert_type(stabcut.solve([(0, 1)], problem="clique").solution, list[int])
assert_type(stabcut.solve(object()).solution, list[Any])
assert_type(stabcut.bound(graph, rounds=1).point, dict[str, float])
assert_type(stabcut.Separator(graph, seed=1).separate({"a": 1.0})[0].vertices, tuple[str, ...])
for each in stabcut.solutions(graph, gap=0):
    assert_type((each[0], each.value), tuple[str, float])
stabcut.solve(graph, problem="cliqe")  # wrong
stabcut.bound(graph, "cover")  # wrong
stabcut.solutions(graph, start=["a"])  # wrong
stabcut.solve(graph).solution[0] + 1  # wrong
"""


def test_mypy_finds_the_wrong_lines_and_no_others(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "user.py").write_text(PROGRAM)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "user.py"], cwd=tmp_path, capture_output=True, text=True
    )
    wrong = {number for number, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"user.py:(\d+): error", done.stdout))) == wrong, done.stdout
