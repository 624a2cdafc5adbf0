"""The symmetries of Z_p^n that save work: shifts, renaming variables, and complements."""

from functools import lru_cache
from itertools import permutations, product
from math import factorial
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import all_points, encode
from doems.errors import InputError

MAX_TABLE_ENTRIES = 2**27
# Renaming is left out where its table would be larger than this.
_RENAMING_ENTRIES = 2**22


class Symmetry(NamedTuple):
    points: Array
    renamings: Array  # the image of each point under each renaming in use
    linear: Array  # likewise under each scaling followed by each renaming

    @property
    def order(self) -> int:
        return len(self.linear) * len(self.points)


def check_enumerable(p: int, n: int) -> None:
    entries = (p * (p - 1)) ** n
    if entries > MAX_TABLE_ENTRIES:
        raise InputError(
            f"Z_{p}^{n} has {entries:.2e} linear shifts, too many to hold in memory: "
            f"the limit is {MAX_TABLE_ENTRIES:,}."
        )


def uses_renaming(p: int, n: int) -> bool:
    return n > 1 and factorial(n) * (p * (p - 1)) ** n <= _RENAMING_ENTRIES


@lru_cache(maxsize=8)
def renamings_of(p: int, n: int) -> Array:
    """The image of each point under each renaming in use. The first renames nothing."""
    points = all_points(p, n)
    orders = permutations(range(n)) if uses_renaming(p, n) else [tuple(range(n))]
    return np.array([encode(points[:, order], p) for order in orders], np.int32)


@lru_cache(maxsize=2)
def symmetry(p: int, n: int) -> Symmetry:
    check_enumerable(p, n)
    points, renamings = all_points(p, n), renamings_of(p, n)
    linear = np.empty(((p - 1) ** n, *renamings.shape), np.int32)
    for row, scales in zip(linear, product(range(1, p), repeat=n), strict=True):
        row[:] = renamings[:, encode(points * scales % p, p)]
    return Symmetry(points.astype(np.int32), renamings, linear.reshape(-1, len(points)))


def complements(subsets: Array, size: int) -> Array:
    """For each row, the ascending numbers below `size` that it lacks."""
    absent = np.ones((len(subsets), size), bool)
    np.put_along_axis(absent, subsets, False, axis=1)
    return np.nonzero(absent)[1].reshape(len(subsets), -1)


def complement_bases(bases: Array, size: int) -> Array:
    """The bases of a data set's complement: {(p−1, …, p−1) − a : a ∉ B} for each basis B."""
    return size - 1 - complements(bases, size)[:, ::-1]
