"""Results, kept for a while: a budget would cut a second computation elsewhere."""

import secrets
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from django.conf import settings

from doems import Experiments, InputError, OutOfBudgetError
from doems.reading import advice_in, is_routine
from doems.results import Result, is_repeatable, retold, work_out
from doems_site.serving import jobs, slots, store

# The edition of a result that the same question would give again.
COMPLETE = "complete"


class Kept:
    def __init__(self, key: str, result: Any, table: Experiments | None) -> None:
        self.key, self.result, self.from_table = key, result, table is not None
        # Tells this computation from any other of the same question.
        self.edition = COMPLETE if is_repeatable(result) else secrets.token_hex(6)
        # A warning about the table may not matter to this result, which then has it as routine.
        self._routine: dict[str, str] = {}
        if table and isinstance(result, Result):
            self._routine = {str(n): n for n in result.notices if is_routine(n)}
            about_result = tuple(n for n in result.notices if n not in table.notices)
            self.result = retold(result, table=None, notices=about_result)

    def as_asked_with(self, table: Experiments | None) -> Any:
        """The result with this asker's own table, and with its notices if it was asked about."""
        if not (table and isinstance(self.result, Result)):
            return self.result
        about_table = [
            notice if is_routine(notice) else self._routine.get(notice, notice)
            for notice in (advice_in(table) if self.from_table else ())
        ]
        return retold(self.result, table=table, notices=(*about_table, *self.result.notices))


def find_or_compute(key: str, call: partial[Any], table: Experiments | None = None) -> Kept:
    """Whoever asks while it is being computed waits for that result, or for that failure."""
    kept: Kept | None = store.get(key)
    if kept is not None:
        return kept
    if jobs.is_inside_one():
        _compute(key, call, table)
    else:
        with slots.waiting.take() if jobs.under_way(key) else nullcontext():
            jobs.wait(jobs.start(key, partial(_compute, key, call, table)))
    if (kept := store.get(key)) is None:
        raise jobs.StoppedError("The result is no longer kept. Ask again.")
    return kept


def _compute(key: str, call: partial[Any], table: Experiments | None) -> None:
    if store.has(key):  # another job ended just as this one was asked for
        return
    progress = jobs.progress.get()
    if budget := call.keywords.get("budget"):
        progress.allow(budget.seconds)
    try:
        result = call()
    except OutOfBudgetError as error:
        if not (progress.watched and budget and budget.seconds < settings.LONG_SECONDS):
            raise
        result = _with_more_time(call, error)
    with suppress(InputError, OutOfBudgetError):  # whoever reads that part is given the error
        work_out(result)
    store.put(key, Kept(key, result, table))


def _with_more_time(call: Callable[..., Any], error: OutOfBudgetError) -> Any:
    """Work with no partial answer gets a second, longer try if its asker can cancel that."""
    try:
        slot = slots.computing_longer.take()
    except slots.BusyError:
        raise error from None
    progress = jobs.progress.get()
    progress.allow(settings.LONG_SECONDS)
    progress.extended = True
    with slot:
        return call(budget=replace(slots.site_budget(), seconds=settings.LONG_SECONDS))
