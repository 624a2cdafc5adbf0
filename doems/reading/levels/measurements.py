"""Cutting measurements into levels."""

from collections.abc import Sequence

import numpy as np

from doems._kernels.jit import Array


def levels_of(values: Array, cuts: Sequence[float]) -> Array:
    """A value's level is the number of cuts that it lies above."""
    return np.searchsorted(np.array(cuts, float), values, "left")


def typical_value(values: Array, cuts: Sequence[float], level: int) -> float:
    """The mean of a level's measurements. More of that value would move no k-means cut."""
    found = values[levels_of(values, cuts) == level]
    if len(found):
        mean = np.clip(np.sum(found / len(found)), found.min(), found.max())
        rounded = (float(f"{mean:.{digits}g}") for digits in range(6, 18))
        return next(value for value in rounded if found.min() <= value <= found.max())
    margin = (float(np.ptp(np.append(values, cuts))) or abs(cuts[0]) or 1.0) / 2
    bounds = [cuts[0] - margin, *cuts, cuts[-1] + margin]
    return (bounds[level] + bounds[level + 1]) / 2
