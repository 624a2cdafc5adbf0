"""Tidying on a timer, so that users' data go on time even if nobody visits the site."""

import threading
import time
from functools import cache

from doems_site.serving import claims, disk, storage, store

_PAUSE_SECONDS = 5


def tidy() -> None:
    store.drop_idle_copies()
    try:
        claims.tidy()
        store.tidy()
        store.values.use(lambda _: storage.backend.empty_journal())
    except disk.DiskFullError:
        # Deleting a row needs room too. Dropping the whole store needs none, and makes some.
        storage.start_afresh()


@cache
def start() -> None:
    def repeat() -> None:
        while True:
            try:
                tidy()
            except Exception as error:  # the database may be back for the next round
                storage.logger.warning("Old results could not be removed: %s", error)
            time.sleep(_PAUSE_SECONDS)

    threading.Thread(target=repeat, name="housekeeping", daemon=True).start()
