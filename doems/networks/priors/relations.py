"""What the words and numbers beside an edge say of its sign and its mode."""

import re

# These stand in for a sign while a list is read. An undirected edge becomes two edges. What an
# arrow or a positive weight means depends on the rest of its list.
UNDIRECTED, ARROW, POSITIVE_WEIGHT, UNIT_WEIGHT = "undirected", "arrow", "positive", "unit"

MODES = ("favoured", "required", "forbidden", "only")
_MODE_WORDS = {
    "favoured": "favoured favored favour favor",
    "required": "required require",
    "forbidden": "forbidden forbid",
    "only": "only allowed",
}
_SIGN_WORDS = {
    "+": "+ 1 +1 1.0 activates activate activation activator activating positive positively "
    "promotes stimulates stimulation up-regulates upregulates",
    "-": "- − -1 −1 -1.0 -| --| ⊣ inhibits inhibit inhibition inhibitor represses repression "
    "repressor negative negatively down-regulates downregulates",
    "?": "? 0 +- regulates regulation interacts unknown dual pp pd",
    ARROW: "-> --> → >",
}
MODE_OF = {word: mode for mode, words in _MODE_WORDS.items() for word in words.split()}
SIGN_OF = {word: sign for sign, words in _SIGN_WORDS.items() for word in words.split()}

_NUMBER = re.compile(r"'?[-−–+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)


def number_in(text: str) -> float | None:
    """A score or a weight, as a spreadsheet in any language writes it."""
    if not _NUMBER.fullmatch(text):
        return None
    return float(re.sub("[−–]", "-", text.lstrip("'")).replace(",", "."))


def sign_of_relation(relation: str) -> str | None:
    """The sign by the first word, or by the number. None for a relation that we do not know.

    >>> [sign_of_relation(text) for text in ("down-regulates activity", "0.5", "binds")]
    ['-', '+', None]
    """
    if (number := number_in(relation)) is not None:
        return "+" if number > 0 else "-" if number < 0 else "?"
    words = re.sub(r"^(up|down)[\s_]", r"\1-", relation.lower().lstrip("' "))
    first_word, *_ = re.split(r"[\s_]", words, maxsplit=1)
    return SIGN_OF.get(first_word or "?")


def sign_of_weight(weight: float) -> str:
    """A negative weight inhibits. A positive one may be no more than the edge's strength."""
    if weight > 0:
        return UNIT_WEIGHT if weight == 1 else POSITIVE_WEIGHT
    return "-" if weight < 0 else "?"
