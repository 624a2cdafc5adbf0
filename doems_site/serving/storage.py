"""Huey's storage, which holds all that the site's processes share: queue, claims and results.

It is in PostgreSQL if the site's database is. Otherwise it has an SQLite file of its own, since a
build can lock the catalogue's for minutes. It is made again whenever it is damaged or deleted.
"""

import gc
import logging
import pickle
import sqlite3
import threading
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from django.conf import settings
from django.db import connection
from filelock import FileLock
from huey.constants import EmptyData
from huey.storage import BaseStorage, PostgresStorage, SqliteStorage

from doems_site.serving import disk
from doems_site.serving.slots import BusyError

Value = TypeVar("Value")

logger = logging.getLogger("doems.store")


def packed(value: object) -> bytes:
    """zlib is there for its checksum: compressing a large fan takes longer than walking it."""
    return zlib.compress(pickle.dumps(value, pickle.HIGHEST_PROTOCOL), level=0)


def unpacked(data: bytes) -> Any:
    """None if the data are damaged, or name a class that this release does not have."""
    # The collector would walk a long table's rows again and again as they are made, for nothing.
    gc.disable()
    try:
        return pickle.loads(zlib.decompress(data))
    except (zlib.error, pickle.UnpicklingError, AttributeError, ImportError, TypeError):
        return None
    finally:
        gc.enable()


def _files() -> list[Path]:
    return [settings.DATA_DIR / f"store.sqlite3{suffix}" for suffix in ("", "-wal", "-shm")]


def _inodes() -> list[int]:
    try:
        return [file.stat().st_ino for file in _files()]
    except FileNotFoundError:
        return []


def remove_files() -> None:
    for file in _files():
        with suppress(OSError):  # Windows refuses until every process has let go of it
            file.unlink()


class _SQLite:
    errors: Any = sqlite3.Error, OSError

    def __init__(self) -> None:
        self._storage: Any = None
        self._inodes: list[int] = []

    def storage(self) -> Any:
        # A process would otherwise go on using a deleted file, which the others cannot see.
        if not self._inodes or self._inodes != _inodes():
            with FileLock(settings.DATA_DIR / "store.lock"):
                self._close()
                if not _files()[0].exists():
                    remove_files()  # the journals of the deleted file
                    _files()[0].touch(0o600)
                self._open()
        return self._storage

    def _open(self) -> None:
        with closing(sqlite3.connect(_files()[0], timeout=60)) as first:
            if not first.execute("PRAGMA page_count").fetchone()[0]:
                first.execute("PRAGMA auto_vacuum = FULL")  # the file shrinks as results go
        self._storage = SqliteStorage(
            filename=str(_files()[0]), fsync=False, timeout=60, strict_fifo=True
        )
        # Each statement commits by itself. Between the statements of a transaction, a job that
        # holds the interpreter would keep the file locked against every other process.
        self._storage.begin_sql = ""
        self._storage.sql("PRAGMA secure_delete = FAST")
        self._storage.queue_size()  # the first read opens the journals
        self._inodes = _inodes()

    def _close(self) -> None:
        if self._storage:
            self._storage.close()
        self._storage, self._inodes = None, []

    def start_afresh(self) -> None:
        with FileLock(settings.DATA_DIR / "store.lock"):
            replaced_already = bool(self._inodes) and self._inodes != _inodes()
            self._close()
            if not replaced_already:
                remove_files()

    def empty_journal(self) -> None:
        """It still holds what was deleted. A long reader is not waited for."""
        with closing(sqlite3.connect(_files()[0], timeout=0.05)) as other:
            other.executescript("PRAGMA synchronous = OFF; PRAGMA wal_checkpoint(TRUNCATE)")


class _PostgreSQL:
    def __init__(self) -> None:
        import psycopg

        self.errors = psycopg.Error
        self._storage: Any = None

    def storage(self) -> Any:
        if self._storage is None:
            # Django's cursors would put users' data into the statements that the server logs.
            options = connection.get_connection_params() | {"cursor_factory": None}
            self._storage = PostgresStorage(table_prefix="doems_store", blocking=False, **options)
        return self._storage

    def start_afresh(self) -> None:
        """A new connection also makes any table that is missing."""
        if self._storage:
            self._storage.close()
        self._storage = None

    def empty_journal(self) -> None:
        """The server does that."""


backend = _PostgreSQL() if settings.STORE_IN_DATABASE else _SQLite()
_one_at_a_time = threading.Lock()


def start_afresh() -> None:
    with _one_at_a_time:
        backend.start_afresh()


@dataclass(frozen=True)
class Section:
    """Pickled values under keys, with a queue and a schedule, apart from other sections' own."""

    name: str

    def use(self, action: Callable[[BaseStorage], Value]) -> Value:
        with _one_at_a_time:
            for is_last_try in (False, True):
                try:
                    storage = backend.storage()
                    storage.name = self.name  # so that a process needs only one connection
                    return action(storage)
                except backend.errors as error:
                    if disk.is_cause_of(error):
                        raise disk.DiskFullError from None
                    if isinstance(error, sqlite3.DataError):
                        raise MemoryError("SQLite holds no value of over 1 GB.") from None
                    logger.warning("The store failed: %s", str(error).partition("\n")[0])
                    if is_last_try or "database is locked" in str(error):
                        break
                    backend.start_afresh()
        raise BusyError("The site's store of results does not answer. Try again in a minute.")

    def get(self, key: str) -> Any:
        """The value, or None."""
        with suppress(disk.DiskFullError):  # a store that there is no room to make is empty
            data = self.use(lambda storage: storage.peek_data(key))
            return None if data is EmptyData else self._checked(key, data)
        return None

    def items(self) -> dict[str, Any]:
        found = self.use(lambda storage: storage.result_items())
        return {key: value for key, data in found.items() if (value := self._checked(key, data))}

    def _checked(self, key: str, data: bytes) -> Any:
        if (value := unpacked(data)) is None:
            self.delete(key)
        return value

    def put(self, key: str, value: object) -> int:
        """Gives the value's size in bytes."""
        data = packed(value)
        self.use(lambda storage: storage.put_data(key, data))
        return len(data)

    def add(self, key: str, value: object) -> bool:
        """Puts the value only if the key has none, and says whether it did."""
        return bool(self.use(lambda storage: storage.put_if_empty(key, packed(value))))

    def delete(self, key: str) -> None:
        self.use(lambda storage: storage.delete_data(key))
