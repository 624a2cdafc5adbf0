"""Taking out what a block, such as a plate or a day, adds to all of a node's measurements."""

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence

# A slight ridge shares an effect between a block and a hold that always go together.
_RIDGE = 0.1


def block_offsets(evidence: Evidence) -> Array:
    """[row, output]: what the row's block adds, beyond the effects of what was set in that row."""
    table, outcomes = evidence.table, evidence.observed()
    offsets = np.zeros(outcomes.shape)
    if not evidence.has_blocks:
        return offsets
    in_block = table.blocks[:, None] == np.unique(table.blocks)
    is_set = ~np.isin(np.arange(len(evidence.names)), evidence.own)
    design = np.hstack([in_block, evidence.filled_inputs[:, is_set], table.held])
    design = design - design.mean(axis=0)
    blocks = in_block.shape[1]
    for output in np.flatnonzero(evidence.is_measured & np.isfinite(outcomes).any(axis=0)):
        rows = np.isfinite(values := outcomes[:, output])
        gram = design[rows].T @ design[rows] + _RIDGE * np.eye(design.shape[1])
        effects = np.linalg.solve(gram, (values[rows] - values[rows].mean()) @ design[rows])
        offsets[:, output] = design[:, :blocks] @ effects[:blocks]
    return offsets
