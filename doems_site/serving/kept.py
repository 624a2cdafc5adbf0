"""Results, kept in memory for a while: a budget would cut a second computation elsewhere."""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from copy import copy
from typing import Any

from django.conf import settings

from doems import Experiments
from doems_site.serving import slots
from doems_site.serving.allocator import release_freed_memory
from doems_site.serving.weighing import weight_of

# The edition of a result that the same question would give again.
COMPLETE = "complete"
_TIDYING_SECONDS = 5
_MOST_RESULTS = 2000


class Kept:
    def __init__(self, key: str, result: Any, table: Experiments | None) -> None:
        self.key, self.result, self.from_table = key, result, table is not None
        signs = ("_repeatable", "complete", "exhaustive")
        whole = next((getattr(result, name) for name in signs if hasattr(result, name)), False)
        # Tells this computation from any other of the same question.
        self.edition = COMPLETE if whole else secrets.token_hex(6)
        inherited = table.notices if table else ()
        self._notices = tuple(n for n in getattr(result, "notices", ()) if n not in inherited)
        self.made, self.weight = time.monotonic(), weight_of(result)
        # Results work some things out only when asked, so one that was used may have grown.
        self.used = True

    def as_asked_with(self, table: Experiments | None) -> Any:
        """The result with this asker's own table and its notices, in place of another's."""
        if not (self.from_table and hasattr(self.result, "__dict__")):
            return self.result
        own = copy(self.result)  # dataclasses.replace would lose the cached properties
        attributes = vars(own)
        if "notices" in attributes:
            attributes["notices"] = (*(table.notices if table else ()), *self._notices)
        if table:
            attributes |= {k: table for k, v in attributes.items() if isinstance(v, Experiments)}
            self.result = own  # so that the next asker has whatever this copy comes to work out
        return own


class Shelf:
    """Those used longest ago make way for new ones."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._kept: OrderedDict[str, Kept] = OrderedDict()
        self._under_way: dict[str, Future[Kept]] = {}
        self._tidier: threading.Timer | None = None

    def find(self, key: str) -> Kept | None:
        with self._lock:
            self._trim()
            if kept := self._kept.get(key):
                self._kept.move_to_end(key)
                kept.used = True
            return kept

    def find_or_compute(self, key: str, work: Callable[[], Kept]) -> Kept:
        """Whoever asks while it is being computed waits for that result, or for that failure."""
        mine: Future[Kept] = Future()
        with self._lock:
            if kept := self.find(key):
                return kept
            coming = self._under_way.setdefault(key, mine)
        with slots.answering.lent():
            if coming is mine:
                self._compute(key, work, mine)
                return mine.result()
            with slots.waiting.held():
                return coming.result()

    def _compute(self, key: str, work: Callable[[], Kept], outcome: Future[Kept]) -> None:
        try:
            with slots.computing.held():
                kept = slots.in_background(work)
            self._keep(kept)
            outcome.set_result(kept)
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            with self._lock:
                del self._under_way[key]

    def _keep(self, kept: Kept) -> None:
        with self._lock:
            self._kept[kept.key] = kept
            self._trim()
            self._tidy_later()

    def tidy(self) -> None:
        """Weigh again what may have grown, and drop what is too old or too much."""
        with self._lock:
            used = [kept for kept in self._kept.values() if kept.used]
        for kept in used:
            kept.used = False
            kept.weight = weight_of(kept.result)
        with self._lock:
            self._trim()

    def _tidy_later(self) -> None:
        """On a timer, so that users' data go on time even if nobody visits the site."""

        def tick() -> None:
            self.tidy()
            release_freed_memory()
            with self._lock:
                self._tidier = None
                self._tidy_later()

        if self._kept and not self._tidier:
            self._tidier = threading.Timer(_TIDYING_SECONDS, tick)
            self._tidier.daemon = True
            self._tidier.start()

    def _trim(self) -> None:
        oldest = time.monotonic() - 60 * settings.KEPT_MINUTES
        room = settings.KEPT_MEGABYTES * 2**20
        for place, kept in enumerate(reversed(list(self._kept.values()))):
            if kept.made < oldest or kept.weight > room or place >= _MOST_RESULTS:
                del self._kept[kept.key]
            else:
                room -= kept.weight

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()


shelf = Shelf()
