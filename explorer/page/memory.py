"""Giving freed memory back to the system. glibc would keep what one large file needed, in each process that it met."""

import ctypes
import platform

_LIBRARY = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
LARGE = 2 * 2**20


def return_large_blocks() -> None:
    """From now on, as soon as they are freed. Only for a process that is Ogive's own."""
    if _LIBRARY:
        _LIBRARY.mallopt(_M_MMAP_THRESHOLD, LARGE)
        _LIBRARY.mallopt(_M_TRIM_THRESHOLD, 4 * LARGE)


def return_free_pages() -> None:
    if _LIBRARY:
        _LIBRARY.malloc_trim(0)
