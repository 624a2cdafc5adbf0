"""Whether the rows of a supposed series depend on the rows before them."""

from collections.abc import Iterator

import numpy as np

from doems._kernels.jit import Array
from doems.reading.advice import AS_STEADY, Advice
from doems.reading.records import Records

# A shorter run says too little. A run with times is believed until it is so long that they may be
# a cytometer's clock. The first rows of a very long one are enough.
_FEWEST_ROWS, _FEWEST_TIMED_ROWS, _MOST_ROWS = 30, 200, 5000
# Rows are shuffled within windows of this length, this many times.
_WINDOW, _SHUFFLES = 8, 20


def independence_cautions(records: Records, timed: bool) -> Iterator[str]:
    """A permutation test. Rows are shuffled only among neighbours, so that blocks of one
    intervention, which make independent cells look alike, weigh the same either way.
    """
    run = max(records.runs(), key=len)[:_MOST_ROWS]
    if len(run) < (_FEWEST_TIMED_ROWS if timed else _FEWEST_ROWS):
        return
    levels = np.nan_to_num(np.array([row.inputs for row in run], float))
    states = np.unique(levels, axis=0, return_inverse=True)[1].ravel()
    if np.mean(states[1:] == states[:-1]) > 0.8:  # The system rests, so order means nothing.
        return
    varying = levels[:, np.ptp(levels, axis=0) > 0]
    scores = (varying - varying.mean(axis=0)) / varying.std(axis=0)
    random, windows = np.random.default_rng(0), np.arange(len(run)) // _WINDOW
    orders = (np.argsort(windows + random.random(len(run))) for _ in range(_SHUFFLES))
    shuffled = np.array([_dependence(scores[order], states[order]) for order in orders])
    by_chance = np.maximum(shuffled.mean(0) + 3 * shuffled.std(0), 1.15 * shuffled.mean(0))
    if (_dependence(scores, states) <= by_chance).all():
        yield Advice(
            "The rows look like independent samples, such as single cells: they predict the next "
            "row no better than in shuffled order. If so, edges from this series are false. Use "
            "“steady” instead.",
            AS_STEADY,
        )


def _dependence(scores: Array, states: Array) -> tuple[float, float]:
    """Squared correlations at lag 1; and, for rules that no line fits, pairs of equal steps."""
    counts = np.unique(states[:-1] * len(states) + states[1:], return_counts=True)[1]
    return float(((scores[:-1].T @ scores[1:]) ** 2).sum()), float(counts @ (counts - 1))
