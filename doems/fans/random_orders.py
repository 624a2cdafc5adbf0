"""More bases for a walk that was cut short.

A short walk stays in one corner of the fan, and can stall in a cone with very many rays. The bases
of random orders need no rays, and show where else the data is ambiguous.
"""

from itertools import count
from math import inf

import numpy as np

from doems._kernels.jit import Array, clock
from doems.algebra import PointSet, distinct_rows, order_matrix
from doems.budget import Meter
from doems.errors import OutOfBudgetError
from doems.fans.rational_walking import staircase_of
from doems.fans.walking import Walked
from doems.limits import SCRIPT_WEIGHT_BOUND

# Sampling holds the interpreter, as the walk does not, so only a stalled walk gets many samples.
_STALLED_BELOW, _FEW_SAMPLES, _MANY_SAMPLES = 500, 100, 20_000
# The first few weights are equal to within a sixteenth. Their bases have about the least degree,
# so they are the most wanted, and over Q the cheapest to prove.
_GRADED_SAMPLES, _GRADED_RATIO = 3, 16
# A fan needs one basis, and may overrun its budget by a second to prove it. With so few levels as
# this, the proof is quick even where Hadamard's bound says otherwise, so it is always made.
_GRACE_SECONDS, _FEW_LEVELS = 1, 3


def add_sampled_cones(walked: Walked, points: PointSet, meter: Meter) -> Walked:
    """Add the bases of random weights while the budget lasts, and until there is at least one."""
    m, n, random = points.m, points.n, np.random.default_rng(0)
    # A basis has m·n neighbours, so in this range most weights tie none of them with a member.
    spread = min(2 * m * m * n + 2, SCRIPT_WEIGHT_BOUND)
    wanted = _MANY_SAMPLES if len(walked.bases) < _STALLED_BELOW else _FEW_SAMPLES
    most = int(min(wanted, meter.max_bytes / (16 * m * n)))
    least = 0 if len(walked.bases) else 1
    ties, exponents, weights = order_matrix("grevlex", n), list[Array](), list[Array]()
    grace = inf if max(points.level_counts) <= _FEW_LEVELS else _GRACE_SECONDS
    for attempt in count():
        is_needed = len(weights) < least
        if not is_needed and (len(weights) >= most or meter.expired):
            break
        weight = random.integers(1, spread, n)
        if attempt < _GRADED_SAMPLES:
            top = min(_GRADED_RATIO * spread, SCRIPT_WEIGHT_BOUND)
            weight = top - random.integers(1, top // _GRADED_RATIO, n)
        deadline = max(meter.deadline, clock() + grace) if is_needed else meter.deadline
        try:
            found = staircase_of(
                points, np.vstack([weight, ties]), Meter(deadline, meter.max_bytes)
            )
        except OutOfBudgetError:
            if is_needed:
                raise
            continue
        heights, basis = found.exponents @ weight, found.bases[0]
        if set(heights[basis].tolist()).isdisjoint(np.delete(heights, basis).tolist()):
            exponents.append(found.exponents[basis])
            weights.append(weight)
    table = np.concatenate([walked.exponents, *exponents])
    first, place = distinct_rows(table)
    sampled = np.arange(len(walked.exponents), len(table)).reshape(-1, m)
    rows = np.sort(place.astype(np.int32)[np.concatenate([walked.bases, sampled])], axis=1)
    kept, _ = distinct_rows(rows)
    return walked._replace(
        exponents=table[first],
        bases=rows[kept],
        weights=np.vstack([walked.weights, *weights])[kept],
    )
