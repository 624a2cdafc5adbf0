"""Orders of the nodes, from upstream to downstream, for a table of steady states.

There, a node is explained as well by its targets as by its regulators. So the regressions are made
along sampled orders, in which a node reads only those before it. An order is weighed by all the
networks without loops that it allows.
"""

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.graded.values import Values
from doems.networks.models.orders import sampled_networks, set_members

# Orders are weighed by every set of this many likely regulators of each node.
CANDIDATES = 7


def sampled_orders(
    values: Values, *, likely: Array, chances: Array, subsamples: Array, brief: bool
) -> Array:
    """[subsample, output]: each output's place in an order, for each of subsamples[_, row].

    `chances` [output, input] are the edges' prior probabilities. `likely` are their posterior
    probabilities when direction is ignored, and only pick the candidates.
    """
    own, width = values.evidence.own, min(CANDIDATES, chances.shape[1])
    either_way = likely.copy()
    either_way[:, own] = np.maximum(likely[:, own], likely[:, own].T)
    merits = (
        either_way
        + abs(np.nan_to_num(values.outcomes).T @ _unit_columns(values.inputs))
        / len(values.inputs)
        / 4
    )
    candidates = np.argsort(
        -np.where(chances > 0, merits + 2 * (chances == 1), -1), axis=1, kind="stable"
    )[:, :width]
    members, scores = set_members(width), []
    for output, columns in enumerate(candidates):
        prior = chances[output, columns].clip(1e-300, 1 - 1e-16)
        weights = subsamples & np.isfinite(outcomes := values.outcomes[:, output])
        data = np.column_stack([values.inputs[:, columns], np.nan_to_num(outcomes)])
        scores.append(_fits(data, weights) + members @ np.log(prior / (1 - prior)))
    orders = sampled_networks(np.stack(scores, axis=1), candidates, own, brief=brief).orders
    return np.asarray(orders[-len(subsamples) :].argsort(axis=1))


def _unit_columns(columns: Array) -> Array:
    return np.asarray((columns - columns.mean(axis=0)) / columns.std(axis=0).clip(1e-9))


def _fits(data: Array, weights: Array) -> Array:
    """[subsample, set]: the log marginal likelihood of the last column on each set of the others.

    Coefficients have independent normal priors as wide as the noise. Each column in turn is either
    left out or swept out of the Gram matrix, which doubles the sets.
    """
    counts = weights.sum(axis=1)
    means = weights @ data / counts.clip(1)[:, None]
    gram = np.array(
        [
            (data[rows] - mean).T @ (data[rows] - mean)
            for rows, mean in zip(weights, means, strict=True)
        ]
    )
    width = data.shape[1] - 1
    gram[:, range(width), range(width)] += RIDGE
    gram, log_determinants = gram[:, None], np.zeros((len(weights), 1))
    for _ in range(width):
        pivots, edge, rest = gram[..., 0, 0], gram[..., 0, 1:], gram[..., 1:, 1:]
        swept = rest - edge[..., :, None] * edge[..., None, :] / pivots[..., None, None]
        gram = np.concatenate([rest, swept], axis=1)
        log_determinants = np.hstack([log_determinants, log_determinants + np.log(pivots / RIDGE)])
    residuals = gram[..., 0, 0].clip(1e-9)
    return np.asarray(-(log_determinants + (counts[:, None] - 1).clip(0) * np.log(residuals)) / 2)


RIDGE = 0.5
