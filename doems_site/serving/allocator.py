"""Making glibc's allocator hold little more than is in use. Other systems are left alone."""

import ctypes
import platform

_M_ARENA_MAX = -8
_glibc = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def limit_arenas() -> None:
    """Each thread's freed arrays would be kept for that thread alone: ten peaks, not one."""
    if _glibc:
        _glibc.mallopt(_M_ARENA_MAX, 2)


def release_freed_memory() -> None:
    """A kept result would pin the freed arrays of its computation that lie below it."""
    if _glibc:
        _glibc.malloc_trim(0)
