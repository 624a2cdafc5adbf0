"""The two ways in which a call can fail on purpose."""

from types import UnionType


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class OutOfBudgetError(RuntimeError):
    """The budget ran out in a computation that has no useful partial answer."""


def expect(value: object, kind: type | UnionType, wanted: str) -> None:
    """Refuse an argument of the wrong type, in a caller's terms."""
    if not isinstance(value, kind):
        raise InputError(f"Give {wanted}, not a value of type {type(value).__name__}.")


def excerpt(text: object, length: int = 40) -> str:
    """Quote a user's text in a message, short enough to read."""
    printable = "".join(c if c.isprintable() else " " for c in str(text)[: length + 1])
    return f"“{printable[:length]}{'…' if len(printable) > length else ''}”"
