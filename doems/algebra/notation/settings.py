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
from doems.algebra.notation.quoting import TypedText, quoted
from doems.algebra.notation.setting_text import (
    ANY,
    THE_REST,
    Setting,
    SettingReader,
    add_levels,
    level_number,
)
from doems.errors import InputError, excerpt, expect
from doems.limits import MAX_M, MAX_N
from doems.wording import count_of, listing

SettingsLike: TypeAlias = str | Iterable[Any]
# Each factor's levels, lowest first.
LevelsByName: TypeAlias = Mapping[str, Sequence[object]]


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
            add_levels(named, setting.items(), context=given if isinstance(given, str) else "")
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
            typed = SettingReader(TypedText(str(item), known), names, labels or {}).settings()
            settings += _joined(typed, names) if whole else typed
        if len(settings) > MAX_M:
            raise InputError(f"There are too many settings: the limit is {MAX_M}.")
    return settings


def _labels(levels: LevelsByName) -> dict[str, list[str]]:
    return {name: list(map(str, own)) for name, own in levels.items()}


def _level_text(level: object) -> str:
    return "*" if level is None else str(int(level) if isinstance(level, bool) else level)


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
        add_levels(given, [(name, level)], context=f"{word}={level}")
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
        if (level := level_number(word, own)) is None:
            raise InputError(f"{place} has {name} at {excerpt(word)}, but {has_only(name, own)}.")
        if whole and level == ANY:
            raise InputError(f"{place} needs a level of {name}.")
        point.append(level)
    return tuple(point)


def has_only(name: str, labels: Sequence[str]) -> str:
    levels = "the level" if len(labels) == 1 else f"the {len(labels)} levels"
    return f"{name} has only {levels} {listing(labels, 8)}"
