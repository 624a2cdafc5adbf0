"""More bases for a walk that was cut short early.

With many nodes one cone can have so many rays that the walk barely starts. The bases of random
orders need no rays, so they still show that the data is ambiguous, and where.
"""

import numpy as np

from doems.arrays import distinct_rows
from doems.budget import Meter
from doems.points import PointSet, as_array
from doems.walking import Walked, first_staircase

FEW_CONES = 200


def add_sampled_cones(walked: Walked, points: PointSet, meter: Meter) -> Walked:
    """Add the bases of up to FEW_CONES orders. The first is tried even if time is up."""
    n, levels, random = points.n, as_array(points), np.random.default_rng(0)
    lex = np.eye(n, dtype=np.int64)
    # No exponent reaches `base`, so these digits break ties as lex does.
    base = min(points.p, points.m) + 1
    exponents, bases, weights = [walked.exponents], [walked.bases], walked.weights.tolist()
    offset, weight = len(walked.exponents), [1] * n
    for _ in range(FEW_CONES):
        found = first_staircase(levels, points.p, np.vstack([weight, lex]))
        exponents.append(found.exponents[found.bases[0]])
        bases.append(offset + np.arange(points.m)[None])
        weights.append([w * base**n + base ** (n - 1 - i) for i, w in enumerate(weight)])
        offset, weight = offset + points.m, random.integers(1, 100, n).tolist()
        if meter.expired:
            break
    table = np.concatenate(exponents)
    first, place = distinct_rows(table)
    rows = np.sort(place[np.concatenate(bases)], axis=1)
    kept, _ = distinct_rows(rows)
    return walked._replace(
        exponents=table[first], bases=rows[kept], weights=np.array(weights, object)[kept]
    )
