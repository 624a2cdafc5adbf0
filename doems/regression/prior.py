"""What is believed before the responses are seen.

Every size here is a multiple of the noise's standard deviation, for a column whose own standard
deviation is 1. The constants were chosen on the simulations in `benchmarks/responses.py`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from doems._kernels.jit import Array

# The typical size of a term that matters is learned from the data. Its prior is half-Cauchy with
# this median, on a geometric grid. The top of the grid lets responses without noise be fitted.
MEDIAN_SIZE = 1.5
LARGEST_SIZE = 1000.0
SIZE_STEP = 1.7

# The grid starts at this many standard errors. Smaller terms could not be told from none, so
# they would keep their prior chances even where the response is pure noise.
SMALLEST_SIZE_IN_ERRORS = 3.0

# Terms that matter either have a normal prior, or a moment prior (Johnson and Rossell, 2012),
# which vanishes at 0 and so keeps them apart from those that do not. This is the latter's chance.
# With more, probabilities near 0.7 were too low, and with less, those near 0.3 were too high.
MOMENT_CHANCE = 0.45

# The variance of all small effects together is one of these multiples of the noise's, or else 0.
SMALL_TOTALS = (0.5, 1.2, 3.0, 8.0, 25.0, 200.0)
NO_SMALL_CHANCE = 0.25

# Small effects are at most this fraction of the size of those that matter.
SMALL_FRACTION = 0.45


@dataclass(frozen=True)
class Prior:
    """Which terms are likely to matter, and how large they may be.

    chances: for each term, the chance that it matters. A term at 1 is in every model. A term at 0
        is in none, though it may have a small effect. With `parents`, the shape is (terms, 1 + the
        most parents), by the number of parents that matter. With `rate_weights`, there is a
        further axis in front: rival tables, between which the data choose.
    parents: for each term, the terms on which its chance depends.
    rate_weights: the prior weight of each rival table of chances.
    widths: how many adjacent columns each term has. By default, one each.
    scales: for each column, its coefficient's prior standard deviation, relative to the others'.
        Several rows are rivals, as above.
    small: for each column, the relative prior variance of the small effect that it has even if
        its term does not matter. Several rows are rivals. By default there are no small effects.
    most_small_alone: where no term matters, the small effects together have at most this multiple
        of the noise's variance.
    """

    chances: ArrayLike
    parents: Sequence[Sequence[int]] = ()
    rate_weights: ArrayLike | None = None
    widths: ArrayLike | None = None
    scales: ArrayLike | None = None
    small: ArrayLike | None = None
    most_small_alone: float = np.inf

    def chance_tables(self) -> Array:
        """The chances, always as [rate, term, parents that matter]."""
        tables = np.asarray(self.chances, float)
        tables = tables if self.parents else tables[..., None]
        return tables[None] if self.rate_weights is None else tables

    def term_widths(self) -> Array:
        if self.widths is None:
            return np.ones(self.chance_tables().shape[1], np.int64)
        return np.asarray(self.widths, np.int64)


@dataclass(frozen=True)
class Sizes:
    """The rival priors of the coefficients of terms that matter, a row for each."""

    typical: Array  # [size]
    variances: Array  # [size, column]
    moments: Array  # [size, column]: 1 for a moment prior, 0 for a normal one
    weights: Array  # [size]


def rival_sizes(prior: Prior, freedom: int) -> Sizes:
    widths = prior.term_widths()
    scales = np.atleast_2d(np.ones(widths.sum()) if prior.scales is None else prior.scales)
    smallest = SMALLEST_SIZE_IN_ERRORS / np.sqrt(freedom)
    grid = np.exp(np.arange(np.log(smallest), np.log(LARGEST_SIZE), np.log(SIZE_STEP)))
    size, scale, moment = np.indices((len(grid), len(scales), 2)).reshape(3, -1)
    typical = grid[size]
    weights = np.where(moment, MOMENT_CHANCE, 1 - MOMENT_CHANCE)
    weights = weights / (typical / MEDIAN_SIZE + MEDIAN_SIZE / typical)
    # A term of several columns can matter while one of them is 0, and a term that is always in
    # need not matter at all. Neither gets the moment prior.
    optional = prior.chance_tables().min(axis=(0, 2)) < 1
    return Sizes(
        typical=typical,
        variances=(typical[:, None] * scales[scale]) ** 2,
        moments=np.outer(moment, np.repeat(optional & (widths == 1), widths)).astype(float),
        weights=weights / weights.sum(),
    )


def setting_weights(sizes: Sizes, largest_small: Array) -> Array:
    """The joint prior [amount of small effects, size]. The first amount is none at all."""
    weights = (largest_small[:, None] <= SMALL_FRACTION * sizes.typical).astype(float)
    weights[1:] *= (1 - NO_SMALL_CHANCE) / np.maximum(weights[1:].sum(axis=0), 1)
    weights[0] = 1 - weights[1:].sum(axis=0)
    return weights * sizes.weights
