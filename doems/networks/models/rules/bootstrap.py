"""Averaging a posterior over block resamples of a series (Bühlmann's bagged posterior).

Real steps are neither independent nor made by any rule, so one posterior is too sure of itself.
"""

import numpy as np

from doems.networks.models.rules.node_posterior import NodePosterior

RESAMPLES = 24
_FEWEST_ROWS = 12
# Rules × rows × resamples that an output may use.
_MOST_WORK = 2e7


def bagged(posterior: NodePosterior) -> NodePosterior:
    rows, random = len(posterior.rows.cells), np.random.default_rng(0)
    block = round(rows ** (1 / 3))  # the usual rate (Hall, Horowitz and Jing, 1995)
    if rows < _FEWEST_ROWS:
        return posterior
    count = int(np.clip(_MOST_WORK / rows / len(posterior.rules), 6, RESAMPLES))
    starts = random.integers(rows, size=(count, -(-rows // block), 1))
    resamples = (starts + np.arange(block)).reshape(count, -1)[:, :rows] % rows
    weights = [posterior.on(posterior.rows.taken(kept)).weights for kept in resamples]
    return posterior.reweighted(np.mean([posterior.weights, *weights], axis=0))
