"""Acyclic networks, by MCMC over the order of the nodes (Friedman and Koller, 2003).

Given an order, each output's parents are a subset of the candidates before it, independently.
Many chains run side by side, each on scores of its own. A set of candidates is a bit mask.
"""

from collections.abc import Iterator

import numpy as np

from doems._kernels.jit import Array

_STEPS_A_NODE = 120
_FIRST_TEMPERATURE = 30
_KEPT = 4


def sampled_orders(scores: Array, candidates: Array, own: Array) -> Iterator[tuple[Array, Array]]:
    """Ranks [chain, output], each time with the chances [chain, output, set] that they imply.

    scores[chain, output, set] are log weights, and candidates[output, bit] are inputs.
    """
    (chains, count, sets), random = scores.shape, np.random.default_rng(0)
    bits, every = 1 << np.arange(candidates.shape[1]), np.arange(chains)
    within = scores.copy()  # summed over the subsets of each set
    for bit in bits:
        halves = within.reshape(chains, count, -1, 2, bit)
        halves[..., 1, :] = np.logaddexp(halves[..., 0, :], halves[..., 1, :])

    def scored(ranks: Array) -> tuple[Array, Array]:
        places = np.full((chains, max(candidates.max(), own.max()) + 1), -1.0)
        places[:, own] = ranks  # an input that is no output comes first
        earlier = (places[:, candidates] < ranks[:, :, None]) @ bits
        return earlier, within[every[:, None], np.arange(count), earlier].clip(-1e12)

    ranks, steps = random.random((chains, count)), _STEPS_A_NODE * count
    total = scored(ranks)[1].sum(axis=1)
    cooling = np.geomspace(_FIRST_TEMPERATURE, 1, steps * 2 // 3)
    kept = np.linspace(steps * 3 // 4, steps - 1, _KEPT).astype(int).tolist()
    for step, temperature in enumerate(np.append(cooling, np.ones(steps - len(cooling)))):
        proposed, (first, second) = ranks.copy(), random.integers(count, size=(2, chains))
        if step % 2:
            proposed[every, first] = random.random(chains)
        else:
            proposed[every, first] = ranks[every, second]
            proposed[every, second] = ranks[every, first]
        new = scored(proposed)[1].sum(axis=1)
        accepted = new - total > -temperature * random.exponential(size=chains)
        ranks[accepted], total[accepted] = proposed[accepted], new[accepted]
        if step in kept:
            earlier, totals = scored(ranks)
            fits = np.arange(sets) & ~earlier[:, :, None] == 0
            yield ranks.copy(), np.exp(np.where(fits, scores - totals[:, :, None], -np.inf))
