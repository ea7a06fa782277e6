"""Runs the examples of each page in order, in a folder that has only examples/."""

import contextlib
import math
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyscipopt
import pytest

import stabcut

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(page):
    return re.findall(r"(?ms)^```(python|sh)\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)])
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in blocks(page):
        if language == "python":
            exec(code, names)
            continue
        for line in code.splitlines():
            done = subprocess.run([sys.executable, "-m", *shlex.split(line)], capture_output=True, text=True)
            assert done.returncode == 0 and done.stdout, done.stderr


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    links = re.findall(r"\]\(([^)#]+)", PAGES[page].read_text(encoding="utf-8"))
    assert [link for link in links if not (PAGES[page].parent / link).exists()] == []


def test_the_reference_lists_every_public_name():
    reference = PAGES["python.md"].read_text(encoding="utf-8")
    for name in stabcut.__all__ + [f"mip.{name}" for name in stabcut.mip.__all__]:
        assert f"`{name}" in reference and eval(f"stabcut.{name}")


def test_country_example(tmp_path):
    """SCIP proves the same optimum for the script's boxes, at a size where it is quick."""
    script = (ROOT / "examples/label_country.py").read_text(encoding="utf-8").replace(">= 3000", ">= 12000")
    names = {}
    with contextlib.chdir(tmp_path):
        exec(script, names)
    model = pyscipopt.Model()
    model.hideOutput()
    x = [model.addVar(vtype="B", obj=-round(math.sqrt(names["people"][town]))) for town in names["town"]]
    is_before = (names["low"][:, None] < names["low"] + names["size"] - 1e-9).all(axis=2)
    is_conflict = is_before & is_before.T | (names["town"][:, None] == names["town"])
    for u, v in np.argwhere(np.triu(is_conflict, 1)):
        model.addCons(x[u] + x[v] <= 1)
    model.optimize()
    assert (names["result"].status, names["result"].value) == ("optimal", round(-model.getObjVal()))
    assert (tmp_path / "country.png").exists()


def test_map_example(tmp_path):
    command = [sys.executable, ROOT / "examples/map_labels.py", "50", tmp_path / "map.png"]
    alone, ours = re.findall(r"value (\d+)", subprocess.check_output(command, text=True))
    assert alone == ours and (tmp_path / "map.png").exists()


def test_no_command_opens_dasks_http_port():
    """Dask's own parser reads each command. With no host in the address, it listens on every interface."""
    from distributed.cli import dask_scheduler, dask_worker

    commands = re.findall(
        r"dask (scheduler|worker) ([^&\n]*)&", PAGES["clusters.md"].read_text(encoding="utf-8")
    )
    assert len(commands) == 6
    for kind, rest in commands:
        parser = {"scheduler": dask_scheduler, "worker": dask_worker}[kind].main
        given = parser.make_context(kind, shlex.split(rest)).params
        assert given["dashboard_address"].startswith("127.0.0.1:") and given.get("n_workers") != "auto"
