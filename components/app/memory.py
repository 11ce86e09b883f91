"""Keeps an idle server small after large uploads."""

import ctypes
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def return_large_blocks() -> None:
    """Have glibc give blocks over 1 MB back to the system as soon as they are freed.

    Left alone, it raises that threshold to the largest block so far, and each thread then keeps
    the memory of its largest upload.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 2**20)
        mallopt(_M_TRIM_THRESHOLD, 2**21)
