"""Heavy work takes one of a few slots, so that it can never fill the server's threads."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

from django.conf import settings

from doems import Budget

Result = TypeVar("Result")

# Long enough to ride out a burst of quick requests, short enough to keep threads free.
_PATIENCE_SECONDS = 0.05


class BusyError(Exception):
    """Every slot is taken."""


class Slots:
    def __init__(self, count: int, patience: float = _PATIENCE_SECONDS) -> None:
        self._free, self._patience = threading.Semaphore(count), patience

    def take(self) -> None:
        if not self._free.acquire(timeout=self._patience):
            raise BusyError

    def give_back(self) -> None:
        self._free.release()

    @contextmanager
    def held(self) -> Iterator[None]:
        self.take()
        try:
            yield
        finally:
            self.give_back()

    @contextmanager
    def lent(self) -> Iterator[None]:
        """Let another use the caller's slot for a while."""
        self.give_back()
        try:
            yield
        finally:
            self._free.acquire()


# Requests that may wait for a result which another is computing.
MOST_WAITING = 16
# The computing and the waiting can never take the last of these, which serve kept results.
_MOST_ADMITTED = 2 * settings.COMPUTING_SLOTS + MOST_WAITING

computing = Slots(settings.COMPUTING_SLOTS)
downloading = Slots(settings.DOWNLOAD_SLOTS)
waiting = Slots(MOST_WAITING)
# For reading a table and writing out a result. Those are short, so requests queue for them.
answering = Slots(settings.COMPUTING_SLOTS, patience=3)
_admitted = Slots(_MOST_ADMITTED)


class Crowd:
    """Counts the workbench's requests, for a server that adds a thread for each extra one."""

    def __init__(self) -> None:
        self._lock, self._size = threading.Lock(), 0
        self.on_change: Callable[[int], object] = lambda size: None

    @contextmanager
    def joined(self) -> Iterator[None]:
        self._grow(1)
        try:
            yield
        finally:
            self._grow(-1)

    def _grow(self, change: int) -> None:
        with self._lock:
            self._size += change
            self.on_change(self._size)


crowd = Crowd()


@contextmanager
def workbench_request() -> Iterator[None]:
    with _admitted.held(), crowd.joined(), answering.held():
        yield


_turns = threading.Lock()


@contextmanager
def turn() -> Iterator[None]:
    """Catalogue pages queue: several at once fight over the interpreter, and all end later."""
    with _turns:
        yield


def site_budget() -> Budget:
    return Budget(settings.BUDGET_SECONDS, settings.BUDGET_MEGABYTES)


def _make_way_for_pages() -> None:
    if sys.platform == "linux":  # elsewhere priority belongs to the whole process
        with suppress(OSError):
            os.nice(10)  # no lower: a starved thread could sit on the interpreter lock


_background = ThreadPoolExecutor(settings.COMPUTING_SLOTS, "computing", _make_way_for_pages)


def in_background(work: Callable[[], Result]) -> Result:
    """Run a slot's computation on a thread that yields the processor to catalogue pages."""
    return _background.submit(work).result()
