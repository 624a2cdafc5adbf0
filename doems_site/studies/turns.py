"""People who change one study at the same time take turns, so that no work is done twice."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from filelock import FileLock, Timeout

from doems_site.serving import slots

# Studies share so many lock files, which are never removed.
_LOCKS = 256
_SECONDS_BETWEEN_TRIES = 0.02


@contextmanager
def turn(study_pk: int) -> Iterator[None]:
    """The lock holds on one machine, and the system frees it if its holder dies."""
    lock = FileLock(settings.DATA_DIR / "locks" / f"study-{study_pk % _LOCKS}")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        _wait_for(lock)
    try:
        yield
    finally:
        lock.release()


def _wait_for(lock: FileLock) -> None:
    # Only so many requests may wait, which leaves room for other visitors.
    with slots.waiting.take():
        try:
            lock.acquire(timeout=settings.LONG_SECONDS, poll_interval=_SECONDS_BETWEEN_TRIES)
        except Timeout:
            raise slots.BusyError(
                f"Others have been changing this study for {settings.LONG_SECONDS:g} seconds, and "
                "your turn has not come. Nothing was saved: try again."
            ) from None
