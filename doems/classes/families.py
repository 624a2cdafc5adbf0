"""Families: a class with all its renamings of the variables."""

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import PointSet, as_array, from_array
from doems.budget import Meter
from doems.classes.representatives import find_representatives


def generating_renamings(n: int) -> list[tuple[int, ...]]:
    """A swap and a rotation of the variables. Repeated, they give every renaming."""
    return sorted({(1, 0, *range(2, n)), (*range(1, n), 0)}) if n > 1 else [(0,)]


def family_of(representative: PointSet, meter: Meter) -> tuple[PointSet, int]:
    """The representative of the first class in this class's family, and the number of classes.

    The work grows with the family, not with n!. Raises OutOfBudgetError if it is too large.

    >>> from doems.budget import UNLIMITED
    >>> first, classes = family_of(PointSet.parse("000 100", p=2), Meter.start(UNLIMITED))
    >>> print(first, classes)
    {000,001} 3
    """
    p, orders = representative.p, generating_renamings(representative.n)
    # No level passes 255, so the bytes of a sorted data set sort as its label does.
    newest: list[Array] = [as_array(representative).astype(np.uint8)]
    seen = {newest[0].tobytes()}
    while newest:
        meter.check("renaming the variables")
        renamed = np.concatenate([np.array(newest)[:, :, order] for order in orders])
        newest = []
        for points in find_representatives(renamed, p, meter).points.astype(np.uint8):
            if (key := points.tobytes()) not in seen:
                seen.add(key)
                newest.append(points)
    first = np.frombuffer(min(seen), np.uint8).reshape(representative.m, representative.n)
    return from_array(first.astype(np.int64), p), len(seen)
