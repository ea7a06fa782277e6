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


def test_every_command_says_what_it_read(run):
    text, options = "ID1,ID2,n,Kinship\na,b,7,0.25\na,c,8,0.01\nb,c,9,0.3\n", ["--where", "Kinship>0.1"]
    reading = "pairs: ends 'ID1' and 'ID2'; edges where Kinship>0.1 (2 of 3 rows); left out 'n'"
    for command in (
        ["solve"],
        ["solve", "--all"],
        ["bound", "--certificate", "p"],
        ["verify", "p"],
        ["explain"],
    ):
        assert reading in run(text, *command, *options).stdout
        assert json.loads(run(text, *command, *options, "--json").stdout)["reading"] == reading


def test_points_and_loops(run):
    text = "name,x,y\na,0,0\nb,3,4\n"
    for option, value in (("--within", 1), ("--apart", 2)):
        assert (
            json.loads(run(text, "solve", "--format", "points", option, "5", "--json").stdout)["value"]
            == value
        )
    text = "p edge 3 2\ne 1 1\ne 2 3\n"
    assert "--keep-loops" in run(text, "solve", "--cover").stderr
    assert 1 in json.loads(run(text, "solve", "--cover", "--keep-loops", "--json").stdout)["solution"]


def test_comments_in_a_start_file(run, tmp_path):
    (tmp_path / "start").write_text('# an answer, "old\nc found by hand\n% next\n#5\nc d  # the best\n')
    text = "from,to\n#5,b\nb,c d\nb,z\n"
    done = run(text, "solve", "--start", "start", "--exclude", "z", "--time-limit", "0", "--json")
    assert json.loads(done.stdout)["solution"] == ["#5", "c d"]


def test_long_file_names(run, tmp_path):
    text = "p edge 2 1\ne 1 2\n"
    assert run(text, "solve", "--output", "o" * 250, "--checkpoint", "é" * 125).returncode == 0
    assert len((tmp_path / ("o" * 250)).read_text().split()) == 1 and len(list(tmp_path.iterdir())) == 3
    for option in ("--output", "--checkpoint"):
        done = run(text, "solve", option, "n" * 300)
        assert done.returncode == 2 and "cannot write" in done.stderr
