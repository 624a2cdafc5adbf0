"""Taking typed settings apart into names and levels. `settings` shows the forms."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from doems.algebra.names import Names
from doems.algebra.notation.quoting import TypedText, check_packed_points, number_of
from doems.errors import InputError, excerpt

# A level for each factor in turn, or for some by name, with THE_REST for those not named.
Setting: TypeAlias = list[str] | dict[str, str]

ANY = -1
THE_REST = ""

_GROUP = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ENCLOSED = re.compile(r"\{(.*)\}|\[(\s*[(\[].*)\]", re.DOTALL)
# Such as the “(>4.2)” that follows a level which was cut from measurements.
_THRESHOLD = re.compile(r"(?<=\w) \([<>≤≥][^()]*\)")
_REST = re.compile(r"(the rest|everything( else)?)\b", re.IGNORECASE)
_PLAIN_LEVEL = re.compile(r"(.*?\S) +(?:at +)?(on|off|level [0-9]+)", re.IGNORECASE)
_WORDS_FOR_TWO = {"off": 0, "on": 1, "low": 0, "high": 1}


class SettingReader:
    """The factors' `names` and `labels`, as far as they are known, settle what is ambiguous."""

    def __init__(self, text: TypedText, names: Names, labels: Mapping[str, Sequence[str]]) -> None:
        self._text, self._names, self._labels = text, names, labels

    def settings(self) -> list[Setting]:
        bare = _THRESHOLD.sub("", self._text.bare)
        if enclosed := _ENCLOSED.fullmatch(bare):
            bare = enclosed[1] or enclosed[2] or ""
        settings: list[Setting] = []
        for line in re.split(r"[;\r\n]", bare):
            stray = re.sub(r"\band\b", "", _GROUP.sub("", line)).strip(", \t")
            if _GROUP.search(line) and not stray:
                settings += map(self._in_brackets, _GROUP.findall(line))
            elif self._has_names(line):
                settings.append(self._by_name(line))
            elif re.search(r"[()\[\]]", line):
                raise InputError(f"{excerpt(self._text.word(stray))} stands outside any setting.")
            elif line.strip(", \t"):
                settings += self._unbracketed(self._text.words(line))
        return settings

    def _in_brackets(self, inner: str) -> Setting:
        return self._by_name(inner) if self._has_names(inner) else self._text.words(inner)

    def _unbracketed(self, words: list[str]) -> list[list[str]]:
        """Points such as 011 and 1*0, or else the levels of one setting."""
        n, packed = len(self._names), [piece for word in words for piece in word.split()]
        if n == 1:
            return [[word] for word in words]
        if all(re.fullmatch(f"[0-9*?xX]{{{n or len(packed[0])}}}", word) for word in packed):
            return [list(re.sub("[xX]", "*", word)) for word in packed]
        if not self._are_levels(words):
            check_packed_points(packed)
        return [words]

    def _are_levels(self, words: list[str]) -> bool:
        return len(words) == len(self._labels) and all(
            level_number(word, own) is not None
            for word, own in zip(words, self._labels.values(), strict=True)
        )

    def _has_names(self, line: str) -> bool:
        if "=" in line:
            return True
        if self._are_levels(self._text.words(line)):
            return False
        for part in map(self._text.word, _parts(line)):
            if self._name_at_start(part):
                return True
            # A name may be unknown or misspelt. But “LB on” is a setting of two factors.
            plain = _PLAIN_LEVEL.fullmatch(part)
            is_switch = plain and plain[1].split()[0].lower() in ("on", "off")
            if plain and not is_switch and len(line.split()) != len(self._names):
                return True
        return False

    def _name_at_start(self, part: str) -> tuple[str, str] | None:
        """The longest name with which a part starts, and the level that follows it."""
        if rest := _REST.match(part):
            name, length = THE_REST, rest.end()
        else:
            starts = [x for x in self._names if part.casefold().startswith(f"{x.casefold()} ")]
            if not starts:
                return None
            length = max(map(len, starts))
            name = part[:length]
        return name, re.sub(r"^\s*at\s+", "", part[length:]).strip()

    def _by_name(self, line: str) -> dict[str, str]:
        named, waiting = dict[str, str](), list[str]()
        for part in _parts(line):
            if pair := self._pair(part):
                # In “A, B and C on”, the first two wait for the level of the last.
                shared = [(name, pair[1]) for name in waiting]
                if waiting and "=" in part:
                    break
                add_levels(named, [*shared, pair], context=self._text.word(line))
                waiting = []
            else:
                waiting.append(self._text.word(part))
        if waiting:
            example = f"{self._names[0]}=1" if self._names else "Dose=5"
            raise InputError(
                f"{excerpt(waiting[0])} should be a name and its level, such as {example}. "
                "Put commas between them, and a semicolon between settings."
            )
        return named

    def _pair(self, part: str) -> tuple[str, str] | None:
        word = self._text.word
        if "=" in part:
            name, _, level = part.rpartition("=")
            if not word(name) or not word(level) or "=" in name:
                return None
            return (THE_REST if _REST.fullmatch(name.strip()) else word(name)), word(level)
        if word(part) in self._names:
            return None
        plain = _PLAIN_LEVEL.fullmatch(word(part))
        if plain and plain[1] in self._names:
            return plain[1], plain[2]
        return self._name_at_start(word(part)) or ((plain[1], plain[2]) if plain else None)


def _parts(line: str) -> list[str]:
    parts: list[str] = []
    for part in re.split(",|&| and ", line):
        # In “A=1 B=0” only spaces separate the parts.
        pieces = re.findall(r"[^=]*=\s*[^\s=]+", part) if part.count("=") > 1 else []
        parts += pieces if "".join(pieces).strip() == part.strip() else [part]
    return [part for part in parts if part.strip()]


def add_levels(named: dict[str, str], pairs: Iterable[tuple[str, str]], context: str) -> None:
    for name, level in pairs:
        if named.setdefault(name, level) != level:
            raise InputError(
                f"{excerpt(context.strip() or name)} gives {name or 'the rest'} two levels at once."
            )


def level_number(word: str, labels: Sequence[str]) -> int | None:
    """Which of a factor's levels a word means, ANY for a star, or None."""
    if word in labels:
        return labels.index(word)
    if word in ("*", "?"):
        return ANY
    # A word such as 01 is a point, or the decimals of a number, and is no level 1.
    number, folded = None if re.match("0[0-9]", word) else number_of(word), word.casefold()
    for level, label in enumerate(labels):
        if label.casefold() == folded or (number is not None and number_of(label) == number):
            return level
    if numbered := re.fullmatch("level ([0-9]{1,2})", folded):
        return int(numbered[1]) if int(numbered[1]) < len(labels) else None
    if list(labels[:2]) == ["0", "1"] and (len(labels) == 2 or folded != "high"):
        return _WORDS_FOR_TWO.get(folded)
    return None
