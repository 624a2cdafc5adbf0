"""The settings that an experiment can have. A point numbers each factor's levels from 0."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, Literal, TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import (
    Names,
    Point,
    PointSet,
    RationalPointSet,
    default_names,
    has_only,
    linear,
    number_of,
    point_text,
    quoted,
    residues,
)
from doems.errors import InputError, excerpt
from doems.reading import routine
from doems.wording import listing

Over: TypeAlias = Literal["field", "reals"]
Level: TypeAlias = int | float | str

# Past this many factors, a description leaves out those at their usual level.
_FACTORS_SPELLED = 5
# A point of more nodes than this is hard to read as digits, and is described in words.
_DIGITS_READ = 3


@dataclass(frozen=True)
class Factor:
    """Its levels, lowest first: as they were written, and as numbers. Words count 0, 1, 2, …"""

    name: str
    labels: tuple[str, ...]
    values: tuple[Fraction, ...]

    @classmethod
    def numbered(cls, name: str, count: int) -> "Factor":
        return cls(name, tuple(map(str, range(count))), tuple(map(Fraction, range(count))))

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """For JSON and spreadsheets: a number where the label is just that, and else the label."""
        return tuple(map(_level, self.labels, self.values))

    @property
    def is_numbered(self) -> bool:
        return self.levels == tuple(range(len(self.labels)))

    @property
    def is_worded(self) -> bool:
        """Whether its values only number its labels."""
        counted = self.values == tuple(range(len(self.labels)))
        return counted and all(isinstance(level, str) for level in self.levels)

    @property
    def words(self) -> tuple[str, ...]:
        """The labels, but off and on for 0 and 1 alone."""
        return ("off", "on") if self.levels == (0, 1) else self.labels

    def at(self, level: int) -> str:
        """Such as “Kras on” or “Dose = 20”."""
        return f"{self.name}{' ' if self.levels == (0, 1) else ' = '}{self.words[level]}"

    def has_only(self) -> str:
        return has_only(self.name, self.labels)


def _level(label: str, value: Fraction) -> Level:
    number = int(value) if value.denominator == 1 else float(value)
    return number if number_of(label) == value == Fraction(repr(number)) else label


@dataclass(frozen=True)
class Space:
    """Z_p^n, or, where p is 0, the grid of each factor's own levels in Q^n."""

    factors: tuple[Factor, ...]
    p: int

    @classmethod
    def numbered(cls, names: Names, p: int) -> "Space":
        return cls(tuple(Factor.numbered(name, p) for name in names), p)

    @property
    def over(self) -> Over:
        return "field" if self.p else "reals"

    @cached_property
    def names(self) -> Names:
        return tuple(factor.name for factor in self.factors)

    @cached_property
    def counts(self) -> tuple[int, ...]:
        return tuple(len(factor.labels) for factor in self.factors)

    @property
    def labels(self) -> dict[str, tuple[str, ...]]:
        return {factor.name: factor.labels for factor in self.factors}

    @property
    def size(self) -> int:
        return prod(self.counts)

    @property
    def is_numbered(self) -> bool:
        return all(factor.is_numbered for factor in self.factors)

    def point_set(self, rows: Iterable[Sequence[int]]) -> PointSet:
        distinct = set(map(tuple, rows))
        return PointSet(distinct, self.p) if self.p else self._origin.with_points(distinct)

    def real_points(self, rows: Iterable[Sequence[int]]) -> RationalPointSet:
        return self._origin.with_points(set(map(tuple, rows)))

    def evaluate(self, monomials: Sequence[Sequence[int]], rows: Array) -> tuple[Array, int]:
        """A staircase's values (rows) at these points (columns), modulo the prime given back."""
        reduced, prime = (rows, self.p) if self.p else residues(self._origin, rows)
        return linear.evaluate(monomials, reduced, prime), prime

    def setting(self, point: Point) -> tuple[Level, ...]:
        return tuple(factor.levels[x] for factor, x in zip(self.factors, point, strict=True))

    def text(self, point: Point) -> str:
        """As it would be typed: level numbers modulo p, and own levels over the reals."""
        if self.p:
            return point_text(point, self.p)
        labels = [factor.labels[x] for factor, x in zip(self.factors, point, strict=True)]
        return "".join(labels) if self._packs else f"({','.join(map(quoted, labels))})"

    def typed(self, point: Point) -> str:
        """By name and in the factors' own levels, whatever the field."""
        pairs = zip(self.factors, point, strict=True)
        return ", ".join(f"{quoted(factor.name)}={quoted(factor.words[x])}" for factor, x in pairs)

    def set_text(self, points: Iterable[Point]) -> str:
        return "{" + ",".join(map(self.text, points)) + "}"

    @cached_property
    def reads_as_digits(self) -> bool:
        """Whether a point is best known as 011: few nodes, with no names or levels of their own."""
        n = len(self.names)
        return n <= _DIGITS_READ and self.names == default_names(n) and self.is_numbered

    def describe(self, point: Point) -> str:
        """In the bench's words, such as “Rkip on, Kras off, Raf1 on”."""
        pairs = list(zip(self.factors, point, strict=True))
        levels = {factor.levels[0] for factor in self.factors}
        changed = [factor.at(x) for factor, x in pairs if x]
        if len(pairs) <= _FACTORS_SPELLED or len(levels) > 1 or len(changed) >= len(pairs) - 1:
            return ", ".join(factor.at(x) for factor, x in pairs)
        lowest = "off" if {f.levels for f in self.factors} == {(0, 1)} else f"at {levels.pop()}"
        return f"{', '.join(changed)}, the rest {lowest}" if changed else f"everything {lowest}"

    @property
    def coding(self) -> str:
        """Which numbers stand for words in polynomials."""
        codes = [
            f"{f.name}: {', '.join(f'{word} = {k}' for k, word in enumerate(f.labels))}"
            for f in self.factors
            if f.is_worded
        ]
        return f"In polynomials, words are numbers. {'; '.join(codes)}." if codes else ""

    def to_dict(self) -> dict[str, Any]:
        """What every answer's JSON starts with."""
        return {
            "p": self.p or None,
            "over": self.over,
            "variables": list(self.names),
            "levels": [list(factor.levels) for factor in self.factors],
        }

    @cached_property
    def _packs(self) -> bool:
        return all(re.fullmatch("[0-9]", label) for f in self.factors for label in f.labels)

    @cached_property
    def _origin(self) -> RationalPointSet:
        return RationalPointSet([[0] * len(self.factors)], [f.values for f in self.factors])


def checked_over(over: object) -> Over:
    if over in (None, "", "field"):
        return "field"
    if over != "reals":
        raise InputError(
            f"{excerpt(over)} is no choice for “over”. Use field, for logical models modulo p, "
            "or reals, for regression.",
            "over",
        )
    return "reals"


def grid(levels: Sequence[Sequence[int]]) -> Array:
    """Every choice of one level for each factor, in lexicographic order."""
    places, columns = np.arange(prod(map(len, levels))), []
    for choices in levels[::-1]:
        places, place = np.divmod(places, len(choices))
        columns.append(np.array(choices, np.int64)[place])
    return np.array(columns[::-1]).T


def never_used(
    space: Space, done: Sequence[Point], proposed: Iterable[Point], *, constants: bool = False
) -> list[str]:
    """Modulo p, every factor is taken to have p levels: a notice where that may be too many."""
    if not space.p or not (proposed := list(proposed)):
        return []
    lacking: list[str] = []
    for i, factor in enumerate(space.factors):
        used = {point[i] for point in done}
        if constants or len(used) > 1:
            new = sorted({point[i] for point in proposed} - used)
            lacking += map(factor.at, new)
    if not lacking:
        return []
    notice = f"Some proposed experiments have {listing(lacking)}, which your experiments never used"
    if space.p == 2:  # Any factor can be expected to have a second level.
        return [routine(f"{notice}.")]
    return [
        f"{notice}: modulo {space.p}, every factor is taken to have {space.p} levels. "
        "Over the reals, each keeps to its own."
    ]
