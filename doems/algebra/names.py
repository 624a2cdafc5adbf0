"""The names of a network's nodes."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TypeAlias

from doems.errors import InputError, excerpt
from doems.limits import MAX_NAME, check_length
from doems.wording import listing, nearest

Names: TypeAlias = tuple[str, ...]


@lru_cache(maxsize=64)
def default_names(n: int) -> Names:
    return tuple(f"x{i}" for i in range(1, n + 1))


def split_names(text: str) -> list[str]:
    """Names as typed: one a line, or separated by commas or semicolons, or else by spaces."""
    check_length(text)
    text = text.strip()
    if text.startswith('["'):
        with suppress(ValueError, RecursionError):
            return list(map(str, json.loads(text)))
    for separator in (r"[\r\n]+", r"[,;\t]"):
        if re.search(separator, text):
            return [name.strip(" ,;") for name in re.split(separator, text.rstrip(",;"))]
    return text.split()


def join_names(names: Names) -> str:
    """One line that `split_names` reads back as these names: a JSON list, if commas will not do."""
    plain = ", ".join(names)
    return plain if split_names(plain) == list(names) else json.dumps(names, ensure_ascii=False)


def node_names(names: str | Sequence[str] | None, n: int) -> Names:
    """Checked names for n nodes; x1 … xn if none are given."""
    if isinstance(names, str):
        spaced = n == 1 and re.fullmatch(r"[^,;\[]+", names.strip())
        names = [names] if spaced else split_names(names)
    if not names:
        return default_names(n)
    if len(names) != n:
        raise InputError(f"There are {n} nodes but {len(names)} names.", "names")
    cleaned = tuple(" ".join(str(name).split()) for name in names)
    for place, name in enumerate(cleaned, 1):
        problem = _problem(name) or ("is used twice" if name in cleaned[: place - 1] else None)
        if problem:
            raise InputError(f"The name of node {place}, {excerpt(name)}, {problem}.", "names")
    return cleaned


def known_name(word: object, names: Names, kind: str, field: str | None = None) -> str:
    """The name meant: this one, or else the only one that differs from it in case alone."""
    text = " ".join(str(word).split())
    alike = [text] if text in names else [name for name in names if name.lower() == text.lower()]
    if len(alike) == 1:
        return alike[0]
    hint = nearest(text, names) or f" There {'are' if names[1:] else 'is'} {listing(names, 12)}."
    raise InputError(f"No {kind} is called {excerpt(text)}.{hint}", field)


def misplaced_names(names: Names) -> list[str]:
    """A notice if a node is called, say, x2 but is not the second: exports go by place."""
    variables = default_names(len(names))
    return [
        f"In CSV, JSON and scripts, {name} means node {variables.index(name) + 1}. "
        f"Your “{name}” is {variable} there."
        for name, variable in zip(names, variables, strict=True)
        if name != variable and name in variables
    ][:1]


def _problem(name: str) -> str | None:
    if not name:
        return "is empty"
    if len(name) > MAX_NAME:
        return f"is too long: the limit is {MAX_NAME} characters"
    if not name.isprintable():
        return "holds a character that cannot be printed"
    if not any(character.isalpha() for character in name) and name != "14-3-3":  # a protein
        return "needs a letter, to tell it from a number"
    return None
