"""Memory settings for a worker process, which imports the model alone so that it starts quickly."""

import ctypes
import platform

# The numbers of two options in glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def keep_freed_memory() -> None:
    """Reuse one block's arrays for the next. Other C libraries are left as they are.

    glibc hands large arrays back to the system, and fetching them again takes a quarter of a worker's time.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL("libc.so.6").mallopt
        mallopt(_M_TRIM_THRESHOLD, 512 * 2**20)
        mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
