"""Orders of the nodes, from upstream to downstream, for a table of steady states.

There, a node is explained as well by its targets as by its regulators. So the regressions are made
along sampled orders, in which a node reads only those before it, and those that were held.
An order is weighed by all the networks without loops that it allows.
"""

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.graded.values import Values
from doems.networks.models.orders import sampled_networks, set_members

# Orders are weighed by every set of this many candidates for each node. It only limits the work.
_CANDIDATES = 7
# In choosing candidates, a perfect correlation counts as much as this posterior probability. It
# brings in the regulators that a node's own targets have crowded out.
_CORRELATION_MERIT = 0.25
# In weighing orders, a coefficient has a normal prior with ten times the variance of the noise.
_RIDGE = 0.1


def sampled_orders(
    values: Values, likely: Array, chances: Array, subsamples: Array, *, brief: bool
) -> Array:
    """[subsample, output]: each output's place in an order, for each of the masks `subsamples`.

    `chances` [output, input] are the edges' prior probabilities. `likely` are their posterior
    probabilities when direction is ignored, which only pick the candidates.
    """
    candidates, scores = _candidates(values, likely, chances), []
    members = set_members(candidates.shape[1])
    for output, columns in enumerate(candidates):
        prior = chances[output, columns].clip(1e-300, 1 - 1e-16)
        outcomes = values.outcomes[:, output]
        data = np.column_stack([values.inputs[:, columns], outcomes])
        seen = np.isfinite(outcomes) & values.evidence.has_outcome[:, output]
        fits = _log_likelihoods([data[rows & seen] for rows in subsamples])
        scores.append(fits + members @ np.log(prior / (1 - prior)))
    sampled = sampled_networks(np.stack(scores, axis=1), candidates, values.evidence.own, brief)
    return np.asarray(sampled.orders[-len(subsamples) :].argsort(axis=1))


def _candidates(values: Values, likely: Array, chances: Array) -> Array:
    """[output, candidate]: the inputs that are linked to it either way, required ones first."""
    own, inputs, merits = values.evidence.own, values.inputs, likely.copy()
    merits[:, own] = np.maximum(likely[:, own], likely[:, own].T)
    standardised = (inputs - values.means) / inputs.std(axis=0).clip(1e-9)
    correlations = np.nan_to_num(values.outcomes).T @ standardised / len(inputs)
    merits += _CORRELATION_MERIT * abs(correlations)
    return np.lexsort([-merits, chances == 0, chances < 1], axis=1)[:, :_CANDIDATES]


def _log_likelihoods(subsamples: list[Array]) -> Array:
    """[subsample, set]: the log marginal likelihood of the last column, on each set of the others.

    Each column in turn is either left out or swept out of the Gram matrix, which doubles the sets.
    """
    centred = (data - data.sum(axis=0) / max(1, len(data)) for data in subsamples)
    gram = np.array([data.T @ data for data in centred])[:, None]
    width, log_determinants = gram.shape[-1] - 1, np.zeros((len(subsamples), 1))
    gram[..., range(width), range(width)] += _RIDGE
    for _ in range(width):
        pivots, border, rest = gram[..., 0, 0], gram[..., 0, 1:], gram[..., 1:, 1:]
        swept = rest - border[..., :, None] * border[..., None, :] / pivots[..., None, None]
        gram = np.concatenate([rest, swept], axis=1)
        log_determinants = np.hstack([log_determinants, log_determinants + np.log(pivots / _RIDGE)])
    freedom = np.array([[max(0, len(data) - 1)] for data in subsamples])
    return np.asarray(-(log_determinants + freedom * np.log(gram[..., 0, 0].clip(1e-9))) / 2)
