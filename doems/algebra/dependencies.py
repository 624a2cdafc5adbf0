"""Linear dependencies between monomials over Q, at a cost that is known beforehand.

Nothing can interrupt FLINT, and its work grows with the levels' digits and the monomials' degrees.
So dependencies are found modulo a prime, which costs the same for any digits. FLINT only proves
them, on the few monomials and settings that they involve, and only if there is time.
"""

from collections.abc import Iterator, Sequence
from math import lcm, log2, log10
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from doems._kernels.jit import Array
from doems.algebra import linear
from doems.algebra.points import PointSet, as_array
from doems.algebra.rationals import RationalPointSet, primes
from doems.budget import Meter

Terms: TypeAlias = Sequence[Sequence[int]]

# FLINT's time for each matrix entry that is evaluated, and for each product of machine words in
# its p-adic lifting. They were fitted to random designs of 16 to 512 runs with levels of up to 40
# digits. The estimate was within a factor of two for doses, and up to six times too high for 0/1.
_ENTRY_SECONDS = 1e-6
_WORD_SECONDS = 1.5e-8
# Work shorter than this is done even past the deadline, so that small answers are always exact.
_NEGLIGIBLE_SECONDS = 0.01


class Cost(NamedTuple):
    """Estimates for writing some monomials as combinations of others, by Hadamard's bound."""

    seconds: float
    characters: float

    def fits(self, meter: Meter) -> bool:
        return self.seconds <= max(meter.remaining, _NEGLIGIBLE_SECONDS)


class Dependencies(NamedTuple):
    """For each term that is a combination of earlier ones, the places of those that it needs.

    Unless `proved`, they are only known to hold modulo a large prime. The terms that are not
    listed are independent in either case.
    """

    needs: dict[int, list[int]]
    proved: bool


def level_bits(points: RationalPointSet) -> Array:
    """For each factor, the bits of its longest level over their common denominator."""
    bits = []
    for levels in points.levels:
        denominator = lcm(*(level.denominator for level in levels))
        bits.append(log2(max(denominator, int(max(map(abs, levels)) * denominator))))
    return np.array(bits)


def cost_of(targets: Terms, basis: Terms, points: RationalPointSet) -> Cost:
    """The cost of `combinations` for these arguments."""
    size, columns = len(basis), len(basis) + len(targets)
    column_bits = np.array([*basis, *targets]) @ level_bits(points)
    entry_bits = column_bits.max()
    determinant_bits = column_bits[:size].sum() + entry_bits + size * log2(size + 1) / 2
    word_products = len(targets) * size**2 * (determinant_bits / 64) * (1 + entry_bits / 64)
    return Cost(
        seconds=_ENTRY_SECONDS * points.m * columns + _WORD_SECONDS * word_products,
        # Each coefficient is a quotient of two determinants.
        characters=len(targets) * size * 2 * determinant_bits * log10(2),
    )


def combinations(targets: Terms, basis: Terms, points: PointSet) -> list[list[fmpq]] | None:
    """For each target, the coefficients of the independent terms `basis` that give its values.

    None if a target is no such combination.
    """
    size = len(basis)
    reduced, rank = linear.evaluate_exactly([*basis, *targets], points).rref()
    if rank > size:
        return None
    return [[reduced[i, size + k] for i in range(size)] for k in range(len(targets))]


def modular_dependencies(terms: Terms, points: RationalPointSet) -> Iterator[dict[int, list[int]]]:
    """The dependencies modulo one large prime after another."""
    rows = as_array(points)
    denominator = lcm(*(level.denominator for levels in points.levels for level in levels))
    for prime in primes():
        if denominator % prime == 0:
            continue
        columns = [
            np.take([x.numerator * pow(x.denominator, -1, prime) % prime for x in levels], numbers)
            for levels, numbers in zip(points.levels, rows.T, strict=True)
        ]
        values = linear.evaluate(terms, np.array(columns).T, prime)
        reduced, pivots = linear.echelon_form(values.T, prime)
        dependent = np.setdiff1d(np.arange(len(terms)), pivots).tolist()
        yield {place: pivots[reduced[:, place] != 0].tolist() for place in dependent}


def dependencies(terms: Terms, points: RationalPointSet, meter: Meter) -> Dependencies:
    """Which terms are, on these points, combinations of the terms before them.

    >>> from doems.budget import UNLIMITED
    >>> diagonal = RationalPointSet([(0, 0), (1, 1), (2, 2)], levels=[(0, 1, 2), (0, 5, 10)])
    >>> dependencies([(0, 0), (1, 0), (0, 1)], diagonal, Meter.start(UNLIMITED))
    Dependencies(needs={2: [1]}, proved=True)
    """
    candidates = modular_dependencies(terms, points)
    while True:
        needs = next(candidates)
        holds = _hold_over_q(needs, terms, points, meter)
        if holds is not False:
            return Dependencies(needs, proved=bool(holds))


def _hold_over_q(
    needs: dict[int, list[int]], terms: Terms, points: RationalPointSet, meter: Meter
) -> bool | None:
    """False if the prime made an accident, and None if there is no time to tell."""
    rows, exponents = as_array(points), np.array(terms)
    settings_count: dict[bytes, int] = {}

    def spans_every_function(place: int) -> bool:
        """Independent terms that are as many as their factors' settings span anything there."""
        factors = exponents[[place, *needs[place]]].any(axis=0)
        if (key := factors.tobytes()) not in settings_count:
            settings_count[key] = len(set(map(tuple, rows[:, factors].tolist())))
        return len(needs[place]) == settings_count[key]

    doubtful = [place for place in needs if not spans_every_function(place)]
    if not doubtful:
        return True
    needed = sorted({other for place in doubtful for other in needs[place]})
    targets, basis = [terms[k] for k in doubtful], [terms[k] for k in needed]
    if not cost_of(targets, basis, points).fits(meter):
        return None
    forms = combinations(targets, basis, points)
    return forms is not None and all(
        [other for other, coefficient in zip(needed, form, strict=True) if coefficient]
        == needs[place]
        for place, form in zip(doubtful, forms, strict=True)
    )
