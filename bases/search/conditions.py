"""The filters on whole classes, as masks over a slice's entries or over its bases."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from bases.index import BaseIndex
from bases.search.criteria import Criteria
from doems import Polynomial
from doems.algebra import Array, encode, largest_divisors
from doems.fans import with_divisors


class _Bases:
    def __init__(self, index: BaseIndex) -> None:
        self.p, self.rows = index.slice.p, index.bases
        self.hold = cache(self._hold)

    def all_of(self, masks: Sequence[Array]) -> Array:
        return np.asarray(np.logical_and.reduce([np.ones(len(self.rows), bool), *masks]))

    def _hold(self, term: tuple[int, ...]) -> Array:
        if max(term) >= self.p:
            return np.zeros(len(self.rows), bool)
        return np.asarray((self.rows == int(encode(np.array(term), self.p))).any(axis=1))

    def have_corner(self, term: tuple[int, ...]) -> Array:
        return self.all_of([~self.hold(term), *map(self.hold, largest_divisors(term))])

    def admit(self, polynomial: Polynomial) -> Array:
        """Whether one term is a corner and the rest are in the basis."""
        terms = [term for term, _ in polynomial.terms]
        outside = np.sum([~self.hold(term) for term in terms], axis=0)
        return np.asarray((outside == 1) & np.any([self.have_corner(t) for t in terms], axis=0))


class Condition(NamedTuple):
    """Some basis of the class must be one of the marked `bases`; or, if not `wanted`, none."""

    bases: Array
    wanted: bool


def basis_conditions(index: BaseIndex, criteria: Criteria) -> list[Condition]:
    """Two conditions may be met by different bases of a class."""
    bases = _Bases(index)
    # A slice whose m is not the size of `basis` is never searched, so holding it is being it.
    groups = [
        [bases.hold(term) for term in criteria.basis or ()],
        [bases.hold(term) for term in criteria.monomials or ()],
        [bases.have_corner(term) for term in criteria.leading_terms or ()],
        [bases.admit(polynomial) for polynomial in criteria.groebner],
    ]
    conditions = [Condition(bases.all_of(masks), wanted=True) for masks in groups if masks]
    if criteria.always:
        lacking = ~bases.all_of([bases.hold(term) for term in criteria.always])
        conditions.append(Condition(lacking, wanted=False))
    return conditions


def family_wide_mask(index: BaseIndex, criteria: Criteria) -> Array:
    """The entries that meet those filters which renaming the variables cannot affect."""
    kept = np.ones(len(index.sizes), bool)
    for values, wanted in ((index.num_bases, criteria.num_bases), (index.sizes, criteria.size)):
        if wanted:
            kept &= (values >= wanted[0]) & (values <= wanted[-1])
    if criteria.staircase is not None:
        kept &= index.has_staircase == criteria.staircase
    return kept


def full_rank_terms(index: BaseIndex, criteria: Criteria) -> Array | None:
    """The numbers of the terms asked for and their divisors; None if they cannot have full rank."""
    terms = criteria.full_rank and with_divisors(criteria.full_rank, most=index.slice.m)
    if not terms or max(map(max, terms)) >= criteria.p:
        return None
    return encode(np.array(terms), criteria.p)


def holding(index: BaseIndex, terms: Array) -> Array:
    """Which of the slice's bases hold all of these numbered terms."""
    return np.asarray(np.isin(index.bases, terms).sum(axis=1) == len(terms))
