"""What a hold does to the other nodes' measurements, within a level or across it.

A gene that falls from 0.6 to 0.4 in a knockout has answered, though its level may be the same.
Each shift becomes a Bayes factor for the edge from the node that was held.
"""

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import distinct_rows
from doems.networks.models.graded.values import Values

# A shift of z standard errors has the factor UNMOVED × (1 + z² / WIDTH) ** POWER: a ratio of
# heavy tails, since nodes further downstream shift too. POWER was chosen on simulated knockouts,
# where a higher one ranked the edges no better and made false ones sure.
UNMOVED, WIDTH, POWER = 0.3, 2.0, 1.5
# A larger shift counts as this many standard errors.
_LARGEST = 8
_FEWEST_ROWS = 4


def shift_factors(values: Values) -> Array:
    """[output, input, sign]: a factor on the odds of activating, and of inhibiting."""
    evidence, table = values.evidence, values.evidence.table
    logs = np.zeros((len(evidence.own), len(evidence.counts), 2))
    if not table.held.any():
        return np.exp(logs)
    # Whether each hold raises or lowers its node, if only within its level.
    pushes = np.where(table.inputs > 0, 1, -1) * table.held
    treated = distinct_rows(table.inputs * evidence.treatments + 1)[1]
    for output, outcomes in enumerate(values.outcomes.T):
        rows = table.steady & np.isfinite(outcomes) & evidence.has_outcome[:, output]
        if rows.sum() < _FEWEST_ROWS or not np.ptp(outcomes[rows]):
            continue
        shifts, push = _standardised(outcomes[rows], treated[rows]), pushes[rows]
        counts = abs(push).sum(axis=0)
        settings = abs(push[distinct_rows(push + 1)[0]]).sum(axis=0)
        # Replicates share their indirect effects, so they count as one.
        z = (shifts @ push / counts.clip(1) * np.sqrt(settings)).clip(-_LARGEST, _LARGEST)
        moved = POWER * np.log1p(z**2 / WIDTH)
        by_sign = np.column_stack([moved * (z > 0), moved * (z < 0)])
        logs[output] = (counts > 0)[:, None] * (np.log(UNMOVED) + by_sign)
    return np.exp(logs)


def _standardised(values: Array, groups: Array) -> Array:
    """Each value's distance from what is typical under its treatments, in robust deviations."""
    shifts = values - np.median(values)
    for group in np.flatnonzero(np.bincount(groups) >= _FEWEST_ROWS):
        shifts[groups == group] -= np.median(shifts[groups == group])
    # The median deviation alone would be near 0 where most rows agree exactly.
    spread = np.hypot(1.48 * np.median(abs(shifts)), values.std() / 2)
    return np.asarray(shifts / spread)
