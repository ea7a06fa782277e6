"""The options and JSON keys that the release added to the commands."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _talks(_in_a_copy_of_the_files):
    Path("talks.csv").write_text("who,day,whom\na,1,b\nb,1,c\nc,1,d\nd,2,e\n")
    Path("worth.csv").write_text("name,weight\na,1\nb,2\nc,1\nd,1\ne,1\n")


def run(line, status=0):
    command = [sys.executable, "-m", "stabcut", *shlex.split(line)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


def solve(options):
    return json.loads(run(f"solve talks.csv --columns who,whom --weights worth.csv --json {options}").stdout)


def test_forced_vertices_targets_and_starts():
    result = solve("--include c --exclude a --exclude b --output chosen.txt")
    assert (result["solution"], result["target_reached"]) == (["c", "e"], None)
    assert Path("chosen.txt").read_text() == "c\ne\n"
    assert solve("--start chosen.txt --target 3 --gap 0.01")["target_reached"] is True
    assert solve("--target 4 --verbose")["target_reached"] is False


def test_lists():
    result = solve("--all --output sets.csv")
    assert sorted(result["solutions"]) == [["a", "c", "e"], ["b", "d"], ["b", "e"]]
    assert (result["values"], result["complete"], result["value"]) == ([3, 3, 3], True, 3)
    assert sorted(Path("sets.csv").read_text().splitlines()) == ["a,c,e", "b,d", "b,e"]
    assert solve("--clique --best 3")["values"] == [3, 3, 2]


def test_checkpoints():
    assert solve("--checkpoint talks.run --checkpoint-every 1")["value"] == 3
    assert solve("--checkpoint talks.run --time-limit 0")["status"] == "optimal"
    assert "talks.run" in run("solve odd.csv --checkpoint talks.run", 2).stderr


def test_every_command_takes_columns_and_labels():
    run("bound talks.csv --columns 1,3 --certificate proof.json")
    run("verify talks.csv proof.json --columns 1,3")
    run("explain talks.csv --columns 1,3 --cliques 'a,b;b,c'")
    Path("g.dot").write_text("graph { 0 [name=oak]; 1 [name=elm, height=5]; 0 -- 1 }")
    assert json.loads(run("solve g.dot --label name --weights height --json").stdout)["solution"] == ["elm"]


def test_the_cluster_option_is_known():
    assert "--cluster" in run("solve --help").stdout
