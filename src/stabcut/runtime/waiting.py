"""Waits for work that cannot itself be cut short, and leaves it behind at a deadline or Ctrl-C."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from stabcut._native import kernels

R = TypeVar("R")

# Short beside the half second that a person takes for "at once".
POLL_SECONDS = 0.02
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
    fallback: Callable[[], R] | None = None,
    may_leave: Callable[[], bool] = lambda: True,
) -> R:
    """The result of work that releases the GIL. Ctrl-C and `is_called_off` interrupt the `stop`.

    Once that is reached, `hurry` is called, and the work has `grace` seconds. As soon as we then `may_leave`
    it to itself, this gives the result of `fallback`, or else raises `Stopped`.

    Python handles signals only in the main thread and between kernels, so the work gets another thread. That
    is no daemon, since one that comes back from C++ while Python shuts down aborts the process.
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
        return bool(wait([result], POLL_SECONDS).done)

    try:
        threading.Thread(target=target, name="stabcut", daemon=False).start()
        if not wait_for(has_ended, stop, lambda: stop.reached):
            hurry()
            end = time.monotonic() + grace
            wait_for(has_ended, stop, lambda: time.monotonic() >= end and may_leave())
    except BaseException:
        stop.interrupt()
        raise
    if not result.done():
        if fallback is None:
            raise Stopped
        return fallback()
    return result.result()


def wait_for(has_ended: Callable[[], bool], stop: kernels.Stop, gives_up: Callable[[], bool]) -> bool:
    """Whether the work has ended before we give up. Ctrl-C interrupts the stop."""
    while True:
        try:
            if (ended := has_ended()) or gives_up():
                return ended
        except KeyboardInterrupt:
            stop.interrupt()
