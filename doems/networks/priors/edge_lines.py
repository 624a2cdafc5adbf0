"""Splitting one line of a list of edges into its fields."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from doems.networks.priors.databases import cells_of
from doems.networks.priors.files import Line
from doems.networks.priors.relations import MODE_OF, SIGN_OF
from doems.reading import unguarded

ARROWS = re.compile(r"(--?>|→|--?\||⊣)")
_ARROW_FIELD = re.compile(rf"[,;]\s*\"?{ARROWS.pattern}\"?\s*([,;]|$)")
_VERB = re.compile(r"(?<= )(activates|inhibits|represses|regulates) +", re.IGNORECASE)
_LEADING_MODE = re.compile(rf"({'|'.join(MODE_OF)})\b:?\s+", re.IGNORECASE)


class Entry(NamedTuple):
    """The fields of one edge, and the mode that is written before them, if any.

    `delimiter` is None for white space, and empty for a phrase or for fields that came apart.
    """

    fields: list[str]
    mode: str
    delimiter: str | None


def entries_on(line: Line, nodes: frozenset[str]) -> Iterator[Entry]:
    """A typed line may hold several edges, with commas or semicolons between them."""
    if not isinstance(line, str):
        yield Entry([" ".join(text.split()) for text in line], mode="", delimiter="")
        return
    line, mode = line.replace("\xa0", " ").strip(" \r\ufeff"), ""
    is_comment = line.startswith("#") and "\t" not in line and not line.startswith("#node1")
    if is_comment or not line.strip(',;\t" ') or line.startswith(("sep=", "```")):
        return
    worded = _VERB.search(line) and "\t" not in line
    for entry in re.split("[,;]", line) if _has_arrow(line) or worded else [line]:
        entry = entry.strip(" ")
        if (leading := _LEADING_MODE.match(entry)) and leading[1] not in nodes:
            entry, mode = entry[leading.end() :], MODE_OF[leading[1].lower()]
        if entry:
            fields, delimiter = _fields(entry, nodes)
            yield Entry([" ".join(text.split()) for text in fields], mode, delimiter)


def is_name(text: str, nodes: frozenset[str]) -> bool:
    return text.casefold() in {name.casefold() for name in nodes}


def _has_arrow(line: str) -> bool:
    """Whether it has one that is not a field of a table."""
    return bool(ARROWS.search(line)) and not _ARROW_FIELD.search(line) and line.count("\t") < 3


def _fields(entry: str, nodes: frozenset[str]) -> tuple[list[str], str | None]:
    if _has_arrow(entry):
        *first, last = ARROWS.split(entry)
        rest, _, word = last.strip().rpartition(" ")
        return [*first, rest, word] if rest and word.lower() in MODE_OF else [*first, last], ""
    if delimiter := next((d for d in "\t;," if _splits(entry, d)), None):
        return [unguarded(cell.strip()) for cell in cells_of(entry, delimiter)], delimiter
    source, *worded = _VERB.split(entry, maxsplit=1)
    if worded:  # names may hold spaces
        is_one = is_name(worded[1].strip(), nodes)
        return [source, worded[0], *(worded[1:] if is_one else worded[1].split())], ""
    return cells_of(entry, None), None


def _splits(entry: str, delimiter: str) -> bool:
    """Semicolons also separate references within the last cell of a row."""
    cells = cells_of(entry, delimiter)
    before = re.split("[, ]+", cells[0].lower().replace('"', "")) if delimiter == ";" else []
    return len(cells) > 1 and not any(word in SIGN_OF for word in before[2:-1])
