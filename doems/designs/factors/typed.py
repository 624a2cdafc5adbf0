"""Reading factors and settings in their own levels: `Dose: 0, 5, 20`, `(37,LB,*)`, `Dose=20`."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from doems.algebra import ANY, Point
from doems.arguments import known_name
from doems.designs.factors.space import Factor, Space, number_of, quoted
from doems.errors import InputError, excerpt, expect
from doems.limits import MAX_DIGITS, MAX_M, MAX_N, MAX_P, check_length
from doems.reading import own_levels
from doems.wording import count_of, listing

LevelsLike: TypeAlias = str | Mapping[str, Any] | Sequence[Any] | None
SettingsLike: TypeAlias = str | Iterable[Any]
# A level for each factor in turn, or for some by name.
Setting: TypeAlias = list[str] | dict[str, str]

_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_GROUP = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_RANGE = re.compile(r"\.\.|…|[0-9] to [-−]?[0-9]|^[-−]?[0-9.]+ ?[-–] ?[0-9.]+$")
_SWITCHES = {"off": 0, "on": 1}


class _Text:
    """Text whose quoted parts are set aside, so that it can be split at punctuation."""

    def __init__(self, text: str) -> None:
        check_length(text)
        self._quotes: list[str] = []
        self.bare = _QUOTED.sub(self._set_aside, text.replace("\0", " ").strip())

    def _set_aside(self, match: re.Match[str]) -> str:
        try:
            self._quotes.append(json.loads(match[0]))
        except ValueError:
            self._quotes.append(match[0][1:-1])
        return f"\0{len(self._quotes) - 1}\0"

    def word(self, part: str) -> str:
        return re.sub("\0([0-9]+)\0", lambda match: self._quotes[int(match[1])], part.strip())

    def words(self, part: str) -> list[str]:
        parts = re.split("[,\t]", part) if re.search("[,\t]", part) else part.split()
        return [self.word(part) for part in parts if part.strip()]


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
    text = _Text(given)
    lines = [line for line in re.split(r"[;\r\n]", text.bare) if line.strip()]
    if not re.search("[:=]", text.bare):
        return list(map(text.words, lines))
    named: dict[str, list[str]] = {}
    for line in lines:
        if not (match := re.fullmatch("([^:=]+)[:=]([^:=]*)", line)):
            raise InputError(
                f"{excerpt(text.word(line))} should be one factor and its levels, such as "
                "Dose: 0, 5, 20. Put each factor on a line, or a semicolon between them."
            )
        if (name := text.word(match[1])) in named:
            raise InputError(f"{excerpt(name)} is given twice.")
        named[name] = text.words(match[2])
    return named


def factors_text(space: Space) -> str:
    """What `parse_factors` reads back."""

    def word(text: str) -> str:
        return json.dumps(text, ensure_ascii=False) if re.search("[: ]", text) else quoted(text)

    return "\n".join(f"{word(f.name)}: {', '.join(map(word, f.labels))}" for f in space.factors)


def _words(levels: object) -> list[str]:
    if isinstance(levels, str):
        text = _Text(levels)
        return text.words(text.bare)
    if not isinstance(levels, Iterable):
        raise InputError(f"Give a factor's levels as a list, such as [0, 5, 20], not {levels}.")
    return [" ".join(str(level).split()) for level in levels]


def factor_from(name: str, words: Sequence[str], *, in_order: bool = True) -> Factor:
    """Numbers ascend. Words that were listed `in_order` stay so."""
    distinct = list(dict.fromkeys(words))
    if len(distinct) > MAX_P or _RANGE.search(" ".join(distinct)):
        raise InputError(
            f"{name} has a continuum of values. List the few levels at which it can be run, such "
            f"as its lowest, middle and highest: at most {MAX_P}."
        )
    if len(distinct) < 2 and in_order:
        raise InputError(f"{name} needs two levels or more, such as {name}: 0, 5, 20.")
    labels, values = own_levels(distinct, distinct if in_order else ())
    if len(labels) < len(distinct) and in_order:
        raise InputError(f"{name} has the same level twice, or an empty one.")
    if any(max(abs(x.numerator), x.denominator) >= 10**MAX_DIGITS for x in values):
        raise InputError(f"A level of {name} has over {MAX_DIGITS} digits. Use another unit.")
    return Factor(name, labels, values)


def parse_settings(given: SettingsLike, n: int | None) -> list[Setting]:
    """Points, patterns and named settings, their levels still text.

    >>> parse_settings("(37, LB) (30, *)", 2), parse_settings("01 1*", 2)
    ([['37', 'LB'], ['30', '*']], [['0', '1'], ['1', '*']])
    >>> parse_settings("Dose=20, Medium=M9; Dose=0", 3)
    [{'Dose': '20', 'Medium': 'M9'}, {'Dose': '0'}]
    """
    settings: list[Setting] = []
    expect(given, Iterable, "settings as text or as a list")
    for item in [given] if isinstance(given, str | Mapping) else given:
        if isinstance(item, Mapping):
            settings.append({str(name): str(level) for name, level in item.items()})
        elif isinstance(item, Iterable) and not isinstance(item, str):
            settings.append(["*" if level is None else str(level) for level in item])
        else:
            settings += _typed_settings(_Text(str(item)), n)
        if len(settings) > MAX_M:
            raise InputError(f"There are too many settings: the limit is {MAX_M}.")
    return settings


def _typed_settings(text: _Text, n: int | None) -> list[Setting]:
    settings: list[Setting] = []
    bare = re.sub(r"^\{(.*)\}$|^\[(\s*[(\[].*)\]$", r"\1\2", text.bare, flags=re.DOTALL)
    for line in re.split(r"[;\r\n]", bare):
        if "=" in line:
            settings.append(_named(text, line))
        elif re.search(r"[()\[\]]", line):
            if stray := _GROUP.sub("", line).strip(", \t"):
                raise InputError(f"{excerpt(text.word(stray))} stands outside any setting.")
            settings += map(text.words, _GROUP.findall(line))
        elif words := text.words(line):
            packed = [w for word in words for w in word.split()]
            width = n or len(packed[0])
            if width > 1 and all(re.fullmatch(f"[0-9*?xX]{{{width}}}", word) for word in packed):
                settings += (list(re.sub("[xX]", "*", word)) for word in packed)
            else:
                settings += [[word] for word in words] if n == 1 else [words]
    return settings


def _named(text: _Text, line: str) -> dict[str, str]:
    named: dict[str, str] = {}
    for part in filter(str.strip, re.split(",|&| and ", line)):
        name, _, level = map(text.word, part.rpartition("="))
        if not name or "=" in part.rpartition("=")[0]:
            raise InputError(
                f"{excerpt(text.word(part))} should be a factor and its level, such as Dose=5. "
                "Put commas between factors, and a semicolon between settings."
            )
        if named.setdefault(name, level) != level:
            raise InputError(f"{excerpt(text.word(line))} gives {name} two levels at once.")
    return named


def located(settings: Iterable[Setting], space: Space, *, whole: bool) -> list[Point]:
    """As level numbers. Unless they must be `whole`, a factor may be left at ANY level."""
    points, names = [], space.names
    for place, setting in enumerate(settings, 1):
        if isinstance(setting, dict):
            given = {known_name(name, names, "factor"): word for name, word in setting.items()}
            setting = [given.get(name, "*") for name in names]
        if len(setting) != len(names):
            raise InputError(
                f"Setting {place}, {excerpt(', '.join(setting))}, has "
                f"{count_of(len(setting), 'level')}, "
                f"not {len(names)}: give one for each of {listing(names, MAX_N)}, "
                f"as in {space.text((0,) * len(names))}."
            )
        point = tuple(
            _level(f, word, place) for f, word in zip(space.factors, setting, strict=True)
        )
        if whole and ANY in point:
            raise InputError(f"Setting {place} needs a level of {names[point.index(ANY)]}.")
        points.append(point)
    return points


def _level(factor: Factor, word: str, place: int) -> int:
    if word in factor.labels:
        return factor.labels.index(word)
    if word in ("*", "?"):
        return ANY
    number, folded = number_of(word), word.casefold()
    for level, label in enumerate(factor.labels):
        if label.casefold() == folded or (number is not None and number_of(label) == number):
            return level
    if factor.levels == (0, 1) and folded in _SWITCHES:
        return _SWITCHES[folded]
    raise InputError(
        f"Setting {place} has {factor.name} at {excerpt(word)}, but {factor.has_only()}. "
        "Use one of those, or give the factor more levels."
    )
