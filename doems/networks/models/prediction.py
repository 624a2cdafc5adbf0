"""Predictive distributions. A node's chances, value and interval are all read from one of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence, between
from doems.regression import normal_cdf

# The ends of the 90% interval, as quantiles, and in standard deviations of a normal distribution.
_LOW, _HIGH, _NORMAL_HALF_WIDTH = 0.05, 0.95, 1.645
_QUANTILES = np.linspace(0, 1, 41)


class Prediction(NamedTuple):
    """One new measurement of each [experiment, output], in the units of the user's table.

    Where the table holds only levels, the values are levels too.
    """

    chances: Array  # [experiment, output, level]
    values: Array  # the mean
    low: Array  # the ends of a 90% interval
    high: Array
    unsettled: Array  # the probability that the node keeps changing


def normal_prediction(
    evidence: Evidence, *, means: Array, deviations: Array, unsettled: Array | float = 0.0
) -> Prediction:
    """From a normal distribution for each [experiment, output], cut at the nodes' own cuts."""
    distances = (means[..., None] - evidence.cuts) / deviations[..., None]
    half_width = _NORMAL_HALF_WIDTH * deviations
    return _in_table_units(
        evidence,
        Prediction(
            chances=between(normal_cdf(distances.clip(-8, 8))),
            values=means,
            low=means - half_width,
            high=means + half_width,
            unsettled=np.broadcast_to(unsettled, means.shape),
        ),
    )


@dataclass(frozen=True, eq=False)
class ValuesByLevel:
    """For models of levels: given its level, a measurement is like those seen at that level."""

    evidence: Evidence

    def prediction(self, chances: Array, unsettled: Array | float = 0.0) -> Prediction:
        values = (chances * self._means_and_quantiles[0]).sum(axis=2)
        return _in_table_units(
            self.evidence,
            Prediction(
                chances=chances,
                values=values,
                low=self._quantile(chances, _LOW),
                high=self._quantile(chances, _HIGH),
                unsettled=np.broadcast_to(unsettled, values.shape),
            ),
        )

    def _quantile(self, chances: Array, share: float) -> Array:
        up_to = chances.cumsum(axis=2)
        level = (up_to[..., :-1] < share).sum(axis=2, keepdims=True)
        chance, through = (np.take_along_axis(it, level, 2)[..., 0] for it in (chances, up_to))
        within = (1 - (through - share) / chance.clip(1e-12)).clip(0, 1)
        nearest = np.rint(within * (len(_QUANTILES) - 1)).astype(int)
        outputs = np.arange(chances.shape[1])
        return np.asarray(self._means_and_quantiles[1][outputs, level[..., 0], nearest])

    @cached_property
    def _means_and_quantiles(self) -> tuple[Array, Array]:
        """[output, level] and [output, level, quantile]."""
        evidence, table = self.evidence, self.evidence.table
        means = np.tile(np.arange(evidence.levels, dtype=float), (len(evidence.own), 1))
        quantiles = np.repeat(means[..., None], len(_QUANTILES), axis=2)
        for output in np.flatnonzero(evidence.is_measured):
            values, cuts = evidence.measurements[:, output], evidence.cuts[output]
            if (column := evidence.own[output]) >= 0 and table.series:
                values = np.append(values, table.measured_inputs[:, column])
            values = values[np.isfinite(values)]
            levels, last_cut = np.searchsorted(cuts, values), evidence.output_counts[output] - 2
            for level in range(evidence.levels):
                seen = values[levels == level]
                if not len(seen):  # A level that was never measured lies at its cut.
                    seen = cuts[[np.clip(level - 1, 0, last_cut)]]
                means[output, level] = seen.mean()
                quantiles[output, level] = np.quantile(seen, _QUANTILES)
        return means, quantiles


def _in_table_units(evidence: Evidence, found: Prediction) -> Prediction:
    signs = evidence.signs
    return found._replace(
        values=signs * found.values,
        low=np.where(signs > 0, found.low, -found.high),
        high=np.where(signs > 0, found.high, -found.low),
    )
