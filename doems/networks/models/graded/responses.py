"""What holds and treatments do to each node, beyond what the drawn networks say.

A sparse linear network misses weak effects, unmeasured paths and interactions. So its prediction
is only the prior mean of a second regression, of each node on the holds and their pairs. That
gives one distribution, from which the value, the interval and the levels are all read.
"""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.networks.models.graded.regulators import Networks
from doems.networks.models.graded.settling import settled_values
from doems.networks.models.graded.values import FULL_DOSE, Values
from doems.regression import Posterior, Prior, regress

MAIN_EFFECT = 0.3
INTERACTION = (0.01, 0.05, 0.3)
SMALL_INTERACTIONS = (0.0, 0.3)
SHARE = 1.0
# The remaining constants only limit the work.
_MOST_PAIRS = 150
_SWEEPS, _BRIEF_SWEEPS, _DRAWS = 80, 30, 60
_FEWEST_ROWS = 4


@dataclass(frozen=True, eq=False)
class Responses:
    values: Values
    networks: Networks
    features: Array  # which of all possible holds the table has
    pairs: Array  # [pair, 2]: places among those features
    posteriors: dict[int, Posterior]  # for each output with enough steady rows

    def at(self, holds: Array, doses: Array | None) -> tuple[Array, Array, Array]:
        """[experiment, output]: the mean, the variance, and the probability of never settling."""
        draws, changing = settled_values(self.values, self.networks, holds, doses)
        means, variances = draws.mean(axis=0, dtype=float), draws.var(axis=0, dtype=float)
        # A node that keeps part of its last value keeps that part of its last error too.
        kept = self.networks.persistence.clip(0, 0.9)
        noise = np.tile(np.mean(self.networks.noise**2 / (1 - kept**2), axis=0), (len(holds), 1))
        columns = _with_pairs(_features(self.values, holds, doses)[:, self.features], self.pairs)
        for output, posterior in self.posteriors.items():
            centres = posterior.predict(columns).centres
            means[:, output] = SHARE * means[:, output] + centres.mean(axis=1)
            noise[:, output] = centres.var(axis=1) + np.mean(posterior.noise**2)
        return means, variances + noise, changing.mean(axis=0)


def fit_responses(values: Values, networks: Networks, meter: Meter, brief: bool) -> Responses:
    evidence, steady = values.evidence, values.evidence.table.steady
    holds, doses = evidence.holds[steady], evidence.table.measured_inputs[steady]
    features = _features(values, holds, doses)
    varied = np.flatnonzero((features != features[:1]).any(axis=0))
    pairs, posteriors = _pairs(features[:, varied]), {}
    if not len(varied):
        return Responses(values, networks, varied, pairs, posteriors)
    _, first, experiment = np.unique(features, axis=0, return_index=True, return_inverse=True)
    expected = settled_values(values, networks, holds[first], doses[first])[0].mean(axis=0)
    columns = _with_pairs(features[:, varied], pairs)
    prior = Prior(
        chances=[[MAIN_EFFECT] * 3] * len(varied) + [INTERACTION] * len(pairs),
        parents=[()] * len(varied) + pairs.tolist(),
        small=[[1] * len(varied) + [share] * len(pairs) for share in SMALL_INTERACTIONS],
    )
    for output, outcomes in enumerate(values.outcomes[steady].T):
        meter.check("fitting the responses")
        if (rows := np.isfinite(outcomes)).sum() >= _FEWEST_ROWS:
            posteriors[output] = regress(
                columns[rows],
                outcomes[rows],
                prior,
                prior_mean=SHARE * expected[experiment[rows], output],
                sweeps=_BRIEF_SWEEPS if brief else _SWEEPS,
                draws=_DRAWS,
            )
    return Responses(values, networks, varied, pairs, posteriors)


def _features(values: Values, holds: Array, doses: Array | None) -> Array:
    """Each treatment's dose, and a flag for each level at which a node may be held."""
    evidence = values.evidence
    treated = (values.of_holds(holds, doses) - values.control)[:, evidence.treatments]
    nodes = holds[:, ~evidence.treatments]
    flags = (nodes == level for level in range(evidence.levels))
    return np.hstack([treated / FULL_DOSE, *flags])


def _pairs(features: Array) -> Array:
    """The pairs of features, those seen together most often first.

    A pair that no row has still counts, since its interaction widens the interval.
    """
    present = (features != 0).astype(float)
    first, second = np.triu_indices(features.shape[1], 1)
    together = (present.T @ present)[first, second]
    kept = np.argsort(-together, kind="stable")[: _MOST_PAIRS if together.any() else 0]
    return np.column_stack([first[kept], second[kept]])


def _with_pairs(features: Array, pairs: Array) -> Array:
    return FULL_DOSE * np.hstack([features, features[:, pairs[:, 0]] * features[:, pairs[:, 1]]])
