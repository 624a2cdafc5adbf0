"""Messages that come with the options that would mend what they report."""

from collections.abc import Mapping
from typing import NamedTuple


class Remedy(NamedTuple):
    label: str
    options: Mapping[str, str]  # as they would be typed


class Advice(str):
    """The text of a notice or an error. A page shows a button for each remedy."""

    remedies: tuple[Remedy, ...]

    def __new__(cls, text: str, *remedies: Remedy) -> "Advice":
        advice = super().__new__(cls, text)
        advice.remedies = remedies
        return advice


def remedies_of(message: str) -> tuple[Remedy, ...]:
    return message.remedies if isinstance(message, Advice) else ()


NODES_IN_ROWS = Remedy("Read nodes from rows", {"transpose": "true"})
NODES_IN_COLUMNS = Remedy("Read nodes from columns", {"transpose": "false"})
