"""`mip.solve` and the stretches in which SCIP looks at no clock."""

import gc
import sys
import threading

import pytest

import stabcut
from stabcut.mip.hosts.scip_run import optimize

pytestmark = pytest.mark.usefixtures("only_cuts")
MODULE = sys.modules[stabcut.mip.solve.__module__]
LP = "Maximize\n 2 x + 3 y + z + w\nSubject To\n x + y <= 1\n y + z + w <= 2\nBinaries\n x y z w\nEnd\n"


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "model.lp").write_text(LP)
    return path


@pytest.mark.parametrize("cuts", [True, False])
def test_scip_does_not_begin_after_the_limit(cuts, path, monkeypatch):
    monkeypatch.setattr(MODULE, "optimize", lambda *_: pytest.fail("SCIP began"))
    result = stabcut.mip.solve(path, cuts=cuts, time_limit=0)
    assert (result.status, result.objective, result.bound, result.values) == ("time_limit", None, None, {})


def test_scip_is_left_behind_while_it_has_nothing(path, monkeypatch):
    released, has_ended = threading.Event(), threading.Event()

    def deaf(model, stop):
        stop.interrupt()
        released.wait(60)
        has_ended.set()

    monkeypatch.setattr(MODULE, "optimize", deaf)
    result = stabcut.mip.solve(path)
    assert (result.status, result.objective, has_ended.is_set()) == ("interrupted", None, False)
    released.set()


def test_scip_is_waited_for_once_it_has_a_solution(path, monkeypatch):
    def late(model, stop):
        optimize(model, stop)
        stop.interrupt()
        threading.Event().wait(0.6)

    monkeypatch.setattr(MODULE, "optimize", late)
    assert stabcut.mip.solve(path).objective == 4


@pytest.mark.parametrize("is_on", [True, False])
def test_the_garbage_collector_is_as_it_was(is_on, path):
    gc.enable() if is_on else gc.disable()
    gc.freeze()
    try:
        assert stabcut.mip.solve(path).objective == 4
        assert gc.isenabled() == is_on and gc.get_freeze_count() > 0
    finally:
        gc.unfreeze()
        gc.enable()
