"""How the command ends: SIGTERM stops a run as Ctrl-C does, and the process leaves once it has printed."""

import os
import signal
import sys
from typing import NoReturn

EXIT_INTERRUPTED = 128 + signal.SIGINT
EXIT_TERMINATED = 128 + signal.SIGTERM

_received: list[int] = []


def treat_termination_as_interrupt() -> None:
    """Batch systems send SIGTERM, and expect a job to save what it has."""

    def interrupt(number: int, _: object) -> NoReturn:
        _received.append(number)
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, interrupt)


def leave(status: int) -> NoReturn:
    """End the process now. Python would first wait for work that is past its limit, and free memory."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            status = status or 1
    os._exit(EXIT_TERMINATED if status == EXIT_INTERRUPTED and _received else status)
