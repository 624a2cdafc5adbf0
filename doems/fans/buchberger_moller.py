"""The textbook algorithm over galois.GF(p): slow, short, and the yardstick for the kernels."""

from typing import NamedTuple

import numpy as np

from doems.algebra import (
    GroebnerBasis,
    Monomial,
    MonomialSet,
    Order,
    PointSet,
    Polynomial,
    corners,
    expect_points,
    order_matrix,
)


class Reduction(NamedTuple):
    basis: MonomialSet
    leading_terms: MonomialSet
    groebner_basis: GroebnerBasis


def buchberger_moller(points: PointSet, order: Order = "grevlex") -> Reduction:
    """The standard monomials and reduced Gröbner basis of the ideal of `points` for one order.

    Going up the order, a monomial is standard if its values on the points are independent of the
    standard monomials before it. If not, that dependence is a polynomial of the Gröbner basis.

    >>> print(buchberger_moller(PointSet([(0, 0), (1, 1)], p=2), "lex").groebner_basis)
    {x2^2+x2,x1+x2}
    """
    expect_points(points)
    import galois  # takes seconds, and nothing else needs it

    # Pure-Python arithmetic: galois would otherwise compile for longer than this runs.
    field = galois.GF(points.p, compile="python-calculate")
    levels = field(np.array(points.points))
    weights = order_matrix(order, points.n).astype(object)
    standard: list[Monomial] = []
    polynomials: dict[Monomial, Polynomial] = {}
    columns = field.Zeros((points.m, 0))
    candidates = {Monomial([0] * points.n)}
    while candidates:
        monomial = min(candidates, key=lambda exponents: tuple(weights @ exponents))
        values = np.multiply.reduce(levels ** np.array(monomial), axis=1)
        extended = field(np.column_stack([columns, values]))
        last = extended.row_reduce()[:, -1]
        if last[len(standard) :].any():
            standard.append(monomial)
            columns = extended
        else:
            tail = [(term, int(-c)) for term, c in zip(standard, last, strict=False) if c]
            terms = ((monomial, 1), *sorted(tail, reverse=True))
            polynomials[monomial] = Polynomial(terms, points.p)
        candidates = set(corners(MonomialSet(standard))) - set(polynomials)
    leading_terms = MonomialSet(polynomials)
    groebner_basis = GroebnerBasis(polynomials[term] for term in leading_terms)
    return Reduction(MonomialSet(standard), leading_terms, groebner_basis)
