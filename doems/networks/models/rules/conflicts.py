"""Where the data speak against what the user knows."""

from collections.abc import Iterator

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.logic.prior import Knowledge, first_parent_priors
from doems.networks.models.rules.node_posterior import NodePosterior, node_posterior
from doems.networks.models.rules.nodewise import NARROW, beam_size_for

# A rule that the user's edges exclude must fit the rows this much better, in log likelihood.
_FAR_BETTER = 6


def prior_conflicts(
    evidence: Evidence, posteriors: list[NodePosterior], knowledge: Knowledge
) -> Iterator[tuple[int, NodePosterior]]:
    """Each such output, with what would be believed of it otherwise."""
    bound = knowledge.required.any(axis=1) | (knowledge.factors == 0).any(axis=(1, 2))
    if not bound.any():
        return
    nothing = Knowledge(np.ones(knowledge.factors.shape), np.zeros_like(knowledge.required))
    if evidence.table.steady.any():  # a node's own effects would explain it best
        nothing.factors[_downstream(evidence, posteriors)] = 0
    nothing.factors[:, evidence.readouts] = 0
    parent_priors, effort = first_parent_priors(evidence, nothing), beam_size_for(evidence, NARROW)
    for output in np.flatnonzero(bound).tolist():
        held = posteriors[output]
        free = node_posterior(held.rows, parent_priors[output], held.odds, effort, False)
        if _fit(free) > _fit(held) + _FAR_BETTER:
            yield output, free


def _fit(posterior: NodePosterior) -> float:
    best = posterior.weighted.likeliest(1)[0]
    return float(posterior.scales[best] + np.log(posterior.table[best] @ posterior.odds))


def _downstream(evidence: Evidence, posteriors: list[NodePosterior]) -> Array:
    """[output, input]: the node itself, and all that it may well act on."""
    acts = np.eye(len(evidence.counts), dtype=bool)
    acts[:, evidence.own] |= np.array([own.support.sum(axis=1) > 0.3 for own in posteriors]).T
    return np.asarray(np.linalg.matrix_power(acts, len(acts))[evidence.own])
