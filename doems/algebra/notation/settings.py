"""Reading typed settings, in every form in which an answer prints one.

    (37,LB,0.1)  011  1*0              a level for each factor in turn, or * for any
    Sox2=on, Dose = 20                 levels by name
    Sox2 on, Nanog at level 2
    Sox2 and Nanog on; Klf4 off
    Sox2 on, the rest off

A semicolon or a new line starts the next setting, unless the last one is not whole yet and must be.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from doems.algebra.names import Names, known_name
from doems.algebra.notation.quoting import TypedText, check_packed_points, number_of, quoted
from doems.errors import InputError, excerpt, expect
from doems.limits import MAX_M, MAX_N
from doems.wording import count_of, listing

SettingsLike: TypeAlias = str | Iterable[Any]
# A level for each factor in turn, or for some by name, with THE_REST for those not named.
Setting: TypeAlias = list[str] | dict[str, str]
# Each factor's levels, lowest first.
LevelsByName: TypeAlias = Mapping[str, Sequence[object]]

ANY = -1
THE_REST = ""

_GROUP = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ENCLOSED = re.compile(r"\{(.*)\}|\[(\s*[(\[].*)\]", re.DOTALL)
# Such as the “(>4.2)” that follows a level which was cut from measurements.
_THRESHOLD = re.compile(r"(?<=\w) \([<>≤≥][^()]*\)")
_REST = re.compile(r"(the rest|everything( else)?)\b", re.IGNORECASE)
_PLAIN_LEVEL = re.compile(r"(.*?\S) +(?:at +)?(on|off|level [0-9]+)", re.IGNORECASE)
_WORDS_FOR_TWO = {"off": 0, "on": 1, "low": 0, "high": 1}


def read_settings(
    given: SettingsLike, levels: LevelsByName, *, whole: bool, kind: str = "factor"
) -> list[tuple[int, ...]]:
    """Settings as level numbers. Unless they must be `whole`, a factor may be left at ANY level.

    `given` is text, a mapping from names to levels, or a list of those or of lists of levels.
    `kind` is what messages call a factor.

    >>> levels = {"Sox2": [0, 1], "Medium": ["LB", "M9"]}
    >>> read_settings("(1,M9); Medium=LB; Sox2 on", levels, whole=False)
    [(1, 1), (-1, 0), (1, -1)]
    """
    labels = _labels(levels)
    settings = parse_settings(given, tuple(labels), whole=whole, labels=labels)
    return [
        _located(setting, labels, place=f"Setting {number}", whole=whole, kind=kind)
        for number, setting in enumerate(settings, 1)
    ]


def read_setting(
    given: str | Mapping[str, Any], levels: LevelsByName, *, whole: bool, kind: str = "factor"
) -> tuple[int, ...]:
    """One setting, whose parts may stand on several lines. Empty text leaves every level open.

    >>> read_setting("A and B on; C off", dict.fromkeys("ABCD", [0, 1]), whole=False)
    (1, 1, 0, -1)
    """
    labels, named = _labels(levels), dict[str, str]()
    settings = parse_settings(given, tuple(labels), labels=labels)
    for setting in settings:
        if isinstance(setting, dict):
            _add(named, setting.items(), context=given if isinstance(given, str) else "")
        elif len(settings) == 1:
            return _located(setting, labels, place="The setting", whole=whole, kind=kind)
        else:
            raise InputError("Give one setting only.")
    return _located(named, labels, place="The setting", whole=whole, kind=kind)


def parse_settings(
    given: SettingsLike,
    names: Names = (),
    *,
    whole: bool = False,
    labels: Mapping[str, Sequence[str]] | None = None,
) -> list[Setting]:
    """Settings whose levels are still text, for when the factors' levels are not known yet.

    >>> parse_settings("(37, LB) (30, *); Dose=20, Medium M9", ("Dose", "Medium"))
    [['37', 'LB'], ['30', '*'], {'Dose': '20', 'Medium': 'M9'}]
    """
    settings: list[Setting] = []
    known = [*names, *(label for own in (labels or {}).values() for label in own)]
    expect(given, Iterable, "settings as text or as a list")
    for item in [given] if isinstance(given, str | Mapping) else given:
        if isinstance(item, Mapping):
            settings.append({str(name): _level_text(level) for name, level in item.items()})
        elif isinstance(item, Iterable) and not isinstance(item, str):
            settings.append(list(map(_level_text, item)))
        else:
            typed = _Reader(TypedText(str(item), known), names, labels or {}).settings()
            settings += _joined(typed, names) if whole else typed
        if len(settings) > MAX_M:
            raise InputError(f"There are too many settings: the limit is {MAX_M}.")
    return settings


def _labels(levels: LevelsByName) -> dict[str, list[str]]:
    return {name: list(map(str, own)) for name, own in levels.items()}


def _level_text(level: object) -> str:
    return "*" if level is None else str(int(level) if isinstance(level, bool) else level)


class _Reader:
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
            _level_number(word, own) is not None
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
                _add(named, [*shared, pair], context=self._text.word(line))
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
    parts = []
    for part in re.split(",|&| and ", line):
        # In “A=1 B=0” only spaces separate the parts.
        pieces = re.findall(r"[^=]*=\s*[^\s=]+", part) if part.count("=") > 1 else []
        parts += pieces if "".join(pieces).strip() == part.strip() else [part]
    return [part for part in parts if part.strip()]


def _add(named: dict[str, str], pairs: Iterable[tuple[str, str]], context: str) -> None:
    for name, level in pairs:
        if named.setdefault(name, level) != level:
            raise InputError(
                f"{excerpt(context.strip() or name)} gives {name or 'the rest'} two levels at once."
            )


def _joined(settings: list[Setting], names: Names) -> list[Setting]:
    """Join a setting that is not whole to the next, if that names only other factors."""
    joined: list[Setting] = []
    for setting in settings:
        last = joined[-1] if joined else None
        if (
            isinstance(last, dict)
            and isinstance(setting, dict)
            and THE_REST not in last
            and len(last) < len(names)
            and last.keys().isdisjoint(setting)
        ):
            last.update(setting)
        else:
            joined.append(setting)
    return joined


def in_turn(setting: Setting, names: Names, kind: str = "factor") -> list[str]:
    """A level for each of the factors, with * for one that is left open."""
    if not isinstance(setting, dict):
        return setting
    given: dict[str, str] = {}
    for word, level in setting.items():
        name = word and known_name(word, names, kind)
        _add(given, [(name, level)], context=f"{word}={level}")
    return [given.get(name, given.get(THE_REST, "*")) for name in names]


def _located(
    setting: Setting, labels: Mapping[str, list[str]], *, place: str, whole: bool, kind: str
) -> tuple[int, ...]:
    names = tuple(labels)
    words = in_turn(setting, names, kind)
    if len(words) != len(names):
        lowest = [quoted(own[0]) for own in labels.values()]
        is_packed = all(re.fullmatch("[0-9]", x) for own in labels.values() for x in own)
        example = "".join(lowest) if is_packed else f"({','.join(lowest)})"
        raise InputError(
            f"{place}, {excerpt(', '.join(words))}, has {count_of(len(words), 'level')}, "
            f"not {len(names)}: give one for each of {listing(names, MAX_N)}, as in {example}."
        )
    point = []
    for (name, own), word in zip(labels.items(), words, strict=True):
        if (level := _level_number(word, own)) is None:
            raise InputError(f"{place} has {name} at {excerpt(word)}, but {has_only(name, own)}.")
        if whole and level == ANY:
            raise InputError(f"{place} needs a level of {name}.")
        point.append(level)
    return tuple(point)


def has_only(name: str, labels: Sequence[str]) -> str:
    levels = "the level" if len(labels) == 1 else f"the {len(labels)} levels"
    return f"{name} has only {levels} {listing(labels, 8)}"


def _level_number(word: str, labels: Sequence[str]) -> int | None:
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
