"""One node's map from cells to levels, and that of measurements."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field

import numpy as np

from doems._kernels.jit import Array
from doems.reading.levels.kmeans import optimal_cuts
from doems.reading.levels.measurements import levels_of, undetected_value
from doems.reading.options import Options
from doems.reading.values import (
    SWITCHES,
    is_missing,
    is_undetermined,
    stated_level,
)

# Up to this many small whole numbers are taken for levels, and this many doses for settings.
FEW_LEVELS = 5


@dataclass(frozen=True)
class Scale:
    """One node's. A cell that `levels` lacks cannot be read; an empty one has the level None."""

    levels: Mapping[str, int | None]
    words: tuple[str, ...] = ()  # lowest first, if the cells are words or codes
    cuts: tuple[float, ...] = ()
    values: Mapping[str, float] = field(default_factory=dict)  # of the cells that were cut
    measurements: Array = field(default_factory=lambda: np.empty(0))
    inverted: bool = False  # all else but `levels` is still as the table has it

    @property
    def labels(self) -> tuple[str, ...]:
        """Its levels as the table writes them."""
        labels = self.words or tuple(map(str, range(self.highest + 1)))
        return labels[::-1] if self.inverted and not self.cuts else labels

    @property
    def highest(self) -> int:
        """The highest level that it allows for, or else that it holds."""
        allowed = len(self.cuts) or len(self.words) - 1
        return allowed if allowed > 0 else max(filter(None, self.levels.values()), default=0)


def cut_scale(
    cells: list[str],
    values: dict[str, float],
    cuts: tuple[float, ...] | None,
    options: Options,
    *,
    inverted: bool = False,
    held: Container[int] = (),
) -> Scale:
    """The cells at the places in `held` get levels like the others, but have no say in the cuts."""
    others = set(cells) - values.keys()
    if undetected := set(filter(is_undetermined, others)):
        value = undetected_value(np.array(list(values.values())), cuts or (), inverted)
        values = values | dict.fromkeys(undetected, value)
    free = [cell for place, cell in enumerate(cells) if place not in held] if held else cells
    measured = np.array(
        [values[cell] for cell in free if cell in values]
        or [values[cell] for cell in cells if cell in values]
    )
    cuts = cuts or optimal_cuts(measured, options.discretise or 2) or (float(measured[0]),)
    found = levels_of(np.array(list(values.values())), cuts, inverted).tolist()
    levels: dict[str, int | None] = {cell: None for cell in others if is_missing(cell)}
    for cell in others:
        level = SWITCHES.get(cell.lower(), stated_level(cell))
        if level is not None and level <= len(cuts):
            levels[cell] = level
    levels |= dict(zip(values, found, strict=True))
    return Scale(levels, (), cuts, values, measured, inverted)
