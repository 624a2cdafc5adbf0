"""Basis exchange. Row j of a tableau is point j's indicator, in terms of the slots' occupants."""

import numpy as np

from doems._kernels.arithmetic import (
    LAZY_REDUCTION_BELOW,
    SMALL_PRIMES_BELOW,
    inverse,
    residue,
    small_residue,
)
from doems._kernels.jit import Array, step


@step
def express(values: Array, tableau: Array, coordinates: Array, p: int) -> None:
    """Write a function on the points in terms of the slots' occupants."""
    m = len(values)
    for slot in range(m):
        coordinates[slot] = 0
    for j in range(m):
        value = np.int64(values[j])
        if value:
            for slot in range(m):
                coordinates[slot] += value * tableau[j, slot]
            if p >= LAZY_REDUCTION_BELOW:
                for slot in range(m):
                    coordinates[slot] %= p
    for slot in range(m):
        coordinates[slot] = residue(coordinates[slot], p)


@step
def pivot(tableau: Array, coordinates: Array, taken: int, p: int) -> None:
    """Put the function with these coordinates in the slot `taken`."""
    m, scale, reciprocal = len(coordinates), inverse(coordinates[taken], p), 2**32 // p + 1
    for j in range(m):
        if tableau[j, taken]:
            factor = residue(tableau[j, taken] * scale, p)
            if p < SMALL_PRIMES_BELOW:
                for slot in range(m):
                    entry = tableau[j, slot] + (p - factor) * coordinates[slot]
                    tableau[j, slot] = small_residue(entry, p, reciprocal)
            else:
                for slot in range(m):
                    tableau[j, slot] = (tableau[j, slot] + (p - factor) * coordinates[slot]) % p
            tableau[j, taken] = factor
