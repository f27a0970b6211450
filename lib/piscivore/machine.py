"""The computer's cores and memory."""

import ctypes
import multiprocessing
import os
import platform
import threading

# The numbers of two options in glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def usable_cores() -> int:
    """Return how many cores this process may use, or else how many the computer has."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def start_worker() -> None:
    """Set up a worker process, which ends when its parent does, even one that was killed."""
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _keep_freed_memory()


def _end_with_parent() -> None:
    """Wait until the parent process has ended, and then end this one."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _keep_freed_memory() -> None:
    """Reuse one block's arrays for the next. Other C libraries are left as they are.

    glibc hands large arrays back to the system, and fetching them again takes a quarter of a worker's time.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL("libc.so.6").mallopt
        mallopt(_M_TRIM_THRESHOLD, 512 * 2**20)
        mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
