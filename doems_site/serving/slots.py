"""Bounds on heavy work. They hold across all the processes that share a data directory."""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from math import ceil

from django.conf import settings
from filelock import FileLock, Timeout

from doems import Budget

# Jobs that may wait for a slot, and requests that may wait for another's job.
MOST_WAITING = 16


class BusyError(Exception):
    """Every slot is taken. Asking again later may succeed."""

    status, title = 503, "The site is busy"

    def __str__(self) -> str:
        return super().__str__() or (
            "The site is doing as much heavy work as it can. Try again in "
            f"{ceil(settings.BUDGET_SECONDS)} seconds: reloading the page sends your input again."
        )


@dataclass(frozen=True)
class Slots:
    """A semaphore made of file locks, which the system frees when their holder dies."""

    name: str
    count: int

    def _locks(self) -> Iterator[FileLock]:
        for number in range(self.count):
            yield FileLock(
                settings.DATA_DIR / "locks" / f"{self.name}-{number}", thread_local=False
            )

    def take(self, patience: float = 0.05) -> ExitStack:
        """A slot, to be closed. The usual patience rides out a burst of quick requests."""
        deadline, slot = time.monotonic() + patience, ExitStack()
        while True:
            for lock in self._locks():
                with suppress(Timeout):
                    slot.enter_context(lock.acquire(blocking=False))
                    return slot
            if time.monotonic() > deadline:
                raise BusyError
            time.sleep(0.01)

    def taken(self) -> int:
        free = 0
        for lock in self._locks():
            with suppress(Timeout), lock.acquire(blocking=False):
                free += 1
        return self.count - free


computing = Slots("computing", settings.COMPUTING_SLOTS)
# Of those, the ones that may go on past the usual budget.
computing_longer = Slots("longer", ceil(settings.COMPUTING_SLOTS / 2))
downloading = Slots("downloading", settings.DOWNLOAD_SLOTS)
# A large body takes several times its size once it is parsed.
large_requests = Slots("large", settings.COMPUTING_SLOTS)
waiting = Slots("waiting", MOST_WAITING)
# More than can wait, so that kept results are served, and fewer than a process has threads.
requests = Slots("request", 2 * settings.COMPUTING_SLOTS + MOST_WAITING)


def workbench_request() -> AbstractContextManager[object]:
    return requests.take()


_turns = threading.Lock()
# The requests of this process that have or await a turn.
in_line: list[None] = []


@contextmanager
def turn() -> Iterator[None]:
    """A process draws one catalogue page at a time: several at once would all end later."""
    in_line.append(None)
    try:
        with _turns:
            yield
    finally:
        in_line.pop()


def site_budget() -> Budget:
    return Budget(settings.BUDGET_SECONDS, settings.BUDGET_MEGABYTES)
