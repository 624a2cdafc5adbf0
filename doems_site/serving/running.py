"""Taking jobs from the queue, and running each on a thread.

Under `doems serve` the computing processes do this. Under any other server each process does.
"""

import logging
import pickle
import threading
import time
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from math import inf

from django.conf import settings
from django.db import DatabaseError, connections

from doems import InputError, OutOfBudgetError
from doems.budget import cancelled_by
from doems_site.serving import claims, disk, slots, store
from doems_site.serving.claims import Job, Report
from doems_site.serving.storage import Section, packed, unpacked

_REPORT_SECONDS = 0.25
INTERRUPTED = (
    "This work was interrupted: the site was restarted, or the process that was doing it ended. "
    "Nothing is lost: ask again."
)

logger = logging.getLogger("doems.jobs")
_queue = Section("queue")
_enqueued_here = threading.Event()
# The first to take this lock keeps it: that process has decided who runs its jobs.
_decided = threading.Lock()


class StoppedError(slots.BusyError):
    title = "The work was stopped"


@dataclass
class Progress:
    """What the work says of itself. It is `watched` if whoever asked for it can cancel it."""

    seconds: float
    watched: bool
    share: float | None = None
    extended: bool = False
    began: float = field(default_factory=time.time)
    cancelled: threading.Event = field(default_factory=threading.Event)

    def allow(self, seconds: float) -> None:
        """Says that the step which begins now may take this long."""
        self.seconds = time.time() - self.began + seconds

    def report(self) -> Report:
        return Report(self.began, seconds=self.seconds, share=self.share, extended=self.extended)


# Set only on the thread of a job.
progress: ContextVar[Progress] = ContextVar("progress")


def num_waiting() -> int:
    return int(_queue.use(lambda storage: storage.queue_size()))


def enqueue(job: Job, work: bytes, *, watched: bool) -> None:
    message = packed((job, work, watched))
    _queue.use(lambda storage: storage.enqueue(message))
    _enqueued_here.set()
    take_jobs(at_once=settings.COMPUTING_SLOTS)


def take_jobs(*, at_once: int) -> None:
    """From now on this process runs up to so many jobs. Only the first call counts."""
    if _decided.acquire(blocking=False) and at_once:
        threading.Thread(target=_dispatch, args=(at_once,), name="dispatch", daemon=True).start()


def _dispatch(at_once: int) -> None:
    own_share, last_job = threading.Semaphore(at_once), time.monotonic()
    while True:
        try:
            _enqueued_here.clear()
            while num_waiting():
                _start_next(own_share)
                last_job = time.monotonic()
        except Exception as error:  # without this thread, no job would ever run again
            logger.warning("A job could not be started: %r", error)
            time.sleep(1)
        store.drop_idle_copies()
        # One job is often followed by another, so the queue is looked at more often after one.
        _enqueued_here.wait(min(0.05, 0.004 + (time.monotonic() - last_job) / 100))


def _start_next(own_share: threading.Semaphore) -> None:
    """The slot comes first, so that every job counts as either waiting or running."""
    with ExitStack() as slot:
        slot.enter_context(own_share)
        slot.enter_context(slots.computing.take(patience=inf))
        if message := unpacked(_queue.use(lambda storage: storage.dequeue()) or b""):
            job, work, watched = message
            state = Progress(settings.BUDGET_SECONDS, watched)
            held = slot.pop_all() if job.takes_slot else ExitStack()
            threading.Thread(target=_perform, args=(job, work, state, held), daemon=True).start()


def _perform(job: Job, work: bytes, state: Progress, slot: ExitStack) -> None:
    ended = threading.Event()
    # If not even the failure can be stored, the freed lock tells those who wait.
    with suppress(slots.BusyError), slot, claims.lock_of(job):
        try:
            if not claims.has_claim(job):
                raise CancelledError
            claims.notes.put(f"{job.id}-report", state.report())
            threading.Thread(target=_report, args=(job, state, ended), daemon=True).start()
            progress.set(state)
            with cancelled_by(state.cancelled):
                value = pickle.loads(work)()
            slot.close()  # or the asker's next job could find it still taken
            claims.end(job, value=value)
        except Exception as error:
            slot.close()
            claims.end(job, failure=_as_told(error))
        finally:
            ended.set()
            connections.close_all()


def _as_told(error: Exception) -> Exception:
    """The error that those who wait for the job are given."""
    if disk.is_cause_of(error):
        return disk.DiskFullError()
    if isinstance(error, InputError | OutOfBudgetError | slots.BusyError):
        return error
    if isinstance(error, CancelledError):
        return StoppedError(INTERRUPTED)
    if isinstance(error, MemoryError | OSError | DatabaseError):
        logger.error("A job was interrupted: %r", error)
        return StoppedError("This work was interrupted by a lack of memory or a fault of the site.")
    logger.exception("A job failed")
    return RuntimeError("A job failed: its traceback is in the log, above.")


def _report(job: Job, state: Progress, ended: threading.Event) -> None:
    """Passes on the job's progress, and stops the job once its claim has gone."""
    reported = None
    while not ended.wait(_REPORT_SECONDS):
        with suppress(slots.BusyError):
            if not claims.has_claim(job):
                state.cancelled.set()
                return
            if (report := state.report()) != reported:
                claims.notes.put(f"{job.id}-report", report)
                reported = report
