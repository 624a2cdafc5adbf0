"""How outcomes stray from a rule, and what the outputs of one table tell each other about that.

A node's noise is one of a grid: an error rate, with, in a series, a chance of staying put when its
rule says move. The last few stand for "no rule at all". The prior is hierarchical: all nodes
share its hyperparameters, so a clean table makes each node's rare miss costly, and a noisy one
excuses it.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array

# A node's error rate is one of these, with the prior probabilities below. Like the other shares
# here, they were chosen on simulated series.
ERROR_RATES = np.array([0.0005, 0.004, 0.012, 0.03, 0.06, 0.1, 0.16, 0.24])
_ERROR_ODDS = np.array([0.36, 0.19, 0.17, 0.14, 0.09, 0.038, 0.01, 0.002])
# The share of nodes whose error rate owes nothing to the hyperparameters.
_OUTLIERS = 0.15
# A slow node keeps its level with one of these chances when its rule says that it should move.
_LAGS = (0.3, 0.6, 0.85)
# A node that follows no rule errs at one of these shares of the rate that pure chance would give.
_RULELESS_RATES = np.array([0.66, 0.84, 1])
# The share of nodes that are slow, or that follow no rule; and the odds of each share.
_SLOW_SHARES = {0.01: 0.5, 0.4: 0.2, 0.95: 0.3}
_RULELESS_SHARES = {0.005: 0.85, 0.4: 0.02, 0.997: 0.13}

_HYPERPARAMETERS = list(product(range(len(ERROR_RATES)), _SLOW_SHARES, _RULELESS_SHARES))
_HYPERPRIOR = np.array(
    [_ERROR_ODDS[e] * _SLOW_SHARES[slow] * _RULELESS_SHARES[r] for e, slow, r in _HYPERPARAMETERS]
)


class Grid(NamedTuple):
    errors: Array
    lags: Array
    ruled: int  # how many kinds come before those that stand for no rule
    channel: Array  # [level before, outcome, the rule's level, noise]
    odds: Array  # [hyperparameters, noise]


@cache
def level_grid(levels: int, can_lag: bool) -> Grid:
    speeds, chance = (0, *_LAGS) if can_lag else (0,), _RULELESS_RATES * (1 - 1 / levels)
    errors = np.concatenate([np.tile(ERROR_RATES, len(speeds)), chance])
    lags = np.concatenate([np.repeat(speeds, len(ERROR_RATES)), 0 * chance])
    same = np.eye(levels)[:, :, None]
    misread = np.where(same, 1 - errors, errors / (levels - 1))
    channel = lags * misread[:, :, None] + (1 - lags) * misread[None]
    odds = []
    for usual, slow, ruleless in _HYPERPARAMETERS:
        near = 0.3 ** abs(np.arange(len(ERROR_RATES)) - usual)
        rates = (1 - _OUTLIERS) * near / near.sum() + _OUTLIERS * _ERROR_ODDS
        paces = [1 - slow, *[slow / len(_LAGS)] * len(_LAGS)] if can_lag else [1]
        ruled = (1 - ruleless) * np.outer(paces, rates).ravel()
        odds.append([*ruled, *[ruleless / len(chance)] * len(chance)])
    return Grid(errors, lags, len(ruled), channel, np.array(odds))


def shared_odds(odds: list[Array], evidence: list[Array]) -> list[Array]:
    """Each output's odds on its noise, given the other outputs' evidence on the hyperparameters."""
    fits = np.log([o @ e + 1e-300 for o, e in zip(odds, evidence, strict=True)])
    others = np.log(_HYPERPRIOR) + fits.sum(axis=0) - fits
    shares = np.exp(others - others.max(axis=1, keepdims=True))
    return [c @ o / c.sum() for c, o in zip(shares, odds, strict=True)]


def first_odds(odds: Array) -> Array:
    return np.asarray(_HYPERPRIOR @ odds)
