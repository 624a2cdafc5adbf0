"""One cone of a fan: a model basis with its leading terms and Gröbner basis."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from math import gcd

import numpy as np
from numpy.typing import ArrayLike

from doems.algebra import (
    GroebnerBasis,
    Monomial,
    MonomialSet,
    PointSet,
    Polynomial,
    corners,
    linear,
)


class Cone:
    """The monomial orders that give a data set one particular model basis."""

    def __init__(self, points: PointSet, basis: MonomialSet, weight: Sequence[int]) -> None:
        self._points, self.basis, self._weight = points, basis, weight

    @property
    def weight(self) -> tuple[int, ...]:
        """Positive weights of x1 … xn that select this basis, however ties are broken."""
        divisor = gcd(*self._weight)
        return tuple(weight // divisor for weight in self._weight)

    @cached_property
    def leading_terms(self) -> MonomialSet:
        """The minimal generators of the leading term ideal."""
        return corners(self.basis)

    @property
    def groebner_basis(self) -> GroebnerBasis:
        """The reduced Gröbner basis, worked out when asked for."""
        return groebner_basis(self._points, self.basis, self.leading_terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cone) and (self._points, self.basis) == (
            other._points,
            other.basis,
        )

    def __hash__(self) -> int:
        return hash((self._points, self.basis))

    def __repr__(self) -> str:
        return f"<Cone with basis {self.basis}>"


def groebner_basis(
    points: PointSet, basis: MonomialSet, leading_terms: Sequence[Monomial]
) -> GroebnerBasis:
    """Each leading term minus the one combination of `basis` that equals it on the points."""
    p, descending = points.p, basis[::-1]
    tails = tails_of([*descending, *leading_terms], points.points, p)
    return GroebnerBasis(
        [
            Polynomial(((corner, 1), *compress(zip(descending, tail, strict=True), tail)), p)
            for corner, tail in zip(leading_terms, tails, strict=True)
        ]
    )


def tails_of(monomials: ArrayLike, points: ArrayLike, p: int) -> list[list[int]]:
    """For each monomial after the m of a basis, the basis's coefficients that cancel it."""
    values = linear.evaluate(monomials, points, p)
    m = values.shape[1]
    return list(linear.interpolate(values, np.arange(m)[None], -values[m:] % p, p)[0].tolist())
