"""The options of `stabcut solve` that ask more than the one best set."""

import csv
import json
import random
import shlex
import signal
import subprocess
import sys

import pytest

import stabcut
from stabcut.report.solution import Spellings, read_solution, write_solution

COMMAND = [sys.executable, "-m", "stabcut", "solve"]


@pytest.fixture
def run(tmp_path):
    (tmp_path / "path.csv").write_text('source,target\na,b\nb,"c,d"\n"c,d",=e\n=e,f\n')
    (tmp_path / "ring.txt").write_text("".join(f"{v} {(v + 1) % 101}\n" for v in range(101)))

    def run(line, status=0):
        done = subprocess.run([*COMMAND, *shlex.split(line)], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done.stderr if status else json.loads(done.stdout) if "--json" in line else done.stdout

    return run


def test_forced_vertices_a_target_and_a_start(run):
    result = run("path.csv --include =e --exclude a --target 3 --output set.txt --json")
    assert (result["solution"], result["status"], result["target_reached"]) == (["b", "=e"], "optimal", False)
    assert "chosen  a, 'c,d', f" in run("path.csv --start set.txt --gap 0.1")
    assert 7 in run("ring.txt --cover --include 7 --include 8 --json")["solution"]


def test_lists(run, tmp_path):
    assert run("path.csv --all --json")["solutions"] == [["a", "c,d", "f"]]
    result = run("path.csv --best 9 --output sets.csv --json")
    assert (result["status"], result["complete"], result["values"]) == ("optimal", True, [3, 2, 2, 2])
    with open(tmp_path / "sets.csv", newline="") as file:
        assert [[cell.lstrip("'") for cell in row] for row in csv.reader(file)] == result["solutions"]
    assert run("path.csv --cover --all --target 1 --json")["solutions"] == []
    lines = run("path.csv --cover --best 2").splitlines()
    assert lines[0] == "2       b, =e" and lines[-1] == "listed  2 sets, as many as were asked for"


def test_a_list_that_is_cut_short_says_so(run):
    result = run("ring.txt --all --gap 1 --time-limit 0.2 --json")
    assert (result["status"], result["complete"]) == ("time_limit", False) and result["solutions"]


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
def test_ctrl_c_keeps_the_sets_so_far(run, tmp_path):
    with subprocess.Popen(
        [*COMMAND, "ring.txt", "--all", "--gap", "1", "--output", "sets.csv"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline().startswith("50 ")
        process.send_signal(signal.SIGINT)
        last = process.stdout.read().splitlines()[-1]
    count = len((tmp_path / "sets.csv").read_text().splitlines())
    assert process.returncode == 130 and "CUT SHORT" in last and f"{count:,} set" in last


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--include a --include b", "cannot include both 'a' and 'b'"),
        ("--exclude a,b", "--exclude: the graph has no vertex 'a,b'; repeat --exclude"),
        ("--start path.csv", "path.csv, line 1: the graph has no vertex 'source'"),
        ("--start path.csv --all", "does not go with"),
        ("--target many", "must be a number"),
    ],
)
def test_bad_input(run, line, message):
    assert message in run(f"path.csv {line}", 2)


def test_the_file_of_a_set_reads_back(tmp_path):
    labels = [
        "",
        " ",
        " a",
        "a",
        "=1",
        "-5",
        -6,
        "x\ny",
        "\x1b",
        'q"',
        "#",
        "é",
        (1, "b"),
        2.5,
        "```",
        "\ufeffb",
    ]
    rng, path = random.Random(0), tmp_path / "set.txt"
    for _ in range(200):
        chosen = rng.sample(labels, rng.randint(0, 4))
        write_solution(path, chosen)
        assert read_solution(path, Spellings(labels)) == chosen


@pytest.mark.parametrize("text", ["1\r\n\r\n3\r\n", "\ufeff 1 \n3", "1, 3\n", '"1",\n"3",\n'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_set_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "set.txt").write_bytes(text.encode(encoding))
    assert read_solution(tmp_path / "set.txt", Spellings(range(5))) == [1, 3]


@pytest.mark.parametrize(
    ("text", "message"), [("2,3\n4\n", "line 1: this row has several"), ("2\n1\n", "line 2: '1' may be")]
)
def test_a_doubtful_set_is_refused(tmp_path, text, message):
    (tmp_path / "set.txt").write_text(text)
    with pytest.raises(stabcut.InputError, match=message):
        read_solution(tmp_path / "set.txt", Spellings([1, "1", 2, 3, 4]))
