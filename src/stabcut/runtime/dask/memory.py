"""Lets a worker keep the memory that a step frees, for as long as a run has work there.

Dask's nanny has glibc return every freed block to the system at once. The cutting planes, whose arrays come
and go in each round, then spend a sixth of their time on page faults.
"""

import ctypes
import os
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
# Where glibc's own thresholds end up in a process that works with large arrays, and where they begin.
_AMPLE, _FIRST = 32 << 20, 128 << 10


def keep_freed_memory(keeps: bool) -> None:
    """With False, the environment's thresholds hold again."""
    trim, mmap = os.environ.get("MALLOC_TRIM_THRESHOLD_", ""), os.environ.get("MALLOC_MMAP_THRESHOLD_")
    if platform.libc_ver()[0] != "glibc" or not trim.isdecimal() or mmap is not None:
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_TRIM_THRESHOLD, max(2 * _AMPLE * keeps, int(trim)))
    libc.mallopt(_MMAP_THRESHOLD, _AMPLE if keeps else _FIRST)
    if not keeps:
        libc.malloc_trim(0)
