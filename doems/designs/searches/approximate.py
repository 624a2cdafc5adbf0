"""The most information that a run can carry, against which D-efficiency is measured.

That is the information of the best approximate design: any weights on the grid of levels, whatever
is forbidden. Where no term joins two groups of factors, it is the product of theirs.
"""

from math import prod

import numpy as np

from doems._kernels.jit import Array
from doems.designs.aliasing.model_matrix import Contrasts
from doems.designs.factors.space import grid

# A grid whose model matrix would have more cells is sampled. The reweighting stops after so many
# multiplications, which keeps it repeatable on any machine.
_MOST_CELLS, _OPERATIONS = 1_500_000, 1_500_000_000
# The optimum counts as settled once the bound on the gap in log det is below `_GAP`.
_MOST_ITERATIONS, _GAP = 3000, 1e-9


def best_log_det(contrasts: Contrasts, counts: tuple[int, ...]) -> tuple[float, bool]:
    """log det(XᵀX / m) at its highest, and whether that is settled rather than estimated."""
    parts = [_best(contrasts, counts, group) for group in _groups(contrasts.exponents > 0)]
    return sum(value for value, _ in parts), all(settled for _, settled in parts)


def _groups(holds: Array) -> Array:
    joined = holds.T.astype(int) @ holds > 0
    for _ in range(len(joined).bit_length()):
        joined = joined.astype(int) @ joined > 0
    return np.unique(joined[joined.any(axis=1)], axis=0)


def _best(contrasts: Contrasts, counts: tuple[int, ...], group: Array) -> tuple[float, bool]:
    terms = ~contrasts.exponents[:, ~group].any(axis=1)
    exponents = contrasts.exponents[terms]
    highest = exponents.max(axis=0)
    if highest.max() == 1:  # Without powers, equal weights on the corners are optimal.
        ends = [contrasts.table[i, [0, counts[i] - 1], 1] for i in np.flatnonzero(group)]
        halves = np.abs(np.diff(ends)).ravel() / 2
        return float(2 * exponents[:, group].sum(axis=0) @ np.log(halves)), True
    levels = [
        list(range(count)) if power > 1 else [0, count - 1][: power + 1]
        for count, power in zip(counts, highest, strict=True)
    ]
    most = _MOST_CELLS // len(contrasts.exponents)
    whole, random = prod(map(len, levels)) <= most, np.random.default_rng(0)
    if whole:
        points = grid(levels)
    else:
        # The sample has runs with every share of extreme levels, and a staircase for full rank.
        extreme = random.random((most, len(levels))) < random.random((most, 1)) ** 0.3
        columns = [
            [
                *np.take(own, powers),
                *np.where(far, random.choice([own[0], own[-1]], most), random.choice(own, most)),
            ]
            for own, powers, far in zip(levels, exponents.T, extreme.T, strict=True)
        ]
        points = np.array(columns).T
    value, gap = _reweighted(contrasts.matrix(points)[:, terms])
    return value, whole and gap < _GAP


def _reweighted(matrix: Array) -> tuple[float, float]:
    """By the multiplicative algorithm. The equivalence theorem bounds the gap to the optimum."""
    count, size = matrix.shape
    weights = np.full(count, 1 / count)
    for _ in range(min(_MOST_ITERATIONS, 1 + _OPERATIONS // (2 * count * size**2 + 200_000))):
        information = matrix.T * weights @ matrix
        variances = (matrix @ np.linalg.pinv(information, hermitian=True) * matrix).sum(axis=1)
        if (gap := float(variances.max() - size)) < _GAP:
            break
        weights = weights * variances / (weights @ variances)
    return float(np.linalg.slogdet(information)[1]), gap
