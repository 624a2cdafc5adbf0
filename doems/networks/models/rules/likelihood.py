"""How likely one output's observed levels are under each rule and each kind of noise."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from math import log

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.rule_scores import Bits
from doems.networks.models.logic import prior
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.rules.nested import (
    BeamSize,
    nested_rules,
    packed,
    passing_levels,
    with_fallbacks,
)
from doems.networks.models.rules.noise import ERROR_RATES, Grid, level_grid
from doems.networks.models.rules.table_search import Fitting, small_tables

# Tables this far below the best rule, in log probability, are not worth building.
_NEGLIGIBLE = 4
# In steering the search, a slow node is taken to stay put with this chance.
_USUAL_LAG = 0.6
# Where no listed rule holds, replicates are taken to disagree this often.
REPLICATE_ERROR = 0.02


@dataclass(frozen=True, eq=False)
class LevelLikelihood:
    """One output's rows."""

    cells: Array  # [row, variable, level]
    seen: Array  # [row, level]: how well each true outcome explains the row; all 1 if it is missing
    last: int  # the variable that holds the node's last level, or −1 if it cannot lag
    settings: Array | None = None  # the same number for rows with the same input
    steady: Array | None = None  # the rows in which it cannot lag after all

    def taken(self, rows: Array) -> "LevelLikelihood":
        steady = None if self.steady is None else self.steady[rows]
        settings = None if self._replicates is None else self._replicates[rows]
        if settings is not None:
            settings = np.unique(settings, return_inverse=True)[1]
        return LevelLikelihood(self.cells[rows], self.seen[rows], self.last, settings, steady)

    @property
    def _replicates(self) -> Array | None:
        """The settings, if any is repeated."""
        settings = self.settings
        return settings if settings is not None and settings.max() + 1 < len(settings) else None

    @cached_property
    def grid(self) -> Grid:
        return level_grid(self.seen.shape[1], self.last >= 0)

    @property
    def odds(self) -> Array:
        """[hyperparameters, noise]"""
        return self.grid.odds

    @property
    def slow(self) -> Array:
        """Which kinds of noise mean a slow node."""
        return np.asarray(self.grid.lags > 0)

    def outcomes(self, channel: Array) -> Array:
        """[row, the rule's level, …]"""
        rows, levels = self.seen.shape
        pairs = (self.cells[:, self.last, :, None] * self.seen[:, None]).reshape(rows, levels**2)
        chances = (pairs @ channel.reshape(levels**2, -1)).reshape(rows, *channel.shape[2:])
        if self.steady is not None:  # as if the node were at its rule's level already
            chances[self.steady] = np.einsum("ty,fyf...->tf...", self.seen[self.steady], channel)
        return np.asarray(chances)

    def weigh(self, rules: Rules) -> tuple[Array, Array]:
        """A log scale for each rule, and the scaled likelihoods [rule, noise]."""
        scales, table = rules.likelihoods(self.cells, self.outcomes(self.grid.channel))
        table[:, self.grid.ruled :] *= (rules.sizes == 0)[:, None] / prior.CONSTANT
        if (settings := self._replicates) is not None:
            # Replicates agree even where no listed rule holds, so that is no evidence for one.
            constant = rules.sizes == 0
            with np.errstate(divide="ignore"):
                logs = np.log(table[constant]) + scales[constant, None]
            unlisted = _by_setting(self.seen, settings) - log(prior.CONSTANT)
            logs[:, -1] = np.logaddexp(logs[:, -1], unlisted) - log(2)
            scales[constant] = logs.max(axis=1)
            table[constant] = np.exp(logs - scales[constant, None])
        return scales, table

    def forecast(self, rules: Rules, joint: Array, cells: Array) -> Array:
        """[row, level] after these inputs, given the posterior joint[rule, noise]."""
        levels, channel = rules.levels, self.grid.channel
        by_noise = joint.T @ rules.chances(cells).reshape(len(rules), -1)
        pairs = channel.transpose(0, 1, 3, 2).reshape(levels**2, -1) @ by_noise.reshape(
            -1, len(cells)
        )
        return self.passed_on(pairs.T.reshape(-1, levels, levels), cells)

    def passed_on(self, by_last_level: Array, cells: Array) -> Array:
        return np.asarray((by_last_level * cells[:, self.last, :, None]).sum(axis=1))

    def search(
        self, parent_prior: ParentPrior, odds: Array, effort: BeamSize, tables: bool
    ) -> Rules:
        levels, known = parent_prior.levels, self.seen.min(axis=1) < 0.5
        points, outcomes = self.cells[known].argmax(axis=2), self.seen[known].argmax(axis=1)
        stayed = (outcomes == points[:, self.last]) & (self.last >= 0)
        if self.steady is not None:
            stayed &= ~self.steady[known]
        classes = (2 * outcomes + stayed) == np.arange(2 * levels).reshape(levels, 2, 1)
        by_misses, lag = self._costs(odds, len(points), int((~stayed).sum()))
        tests = packed(passing_levels(points, levels))
        bits = Bits(tests, packed(classes), by_misses, lag, _x_log_x(len(points).bit_length()))
        rules = with_fallbacks(nested_rules(bits, parent_prior, effort), parent_prior)
        if tables:
            misses = (rules.levels_at(points) != outcomes).sum(axis=1)
            best = (parent_prior.of(rules) + by_misses[misses]).max()
            # In a space so small that every nested rule was kept, so is every table.
            floor = best - (_NEGLIGIBLE if len(rules) > effort.rules else np.inf)
            fitting = Fitting(
                points,
                outcomes.clip(max=parent_prior.outcomes - 1),
                by_misses,
                parent_prior,
                floor,
                effort.rules,
            )
            rules = joined([rules, *small_tables(fitting)])
        return rules.merged(parent_prior.counts) if levels > 2 else rules

    def _costs(
        self, odds: Array, rows: int, moves: int
    ) -> tuple[Array, tuple[float, float, float]]:
        """The likelihood by misses, and the costs of lagging, roughly enough to steer a search."""
        fast = odds[: len(ERROR_RATES)]
        scales, by_rate = _by_misses(self.seen.shape[1], rows)
        weight = log(odds @ self.slow / fast.sum() + 1e-300) + moves * log(1 - _USUAL_LAG)
        return scales + np.log(by_rate @ fast), (weight, log(_USUAL_LAG), log(1 - _USUAL_LAG))


def _by_setting(seen: Array, settings: Array) -> float:
    """The log likelihood if each setting has an outcome of its own, drawn by chance."""
    levels = seen.shape[1]
    others = (seen.sum(axis=1, keepdims=True) - seen) / (levels - 1)
    logs = np.log(seen + REPLICATE_ERROR * (others - seen))
    totals = np.array([np.bincount(settings, column) for column in logs.T])
    return float((np.logaddexp.reduce(totals) - log(levels)).sum())


@lru_cache(maxsize=16)
def _by_misses(levels: int, rows: int) -> tuple[Array, Array]:
    """A log scale for each number of misses, and the scaled likelihood of each error rate."""
    misses = np.arange(rows + 1)[:, None]
    logs = misses * np.log(ERROR_RATES / (levels - 1)) + (rows - misses) * np.log1p(-ERROR_RATES)
    return logs.max(axis=1), np.exp(logs - logs.max(axis=1, keepdims=True))


@cache
def _x_log_x(bits: int) -> Array:
    counts = np.arange(2**bits)
    return np.asarray(counts * np.log(counts.clip(1)))
