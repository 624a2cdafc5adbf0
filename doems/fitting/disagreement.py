"""The inputs on which the surviving models disagree most.

An input's score adds up, over the outputs, the share of pairs of bases that predict differently.
"""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Point, all_points, distinct_rows, linear
from doems.budget import Meter
from doems.fitting.models import Models
from doems.reading import MISSING

# Every input is scored if there are at most this many. Otherwise a sample is.
MAX_INPUTS = 2**15
# An output's disagreement is measured among this many of its commonest models.
MAX_MODELS = 1000
# The answer holds this many of the best inputs.
_SUGGESTIONS = 10
# Inputs are scored this many at a time, between looks at the budget.
_BATCH = 128
# A sample has this many random inputs, and up to as many neighbours of those tested.
_SAMPLE = 4096


@dataclass(frozen=True)
class Suggestion:
    """An input, the outputs that models disagree on there, and its score."""

    point: Point
    outputs: tuple[str, ...]
    score: float


def most_disputed(
    tested: Array, p: int, nodes: list[int], models: dict[str, Models], meter: Meter
) -> tuple[tuple[Suggestion, ...], bool]:
    """The best settings of these nodes, and whether every one was scored with every model."""
    open_models = {name: _Commonest(found) for name, found in models.items() if len(found) > 1}
    if not open_models:
        return (), True
    settings, scored = _settings(tested[:, nodes], p), []
    inputs = np.zeros((len(settings), tested.shape[1]), int)
    inputs[:, nodes] = settings
    for start in range(0, len(inputs), _BATCH):
        some = inputs[start : start + _BATCH]
        scored.append(np.array([found.disagreement(some) for found in open_models.values()]))
        if meter.expired:
            break
    shares = np.concatenate(scored, axis=1)
    totals = shares.sum(axis=0).round(9)
    best = np.lexsort([np.count_nonzero(inputs[: len(totals)], axis=1), -totals])[:_SUGGESTIONS]
    suggestions = tuple(
        Suggestion(
            tuple(inputs[k].tolist()),
            tuple(name for name, share in zip(open_models, shares[:, k], strict=True) if share),
            float(totals[k]),
        )
        for k in best
        if totals[k]
    )
    all_models = all(len(found) <= MAX_MODELS for found in models.values())
    return suggestions, all_models and len(totals) == p ** len(nodes)


class _Commonest:
    """The models that the most bases give, as a matrix of coefficients."""

    def __init__(self, models: Models) -> None:
        self.p = models.p
        kept = np.argsort(-models.counts, kind="stable")[:MAX_MODELS]
        self.counts = models.counts[kept]
        monomial, coefficient = np.divmod(models.terms[kept], self.p)
        used, column = np.unique(monomial, return_inverse=True)
        self.exponents = models.exponents[used]
        # Doubles hold these sums exactly, and multiply much faster than integers.
        self.matrix = np.zeros((len(kept), len(used)))
        np.add.at(self.matrix, (np.arange(len(kept))[:, None], column), coefficient)

    def disagreement(self, inputs: Array) -> Array:
        p, count = self.p, len(inputs)
        levels = (self.matrix @ linear.evaluate(self.exponents, inputs, p)).astype(int) % p
        cells = (levels + p * np.arange(count)).ravel()
        votes = np.bincount(cells, np.repeat(self.counts, count), p * count).reshape(count, p)
        return np.asarray(1 - (votes**2).sum(axis=1) / float(self.counts.sum()) ** 2)


def _settings(tested: Array, p: int) -> Array:
    n = tested.shape[1]
    if p**n <= MAX_INPUTS:
        return all_points(p, n)
    tested = tested[(tested != MISSING).all(axis=1)]
    tested = tested[distinct_rows(tested)[0][: _SAMPLE // n + 1]]
    neighbours = (tested[:, None, :] + np.eye(n, dtype=int)).reshape(-1, n) % p
    sample = np.random.default_rng(0).integers(0, p, (_SAMPLE, n))
    inputs = np.concatenate([sample, neighbours[:_SAMPLE]])
    return inputs[np.sort(distinct_rows(inputs)[0])]
