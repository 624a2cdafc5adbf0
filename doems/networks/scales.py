"""How measurements stand to the levels that were cut from them."""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.reading import Transitions

# In a series, measurements vary by degrees if a value's place within its level has at least this
# correlation with the next value's. Switches with independent errors give zero.
PERSISTENT = 0.15
# In other tables, they do if the levels' centres are fewer standard deviations apart than this.
# One normal distribution that is cut in two gives 2.7, and a uniform one gives 3.5.
CLEAR = 4
_FEWEST_AT_A_LEVEL = 3
# Steady measurements also vary by degrees if holds and treatments move them within a level: if the
# variance about the levels is this many times what is left once those are known. Switches give 1.
MOVED = 2
# That ratio needs this many degrees of freedom, and gains little from more rows than this.
_FEWEST_FREEDOM, _MOST_ROWS = 5, 2000


@dataclass(frozen=True)
class Scale:
    """A node's cuts, the mean value at each level, and the standard deviation within a level."""

    cuts: Array
    centres: Array
    spread: float
    counts: Array  # how many values each level has

    @property
    def clarity(self) -> float:
        """How many standard deviations lie between the nearest two levels.

        A few values always have a gap to cut in. So each level's centre and cut discount one value
        each, and a node that has just a stray value or two at its second level is not clear at all.
        """
        if np.sort(self.counts)[-2] < _FEWEST_AT_A_LEVEL:
            return 0.0
        freedom = max(0, 1 - 2 * len(self.centres) / self.counts.sum())
        return float(np.diff(self.centres).min() / self.spread * np.sqrt(freedom))

    def above(self, values: Array) -> Array:
        """[value, cut]: the chance that its true level is above the cut, if levels are normal."""
        widths = self.spread * (self.spread / np.diff(self.centres))
        above = (1 + np.tanh((values[..., None] - self.cuts) / widths / 2)) / 2
        return np.minimum.accumulate(above, axis=-1)


def scale_of(values: Array, cuts: Array) -> Scale | None:
    """None for a node whose values all have one level."""
    values = values[np.isfinite(values)]
    levels = np.searchsorted(cuts, values)
    counts = np.bincount(levels, minlength=len(cuts) + 1)
    if np.count_nonzero(counts) < 2:
        return None
    # A level that never occurs is put just beside its cut.
    deviation = values.std()
    beside = np.append(cuts[0] - deviation, cuts + np.diff(cuts, append=cuts[-1] + deviation) / 2)
    centres = np.where(counts, np.bincount(levels, values, len(beside)) / counts.clip(1), beside)
    spread = max(float(np.std(values - centres[levels])), deviation / 100, np.finfo(float).tiny)
    return Scale(cuts, centres, spread, counts)


def are_at_levels(
    table: Transitions, scales: list[Scale | None], *, own: Array, treatments: Array
) -> bool:
    """Whether the typical output's measurements tell no more than its levels do.

    `scales` and `own` give each output's scale, and its column among the inputs. `treatments`
    marks the inputs that are treatments.
    """
    measured = [(output, scale) for output, scale in enumerate(scales) if scale]
    if not measured:
        # If a screen's measurements never cross their cuts, only their values can tell anything.
        return not (table.steady.any() and np.isfinite(table.measured_outputs).any())
    if not table.series:
        is_clear = np.median([scale.clarity for _, scale in measured]) >= CLEAR
        movements = (_movement(table, output, treatments) for output, _ in measured)
        return bool(is_clear and np.median(list(movements)) < MOVED)
    correlations = []
    for output, scale in measured:
        steps = np.array([table.measured_inputs[:, own[output]], table.measured_outputs[:, output]])
        levels = table.outputs[:, output]
        stays = np.isfinite(steps).all(axis=0) & (table.inputs[:, own[output]] == levels)
        stays &= ~table.steady
        before, after = (steps[:, stays] - scale.centres[levels[stays]]) / scale.spread
        correlations.append(before @ after / np.sqrt((before @ before) * (after @ after) + 1e-300))
    return bool(np.median(correlations) <= PERSISTENT)


def _movement(table: Transitions, output: int, treatments: Array) -> float:
    """The variance of an output about its levels, over what holds and treatments leave of it."""
    rows = np.flatnonzero(table.steady & np.isfinite(table.measured_outputs[:, output]))
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    values = table.measured_outputs[rows, output]
    inputs, held = table.inputs[rows], table.held[rows]
    levels = table.outputs[rows, output, None] == np.unique(table.outputs[rows, output])
    treated = inputs[:, treatments] > 0
    variances = []
    for design in levels, np.hstack([levels, treated, held & (inputs == 0), held & (inputs > 0)]):
        effects, _, rank, _ = np.linalg.lstsq(design.astype(float), values)
        if len(rows) - rank < _FEWEST_FREEDOM:
            return 1.0
        left = (values - design @ effects) / np.ptp(values).clip(1e-300)
        variances.append(left @ left / (len(rows) - rank) + 1e-9)
    return float(variances[0] / variances[1])
