"""Settings as users give them. To predict, a dose may lie between its levels."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import in_turn, parse_settings, read_settings
from doems.arguments import argument, known_name
from doems.designs import Level, Space
from doems.errors import InputError, excerpt, expect
from doems.reading import own_levels
from doems.selection.coding import Coding
from doems.selection.model import Model

SettingsLike: TypeAlias = str | Iterable[Any]

# A dose may lie this far out on the scale where its levels run from −1 to 1.
_FURTHEST = 100


def forbidden_patterns(given: SettingsLike | None, space: Space) -> Array:
    """[pattern, factor]: the levels' numbers, or ANY."""
    with argument("forbidden"):
        patterns = read_settings(() if given is None else given, space.labels, whole=False)
    return np.array(patterns, np.int64).reshape(-1, len(space.names))


class Setting(NamedTuple):
    shown: dict[str, Level]
    values: list[float]  # for each factor
    block: int | None


def settings_from(given: SettingsLike, model: Model) -> list[Setting]:
    """A setting that names its factors may name a block too."""
    expect(given, Iterable, "settings as text or as a list")
    codings, names, title = model.terms.codings, model.sheet.space.names, model.sheet.block_title
    known: dict[tuple[int, str], tuple[Level, float]] = {}
    items = [given] if isinstance(given, str | Mapping) else given
    typed = (setting for item in items for setting in parse_settings([item], names, whole=True))
    settings = []
    for number, setting in enumerate(typed, 1):
        if isinstance(setting, dict) and title and title not in names:
            *words, block = in_turn(setting, (*names, title))
        else:
            words, block = in_turn(setting, names), "*"
        if len(words) != len(names):
            raise InputError(
                f"Setting {number}, {excerpt(', '.join(words))}, needs one level for each of the "
                f"{len(names)} factors: {', '.join(names)}."
            )
        for place, word in enumerate(words):
            if (place, word) not in known:
                known[place, word] = _level(codings[place], word, number)
        levels, values = zip(*(known[key] for key in enumerate(words)), strict=True)
        shown = dict(zip(names, levels, strict=True))
        if block == "*":
            settings.append(Setting(shown, list(values), None))
        else:
            block = known_name(block, model.sheet.block_names, "block")
            place = model.sheet.block_names.index(block)
            settings.append(Setting(shown | {title: block}, list(values), place))
    return settings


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
