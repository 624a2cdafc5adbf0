"""Acyclic networks, by MCMC over the order of the nodes (Friedman and Koller, 2003).

Given an order, each output's parents are a subset of the candidates before it, independently.
Many chains run side by side, each on scores of its own. A set of candidates is a bit mask.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array

# These only set the effort. The chains are annealed, so that they do not stay in a poor order.
_STEPS_A_NODE, _BRIEF_STEPS_A_NODE = 120, 40
_FIRST_TEMPERATURE = 30
_KEPT = 4


class SampledNetworks(NamedTuple):
    sets: Array  # [network, output]: the mask of its parents among its candidates
    orders: Array  # [network, turn]: the outputs, parents first
    chances: Array  # [output, set]: the probability of each set of parents


def set_members(width: int) -> Array:
    """[set, candidate]: whether the set, as a bit mask, has that one of `width` candidates."""
    return np.asarray(np.arange(2**width)[:, None] >> np.arange(width) & 1 == 1)


def has_required_loop(required: Array, own: Array) -> bool:
    """Whether the edges required[output, input] form a loop among the outputs."""
    edges = required[:, own]
    while len(edges) and not (has_parent := edges.any(axis=1)).all():
        edges = edges[has_parent][:, has_parent]
    return bool(len(edges))


def sampled_networks(scores: Array, candidates: Array, own: Array, brief: bool) -> SampledNetworks:
    """A few networks from each chain.

    scores[chain, output, set] are log weights, and candidates[output, bit] are inputs. `own` is
    each output's column among the inputs.
    """
    steps = len(own) * (_BRIEF_STEPS_A_NODE if brief else _STEPS_A_NODE)
    random, sets, orders = np.random.default_rng(1), [], []
    total = np.zeros(scores.shape[1:])
    for ranks, chances in _sampled_orders(scores, candidates, own, steps):
        sets.append(drawn_sets(chances, random))
        orders.append(ranks.argsort(axis=1))
        total += chances.mean(axis=0)
    return SampledNetworks(np.concatenate(sets), np.concatenate(orders), total / len(sets))


def drawn_sets(chances: Array, random: np.random.Generator) -> Array:
    """One set for each [chain, output], from chances[chain, output, set]."""
    cumulative = chances.cumsum(axis=2)
    shares = random.random((*chances.shape[:2], 1)) * cumulative[..., -1:]
    return np.asarray((cumulative < shares).sum(axis=2))


def _sampled_orders(
    scores: Array, candidates: Array, own: Array, steps: int
) -> Iterator[tuple[Array, Array]]:
    """Ranks [chain, output], each time with the chances [chain, output, set] that they imply."""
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

    ranks = random.random((chains, count))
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
