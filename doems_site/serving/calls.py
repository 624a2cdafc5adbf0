"""The library calls of one request. Each is a job, whose result is kept for whoever asks the same.

A budget cuts a search short in a different place each time. So that a second page or a download
shows the result that the first page did, the request's stamp names the edition of each result.
"""

from collections.abc import Callable
from functools import partial
from types import MethodType
from typing import Any, TypeVar, cast

from doems import Experiments
from doems_site.serving import slots, store
from doems_site.serving.jobs import StoppedError
from doems_site.serving.kept import COMPLETE, Kept, find_or_compute
from doems_site.serving.questions import key_of

Answer = TypeVar("Answer")

# A follow-up's job fetches a result of more bytes itself, since sending one copies it many times.
_SENT_BY_KEY = 20 * 2**20


class ExpiredError(Exception):
    """The result that a stamp names cannot be had again."""

    def __init__(self) -> None:
        super().__init__(
            "The result that you were shown is no longer kept. A budget cuts each search short in "
            "a different place, so a new one may number its results differently. "
            "Ask again, and choose from the new answer."
        )


class Calls:
    def __init__(self, stamp: str = "") -> None:
        parts = (part.partition("-") for part in stamp.split("."))
        self._editions_shown = {subject: edition for subject, _, edition in parts}
        self._editions: dict[str, str] = {}
        self._answers: list[tuple[object, Kept]] = []
        self._table: Experiments | None = None

    def ask(self, question: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
        """Call the library within the site's budget, unless `options` hold a smaller one.

        Arguments are plain values, one table, or the answer of an earlier call.
        """
        if isinstance(question, MethodType):
            return cast(
                Answer, self.ask(question.__func__, question.__self__, *arguments, **options)
            )
        given = [self._kept(value) for value in arguments]
        named = {"budget": slots.site_budget()} | {k: self._kept(v) for k, v in options.items()}
        key = key_of(question, given, named)
        table = next((v for v in [*given, *named.values()] if isinstance(v, Experiments)), None)
        call = partial(question, *map(_opened, given), **{k: _opened(v) for k, v in named.items()})
        if given and isinstance(given[0], Kept) and store.size_of(given[0].key) > _SENT_BY_KEY:
            call = partial(_follow_up, given[0].key, question, *call.args[1:], **call.keywords)
        # A follow-up, such as a plan, may be asked with other options on the same page.
        subject = key[:8] if self._answers else question.__name__
        shown = self._editions_shown.get(subject)
        # A partial result that has gone cannot come back, so nothing is computed for it.
        kept = find_or_compute(key, call, table) if shown in (None, COMPLETE) else store.get(key)
        if kept is None or shown not in (None, kept.edition):
            raise ExpiredError
        # Results are kept without their table, and a follow-up is about that of the earlier call.
        if not any(isinstance(value, Kept) for value in given):
            self._table = table
        answer = kept.as_asked_with(table or self._table)
        self._answers.append((answer, kept))
        self._editions[subject] = kept.edition
        return cast(Answer, answer)

    def _kept(self, value: object) -> object:
        return next((kept for answer, kept in self._answers if answer is value), value)

    @property
    def stamp(self) -> str:
        """Names the results given. Sent with the same input, it gets those or else a message."""
        return ".".join(f"{subject}-{edition}" for subject, edition in self._editions.items())

    @property
    def are_repeatable(self) -> bool:
        return set(self._editions.values()) <= {COMPLETE}


def _follow_up(
    key: str, question: Callable[..., Answer], /, *arguments: Any, **options: Any
) -> Answer:
    if (earlier := store.get(key)) is None:
        raise StoppedError("The result is no longer kept. Ask again.")
    return question(earlier.result, *arguments, **options)


def _opened(value: object) -> object:
    return value.result if isinstance(value, Kept) else value
