"""How a factor's levels become the columns of a regression."""

from dataclasses import dataclass, replace

import numpy as np

from doems._kernels.jit import Array
from doems.designs import Factor
from doems.selection.worksheet import Worksheet

# A dose has powers up to this one, if it has the levels for them.
HIGHEST_POWER = 5

# Doses that span this ratio, as six twofold dilutions do, may act through their logarithm.
_WIDE_RATIO = 30


@dataclass(frozen=True)
class Coding:
    """One factor's. A value is a number in the factor's own units, or the place of a word."""

    factor: Factor
    logarithmic: bool = False

    @property
    def is_words(self) -> bool:
        """Whether its levels have no distances between them. Two words are simply −1 and 1."""
        return len(self.factor.labels) > 2 and not self.has_numbers

    @property
    def has_numbers(self) -> bool:
        factor = self.factor
        with_units = all(label.startswith(str(k)) for k, label in enumerate(factor.labels))
        return not factor.is_worded or with_units or len({"0", "+"} & set(factor.labels)) == 2

    @property
    def levels(self) -> Array:
        return np.array(self.factor.values, float)

    @property
    def highest_power(self) -> int:
        return 1 if self.is_words else min(len(self.factor.labels) - 1, HIGHEST_POWER)

    def scaled(self, values: Array) -> Array:
        """From −1 at the lowest level to 1 at the highest."""
        low, high = self._straightened(self.levels[[0, -1]])
        return 2 * (self._straightened(values) - low) / (high - low or 1) - 1

    def columns(self, values: Array, power: int) -> Array:
        """[value, column]. Each averages 0 over the levels, but for the scaled factor itself."""
        if self.is_words:
            return _contrasts(len(self.levels))[values.astype(int)]
        scaled, at_levels = self.scaled(values), self.scaled(self.levels)
        if power == 1:
            return scaled[:, None]
        # A higher power looks much like the lower ones, so it keeps only what they cannot give.
        lower = 1 if power == 2 else power
        shared = np.linalg.lstsq(np.vander(at_levels, lower), at_levels**power)[0]
        return (scaled**power - np.polyval(shared, scaled))[:, None]

    def spread(self, power: int) -> float:
        """How much the response varies over the levels if each coefficient is 1."""
        if power == 1 and not self.is_words:
            return 1.0
        return max(float(np.sqrt(self.columns(self.levels, power).var(axis=0).sum())), 1e-3)

    def _straightened(self, values: Array) -> Array:
        if not self.logarithmic:
            return values
        # A dose of 0 has no logarithm, and is put one step below the least dose.
        least, second = self.levels[self.levels > 0][:2]
        below = np.log(least) - (1 - values / least) * np.log(second / least)
        return np.where(values < least, below, np.log(np.maximum(values, least)))


def _contrasts(count: int) -> Array:
    """Helmert's, each with variance 1. A normal prior on them treats all the words alike."""
    matrix = np.triu(-np.ones((count, count - 1)))
    matrix[range(1, count), range(count - 1)] = range(1, count)
    return matrix / matrix.std(axis=0)


def values_at(codings: tuple[Coding, ...], runs: Array) -> Array:
    """[run, factor], from the levels' numbers."""
    return np.column_stack([coding.levels[runs[:, i]] for i, coding in enumerate(codings)])


def codings_of(sheet: Worksheet) -> tuple[Coding, ...]:
    """A wide range of doses goes by its logarithm, if that makes the response straighter."""
    codings = tuple(map(Coding, sheet.space.factors))
    for place, coding in enumerate(codings):
        doses = coding.levels[coding.levels > 0]
        wide = len(doses) > 2 and doses[-1] >= _WIDE_RATIO * doses[0] and coding.levels[0] >= 0
        if wide and coding.has_numbers:
            other = (*codings[:place], replace(coding, logarithmic=True), *codings[place + 1 :])
            codings = min(other, codings, key=lambda rival: _misfit(sheet, rival))
    return codings


def _misfit(sheet: Worksheet, codings: tuple[Coding, ...]) -> float:
    """Of the main effects alone."""
    values = values_at(codings, sheet.runs)
    columns = np.hstack([coding.columns(values[:, i], 1) for i, coding in enumerate(codings)])
    columns, response = sheet.within_blocks(columns), sheet.within_blocks(sheet.values)
    residuals = response - columns @ np.linalg.lstsq(columns, response)[0]
    return round(float(residuals @ residuals / (response @ response)), 9)
