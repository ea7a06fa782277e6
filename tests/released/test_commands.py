"""The commands: their options, JSON keys, files and exit statuses."""

import json
import random
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-m", "stabcut"]
KEYS = {
    "solve": "status problem value bound solution vertices edges engine seconds",
    "bound": "status problem method rounds seconds upper_bound initial_bound lower_bound solution "
    "vertices edges cuts median_support largest_support history lower_history",
    "verify": "valid upper_bound reason",
    "explain": "cliques false_edges factors witnesses cut facet dimension conditions",
    "mip": "status objective bound root_bound nodes conflicts cuts bound_before bound_after verdict seconds",
    "strengthen": "status bound_before bound_after conflicts cuts message seconds",
}
READING = "--format csv --weights profits.csv --encoding utf-8 --header"
PAIRS = "12 13 14 15 23 25 26 34 36 37 38 47 48 58 67 68 78"
PAPER = "".join(f"{u} {v}\n" for u, v in PAIRS.split())


def run(line, status=0, stdin=""):
    done = subprocess.run([*COMMAND, *shlex.split(line)], input=stdin, capture_output=True, text=True)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


def result_of(line, status=0, stdin=""):
    result = json.loads(run(f"{line} --json", status, stdin).stdout)
    assert set(KEYS[line.split()[0]].split()) <= set(result)
    return result


@pytest.mark.parametrize("command", KEYS)
def test_help(command):
    assert "--json" in run(f"{command} --help").stdout


@pytest.mark.parametrize("problem", ["stable", "clique", "cover"])
def test_solve(problem, weigh, best):
    flag = "" if problem == "stable" else f"--{problem}"
    result = result_of(
        f"solve sites.col {flag} --time-limit 600 --seed 1 --threads 2 --output set.txt --quiet"
    )
    assert (result["status"], result["problem"], result["value"]) == ("optimal", problem, best[problem])
    assert weigh(result["solution"], problem) == best[problem]
    assert sorted(map(int, Path("set.txt").read_text().split())) == sorted(result["solution"])


def test_reading_options_and_the_file_of_a_set():
    assert "optimal" in run(f"solve people.csv {READING} --output set.txt").stdout
    assert sorted(Path("set.txt").read_bytes().splitlines()) == sorted(
        Path("people.set.txt").read_bytes().splitlines()
    )
    assert result_of("solve - --no-header", stdin="from to\nto other\n")["vertices"] == 3


def test_bound_and_verify(best):
    options = "--rounds 20 --target 0 --max-support 20 --time-limit 600 --seed 1 --threads 1 --quiet"
    result = result_of(
        f"bound sites.col --clique --method basic {options} --certificate proof.json --plot run.svg"
    )
    assert result["lower_bound"] <= best["clique"] <= result["upper_bound"] <= result["initial_bound"]
    assert {"clique", "rank", "weighted_rank"} <= set(result["cuts"]) and "<svg" in Path(
        "run.svg"
    ).read_text()
    verdict = result_of("verify sites.col proof.json --time-limit 600")
    assert verdict["valid"] is True and verdict["upper_bound"] == result["upper_bound"]
    proof = json.loads(Path("proof.json").read_text())
    assert {"format", "problem", "graph_sha256", "upper_bound", "solution", "cuts"} <= set(proof)

    assert run(f"bound people.csv {READING} --certificate people.json").stdout
    assert run(f"verify people.csv people.json {READING}").stdout
    verdict = result_of("verify sites.col people.json", status=1)
    assert (verdict["valid"], verdict["upper_bound"]) == (False, None) and verdict["reason"]


def test_explain():
    sequence = '--cliques "1,2,3;1,3,4;1,4,5;2,5,6,7,8"'
    result = result_of(f"explain - {sequence} --time-limit 600 --plot steps.pdf", stdin=PAPER)
    assert (result["factors"], result["facet"], result["dimension"]) == ([0, 2, -1], True, 7)
    assert [len(edges) for edges in result["false_edges"]] == [4, 2, 0] and len(result["cliques"]) == 4
    assert Path("steps.pdf").read_bytes().startswith(b"%PDF")
    summary = run(f"explain - {sequence} --method basic", stdin=PAPER).stdout
    assert "2 x[1] + 2 x[2] + 2 x[3] + x[4] + x[5] + x[6] + x[7] + x[8] <= 3" in summary
    assert result_of("explain - --clique", stdin="1 2\n2 3\n")["cut"] is None


def test_mip_and_strengthen():
    result = result_of("mip plan.lp --no-cuts --time-limit 600")
    assert (result["status"], result["objective"], result["cuts"]) == ("optimal", pytest.approx(25.5), 0)
    result = result_of("strengthen plan.lp --output out.mps --time-limit 600")
    assert result["bound_before"] > result["bound_after"] >= 25.5 - 1e-6
    assert "25.5" in run("mip out.mps --output new.sol --quiet").stdout and Path("new.sol").exists()


@pytest.mark.parametrize(
    "line",
    ["solve missing.col", "solve sites.col --no-such-flag", "verify sites.col missing.json", "mip sites.col"],
)
def test_bad_input(line):
    done = run(line, status=2)
    assert done.stderr and not done.stdout


@pytest.fixture
def hard():
    rng = random.Random(0)
    edges = (f"{u} {v}\n" for u in range(700) for v in range(u) if rng.random() < 0.1)
    Path("hard.txt").write_text("".join(edges))


@pytest.mark.usefixtures("hard")
def test_a_time_limit_is_a_result():
    done = run("solve hard.txt --time-limit 1 --quiet --json")
    assert json.loads(done.stdout)["status"] == "time_limit" and not done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
@pytest.mark.usefixtures("hard")
def test_ctrl_c():
    with subprocess.Popen(
        [*COMMAND, "solve", "hard.txt", "--json", "--time-limit", "120"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline()  # The first line of progress.
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["status"]) == (130, "interrupted") and result["solution"]
