"""Cutting measurements into levels."""

from collections.abc import Sequence

import numpy as np

from doems._kernels.jit import Array
from doems.reading.values import number_text

# A gap of three cycles, which is eightfold, parts on from off. Without one, no signal counts as ten
# cycles past the highest Ct, which is a thousandfold less.
_CLEAR_CYCLES, _SILENT_CYCLES = 3, 10


def levels_of(values: Array, cuts: Sequence[float], inverted: bool = False) -> Array:
    """A value's level is the number of cuts that it lies above, or if `inverted`, below."""
    found = np.searchsorted(np.array(cuts, float), values, "right" if inverted else "left")
    return len(cuts) - found if inverted else found


def level_text(level: int, cuts: Sequence[float], inverted: bool = False) -> str:
    """A level of a measured node with its bounds, which reads back as that level.

    >>> level_text(1, [4.2]), level_text(1, [27], inverted=True), level_text(1, [2, 4.5])
    ('on (>4.2)', 'on (<27)', 'level 1 (2 to 4.5)')
    """
    place, bounds = len(cuts) - level if inverted else level, [number_text(float(x)) for x in cuts]
    below, above = ("<", ">=") if inverted else ("<=", ">")
    if 0 < place < len(cuts):
        return f"level {level} ({bounds[place - 1]} to {bounds[place]})"
    name = ("off", "on")[level] if len(cuts) == 1 else f"level {level}"
    return f"{name} ({above + bounds[-1] if place else below + bounds[0]})"


def undetected_value(values: Array, cuts: Sequence[float], in_cycles: bool) -> float:
    """What stands for “Undetermined” when cutting: a value beyond all that were detected.

    If some of those are off already, it stays near them, so that it draws no cut past them.
    """
    if not in_cycles:
        return float(np.nextafter(min([values.min(), *cuts]), -np.inf))
    parted = np.diff(np.unique(values)).max(initial=0) >= _CLEAR_CYCLES
    return float(max([values.max(), *cuts])) + (1 if parted else _SILENT_CYCLES)
