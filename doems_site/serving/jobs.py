"""Computations that run apart from the request that wants them.

A job goes through the queue, and its state is in the store. So any process, on any machine, can
wait for it, show its progress, or cancel it.
"""

import pickle
import secrets
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from math import inf
from typing import Any, NamedTuple, TypeVar

from django.conf import settings

from doems_site.serving import claims, disk, running, slots, store
from doems_site.serving.claims import Job, progress_of, under_way
from doems_site.serving.running import INTERRUPTED, StoppedError, progress

Result = TypeVar("Result")

_CANCELLED = "This work was cancelled. Ask again to start it afresh."
# A request waits this long for room, which rides out a burst of quick jobs.
_ADMISSION_SECONDS = 0.25


class Watcher(NamedTuple):
    """A visitor who can be shown a progress page from `deadline` on, and the job last shown."""

    token: str
    deadline: float
    job: Job | None
    has_cancelled: bool


watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class UnfinishedError(Exception):
    """The watcher has waited long enough."""

    def __init__(self, job: Job) -> None:
        self.job = job


def is_inside_one() -> bool:
    """A job does its steps itself: waiting for other jobs, it could hold the last slot for ever."""
    return progress.get(None) is not None


def run(function: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
    """A module-level function's value, once its turn has come. Nothing of it is kept."""
    work = partial(function, *arguments, **options)
    if is_inside_one():
        return work()
    job = start(secrets.token_hex(16), work, may_queue=True)
    try:
        value: Result = wait(job, patience=inf)
        return value
    finally:
        store.forget(f"outcome-{job.id}")


def start(
    key: str,
    work: Callable[[], object],
    title: str = "",
    *,
    may_queue: bool = False,
    takes_slot: bool = True,
) -> Job:
    """A new job, or the one that has this key already. `work` must pickle."""
    if (watching := watcher.get()) and watching.job and watching.job.key == key:
        return watching.job  # the visitor is owed its outcome, not another try
    if disk.is_full():
        raise disk.DiskFullError
    job = Job(key, secrets.token_hex(16), title, takes_slot, asked=time.time())
    room = slots.computing.count + (slots.MOST_WAITING if may_queue or watching else 0)
    pickled, deadline = b"", time.monotonic() + _ADMISSION_SECONDS
    while not (other := under_way(key)):
        pickled = pickled or pickle.dumps(work, pickle.HIGHEST_PROTOCOL)
        with claims.admission.take(patience=5):
            if running.num_waiting() + slots.computing.taken() < room:
                if claims.claim(job):
                    return _enqueued(job, pickled, watched=watching is not None)
                continue
        if time.monotonic() > deadline:
            raise slots.BusyError
        time.sleep(0.03)
    return other


def _enqueued(job: Job, work: bytes, *, watched: bool) -> Job:
    try:
        running.enqueue(job, work, watched=watched)
    except BaseException:
        claims.release(job)
        raise
    return job


def wait(job: Job, patience: float | None = None) -> Any:
    """The job's value or its error; `UnfinishedError` when the patience or the watcher's ends."""
    began, watching = time.monotonic(), watcher.get()
    deadline = began + patience if patience is not None else watching.deadline if watching else inf
    if not (watching and watching.job == job):
        claims.notes.put(f"{job.id}-wanted-{watching.token if watching else 'program'}", True)
    elif watching.has_cancelled:
        raise StoppedError(_CANCELLED)
    while report := progress_of(job):
        if (now := time.monotonic()) >= deadline:
            raise UnfinishedError(job)
        if not report.began and now - began > 30 + settings.LONG_SECONDS:
            raise slots.BusyError
        time.sleep(min(0.1, 0.003 + (now - began) / 20))
    if (outcome := store.get(f"outcome-{job.id}")) is None:
        raise disk.DiskFullError if disk.is_full() else StoppedError(INTERRUPTED)
    value, failure = outcome
    if failure:
        raise failure
    return value


def cancel(job: Job, token: str, *, for_everyone: bool = False) -> None:
    """The watcher with this token gives the job up. It stops once nobody else wants it."""
    claims.notes.delete(f"{job.id}-wanted-{token}")
    is_wanted = any(key.startswith(f"{job.id}-wanted-") for key in claims.notes.items())
    if for_everyone or not is_wanted:
        claims.end(job, failure=StoppedError(_CANCELLED))
