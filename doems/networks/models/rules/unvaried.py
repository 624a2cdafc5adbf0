"""A node that never varies gains no edge.

If A and B are always on, "B = A" fits, and the prior prefers it to a constant. That is no finding,
so such an edge is capped at its prior probability.
"""

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.rules.node_posterior import NodePosterior
from doems.reading import MISSING

# Among few nodes every edge is likely beforehand. So unless the user listed it, such an edge is
# also kept under this probability.
MOST_UNVARIED = 0.2
_ROUNDS = 30


def capped(
    posterior: NodePosterior, evidence: Evidence, output: int, listed: Array
) -> NodePosterior:
    """By iterative proportional fitting. `listed` are the inputs that the user's prior favours."""
    prior, rules, weights = posterior.parent_prior, posterior.rules, posterior.weights
    unvaried = _unvaried(evidence, output) & ~prior.required
    if not unvaried.any():
        return posterior
    caps = np.where(unvaried, np.minimum(prior.chances, np.where(listed, 1, MOST_UNVARIED)), 1)
    owners, edges = rules.edges
    has = np.zeros((rules.n, len(rules)), bool)
    has[edges // 3, owners] = True
    if not (has @ weights > caps + 1e-9).any():
        return posterior
    logs = posterior.logs - posterior.logs.max()
    for _ in range(_ROUNDS):
        over = np.flatnonzero(has @ weights > caps + 1e-9)
        for j in over:
            odds = np.logaddexp.reduce(logs[has[j]]) - np.logaddexp.reduce(logs[~has[j]])
            if np.isfinite(odds):
                logs = logs + has[j] * min(0, np.log(0.98 * caps[j] / (1 - caps[j])) - odds)
        weights = np.exp(logs - np.logaddexp.reduce(logs))
        if not len(over):
            break
    return posterior.reweighted(weights)


def _unvaried(evidence: Evidence, output: int) -> Array:
    """The inputs that keep one level in the output's rows; all of them, if the output does."""
    table = evidence.table
    rows = table.outputs[:, output] != MISSING
    levels = np.column_stack([table.inputs[rows], table.outputs[rows, output]])
    lowest = np.where(levels == MISSING, evidence.levels, levels).min(
        axis=0, initial=evidence.levels
    )
    fixed = lowest >= levels.max(axis=0, initial=0)
    return np.asarray(fixed[:-1] | fixed[-1])
