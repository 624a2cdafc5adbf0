"""Settings as users give them. To predict, a dose may lie between its levels."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import in_turn, parse_settings, read_settings
from doems.arguments import argument
from doems.designs import Level, Space
from doems.errors import InputError, excerpt, expect
from doems.reading import own_levels
from doems.selection.coding import Coding

SettingsLike: TypeAlias = str | Iterable[Any]

# A dose may lie this far out on the scale where its levels run from −1 to 1.
_FURTHEST = 100


def forbidden_patterns(given: SettingsLike | None, space: Space) -> Array:
    """[pattern, factor]: the levels' numbers, or ANY."""
    with argument("forbidden"):
        patterns = read_settings(() if given is None else given, space.labels, whole=False)
    return np.array(patterns, np.int64).reshape(-1, len(space.names))


def settings_from(
    given: SettingsLike, codings: tuple[Coding, ...]
) -> tuple[list[dict[str, Level]], Array]:
    """Each setting by its factors' names, and all of them as values [setting, factor]."""
    expect(given, Iterable, "settings as text or as a list")
    names = tuple(coding.factor.name for coding in codings)
    items = [given] if isinstance(given, str | Mapping) else given
    typed = (setting for item in items for setting in parse_settings([item], names, whole=True))
    settings, values = [], []
    known: dict[tuple[str, str], tuple[Level, float]] = {}
    for number, given_setting in enumerate(typed, 1):
        setting = in_turn(given_setting, names)
        if len(setting) != len(names):
            raise InputError(
                f"Setting {number}, {excerpt(', '.join(setting))}, needs one level for each of the "
                f"{len(names)} factors: {', '.join(names)}."
            )
        for coding, key in zip(codings, zip(names, setting, strict=True), strict=True):
            known[key] = known.get(key) or _level(coding, key[1], number)
        levels, numbers = zip(
            *map(known.__getitem__, zip(names, setting, strict=True)), strict=True
        )
        settings.append(dict(zip(names, levels, strict=True)))
        values.append(numbers)
    return settings, np.array(values, float).reshape(-1, len(names))


def _level(coding: Coding, word: str, number: int) -> tuple[Level, float]:
    """As it is shown, and as a value."""
    factor = coding.factor
    try:
        ((place,),) = read_settings([[word]], {factor.name: factor.labels}, whole=True)
    except InputError:
        pass
    else:
        return factor.levels[place], float(factor.values[place])
    if word in ("*", "?") and len(factor.labels) == 1:
        return factor.levels[0], float(factor.values[0])
    if word in ("*", "?"):
        raise InputError(f"Setting {number} needs a level of {factor.name}.")
    where = f"Setting {number} has {factor.name} at {excerpt(word)}"
    # The word is a dose if it reads as a number beside the factor's own levels, in their unit.
    labels, values = own_levels([*factor.labels, word])
    doses = dict(zip(labels, values, strict=True))
    is_dose = tuple(doses.get(label) for label in factor.labels) == factor.values
    if not (coding.has_numbers and is_dose and len(factor.labels) > 1 and _has_digit(word)):
        raise InputError(f"{where}, but {factor.has_only()}.")
    (dose,) = own_levels([word])[1]
    if abs(dose) > 1e100 or abs(coding.scaled(np.array(float(dose)))) > _FURTHEST:
        raise InputError(f"{where}, which is too far from its levels for any prediction.")
    return int(dose) if dose.denominator == 1 else float(dose), float(dose)


def _has_digit(word: str) -> bool:
    return word.lstrip("-+−.,")[:1].isdigit()
