"""Conditional probability tables, for many rows that no rule gets right."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np

from doems._kernels.dirichlet import bdeu
from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, MIXED, PLUS

# BDeu's equivalent sample size. Ten is the usual choice (Heckerman, Geiger and Chickering, 1995).
STRENGTH = 10.0
_FORECASTING_SETS = 8
# A parent has a sign if this share of its effect goes one way.
_AGREEMENT = 0.8


def parent_set_scores(states: Array, outcomes: Array, sets: Array, counts: Array) -> Array:
    """For each row of `sets`, which holds inputs and is padded with −1."""
    sizes = np.where(sets >= 0, counts[sets], 1).prod(axis=1)
    votes = np.empty((sizes.max(), max(2, outcomes.max(initial=0) + 1)), np.int32)
    columns, scores = np.array(states.T, np.int16, order="C"), np.empty(len(sets))
    given = columns, counts.astype(np.int16), outcomes.astype(np.int16), np.array(sets, order="C")
    bdeu(*given, STRENGTH, np.empty(len(outcomes), np.int16), votes, scores)
    return scores


def votes_of(parents: Array, outcomes: Array, counts: Array, levels: int) -> Array:
    """The rows at each [parent's level, …, outcome], with one more spread as the outcomes are."""
    shape = (*counts.tolist(), levels)
    votes = np.bincount(np.ravel_multi_index((*parents.T, outcomes), shape), minlength=prod(shape))
    usual = np.bincount(outcomes, minlength=levels) + 0.5
    return np.asarray(votes.reshape(shape) + usual / usual.sum())


def signs_of(votes: Array) -> list[int]:
    """Whether each parent raises the outcome, lowers it or does both."""
    rows = votes.sum(axis=-1)
    means, signs = votes @ np.arange(votes.shape[-1]) / rows, []
    for axis in range(votes.ndim - 1):
        along, counted = np.moveaxis(means, axis, 0), np.moveaxis(rows, axis, 0)
        effects = np.diff(along, axis=0) * np.minimum(counted[1:], counted[:-1])
        rising = effects.clip(0).sum() / (abs(effects).sum() + 1e-300)
        signs.append(PLUS if rising >= _AGREEMENT else MINUS if rising <= 1 - _AGREEMENT else MIXED)
    return signs


@dataclass(frozen=True, eq=False)
class NodeTables:
    """One output's likely parent sets, likeliest first, each with its table."""

    parents: Sequence[Array]
    tables: Sequence[Array]  # [parent's level, …, outcome]
    weights: Array
    signs: Sequence[list[int]]  # of each parent

    def chances(self, place: int, states: Array) -> Array:
        """[…, level], for states[…, input] under one parent set."""
        table = self.tables[place]
        levels = states[..., self.parents[place]].clip(max=np.array(table.shape[:-1], int) - 1)
        chances = table[tuple(np.moveaxis(levels, -1, 0))]
        return np.broadcast_to(chances, (*states.shape[:-1], table.shape[-1]))

    def forecast(self, states: Array) -> Array:
        """[row, level], for states[row, input], averaged over the likeliest parent sets."""
        weights = self.weights[:_FORECASTING_SETS]
        total = sum(weight * self.chances(place, states) for place, weight in enumerate(weights))
        return np.asarray(total / weights.sum())
