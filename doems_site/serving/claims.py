"""Which job has which key, and whether that job is still alive.

A job claims its key, so that an identical request waits for it instead of starting another. While
it runs it holds a file lock, which the system frees if its process dies. The job need do nothing
to keep its claim, so a long call that holds the interpreter cannot lose it. Other machines cannot
see that lock: for them, the page processes beside the job renew a lease.
"""

import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from filelock import FileLock, Timeout

from doems_site.serving import disk, slots, store
from doems_site.serving.storage import Section

# Four rounds of housekeeping may pass before another machine takes a job for dead.
_LEASE_SECONDS = 20


class Job(NamedTuple):
    """It says nothing of who asked, since all who ask the same share it."""

    key: str
    id: str
    title: str
    takes_slot: bool
    asked: float


class Report(NamedTuple):
    """How far a job is. One with no `share` is measured against the `seconds` that it may take."""

    began: float | None  # None while it waits in the queue
    seconds: float = 0
    share: float | None = None
    extended: bool = False


_claims = Section("claims")
# Each key here is a job's id, a dash, and "report", "lease", or "wanted-" and who wants it.
notes = Section("notes")
# Held while a claim is taken or a dead one is removed, so that two processes do not both do so.
admission = slots.Slots("admission", 1)


def lock_of(job: Job) -> FileLock:
    return FileLock(settings.DATA_DIR / "locks" / f"job-{job.id}", thread_local=False)


def _runs_here(job: Job) -> bool | None:
    """None if this machine never ran it."""
    lock = lock_of(job)
    if not Path(lock.lock_file).exists():
        return None
    with suppress(Timeout), lock.acquire(blocking=False):
        return False
    return True


def has_claim(job: Job) -> bool:
    return bool(_claims.get(job.key) == job)


def progress_of(job: Job) -> Report | None:
    """None once the job has ended, or has died."""
    if not has_claim(job):
        return None
    if (report := notes.get(f"{job.id}-report")) is None:
        # Its process may have died, or found no room to write, just as it took the job up.
        longest_wait = slots.MOST_WAITING * settings.BUDGET_SECONDS + 2 * settings.LONG_SECONDS
        is_lost = time.time() - job.asked > max(60, longest_wait) or disk.is_full()
        return None if is_lost else Report(began=None)
    if (is_alive := _runs_here(job)) is None:
        is_alive = time.time() - (notes.get(f"{job.id}-lease") or report.began) < _LEASE_SECONDS
    return report if is_alive else None


def under_way(key: str) -> Job | None:
    job: Job | None = _claims.get(key)
    return job if job and progress_of(job) else None


def claim(job: Job) -> bool:
    """Whether the job got its key. The caller holds `admission`."""
    if (other := _claims.get(job.key)) and not progress_of(other):
        release(other)
    return _claims.add(job.key, job)


def end(job: Job, *, value: object = None, failure: BaseException | None = None) -> None:
    """The outcome is there before the claim goes."""
    if has_claim(job):
        store.put(f"outcome-{job.id}", (value, failure))
    release(job)


def release(job: Job) -> None:
    if has_claim(job):
        _claims.delete(job.key)


def tidy() -> None:
    """Renew the leases of this machine's jobs, and remove what ended or dead jobs have left."""
    # These are listed first, so that a job which starts meanwhile is among the claims.
    noted, locks = notes.items(), list(settings.DATA_DIR.glob("locks/job-*"))
    alive = set()
    for job in _claims.items().values():
        if not progress_of(job):
            with admission.take(patience=5):
                release(job)
            continue
        alive.add(job.id)
        if f"{job.id}-report" in noted and _runs_here(job):
            notes.put(f"{job.id}-lease", time.time())
    for key in noted:
        if key.partition("-")[0] not in alive:
            notes.delete(key)
    for lock in locks:
        if lock.name.removeprefix("job-") not in alive:
            with suppress(OSError):  # Windows refuses until a cancelled job has stopped
                lock.unlink()
