"""The axes of a plot, for the templates parts/axes.html and parts/scatter.html."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from doems.selection import figure_text

# The area inside a plot's axes, in the units of its viewBox.
WIDTH, HEIGHT = 260, 190


@dataclass(frozen=True)
class Axis:
    """It maps values to places from `start` to `end`, with a margin at both ends."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: ArrayLike, start: float, end: float) -> "Axis":
        low, high = float(np.min(values)), float(np.max(values))
        margin = 0.06 * (high - low) or 0.1 * abs(high) or 1
        return cls(low - margin, high + margin, start, end)

    def at(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(float(self.start + share * (self.end - self.start)), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """A few round values, each with its place."""
        rough = (self.high - self.low) / 5
        steps = np.array([1, 2, 5, 10]) * 10.0 ** np.floor(np.log10(rough))
        step = steps[steps >= rough][0]
        values = np.arange(np.ceil(self.low / step), np.floor(self.high / step) + 1) * step
        return [(self.at(value), figure_text(value, 10 * step)) for value in values]
