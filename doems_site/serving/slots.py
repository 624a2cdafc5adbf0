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
    def __init__(self, count: int) -> None:
        self._free = threading.BoundedSemaphore(count)

    def take(self) -> None:
        if not self._free.acquire(timeout=_PATIENCE_SECONDS):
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


computing = Slots(settings.COMPUTING_SLOTS)
downloading = Slots(settings.DOWNLOAD_SLOTS)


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
