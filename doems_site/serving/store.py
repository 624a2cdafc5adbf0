"""What any of the site's processes may be asked for again: results, readings and uploads.

A key leads to a small entry, and that names the value. So bounds are checked without reading any
value, and since a name is never used again, a copy in memory cannot be stale.
"""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from django.conf import settings

from doems_site.serving.disk import DiskFullError
from doems_site.serving.storage import Section

# Every entry is read at each tidying, which takes about 30 ms for this many.
_MOST_ENTRIES = 6000
# However large a value is, whoever waits for it has this long to fetch it.
GRACE_SECONDS = 10.0
# A crowd of identical requests shares one copy in memory. A process holds this many values so,
# each until nobody has asked for it for this long.
_MOST_COPIES, _COPY_SECONDS = 4, 5


class _Entry(NamedTuple):
    name: str
    size: int
    made: float
    used: float


class _Copy(NamedTuple):
    value: Any
    used: float


entries, values = Section("entries"), Section("values")
_copies: dict[str, _Copy] = {}
_copying = threading.Lock()


def kept_seconds() -> float:
    return float(max(2, 60 * settings.KEPT_MINUTES))  # long enough to hand a result over


def put(key: str, value: Any, *, replace: bool = False) -> None:
    """Of two processes that put the same key, the first wins, unless told to `replace`."""
    name, expiry = secrets.token_hex(16), datetime.now(UTC) + timedelta(seconds=kept_seconds())
    # The schedule removes the value even if this process dies before it has written the entry.
    values.use(lambda storage: storage.add_to_schedule(name.encode(), expiry))
    entry = _Entry(name, size=values.put(name, value), made=time.time(), used=time.time())
    if not entries.add(key, entry):
        if replace or not has(key):
            entries.put(key, entry)
        else:
            values.delete(name)


def _entry(key: str) -> _Entry | None:
    entry: _Entry | None = entries.get(key)
    return entry if entry and time.time() - entry.made < kept_seconds() else None


def has(key: str) -> bool:
    entry = _entry(key)
    return bool(entry and values.use(lambda storage: storage.has_data_for_key(entry.name)))


def size_of(key: str) -> int:
    """In bytes, or 0 if it has gone."""
    return entry.size if (entry := _entry(key)) else 0


def get(key: str) -> Any:
    """The value, which other threads may hold too; None if it has gone."""
    if (entry := _entry(key)) is None:
        return None
    with _copying:
        copy = _copies.pop(entry.name, None)
        if (value := copy.value if copy else values.get(entry.name)) is None:
            return None
        _copies[entry.name] = _Copy(value, used=time.monotonic())
        if len(_copies) > _MOST_COPIES:
            del _copies[next(iter(_copies))]
    if time.time() - entry.used > GRACE_SECONDS:  # so that most reads need no write
        with suppress(DiskFullError):
            entries.put(key, entry._replace(used=time.time()))
    return value


def forget(key: str) -> None:
    if entry := entries.get(key):
        entries.delete(key)
        values.delete(entry.name)


def clear() -> None:
    for section in (entries, values):
        section.use(lambda storage: storage.flush_all())


def drop_idle_copies() -> None:
    with _copying:
        for name, copy in list(_copies.items()):
            if time.monotonic() - copy.used > _COPY_SECONDS:
                del _copies[name]


def tidy() -> None:
    """Drop what is too old or too much."""
    for key in _unwanted(entries.items()):
        forget(key)
    for name in values.use(lambda storage: storage.read_schedule(datetime.now(UTC))):
        values.delete(name.decode())


def _unwanted(found: dict[str, _Entry]) -> Iterator[str]:
    """The keys that are too old, and those that do not fit beside the ones used more recently."""
    room, now = settings.KEPT_MEGABYTES * 2**20, time.time()
    for place, (key, entry) in enumerate(sorted(found.items(), key=lambda item: -item[1].used)):
        fits, age = entry.size <= room and place < _MOST_ENTRIES, now - entry.made
        if age > kept_seconds() or not (fits or age < GRACE_SECONDS):
            yield key
        elif fits:
            room -= entry.size
