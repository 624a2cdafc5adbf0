"""From typed levels to a factor, and back."""

import json
import re
from collections.abc import Sequence

from doems.algebra import Quoted, digits_meant, number_of, quoted
from doems.designs.factors.space import Factor, Space
from doems.errors import InputError, excerpt
from doems.limits import MAX_DIGITS, MAX_P
from doems.reading import own_levels

_RANGE = re.compile(r"\.\.|…|[0-9] to [-−]?[0-9]|^[-−]?[0-9.]+ ?[-–] ?[0-9.]+$")


def factors_text(space: Space) -> str:
    """One line, which `parse_factors` reads back."""

    def word(text: str, is_doubtful: bool = False) -> str:
        if is_doubtful or re.search("[: ]", text):
            return json.dumps(text, ensure_ascii=False)
        return quoted(text)

    def levels(factor: Factor) -> str:
        # A label that was typed in quotes is judged as it would be without them.
        is_doubtful = _mistyped([str(label) for label in factor.labels]) is not None
        return ", ".join(word(label, is_doubtful) for label in factor.labels)

    return "; ".join(f"{word(factor.name)}: {levels(factor)}" for factor in space.factors)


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
