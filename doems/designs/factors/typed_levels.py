"""Reading factors and their own levels, such as `Medium: LB, M9; Dose: 0, 5, 20`."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from doems.algebra import Quoted, TypedText, digits_meant, number_of, quoted
from doems.designs.factors.space import Factor, Space
from doems.errors import InputError, excerpt, expect
from doems.limits import MAX_DIGITS, MAX_P, check_length
from doems.reading import own_levels

LevelsLike: TypeAlias = str | Mapping[str, Any] | Sequence[Any] | None

_RANGE = re.compile(r"\.\.|…|[0-9] to [-−]?[0-9]|^[-−]?[0-9.]+ ?[-–] ?[0-9.]+$")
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


def factors_text(space: Space) -> str:
    """What `parse_factors` reads back."""

    def word(text: str, is_doubtful: bool = False) -> str:
        if is_doubtful or re.search("[: ]", text):
            return json.dumps(text, ensure_ascii=False)
        return quoted(text)

    def levels(factor: Factor) -> str:
        is_doubtful = _mistyped(factor.labels) is not None
        return ", ".join(word(label, is_doubtful) for label in factor.labels)

    return "\n".join(f"{word(factor.name)}: {levels(factor)}" for factor in space.factors)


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


def _mistyped(words: Sequence[str]) -> str | None:
    """Why a word among these is likely a mistyped number, if one is."""
    plain = [word for word in words if not isinstance(word, Quoted) and number_of(word) is None]
    numbers = sum(number_of(word) is not None for word in words)
    for word in plain:
        pieces = word.split()
        if pieces[1:] and all(number_of(piece) is not None for piece in pieces):
            return f"{excerpt(word)} is more than one number. Put a comma between levels."
        # Without a number beside them, O26 and O157 are names of strains.
        if (meant := digits_meant(word)) and (numbers or "." in word):
            return f"{excerpt(word)} has a letter in place of a digit. Is it {meant}?"
    # Doses ascend, with a unit or without. Only words follow the order that is given.
    if own_levels(words, words) == own_levels(words, words[::-1]):
        return None
    for word in plain:
        if numbers > len(plain) or (numbers and re.match("[-−.0-9]", word)):
            return f"{excerpt(word)} is no number, though other levels are."
    return None


def factor_from(name: str, words: Sequence[str], *, in_order: bool = True) -> Factor:
    """Numbers ascend. Words that were listed `in_order` stay so."""
    distinct = list(dict.fromkeys(words))
    if len(distinct) > MAX_P or _RANGE.search(" ".join(distinct)):
        raise InputError(
            f"{name} has a continuum of values. List the few levels at which it can be run, such "
            f"as its lowest, middle and highest: at most {MAX_P}."
        )
    labels, values = own_levels(distinct, distinct if in_order else ())
    if mistake := _mistyped(distinct):
        raise InputError(f"In {name}, {mistake} If it is a name, put it in quotes.")
    if len(distinct) < 2 and in_order:
        raise InputError(f"{name} needs two levels or more, such as {name}: 0, 5, 20.")
    if in_order and len(labels) < len(words):
        lost = next(word for k, word in enumerate(words) if word not in labels or word in words[:k])
        raise InputError(f"{name} has the same level twice, or an empty one: {excerpt(lost)}.")
    if any(max(abs(x.numerator), x.denominator) >= 10**MAX_DIGITS for x in values):
        raise InputError(f"A level of {name} has over {MAX_DIGITS} digits. Use another unit.")
    return Factor(name, labels, values)
