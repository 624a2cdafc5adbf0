"""Gröbner bases straight to text, for tables that write hundreds of thousands of small ones."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Monomial, MonomialSet, PointSet, Polynomial, as_array, corners
from doems.fans.cones import tails_of


class _Plan(NamedTuple):
    exponents: Array
    leading_terms: list[str]
    terms: list[list[str]]  # for each monomial of the basis, by coefficient


@lru_cache(maxsize=1024)
def _term_texts(monomial: Monomial, p: int) -> list[str]:
    return ["", *(f"+{Polynomial(((monomial, c),), p)}" for c in range(1, p))]


def _plan(basis: MonomialSet, p: int) -> _Plan:
    descending, leading = basis[::-1], corners(basis)
    terms = [_term_texts(monomial, p) for monomial in descending]
    return _Plan(np.array([*descending, *leading]), list(map(str, leading)), terms)


# Only small bases recur, and only they are cheap to keep.
_SMALL = 200
_kept_plan = lru_cache(maxsize=4096)(_plan)


def groebner_texts(points: PointSet, bases: Iterable[MonomialSet]) -> list[str]:
    """`str(cone.groebner_basis)` for each basis, without making the polynomials.

    >>> groebner_texts(PointSet([(0, 0), (1, 1)], p=2), [MonomialSet([(0, 0), (0, 1)])])
    ['{x2^2+x2,x1+x2}']
    """
    levels, texts = as_array(points), []
    plan = _kept_plan if points.m * points.n <= _SMALL else _plan
    for basis in bases:
        exponents, leading_terms, terms = plan(basis, points.p)
        polynomials = [
            leading + "".join(map(list.__getitem__, terms, tail))
            for leading, tail in zip(
                leading_terms, tails_of(exponents, levels, points.p), strict=True
            )
        ]
        texts.append("{" + ",".join(polynomials) + "}")
    return texts
