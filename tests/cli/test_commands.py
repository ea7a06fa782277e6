"""`bound`, `solve`, `mip` and `strengthen`, each as its own process."""

import json
import random
import signal
import subprocess
import sys

import pytest
from mip_models import site_model, to_highs
from oracles import random_graph

import stabcut

COMMAND = [sys.executable, "-m", "stabcut"]
HOLE = "p edge 5 5\n" + "".join(f"e {v} {v % 5 + 1}\n" for v in range(1, 6))


@pytest.fixture
def run(tmp_path):
    (tmp_path / "hole.clq").write_text(HOLE)

    def run(line, **options):
        return subprocess.run(
            [*COMMAND, *line.split()], cwd=tmp_path, capture_output=True, text=True, **options
        )

    return run


def test_bound(run, tmp_path):
    done = run("bound hole.clq --json --certificate proof.json --plot run.png")
    result = json.loads(done.stdout)
    keys = "status upper_bound lower_bound initial_bound solution vertices edges rounds cuts history seconds"
    assert set(keys.split()) <= set(result) and (result["status"], result["lower_bound"]) == ("optimal", 2)
    assert "add --clique" in done.stderr and (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert run("verify hole.clq proof.json").returncode == 0


@pytest.mark.parametrize(("flag", "value"), [("", 2), ("--clique", 2), ("--cover", 3)])
def test_solve_from_a_pipe(run, flag, value):
    done = run(f"solve - --json {flag}", input=HOLE)
    result = json.loads(done.stdout)
    assert [result[key] for key in ("status", "value", "bound", "vertices", "edges")] == [
        "optimal",
        value,
        value,
        5,
        5,
    ]
    assert len(result["solution"]) == value and not done.stderr


def test_verbose_accounts_for_the_vertices(run):
    done = run("solve - --json --verbose", input="".join(f"{v} {(v + 1) % 3001}\n" for v in range(3001)))
    header, *rules = done.stderr.splitlines()
    assert (
        "vertices removed" in header and sum(int(line.split()[-1].replace(",", "")) for line in rules) == 3001
    )
    assert json.loads(done.stdout)["value"] == 1500


def test_labels_stay_text(run, tmp_path):
    (tmp_path / "star.csv").write_text('source,target\nhub,=1+1\nhub,"a,""b"""\nhub,\x1b[2J\nhub,-5\n')
    done = run("solve star.csv --json --output set.csv")
    assert (
        set(json.loads(done.stdout)["solution"]) == {"=1+1", 'a,"b"', "\x1b[2J", "-5"}
        and "\x1b" not in done.stdout
    )
    assert set((tmp_path / "set.csv").read_text().splitlines()) == {"'=1+1", '"a,""b"""', "\\x1b[2J", "-5"}


def test_mip_and_strengthen(run, tmp_path):
    to_highs(site_model(2)).writeModel(str(tmp_path / "model.mps"))
    ours, alone = (
        json.loads(run(f"mip model.mps --json {flag}").stdout) for flag in ("--output best.sol", "--no-cuts")
    )
    assert {"status", "objective", "bound", "root_bound", "nodes", "cuts", "seconds"} <= set(ours)
    assert (
        ours["objective"] == pytest.approx(alone["objective"])
        and "own solver" in ours["verdict"]
        and alone["nodes"]
    )
    stronger = json.loads(run("strengthen model.mps --output out.lp --json").stdout)
    assert stronger["bound_before"] > stronger["bound_after"] >= ours["objective"] - 1e-6
    assert (tmp_path / "best.sol").exists() and (tmp_path / "out.lp").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.col", "missing.col: cannot read"),
        ("solve hole.clq --clique --cover", "give one"),
        ("solve hole.clq --output no/such.txt", "no folder"),
        ("bound hole.clq --method best", "must be one of"),
        ("mip hole.clq", "no model"),
    ],
)
def test_bad_input(run, line, message):
    done = run(line)
    assert (
        (done.returncode, done.stdout) == (2, "")
        and message in done.stderr
        and "Traceback" not in done.stderr
    )


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
@pytest.mark.parametrize("command", ["bound", "solve", "mip"])
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_prints_the_best_result(command, number, status, tmp_path):
    pairs = list(zip(*random_graph(random.Random(0), 500, 0.1).edge_arrays(), strict=True))
    if command == "mip":
        names = [f"x{v}" for v in range(500)]
        rows = "".join(f" x{u} + x{v} <= 1\n" for u, v in pairs)
        text = "max\n" + "\n + ".join(names) + f"\nst\n{rows}binary\n" + "\n".join(names) + "\nend\n"
    else:
        text = "".join(f"{u} {v}\n" for u, v in pairs)
    (tmp_path / "hard").write_text(text)
    with subprocess.Popen(
        [*COMMAND, command, "hard", "--json"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "bound" in process.stderr.readline()
        process.send_signal(number)
        result = json.loads(process.communicate(timeout=120)[0])
    assert (process.returncode, result["status"]) == (status, "interrupted")


def test_help_imports_nothing_heavy(run):
    code = "import sys, stabcut.cli; print({'numpy', 'highspy', 'pyscipopt', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
    assert "Examples:" in run("--help").stdout
    assert run("--version").stdout == f"stabcut {stabcut.__version__}\n"
