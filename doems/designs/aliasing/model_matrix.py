"""A model's columns in floating point, as products of orthogonal polynomials.

A model that holds the divisors of its terms spans the same columns in any such coding.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Monomial

Values = Sequence[Sequence[Fraction]]


class Contrasts:
    """`table[factor, level, power]` has mean square 1 over the factor's levels."""

    def __init__(self, values: Values, terms: Sequence[Monomial]) -> None:
        self.exponents = np.array(terms, np.int64).reshape(len(terms), len(values))
        highest = self.exponents.max(axis=0, initial=0)
        self.table = np.zeros((len(values), max(map(len, values)), highest.max() + 1))
        for table, levels, power in zip(self.table, values, highest, strict=True):
            table[: len(levels), : power + 1] = _polynomials(levels, power)

    def matrix(self, runs: Array, factors: Array | bool = True) -> Array:
        """A row for each run of level numbers, and a column for each term's part in `factors`."""
        matrix = np.ones((len(runs), len(self.exponents)))
        exponents = self.exponents * factors
        for table, levels, powers in zip(self.table, runs.T, exponents.T, strict=True):
            used = np.flatnonzero(powers)
            matrix[:, used] *= table[levels[:, None], powers[used]]
        return matrix


def _polynomials(levels: Sequence[Fraction], highest: int) -> Array:
    """By Arnoldi's iteration, which stays accurate where plain powers do not."""
    low, high = min(levels), max(levels)
    scaled = np.array([float((2 * x - low - high) / ((high - low) or 1)) for x in levels])
    columns = np.zeros((len(levels), highest + 1))
    columns[:, 0] = 1
    for power in range(1, min(highest + 1, len(levels))):
        column = scaled * columns[:, power - 1]
        for _ in range(2):
            column -= columns @ (column @ columns) / len(levels)
        columns[:, power] = column / (np.sqrt(np.mean(column**2)) or 1)
    return columns
