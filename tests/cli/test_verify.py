import json
import subprocess
import sys
from dataclasses import replace

import pytest

import stabcut
from stabcut.proof.certificate import Certificate, graph_sha256


@pytest.fixture
def run(tmp_path):
    """Runs `stabcut verify` on the 5-hole, with a certificate that has these changes."""
    graph = tmp_path / "hole.col"
    graph.write_text("p edge 5 5\n" + "".join(f"e {v} {v % 5 + 1}\n" for v in range(1, 6)))
    cut = stabcut.Cut((1, 2, 3, 4, 5), (1,) * 5, 2)
    good = Certificate("stable", graph_sha256(stabcut.read(graph)), 2.0, (1, 3), (cut,), (1.0,))

    def run(*arguments, **changes):
        replace(good, **changes).write(tmp_path / "proof.json")
        command = [sys.executable, "-m", "stabcut", "verify", "hole.col", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_valid(run):
    done = run("proof.json", "--json")
    assert (done.returncode, json.loads(done.stdout)) == (
        0,
        {"valid": True, "upper_bound": 2, "reason": None, "reading": "dimacs"},
    )


def test_not_valid(run):
    done = run("proof.json", solution=("\x1b[2J",))
    assert (done.returncode, done.stdout) == (
        1,
        "not valid: the solution names '\\x1b[2J', which is no vertex\nread as dimacs\n",
    )


def test_out_of_time(run):
    done = run("proof.json", "--time-limit", "0")
    assert done.returncode == 1 and "time limit" in done.stdout


def test_not_a_certificate(run):
    done = run("hole.col")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: hole.col: not a certificate")
