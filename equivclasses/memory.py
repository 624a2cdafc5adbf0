"""How much more memory this process may take.

The system reports the whole machine's, even inside a container. A container's own limit is that of
its Linux control group, or of any group above it.
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

_GROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")


class _Version(NamedTuple):
    """The names that one version of control groups uses."""

    controller: str
    limit: str
    used: str
    idle_cache: str  # counted as used, but given back before any process is killed


_VERSIONS = [
    _Version("", "memory.max", "memory.current", "inactive_file"),
    _Version("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
]


def available_memory() -> int:
    """In bytes."""
    return max(0, min([int(psutil.virtual_memory().available), *_room_in_groups()]))


def _room_in_groups() -> Iterator[int]:
    for line in _text(_OWN_GROUPS).splitlines():
        _, controllers, path = line.split(":", 2)
        own = PurePosixPath(path.lstrip("/"))
        for version in _VERSIONS:
            if version.controller not in controllers.split(","):
                continue
            # A container may see its own group as the top one, whatever its path is said to be.
            for group in (own, *own.parents):
                with suppress(ValueError):  # the group is hidden from us, or has no limit
                    yield _room_in(_GROUPS / version.controller / group, version)


def _room_in(group: Path, version: _Version) -> int:
    statistics = dict(line.split() for line in _text(group / "memory.stat").splitlines())
    used = int(_text(group / version.used) or 0) - int(statistics.get(version.idle_cache, 0))
    return int(_text(group / version.limit)) - used


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
