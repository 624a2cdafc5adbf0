"""Data sets over Q, whose factors each have their own levels, and their images modulo primes."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count
from math import gcd, lcm
from typing import Self, TypeAlias

import numpy as np
from flint import fmpz

from doems._kernels.jit import Array
from doems.algebra.points import Number, PointSet
from doems.errors import InputError, excerpt
from doems.limits import MAX_DIGITS, MAX_FIELD

Levels: TypeAlias = tuple[Fraction, ...]


@dataclass(frozen=True, init=False, repr=False)
class RationalPointSet(PointSet):
    """m distinct points of Q^n. Each of `points` numbers its factors' `levels` from 0, and p is 0.

    >>> doses = RationalPointSet([(0, 0), (2, 1)], levels=[(0, 5, 20), ("-1.5", "1/3")])
    >>> print(doses, doses.level_counts)
    {(0,-3/2),(20,1/3)} (3, 2)
    """

    levels: tuple[Levels, ...]

    def __init__(self, points: Iterable[Iterable[int]], levels: Iterable[Iterable[object]]) -> None:
        own = tuple(_read_levels(values, factor) for factor, values in enumerate(levels, 1))
        numbered = PointSet(points, MAX_FIELD)
        if numbered.n != len(own):
            raise InputError(f"The points have {numbered.n} factors, but {len(own)} have levels.")
        for factor, column in enumerate(zip(*numbered, strict=True)):
            if max(column) >= len(own[factor]):
                raise InputError(f"Factor {factor + 1} has no level numbered {max(column)}.")
        self.__dict__.update(points=numbered.points, p=0, levels=own)

    @property
    def level_counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.levels))

    @property
    def coordinates(self) -> tuple[tuple[Number, ...], ...]:
        return tuple(tuple(map(tuple.__getitem__, self.levels, point)) for point in self.points)

    def projected(self, nodes: Sequence[int], rows: Iterable[Sequence[int]]) -> Self:
        other = self.with_points(rows)
        other.__dict__["levels"] = tuple(self.levels[i] for i in nodes)
        return other

    def __str__(self) -> str:
        texts = [list(map(str, point)) for point in self.coordinates]
        if all(len(text) == 1 for point in texts for text in point):
            return "{" + ",".join(map("".join, texts)) + "}"
        return "{" + ",".join("(" + ",".join(point) + ")" for point in texts) + "}"

    def __repr__(self) -> str:
        return f"<RationalPointSet {self}>"


def _read_levels(values: Iterable[object], factor: int) -> Levels:
    levels = tuple(_read_level(value, factor) for value in values)
    if len(set(levels)) < len(levels):
        raise InputError(f"Factor {factor} has the same level twice.")
    return levels


def _read_level(value: object, factor: int) -> Fraction:
    """By way of text, so that the float 0.1 is a tenth."""
    text = str(value)
    try:
        # Fraction would work out 1e999999999 in full.
        if "/" in text or abs(Decimal(text).adjusted()) <= MAX_DIGITS:
            level = Fraction(text)
            if max(abs(level.numerator), level.denominator) < 10**MAX_DIGITS:
                return level
    except (ArithmeticError, ValueError):
        raise InputError(f"The level {excerpt(text)} of factor {factor} is no number.") from None
    raise InputError(
        f"The level {excerpt(text)} of factor {factor} has more than {MAX_DIGITS} digits. "
        "Round it, or use another unit."
    )


def with_levels(points: RationalPointSet, levels: Iterable[Iterable[Number]]) -> RationalPointSet:
    """The same points in a recoding of their levels, which may be longer than a user can give."""
    recoded = copy(points)
    vars(recoded)["levels"] = tuple(tuple(map(Fraction, own)) for own in levels)
    return recoded


def whole_levels(points: RationalPointSet) -> list[tuple[int, ...]]:
    """Each factor's levels, shifted and scaled to small integers. That changes no model basis."""
    return [_whole(tuple(map(Fraction.as_integer_ratio, levels))) for levels in points.levels]


@lru_cache(maxsize=256)
def _whole(ratios: tuple[tuple[int, int], ...]) -> tuple[int, ...]:
    scale = lcm(*(denominator for _, denominator in ratios))
    levels = [numerator * scale // denominator for numerator, denominator in ratios]
    middle = sorted(levels)[(len(levels) - 1) // 2]
    unit = gcd(*(level - middle for level in levels)) or 1
    return tuple((level - middle) // unit for level in levels)


@cache
def _prime_below(bound: int) -> int:
    return next(number for number in count(bound - 1, -1) if fmpz(number).is_prime())


def primes() -> Iterator[int]:
    """The primes that the kernels can work in, the largest first."""
    prime = MAX_FIELD + 1
    while True:
        prime = _prime_below(prime)
        yield prime


def reductions(points: RationalPointSet) -> Iterator[tuple[Array, int]]:
    """Residues [factor, level] of the `whole_levels`, for each prime that keeps them apart."""
    factors = whole_levels(points)
    width = max(map(len, factors))
    spread = max(max(levels) - min(levels) for levels in factors)
    padded = [levels + (0,) * (width - len(levels)) for levels in factors]
    table = np.array(padded, np.int64 if spread < 2**62 else object)
    for prime in primes():
        if spread < prime or all(len({x % prime for x in xs}) == len(xs) for xs in factors):
            yield (table % prime).astype(np.int64), prime


def residues(like: PointSet, rows: Array) -> tuple[Array, int]:
    """Level numbers (the last axis) as the kernels take them, and the prime that they work in.

    What is independent modulo that prime is independent over Q. A dependency may be an accident.
    """
    if not isinstance(like, RationalPointSet):
        return rows, like.p
    table, prime = next(reductions(like))
    return table[np.arange(like.n), rows], prime
