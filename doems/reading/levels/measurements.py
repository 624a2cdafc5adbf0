"""Cutting measurements into levels."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from doems._kernels.jit import Array
from doems.wording import listing

# Nodes whose range is less than this share of their size.
_FLAT = 0.1
# Evenly spread values leave 1/k² of their variance within k levels. A clear split leaves less.
_CLEAR = 0.8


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


def weak_splits(measured: Mapping[str, tuple[Array, Sequence[float]]]) -> Iterator[str]:
    """Notices for the nodes, given with their values and cuts, whose levels mean little."""
    flat, unclear = [], []
    for name, (values, cuts) in measured.items():
        values, levels = values / (np.abs(values).max() or 1), levels_of(values, cuts)
        groups = [values[levels == level] for level in np.unique(levels)]
        within = sum(len(group) * group.var() for group in groups) / len(values)
        if np.ptp(values) < _FLAT:
            flat.append(name)
        elif within > _CLEAR * values.var() / len(groups) ** 2:
            unclear.append(name)
    if flat:
        yield (
            f"Flat, varying by under {_FLAT:.0%}, so the levels may be noise: {listing(flat, 32)}. "
            "Leave such nodes out, or give “thresholds” of your own."
        )
    if unclear:
        yield (
            f"No clear split into levels: {listing(unclear, 32)}. Values near a cut could be on "
            "either side of it; “thresholds” sets cuts of your own."
        )
