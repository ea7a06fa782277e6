"""Checks of the arguments that several public functions share."""

import math
import os
from collections.abc import Collection
from numbers import Integral, Real

from stabcut.errors import InputError

# More is surely a slip, and would only exhaust the system's threads.
_MAX_THREADS = 1024


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def check_whole(name: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"of at least {least}" if most == 2**63 - 1 else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def check_number(name: str, value: object, least: float = -math.inf) -> float:
    if type(value) is float and value >= least:
        return value
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= least:
        span = "" if least == -math.inf else f" of at least {least:g}"
        raise InputError(f"{name} must be a number{span}, not {value!r}")
    return float(value)


def check_target(target: object) -> float | None:
    """A whole target stays whole, since a float would round it beyond 2^53."""
    if isinstance(target, Integral) and not isinstance(target, bool):
        return max(-(2**1023), min(int(target), 2**1023))
    return None if target is None else check_number("the target", target)


def check_time_limit(seconds: float | None) -> float:
    """The limit in seconds, infinite for None."""
    return math.inf if seconds is None else check_number("the time limit", seconds, 0)


def check_threads(threads: int | None) -> int:
    """The number of threads to use: every core that this process may run on for None."""
    if threads is not None:
        return check_whole("threads", threads, 1, _MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
