"""Settings for a process that does nothing but serve the dashboard.

They affect the whole process, so only our own entry points apply them, and never `create_app`.
"""

import ctypes
import platform

from threadpoolctl import threadpool_limits

# The numbers of two settings of `mallopt`, from glibc's malloc.h.
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
#: Blocks from this size on, such as a large upload, come straight from the system.
_LARGE_BLOCK_BYTES = 2**20


def tune_process() -> None:
    """Limit BLAS to one thread, and keep the process small after large uploads."""
    threadpool_limits(1, "blas")  # idle BLAS threads spin, and these matrices are small
    if platform.libc_ver()[0] == "glibc":
        _return_large_blocks()


def _return_large_blocks() -> None:
    """Have glibc give large blocks back to the system as soon as they are freed.

    Left alone, it raises that threshold to the largest block so far, and each thread then keeps
    the memory of its largest upload.
    """
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK_BYTES)
    mallopt(_M_TRIM_THRESHOLD, 2 * _LARGE_BLOCK_BYTES)  # the ratio that glibc itself keeps
