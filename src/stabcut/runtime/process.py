"""Does work that holds the GIL in a process of its own, which a deadline or Ctrl-C can end."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from stabcut._native import kernels
from stabcut.errors import InputError
from stabcut.runtime.waiting import POLL_SECONDS, Stopped, wait_for

R = TypeVar("R")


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
            time.sleep(POLL_SECONDS)
            return child.poll() is not None

        try:
            if not wait_for(has_ended, stop, lambda: stop.reached):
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
