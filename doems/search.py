"""What the exhaustive searches share."""

import numpy as np

from doems._kernels.jit import FUEL, Array

# A search tries every subset when there are no more than this.
MAX_SUBSETS = 300_000


def batch_size(m: int) -> int:
    """How many data sets of m points to handle between two looks at the clock."""
    return min(2048, 1 + FUEL // m**3)


def with_points(fixed: Array, additions: Array) -> Array:
    """Data sets made of the same fixed points and each set of additions."""
    return np.concatenate([np.broadcast_to(fixed, (len(additions), *fixed.shape)), additions], 1)
