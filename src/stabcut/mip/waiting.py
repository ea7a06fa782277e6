"""Waits for work that cannot itself be cut short, and leaves it behind at a deadline or Ctrl-C."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, TypeVar

from stabcut._native import kernels
from stabcut.errors import InputError

R = TypeVar("R")

# Short beside the half second that a person takes for "at once".
_POLL_SECONDS = 0.02
# Work that heeds its stop returns within this time, and its last result is worth the wait.
_GRACE_SECONDS = 0.08


class Stopped(Exception):
    """The deadline or Ctrl-C came before the work was done."""


def in_thread(
    work: Callable[[], R],
    stop: kernels.Stop,
    is_called_off: Callable[[], bool] = lambda: False,
    hurry: Callable[[], object] = lambda: None,
    grace: float = _GRACE_SECONDS,
) -> R:
    """The result of work that releases the GIL. Ctrl-C and `is_called_off` interrupt the `stop`.

    Once that is reached, `hurry` is called, and the work has `grace` seconds before this raises `Stopped`.

    The thread is no daemon, since one that comes back from C++ while Python shuts down aborts the process.
    """
    result: Future[R] = Future()

    def target() -> None:
        try:
            result.set_result(work())
        except BaseException as error:
            result.set_exception(error)

    def has_ended() -> bool:
        if not stop.reached and is_called_off():
            stop.interrupt()
        return bool(wait([result], _POLL_SECONDS).done)

    threading.Thread(target=target, name="stabcut-mip", daemon=False).start()
    try:
        if not _wait(has_ended, stop):
            hurry()
            try:
                wait([result], grace)
            except KeyboardInterrupt:
                stop.interrupt()
    except BaseException:
        stop.interrupt()
        raise
    if not result.done():
        raise Stopped
    return result.result()


def in_process(work: Callable[[], R], stop: kernels.Stop) -> R:
    """The result of work that holds the GIL, as the solvers' readers do. It has to be one that pickles."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "work")
        path.write_bytes(pickle.dumps(work))
        # The child finds the packages that we found, and what it leaves behind goes with our folder.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "TMPDIR": folder}
        flags = ["-S", "-P"] if sys.flags.no_site else ["-P"]
        child = subprocess.Popen(
            [sys.executable, *flags, "-c", f"import {__name__} as m; m.serve()", path],
            env=environment | {"OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for us to answer.
        )

        def has_ended() -> bool:
            time.sleep(_POLL_SECONDS)
            return child.poll() is not None

        try:
            if not _wait(has_ended, stop):
                raise Stopped
        finally:
            child.kill()
            child.wait()
        if child.returncode:
            raise ChildProcessError(f"its process ended with the status {child.returncode}")
        result: R
        result, error = pickle.loads(path.read_bytes())
    if error is not None:
        raise error
    return result


def serve() -> None:
    """The child of `in_process`: replace the work in the named file by its outcome."""
    path = Path(sys.argv[1])
    outcome: tuple[Any, Exception | None]
    try:
        outcome = pickle.loads(path.read_bytes())(), None
    except (InputError, MemoryError) as error:
        outcome = None, error
    except Exception as error:
        outcome = None, RuntimeError(f"in the reading process: {error!r}")
    path.write_bytes(pickle.dumps(outcome))


def _wait(has_ended: Callable[[], bool], stop: kernels.Stop) -> bool:
    """Whether the work has ended before the stop."""
    while True:
        try:
            if (ended := has_ended()) or stop.reached:
                return ended
        except KeyboardInterrupt:
            stop.interrupt()
