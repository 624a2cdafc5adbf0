"""Linear algebra over GF(p) on plain integer arrays, and over Q by FLINT."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat
from numpy.typing import ArrayLike

from doems._kernels import elimination
from doems._kernels.jit import Array
from doems.algebra.points import PointSet


def _integers(values: ArrayLike) -> Array:
    # One array type, so that each kernel is compiled once.
    return np.array(values, np.int64, order="C")


def evaluate(exponents: ArrayLike, points: ArrayLike, p: int) -> Array:
    """The value of each monomial (rows) at each point (columns)."""
    monomials, settings = _integers(exponents), _integers(points)
    values = np.empty((len(monomials), len(settings)), np.int64)
    if values.size:
        elimination.evaluate(monomials, settings, p, values)
    return values


def independent_columns(matrix: Array, p: int) -> Array:
    """The columns that are not combinations of earlier ones. Their number is the rank."""
    return echelon_form(matrix, p)[1]


def echelon_form(matrix: Array, p: int) -> tuple[Array, Array]:
    """The rows of the reduced echelon form that are not 0, and their pivots' columns."""
    reduced, pivots = _integers(matrix), np.empty(len(matrix), np.int64)
    rank = elimination.row_reduce(reduced, p, pivots)
    return reduced[:rank], pivots[:rank]


def interpolate(values: Array, bases: ArrayLike, targets: ArrayLike, p: int) -> Array:
    """Coefficients [basis, target, member]; each basis lists m independent rows of `values`."""
    members, wanted = _integers(bases), _integers(targets)
    count, m = members.shape
    out = np.empty((count, len(wanted), m), np.int64)
    scratch = np.empty((m, m + len(wanted)), np.int64)
    elimination.interpolate(values, members, wanted, p, scratch, np.empty(m, np.int64), out)
    return out


def ranks(values: Array, subsets: Array, p: int) -> Array:
    """The rank of each subset of the columns of `values`."""
    out, scratch = (
        np.empty(len(subsets), np.int64),
        np.empty((len(values), subsets.shape[1]), np.int64),
    )
    elimination.ranks(values, _integers(subsets), p, scratch, np.empty(len(values), np.int64), out)
    return out


def evaluate_exactly(monomials: Sequence[Sequence[int]], points: PointSet) -> fmpq_mat:
    """The value over Q of each monomial (columns) at each point (rows)."""
    columns = np.array(
        [[fmpq(x.numerator, x.denominator) for x in point] for point in points.coordinates], object
    ).T
    values = np.ones((len(monomials), points.m), object)
    for row, monomial in zip(values, monomials, strict=True):
        for column, power in zip(columns, monomial, strict=True):
            if power:
                row *= column if power == 1 else column ** int(power)
    return fmpq_mat(points.m, len(monomials), values.T.ravel().tolist())


def rank(monomials: Sequence[Sequence[int]], points: PointSet) -> int:
    """The rank of the monomials' values on the points, over the points' own field.

    >>> from doems.algebra import RationalPointSet
    >>> half, effects = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)], np.eye(3, dtype=int).tolist()
    >>> rank(effects, PointSet(half, 2)), rank(effects, RationalPointSet(half, [(0, 1)] * 3))
    (2, 3)
    """
    if points.p:
        return len(independent_columns(evaluate(monomials, points.points, points.p), points.p))
    return evaluate_exactly(monomials, points).rank()
