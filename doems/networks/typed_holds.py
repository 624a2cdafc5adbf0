"""Holds and forbidden settings as the user types them, in any form in which we print them."""

import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import (
    ANY,
    THE_REST,
    Setting,
    known_name,
    number_of,
    parse_settings,
    read_setting,
)
from doems.errors import InputError, excerpt, expect
from doems.networks.evidence import FREE, Evidence
from doems.networks.hold_notation import HOLD_VERBS, NOTHING_HELD, level_labels
from doems.wording import listing

HoldsLike: TypeAlias = str | Mapping[str, float | str]

_CLAUSE = re.compile(rf"\s*({'|'.join(HOLD_VERBS)}) +([^=]+)", re.IGNORECASE)


def read_holds(given: HoldsLike, evidence: Evidence, kind: str) -> tuple[Array, Array]:
    """Each input's level, or FREE if it is not named; and the dose that was typed, or NaN.

    It takes a mapping, or text such as `A=1, B=off`, `A on` or `knock out A; add B at 10`. `kind`
    is what messages call an input.
    """
    expect(given, str | Mapping, "nodes with their levels, such as {'A': 0} or “A=0, B=1”")
    reader = _Reader(evidence, kind)
    levels, doses = np.full(len(evidence.names), FREE), np.full(len(evidence.names), np.nan)
    for setting in reader.settings_in([given]):
        own, own_doses = reader.levels_of(setting)
        if THE_REST not in setting:
            for column in np.flatnonzero((own != FREE) & (levels != FREE) & (own != levels)):
                name = evidence.names[column]
                raise InputError(f"{excerpt(str(given))} gives {name} two levels at once.")
        levels, doses = np.where(levels == FREE, own, levels), np.fmax(doses, own_doses)
    return levels, doses


def read_patterns(given: str | Iterable[object], evidence: Evidence) -> Array:
    """[pattern, input]: the level that each of several settings names, or ANY."""
    reader = _Reader(evidence, kind="input")
    settings = reader.settings_in([given] if isinstance(given, str | Mapping) else given)
    patterns = np.array([reader.levels_of(setting)[0] for setting in settings], int)
    return np.where(patterns == FREE, ANY, patterns).reshape(-1, len(evidence.names))


class _Reader:
    def __init__(self, evidence: Evidence, kind: str) -> None:
        self.evidence, self.kind, self.labels = evidence, kind, level_labels(evidence)

    def settings_in(self, items: Iterable[object]) -> list[Setting]:
        items = [self._without_verbs(item) if isinstance(item, str) else item for item in items]
        labels = {name: list(map(str, own)) for name, own in self.labels.items()}
        return parse_settings(items, self.evidence.names, labels=labels)

    def levels_of(self, setting: Setting) -> tuple[Array, Array]:
        names = self.evidence.names
        doses = np.full(len(names), np.nan)
        if not isinstance(setting, dict):
            if len(setting) != len(names):
                raise InputError(
                    f"{excerpt(', '.join(setting))} should be a node and a level, such as "
                    f"{names[0]}=1, or else a level for each of the {len(names)} nodes."
                )
            setting = {n: word for n, word in zip(names, setting, strict=True) if word != "*"}
        words = dict(setting)
        for typed_name, word in setting.items():
            if typed_name != THE_REST:
                name = known_name(typed_name, names, self.kind)
                if name in self.evidence.table.doses:
                    words[typed_name], doses[names.index(name)] = self._dose(name, word)
                self._check_level(name, words[typed_name])
        levels = np.array(read_setting(words, self.labels, whole=False, kind=self.kind))
        return np.where(levels == ANY, FREE, levels), doses

    def _check_level(self, name: str, word: str) -> None:
        labels = self.labels[name]
        try:
            read_setting({name: word}, {name: labels}, whole=True)
        except InputError:
            doses = self.evidence.table.doses.get(name)
            wanted = f"a node and a level from 0 to {len(labels) - 1}"
            if doses:
                tested = listing([f"{dose:g}" for dose in doses], 8)
                wanted = f"a dose within the range that you tested ({tested})"
            example = f"{name}={labels[1]}"
            raise InputError(
                f"{excerpt(f'{name}={word}')} should be {wanted}, such as {example}."
            ) from None

    def _dose(self, name: str, word: str) -> tuple[str, float]:
        """For a treatment with doses: the label of the level that is meant, and the dose or NaN.

        A number is a dose if it lies among those tested. Otherwise 0 and 1 are off and on.
        """
        table, labels = self.evidence.table, self.labels[name]
        lowest, *given = table.doses[name]
        dose = np.nan if (number := number_of(word)) is None else float(number)
        one_is_a_dose = lowest == 1 or (bool(given) and given[0] <= 1 <= given[-1])
        if word.lower() == "on" or (dose == 1 and not one_is_a_dose):
            return str(labels[-1]), np.nan
        if word.lower() == "off" or dose == 0:
            return str(labels[0]), np.nan
        if not lowest <= dose <= max(given, default=lowest):
            return word, np.nan
        # Any dose above the lowest is some treatment, however near to the lowest it lies.
        nearest = lowest if dose == lowest else min(given, key=lambda other: abs(other - dose))
        column = self.evidence.names.index(name)
        level = table.inputs[(table.measured_inputs[:, column] == nearest).argmax(), column]
        return str(labels[level]), dose

    def _without_verbs(self, text: str) -> str:
        """From “knock out A and B; add C at 10” to “A=off, B=off; C=10”."""
        if text.strip().lower() == NOTHING_HELD:
            return ""
        highest = {name.lower(): own[-1] for name, own in self.labels.items()}

        def spelt_out(clause: str) -> str:
            if not (parts := _CLAUSE.fullmatch(clause)) or parts[1].lower() in highest:
                return clause
            is_lowered, holds = parts[1].lower() in ("knock out", "leave out"), []
            for item in re.split(", | and ", parts[2]):
                name, _, level = item.strip().partition(" at ")
                usual = "off" if is_lowered else highest.get(name.lower(), 1)
                holds.append(f"{name}={level or usual}")
            return ", ".join(holds)

        return ";".join(map(spelt_out, text.split(";")))
