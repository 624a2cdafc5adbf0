"""Full rank: the terms that a data set can fit together, whether or not an order selects them.

Terms have full rank if they and all their divisors are independent on the points. A full-rank model
is a staircase of m terms with full rank. Every model basis is one, but not the reverse.
"""

from collections.abc import Iterator, Sequence
from math import log2, prod
from typing import NamedTuple

import numpy as np

from doems.algebra import (
    Array,
    Monomial,
    MonomialSet,
    PointSet,
    RationalPointSet,
    as_array,
    closure,
    corners,
    dependencies,
    evaluate,
    largest_divisors,
    linear,
    reductions,
    whole_levels,
)
from doems.budget import UNLIMITED, Meter
from doems.errors import InputError
from doems.fans.fan import Fan, has_basis
from doems.fans.rational_walking import determinant_bits

# The search for models holds a matrix of terms by points for each term chosen so far. These two
# bounds keep that under 70 MB. The first admits every term of ten on/off nodes.
_MOST_TERMS = 1024
_MOST_POINTS = 128


class FullRankModels(NamedTuple):
    """Full-rank models, those of least degree first. Unless `complete`, there may be more."""

    models: tuple[MonomialSet, ...]
    complete: bool


def degree_of(model: Sequence[Monomial]) -> int:
    """The sum of the terms' degrees."""
    return sum(map(sum, model))


def with_divisors(monomials: Sequence[tuple[int, ...]], most: int) -> MonomialSet | None:
    """The monomials and all their divisors, or None if those are more than `most`."""
    if any(prod(power + 1 for power in monomial) > most for monomial in monomials):
        return None
    try:
        terms = closure(monomials)
    except InputError:  # There are more of them than any data set has points.
        return None
    return terms if len(terms) <= most else None


def has_full_rank(monomials: Sequence[tuple[int, ...]], points: PointSet) -> bool:
    """Whether the monomials and all their divisors are independent, modulo p or over Q.

    On these points x1*x2 is not always 0, but it equals its divisor x2:

    >>> points = PointSet.parse("000 100 110 111", p=2)
    >>> has_full_rank([(1, 1, 0)], points), has_full_rank([(1, 0, 0), (0, 1, 0)], points)
    (False, True)
    """
    terms = with_divisors(monomials, most=points.m)
    if terms is None:
        return False
    if isinstance(points, RationalPointSet):
        return not dependencies(terms, points, Meter.start(UNLIMITED)).needs
    return linear.rank(terms, points) == len(terms)


def full_rank_models(
    points: PointSet, *, most: int, beyond: Fan | None = None, meter: Meter | None = None
) -> FullRankModels:
    """The full-rank models of a data set, or the first `most` that a search from below meets.

    The bases of the fan `beyond` are passed over.

    >>> found = full_rank_models(PointSet.parse("00 11", p=2), most=10)
    >>> [str(model) for model in found.models], found.complete
    (['{1,x2}', '{1,x1}'], True)
    """
    if points.m > _MOST_POINTS:
        return FullRankModels((), complete=False)
    meter = meter or Meter.start(UNLIMITED)
    models: set[MonomialSet] = set()
    complete = True
    for levels, prime in _images(points):
        terms, all_terms = _possible_terms(levels, prime, meter)
        for chosen in _search(terms, evaluate(terms, levels, prime), prime, meter):
            model = MonomialSet(terms[place] for place in chosen)
            if beyond and has_basis(beyond, model):
                continue
            if model not in models and len(models) == most:
                complete = False
                break
            models.add(model)
        complete = complete and all_terms and not meter.expired
        if not complete:
            break
    return FullRankModels(tuple(sorted(sorted(models), key=degree_of)), complete)


def _images(points: PointSet) -> Iterator[tuple[Array, int]]:
    """The points modulo enough primes that a staircase with full rank has it modulo one of them.

    A determinant that is not 0 cannot be divisible by primes whose product exceeds its bound.
    """
    rows = as_array(points)
    if not isinstance(points, RationalPointSet):
        yield rows, points.p
        return
    bits_left = determinant_bits(whole_levels(points), points.m)
    for table, prime in reductions(points):
        yield table[np.arange(points.n), rows], prime
        bits_left -= log2(prime)
        if bits_left < 0:
            return


def _possible_terms(levels: Array, p: int, meter: Meter) -> tuple[list[Monomial], bool]:
    """The terms that have full rank on their own, by degree, and whether these are all of them."""
    terms = [Monomial([0] * levels.shape[1])]
    while True:
        degree = terms[-1].degree + 1
        next_terms = [term for term in corners(MonomialSet(terms)) if term.degree == degree]
        for term in reversed(next_terms):
            if len(terms) == _MOST_TERMS or meter.expired:
                return terms, False
            if _are_independent(with_divisors([term], most=len(levels)), levels, p):
                terms.append(term)
        if terms[-1].degree < degree:
            return terms, True


def _are_independent(terms: MonomialSet | None, levels: Array, p: int) -> bool:
    if terms is None:
        return False
    return len(linear.independent_columns(evaluate(terms, levels, p), p)) == len(terms)


def _search(terms: list[Monomial], values: Array, p: int, meter: Meter) -> Iterator[list[int]]:
    """Each full-rank model once, as places in `terms`. It stops when the meter runs out.

    The first term still open is either taken or refused. A term that is refused, or that depends
    on those taken, rules out its multiples. So the first open term has all its divisors taken.
    """
    place_of = {tuple(term): place for place, term in enumerate(terms)}
    divides = np.eye(len(terms), dtype=bool)
    for place, term in enumerate(terms):
        for divisor in largest_divisors(term):
            divides[:, place] |= divides[:, place_of[divisor]]

    def extend(taken: list[int], open_terms: Array, rows: Array) -> Iterator[list[int]]:
        # `rows` are the open terms' values, less their parts along the terms taken.
        missing = rows.shape[1]
        if not missing:
            yield taken
            return
        while len(open_terms) >= missing and not meter.expired:
            if len(linear.independent_columns(rows, p)) < missing:
                return
            first = open_terms[0]
            reduced = _eliminate_first(rows, p)
            dependent = open_terms[1:][~reduced.any(axis=1)]
            kept = ~divides[np.ix_(dependent, open_terms[1:])].any(axis=0)
            yield from extend([*taken, first], open_terms[1:][kept], reduced[kept])
            kept = ~divides[first, open_terms]
            open_terms, rows = open_terms[kept], rows[kept]

    return extend([], np.arange(len(terms)), values)


def _eliminate_first(rows: Array, p: int) -> Array:
    """The other rows, cleared by the first in one column, and without that column."""
    column = int(rows[0].argmax())
    pivot_row = rows[0] * pow(int(rows[0, column]), -1, p) % p
    cleared = (rows[1:] - rows[1:, column, None] * pivot_row) % p
    return np.delete(cleared, column, axis=1)
