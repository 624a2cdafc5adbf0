"""Typed text in which names and levels may hold punctuation, and numbers may be mistyped."""

import json
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from doems.errors import InputError, excerpt
from doems.limits import check_length

_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_SET_ASIDE = re.compile("\0([0-9]+)\0")
_PLAIN_LABEL = re.compile(r'[^,;=&()\[\]{}"*]+')
_NUMBER = re.compile(r"[-+]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")
_DIGITS_MEANT = str.maketrans("OoIl", "0011")


class Quoted(str):
    """A word that was typed in quotes, and so is meant as it stands."""


class TypedText:
    """Text that can be split at punctuation, since its quoted parts are set aside in `bare`.

    So are any of the `known` names and levels that hold punctuation themselves.
    """

    def __init__(self, text: str, known: Iterable[str] = ()) -> None:
        check_length(text)
        self._aside: list[str] = []
        self.bare = _QUOTED.sub(self._set_quote_aside, text.replace("\0", " ").strip())
        awkward = [word for word in known if quoted(word) != word]
        # “1,5” in a list could as well be two levels, and a star stands for any level.
        if awkward := [word for word in awkward if re.search(r"[^\W\d]", word)]:
            either = "|".join(map(re.escape, sorted(awkward, key=len, reverse=True)))
            self.bare = re.sub(rf"(?<!\w)({either})(?!\w)", self._set_known_aside, self.bare)

    def _set_quote_aside(self, match: re.Match[str]) -> str:
        try:
            return self._set_aside(json.loads(match[0]))
        except ValueError:
            return self._set_aside(match[0][1:-1])

    def _set_known_aside(self, match: re.Match[str]) -> str:
        return self._set_aside(match[0])

    def _set_aside(self, word: str) -> str:
        self._aside.append(word)
        return f"\0{len(self._aside) - 1}\0"

    def word(self, part: str) -> str:
        """A part of `bare`, with what was set aside put back."""
        word = _SET_ASIDE.sub(lambda match: self._aside[int(match[1])], part.strip())
        return Quoted(word) if _SET_ASIDE.fullmatch(part.strip()) else word

    def words(self, part: str) -> list[str]:
        """The items of a list, which commas or tabs separate, or else spaces."""
        items = re.split("[,\t]", part) if re.search("[,\t]", part) else part.split()
        return [self.word(item) for item in items if item.strip()]


def quoted(label: str) -> str:
    """A name or a level as it must be typed in a list."""
    is_plain = _PLAIN_LABEL.fullmatch(label) and " and " not in label
    return label if is_plain else json.dumps(label, ensure_ascii=False)


def number_of(text: str) -> Fraction | None:
    text = text.replace("−", "-").replace(",", ".")
    return Fraction(text) if _NUMBER.fullmatch(text) else None


def digits_meant(word: str) -> str | None:
    """The number that a word looks like, if it has a letter O, I or l in place of a digit."""
    meant = word.translate(_DIGITS_MEANT)
    is_slip = meant != word and re.search("[0-9]", word) and number_of(meant) is not None
    return meant if is_slip and not isinstance(word, Quoted) else None


def check_packed_points(words: Sequence[str]) -> None:
    """Refuse a point such as O11 among points such as 001."""
    widths = {len(word) for word in words if re.fullmatch(r"[0-9*?]{2,}", word)}
    for word in words:
        if len(word) in widths and (meant := digits_meant(word)) and meant.isdigit():
            raise InputError(f"{excerpt(word)} has a letter in place of a digit. Is it {meant}?")
