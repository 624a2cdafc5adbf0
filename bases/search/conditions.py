"""The filters on model bases, as masks over a slice's bases."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from bases.index import Index
from bases.search.criteria import Criteria
from doems import Polynomial
from doems.algebra import Array, encode, largest_divisors


class _Bases:
    def __init__(self, index: Index) -> None:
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


def basis_conditions(index: Index, criteria: Criteria) -> list[Array]:
    """A class matches if each mask marks one of its bases, not necessarily the same one."""
    bases = _Bases(index)
    # A slice whose m is not the size of `basis` is never searched, so holding it is being it.
    groups = [
        [bases.hold(term) for term in criteria.basis or ()],
        [bases.hold(term) for term in criteria.monomials or ()],
        [bases.have_corner(term) for term in criteria.leading_terms or ()],
        [bases.admit(polynomial) for polynomial in criteria.groebner],
    ]
    return [bases.all_of(masks) for masks in groups if masks]
