"""Expected measurements under holds.

A network's levels miss graded responses, and a regression on the holds misses logic. So the two
are stacked: each output's share of them is what predicted experiments left out best.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import FREE, Evidence

# The Gaussian process averages over these variances, relative to that of the noise: of a hold's
# main effect, and of an interaction beside it.
_MAIN_EFFECTS, _INTERACTIONS = 4.0 ** np.arange(-1, 2), (0, 0.1, 0.5)
_MOST_EXPERIMENTS, _FEWEST_EXPERIMENTS = 256, 4
# The network's share beforehand, if measurements are clearly at levels and if they are graded.
_CLEAR_SHARE, _GRADED_SHARE = 1.0, 0.3
# What that counts for in the table's share, and the table's in an output's: as many experiments
# in which the two predictions are a standard deviation apart.
_TABLE_PRIOR, _OUTPUT_PRIOR = 80, 25


class _Regression:
    """A Gaussian process on the holds, with main effects and pairwise interactions."""

    def __init__(self, features: Array, values: Array) -> None:
        self._features, self._mean = features, values.mean()
        y, scores, self._fits, residuals = values - self._mean, [], [], []
        for interaction in _INTERACTIONS:
            spectrum, axes = np.linalg.eigh(_kernel(features, features, interaction))
            for scale in _MAIN_EFFECTS:
                inverse = 1 / (1 + scale * spectrum.clip(0))
                solved = axes @ (inverse * (y @ axes))
                scores.append((np.log(inverse).sum() - len(y) * np.log(y @ solved + 1e-300)) / 2)
                self._fits.append(scale * solved)
                residuals.append(solved / (axes**2 @ inverse))
        self._weights = np.exp(scores - np.logaddexp.reduce(scores))
        self.left_out = values - self._weights @ residuals

    def at(self, features: Array) -> float:
        kernels = [_kernel(features[None], self._features, each)[0] for each in _INTERACTIONS]
        rows = np.repeat(kernels, len(_MAIN_EFFECTS), axis=0)
        return float(self._mean + self._weights @ np.einsum("kt,kt->k", rows, self._fits))


def _kernel(first: Array, second: Array, interaction: float) -> Array:
    shared = first @ second.T
    return np.asarray(1 + shared + interaction * shared * (shared - 1) * 2)


@dataclass(frozen=True, eq=False)
class Expectation:
    evidence: Evidence
    held_out: Array  # [row, output, level], from cross-validation

    @cached_property
    def _centres(self) -> Array:
        """[output, level]: the mean measurement, or else the level itself."""
        table, levels = self.evidence.table, np.arange(self.evidence.levels)
        centres = np.tile(levels.astype(float), (len(self.evidence.own), 1))
        for output, j in enumerate(self.evidence.own):
            values, seen = table.measured_outputs[:, output], table.outputs[:, output]
            if j >= 0:
                values = np.append(values, table.measured_inputs[:, j])
                seen = np.append(seen, table.inputs[:, j])
            if (known := np.isfinite(values) & (seen >= 0)).any():
                counts = np.bincount(seen[known])
                means = np.bincount(seen[known], values[known])[counts > 0] / counts[counts > 0]
                centres[output] = np.interp(levels, np.flatnonzero(counts), means)
        return centres

    def _features(self, holds: Array) -> Array:
        """A flag for each level at which an input is held, unless it is the control's treatment."""
        usual = self.evidence.treatments & (holds == self.evidence.control)
        flags = np.where(usual, FREE, holds)[..., None] == np.arange(self.evidence.levels)
        return np.asarray(flags.reshape(*holds.shape[:-1], -1).astype(float))

    @cached_property
    def _stacked(self) -> dict[int, tuple[_Regression, float]]:
        """For each measured output: its regression, and the network's share beside it."""
        evidence, regressions, sums = self.evidence, {}, []
        groups = evidence.experiments[1]
        by_network = (self.held_out * self._centres).sum(axis=2)
        for output, values in enumerate(evidence.measurements.T):
            own = evidence.holds[:, evidence.own[output]]
            rows = np.flatnonzero(evidence.table.steady & np.isfinite(values) & (own == FREE))
            _, first, place, counts = np.unique(groups[rows], True, True, True)
            kept = np.argsort(-counts, kind="stable")[:_MOST_EXPERIMENTS]
            if len(kept) < _FEWEST_EXPERIMENTS:
                continue
            means, network = (
                (np.bincount(place, column[rows]) / counts)[kept]
                for column in (values, by_network[:, output])
            )
            regressions[output] = _Regression(
                self._features(evidence.holds[rows[first[kept]]]), means
            )
            left_out, unit = regressions[output].left_out, means.var() + 1e-300
            gap = np.nan_to_num(network - left_out)
            sums.append([gap @ (means - left_out) / unit, gap @ gap / unit])
        along, spread = np.array(sums).reshape(-1, 2).T
        expected = _GRADED_SHARE if any(evidence.scales) else _CLEAR_SHARE
        pooled = (along.sum() + _TABLE_PRIOR * expected) / (spread.sum() + _TABLE_PRIOR)
        shares = ((along + _OUTPUT_PRIOR * pooled) / (spread + _OUTPUT_PRIOR)).clip(0, 1)
        return {
            k: (own, share) for (k, own), share in zip(regressions.items(), shares, strict=True)
        }

    def values(self, holds: Array, chances: Array) -> Array:
        """For one experiment, from the network's chances[output, level]."""
        evidence, values = self.evidence, (chances * self._centres).sum(axis=1)
        if evidence.table.steady.any() and evidence.table.cuts:
            blocked = evidence.blocked(holds[None])[0] != holds
            for output, (regression, share) in self._stacked.items():
                seen, own = evidence.measurements[:, output], evidence.own[output]
                if blocked[own] and np.isfinite(seen[evidence.table.held[:, own]]).any():
                    share = 0  # its action is off, but its measurement need not be
                elif blocked[own]:
                    continue
                mixed = share * values[output] + (1 - share) * regression.at(self._features(holds))
                values[output] = np.clip(mixed, np.nanmin(seen), np.nanmax(seen))
        return np.asarray(values)
