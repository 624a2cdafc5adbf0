"""What a result tells a caller that keeps it and shows it many times, as the site does."""

from copy import copy
from typing import Protocol, runtime_checkable

from doems.reading import Experiments


class Result:
    """The answer to a question. Its class overrides whichever of these methods apply to it."""

    notices: tuple[str, ...]

    def _is_repeatable(self) -> bool:
        """Whether the same question would give the same answer, on a faster or slower machine."""
        return False

    def _work_out(self) -> tuple[object, ...]:
        """Read the cached properties that are slow, so that they are kept with the result."""
        return ()

    def _attributes_from(self, table: Experiments | None) -> dict[str, object]:
        """The attributes that hold the table that was asked about, with this one in its place."""
        return {}


@runtime_checkable
class _MayRepeat(Protocol):
    """A named tuple cannot inherit from `Result`, but it can have this method."""

    def _is_repeatable(self) -> bool: ...


def is_repeatable(answer: object) -> bool:
    return isinstance(answer, _MayRepeat) and answer._is_repeatable()


def work_out(answer: object) -> None:
    if isinstance(answer, Result):
        answer._work_out()


def retold(result: Result, *, table: Experiments | None, notices: tuple[str, ...]) -> Result:
    """A copy for someone whose table asks the same question, but was written another way.

    Without a table it is a copy to keep, since a large table takes longer to store than its result.
    """
    own = copy(result)  # dataclasses.replace would lose the cached properties
    vars(own).update(result._attributes_from(table), notices=notices)
    return own
