"""The options that say how to read a graph, on every command that takes one."""

import json
import subprocess
import sys

import pytest

DOT = "graph { 0 [name=oak]; 1 [name=elm, height=5]; 2 [name=ash]; 0 -- 1 -- 2 }"


@pytest.fixture
def run(tmp_path):
    def run(text, command, *arguments):
        (tmp_path / "graph").write_text(text)
        line = [sys.executable, "-m", "stabcut", command, "graph", *arguments]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_a_certificate_holds_with_the_same_labels_only(run):
    named = ["--label", "name", "--weights", "height"]
    assert json.loads(run(DOT, "solve", *named, "--json").stdout)["solution"] == ["elm"]
    assert run(DOT, "bound", *named, "--certificate", "proof.json").returncode == 0
    assert run(DOT, "verify", "proof.json", *named).returncode == 0
    assert run(DOT, "verify", "proof.json", *named[2:]).returncode == 1


def test_a_refusal_names_an_option_that_works(run):
    text = "e1,a,b\ne2,b,c\ne3,c,a\n"
    refused = run(text, "solve")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "graph, line 1" in refused.stderr and "--columns 2,3" in refused.stderr
    found = json.loads(run(text, "solve", "--columns", "2,3", "--json").stdout)
    assert (found["vertices"], found["value"]) == (3, 1)
    assert run(text, "explain", "--columns", "2,3", "--cliques", "a,b;b,c").returncode == 0


def test_groups_keep_vertices_with_no_conflict(run):
    found = json.loads(run("a b c\nc d\nz\n", "solve", "--format", "groups", "--json").stdout)
    assert (found["vertices"], found["value"]) == (5, 3) and {"d", "z"} < set(found["solution"])
