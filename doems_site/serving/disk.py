"""Recognising a full disk, and holding back enough of it to delete a study."""

import errno
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings

from doems_site.serving.slots import BusyError

# With less room than this, SQLite's journals cannot take an ordinary transaction.
_LEAST_FREE_BYTES = 2**20
_POSTGRESQL_DISK_FULL = "53100"


class DiskFullError(BusyError, OSError):
    status, title = 507, "The site's disk is full"

    def __str__(self) -> str:
        return (
            "The site's disk is full, so it can compute and save nothing new. Nothing is lost. "
            "Tell whoever runs the site, and try again later."
        )


def _free_bytes() -> int:
    return shutil.disk_usage(settings.DATA_DIR).free


def is_full() -> bool:
    return _free_bytes() < _LEAST_FREE_BYTES


def is_cause_of(error: BaseException | None) -> bool:
    """Whether this error, or one that led to it, comes from a lack of room."""
    if error is None:
        return False
    if isinstance(error, sqlite3.OperationalError):  # it often reports only an "I/O error"
        return getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL or is_full()
    return (
        isinstance(error, DiskFullError)
        or getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        or is_cause_of(error.__cause__)
    )


def set_room_aside(*, share_of_free: float = 0.5) -> None:
    """SQLite overwrites a deleted study through its journal, which needs as much room again."""
    wanted = min(2 * settings.STUDY_MEGABYTES * 2**20, share_of_free * _free_bytes())
    with suppress(OSError), (settings.DATA_DIR / "reserve").open("ab") as reserve:
        while reserve.tell() < wanted:
            reserve.write(bytes(2**16))


@contextmanager
def room_to_delete() -> Iterator[None]:
    """Lends the room that was set aside, if the rest of the disk has less."""
    reserve = settings.DATA_DIR / "reserve"
    needed = reserve.exists() and _free_bytes() < reserve.stat().st_size
    if needed:
        reserve.unlink(missing_ok=True)
    try:
        yield
    finally:
        if needed:
            set_room_aside(share_of_free=1)
