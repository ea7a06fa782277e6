"""`stabcut solve` with constraints, and with --spread."""

import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

FILES = {
    "path.csv": "source,target\na,b\nb,c\nc,d\nd,e\n",
    "weights.csv": "vertex,weight\na,5\nb,3\nc,4\nd,3\ne,1\n",
    "limits.csv": "site,cost<=3.5,1<=north<=2,note\na,3,,x\nb,1.5,1,y\nc,1,,\nd,2,1,\n",
    "groups.txt": "a b\n# One of the others.\nc d e\n",
    "clash.txt": "a\nd e\nb\n",
    "points.csv": "name,x,y,weight\np,0,0,9\nq,1,0,9\nr,5,0,1\ns,6,8,1\n",
    "matrix.csv": ",u,v,w\nu,0,1,7\nv,1,0,2\nw,7,2,0\n",
}
PATH = "path.csv --weights weights.csv"


@pytest.fixture
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def run(line, status=0):
        command = [sys.executable, "-m", "stabcut", "solve", *shlex.split(line), "--json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done.stderr if status else json.loads(done.stdout) | {"stderr": done.stderr}

    return run


def test_sizes_limits_and_groups(run):
    assert run(f"{PATH} --size ..2")["solution"] == ["a", "c"]
    assert run(f"{PATH} --size 2 --minimize")["value"] == 4
    assert run(f"{PATH} --one-of groups.txt --minimize")["solution"] == ["b", "e"]
    result = run(f"{PATH} --limits limits.csv")
    assert result["solution"] == ["b", "d"] and "left out the column 'note'" in result["stderr"]


def test_an_infeasible_run_names_its_clash_and_writes_no_set(run, tmp_path):
    (tmp_path / "set.txt").write_text("a\n")
    result = run(f"{PATH} --one-of clash.txt --output set.txt")
    assert [result[key] for key in ("status", "value", "bound", "solution")] == ["infeasible", None, None, []]
    assert result["clash"] == ["one_of['line 1']: exactly 1 of a", "one_of['line 3']: exactly 1 of b"]
    assert (tmp_path / "set.txt").read_text() == "a\n" and "was not written" in result["stderr"]


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("--limits", "site,cost\na,1\n", "bad, line 1: expected a header such as"),
        ("--limits", "site,cost<3\na,1\n", "bad, line 1: the heading 'cost<3' must be like"),
        ("--limits", "site,cost<=many\na,1\n", "bad, line 1: the limit 'many' is not a finite number"),
        ("--limits", "site,3<=cost<=2\na,1\n", "is above its most"),
        ("--limits", "site,cost<=3\na,1\nb,two\n", "bad, line 3: the amount 'two' is not a finite number"),
        ("--limits", "site,cost<=3\na,1\nb,1\na,2\n", "bad, line 4: vertex 'a' has two rows"),
        ("--limits", "site,cost<=3\na,1\nb,1,5\n", "bad, line 3: this row has 3 cells"),
        ("--limits", "size<=1,cost<=3\na,1\n", "bad, line 1: the first column must hold the labels"),
        ("--one-of", "a,b\nc,z\n", "bad, line 2: the graph has no vertex 'z'"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(option, text, message, run, tmp_path):
    (tmp_path / "bad").write_text(text)
    assert message in run(f"{PATH} {option} bad", 2)


def test_options_that_do_not_fit(run):
    assert "--size must be like" in run(f"{PATH} --size 1-2", 2)
    assert "--size is for one set" in run(f"{PATH} --size 2 --all", 2)
    assert "--apart does not go with --spread" in run("points.csv --format points --spread 2 --apart 1", 2)
    assert "--spread needs --format points" in run("points.csv --spread 2", 2)


def test_spread(run, tmp_path):
    result = run("points.csv --format points --spread 3 --output set.txt")
    assert (result["status"], result["value"]) == ("optimal", 5) and "coordinates" in result["reading"]
    assert (tmp_path / "set.txt").read_text() == "p\nr\ns\n"
    assert run("matrix.csv --format matrix --spread 2")["solution"] == ["u", "w"]
    np.save(tmp_path / "bits.npy", [[1, 1, 0, 0], [1, 1, 1, 0], [0, 0, 1, 1]])
    assert run("bits.npy --spread 2 --metric tanimoto")["solution"] == [0, 2]
