"""Linear algebra over GF(p) on plain integer arrays."""

import numpy as np
from numpy.typing import ArrayLike

from doems._kernels import linear
from doems._kernels.jit import Array


def _integers(values: ArrayLike) -> Array:
    # One array type, so that each kernel is compiled once.
    return np.array(values, np.int64, order="C")


def evaluate(exponents: ArrayLike, points: ArrayLike, p: int) -> Array:
    """The value of each monomial (rows) at each point (columns)."""
    monomials, settings = _integers(exponents), _integers(points)
    values = np.empty((len(monomials), len(settings)), np.int64)
    if values.size:
        linear.evaluate(monomials, settings, p, values)
    return values


def independent_columns(matrix: Array, p: int) -> Array:
    """The columns that are not combinations of earlier ones. Their number is the rank."""
    pivots = np.empty(len(matrix), np.int64)
    return pivots[: linear.row_reduce(_integers(matrix), p, pivots)]


def interpolate(values: Array, bases: ArrayLike, targets: ArrayLike, p: int) -> Array:
    """Coefficients [basis, target, member]; each basis lists m independent rows of `values`."""
    members, wanted = _integers(bases), _integers(targets)
    count, m = members.shape
    out = np.empty((count, len(wanted), m), np.int64)
    scratch = np.empty((m, m + len(wanted)), np.int64)
    linear.interpolate(values, members, wanted, p, scratch, np.empty(m, np.int64), out)
    return out


def ranks(values: Array, subsets: Array, p: int) -> Array:
    """The rank of each subset of the columns of `values`."""
    out, scratch = (
        np.empty(len(subsets), np.int64),
        np.empty((len(values), subsets.shape[1]), np.int64),
    )
    linear.ranks(values, _integers(subsets), p, scratch, np.empty(len(values), np.int64), out)
    return out
