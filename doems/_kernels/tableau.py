"""Basis exchange. Row j of a tableau is the indicator of point j, in terms of m slots' occupants."""

import numpy as np

from doems._kernels.arithmetic import LAZY_REDUCTION_BELOW, inverse, residue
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
    scale = inverse(coordinates[taken], p)
    for j in range(len(coordinates)):
        if tableau[j, taken]:
            factor = residue(tableau[j, taken] * scale, p)
            for slot in range(len(coordinates)):
                tableau[j, slot] = residue(tableau[j, slot] + (p - factor) * coordinates[slot], p)
            tableau[j, taken] = factor
