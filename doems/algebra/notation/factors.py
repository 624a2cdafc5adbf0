"""Reading factors and their own levels, such as `Medium: LB, M9; Dose: 0, 5, 20`."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from doems.algebra.notation.quoting import Quoted, TypedText
from doems.errors import InputError, excerpt, expect
from doems.limits import check_length

LevelsLike: TypeAlias = str | Mapping[str, Any] | Sequence[Any] | None

_COMMA_IN_NUMBER = re.compile(r"[-−]?[0-9]+(,[0-9]+)+")


def parse_factors(given: LevelsLike) -> dict[str, list[str]] | list[list[str]]:
    """Each factor's levels, by name or by place. One list by place stands for every factor.

    >>> parse_factors("Medium: LB, M9; Dose: 0 5 20"), parse_factors("-1, 1")
    ({'Medium': ['LB', 'M9'], 'Dose': ['0', '5', '20']}, [['-1', '1']])
    """
    if isinstance(given, str) and re.match(r'\s*(\{\s*"|\[)', given):
        check_length(given)
        try:
            given = json.loads(given)
        except (ValueError, RecursionError):
            raise InputError(f"{excerpt(given)} is not valid JSON.") from None
    if isinstance(given, Mapping):
        return {str(name): _words(levels) for name, levels in given.items()}
    if not isinstance(given, str):
        expect(given, Iterable, "each factor's levels, such as {'Dose': [0, 5, 20]}")
        items = list(given or ())
        nested = all(isinstance(item, Iterable) and not isinstance(item, str) for item in items)
        return list(map(_words, items)) if nested else [_words(items)]
    text = TypedText(given)
    lines = [line for line in re.split(r"[;\r\n]", text.bare) if line.strip()]
    if not re.search("[:=]", text.bare):
        return [_listed(text, line) for line in lines]
    named: dict[str, list[str]] = {}
    for line in lines:
        if not (match := re.fullmatch("([^:=]+)[:=]([^:=]*)", line)):
            raise InputError(
                f"{excerpt(text.word(line))} should be one factor and its levels, such as "
                "Dose: 0, 5, 20. Put each factor on a line, or a semicolon between them."
            )
        if (name := text.word(match[1])) in named:
            raise InputError(f"{excerpt(name)} is given twice.")
        named[name] = _listed(text, match[2])
    return named


def _words(levels: object) -> list[str]:
    if isinstance(levels, str):
        text = TypedText(levels)
        return _listed(text, text.bare)
    if not isinstance(levels, Iterable):
        raise InputError(f"Give a factor's levels as a list, such as [0, 5, 20], not {levels}.")
    return [Quoted(" ".join(str(level).split())) for level in levels]


def _listed(text: TypedText, part: str) -> list[str]:
    """The levels in a list. A comma that may stand within a number is refused."""
    for item in re.split(r",?\s+", part.strip()):
        has_neighbours = item != part.strip()
        if _COMMA_IN_NUMBER.fullmatch(item) and (has_neighbours or re.search(",0[0-9]", item)):
            raise InputError(
                f"{excerpt(item)} could be one number or several. Write decimals with a point, "
                "as in 0.5, thousands with no mark, as in 1000, and a comma and a space between "
                "levels."
            )
    return text.words(part)
