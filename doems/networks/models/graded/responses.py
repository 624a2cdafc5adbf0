"""What holds and treatments do to each node, beyond what the drawn networks say.

A sparse linear network misses weak effects, unmeasured paths and interactions. So its prediction
is only the prior mean of a second regression, of each node on the holds. That gives one
distribution, from which the value, the interval and the levels are all read.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.networks.models.graded.hold_terms import HoldTerms, features_of, hold_terms
from doems.networks.models.graded.regulators import Networks
from doems.networks.models.graded.settling import MOST_PERSISTENT, settled_values
from doems.networks.models.graded.values import Values
from doems.regression import Prior, regress

# A hold at most abolishes the response to the others, or doubles it. The bound is a little wider
# than that, since the response is estimated with shrinkage.
_LARGEST_SCALING = 1.25
# These only set the effort.
_SWEEPS, _BRIEF_SWEEPS, _DRAWS = 120, 30, 60
_FEWEST_ROWS = 4


class _Correction(NamedTuple):
    """Draws of one output's regression on the holds."""

    intercepts: Array  # [draw]
    shared: Array  # [draw, shared column]
    scalings: Array  # [draw, scaling column]
    noise: float  # its variance


class Settled(NamedTuple):
    """For each [experiment, output], in standardised units."""

    means: Array
    variances: Array
    unsettled: Array


@dataclass(frozen=True, eq=False)
class Responses:
    values: Values
    networks: Networks
    terms: HoldTerms
    corrections: dict[int, _Correction]  # for each output that has enough steady rows

    def at(self, holds: Array, doses: Array | None) -> Settled:
        draws, changing = settled_values(self.values, self.networks, holds, doses)
        means, variances = draws.mean(axis=0, dtype=float), draws.var(axis=0, dtype=float)
        # A node that keeps part of its last value keeps that part of its last error too.
        kept = self.networks.persistence.clip(0, MOST_PERSISTENT)
        noise = np.mean(self.networks.noise**2 / (1 - kept**2), axis=0)
        features = features_of(self.values, holds, doses)
        shared = self.terms.shared_columns(features)
        for output, correction in self.corrections.items():
            added = correction.intercepts + shared @ correction.shared.T
            added += self.terms.scaling_columns(features, output) @ correction.scalings.T
            means[:, output] += added.mean(axis=1)
            variances[:, output] += added.var(axis=1)
            noise[output] = correction.noise
        return Settled(means, variances + noise, changing.mean(axis=0))


def fit_responses(values: Values, networks: Networks, meter: Meter, brief: bool) -> Responses:
    evidence, steady = values.evidence, values.evidence.table.steady
    holds, doses = evidence.holds[steady], evidence.table.measured_inputs[steady]
    features = features_of(values, holds, doses)
    terms = hold_terms(features, values.outcomes[steady], treatments=evidence.treatments.sum())
    if not steady.any():
        return Responses(values, networks, terms, {})
    _, first, experiment = np.unique(features, axis=0, return_index=True, return_inverse=True)
    expected = settled_values(values, networks, holds[first], doses[first])[0].mean(axis=0)
    shared, prior, corrections = terms.shared_columns(features), terms.prior, {}
    for output, left in enumerate((values.outcomes[steady] - expected[experiment]).T):
        meter.check("fitting the responses")
        if (rows := np.isfinite(left)).sum() < _FEWEST_ROWS:
            continue
        corrections[output] = _regressed(
            left[rows],
            shared=shared[rows],
            scalings=terms.scaling_columns(features[rows], output),
            prior=prior,
            sweeps=_BRIEF_SWEEPS if brief else _SWEEPS,
        )
    return Responses(values, networks, terms, corrections)


def _regressed(
    response: Array, *, shared: Array, scalings: Array, prior: Prior, sweeps: int
) -> _Correction:
    """A scaling that passes its bound is fixed there, and the other terms are fitted again."""
    if not shared.size:
        mean, no_terms = response.mean(keepdims=True), np.zeros((1, 0))
        return _Correction(mean, no_terms, no_terms, noise=float(response.var(ddof=1)))
    fixed = np.zeros(scalings.shape[1])
    while True:
        columns = np.hstack([shared, scalings * (fixed == 0)])
        found = regress(columns, response - scalings @ fixed, prior, sweeps=sweeps, draws=_DRAWS)
        on_shared, on_scalings = np.hsplit(found.coefficients, [shared.shape[1]])
        on_scalings = np.where(fixed == 0, on_scalings, fixed)
        means = on_scalings.mean(axis=0)
        if not (beyond := (abs(means) > _LARGEST_SCALING) & (fixed == 0)).any():
            noise = float(np.mean(found.noise**2))
            return _Correction(found.fixed_coefficients[:, 0], on_shared, on_scalings, noise)
        fixed[beyond] = np.sign(means[beyond]) * _LARGEST_SCALING
