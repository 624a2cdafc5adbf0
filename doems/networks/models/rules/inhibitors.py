"""What is measured of a node whose action an inhibitor has stopped.

Some inhibitors leave their target phosphorylated, and others do not. So the measurement either
follows the target's rule or is off, and the table's own rows show how often it does which.
"""

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.rules.node_posterior import NodePosterior

_SHARES = np.linspace(0.025, 0.975, 20)
# Most inhibitors do one or the other every time. This is Jeffreys's prior for a share.
_LOG_PRIOR = -np.log(_SHARES * (1 - _SHARES)) / 2
_MOST_ROWS = 500


def chances_when_blocked(
    node: NodePosterior, evidence: Evidence, output: int, cells: Array
) -> Array:
    """[experiment, level], where the inputs have the chances cells[experiment, input, level]."""
    values = evidence.measurements[:, output]
    rows = np.flatnonzero(np.isfinite(values) & ~evidence.has_outcome[:, output])[:_MOST_ROWS]
    logs = _LOG_PRIOR
    if len(rows):
        levels = np.searchsorted(evidence.cuts[output], values[rows])
        by_rule = node.forecast(evidence.sample(rows).cells)[np.arange(len(rows)), levels]
        likelihoods = np.outer(_SHARES, by_rule) + np.outer(1 - _SHARES, levels == 0)
        logs = logs + np.log(likelihoods + 1e-300).sum(axis=1)
    following = _SHARES @ np.exp(logs - np.logaddexp.reduce(logs))
    is_off = np.arange(evidence.levels) == 0
    return np.asarray(following * node.forecast(cells) + (1 - following) * is_off)
