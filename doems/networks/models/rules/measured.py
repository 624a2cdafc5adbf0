"""The likelihood of a measured output: a regression on its rule's value, softly evaluated.

A fast node's next value is c + b·rule, with b > 0. A slow one's also has a share of its last value.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import log
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.rule_scores import Reals
from doems.networks.evidence import Scale, between, padded
from doems.networks.models.logic import prior
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.rules.likelihood import LevelLikelihood, RuleLikelihood
from doems.networks.models.rules.nested import (
    NO_BITS,
    BeamSize,
    nested_rules,
    passing,
    with_fallbacks,
)
from doems.networks.models.rules.noise import first_odds, measured_odds

# Residuals along a series are neither independent nor normal, so a row counts for less than one.
ROW_WEIGHT = 0.7
# The cost, in log probability, of a rule whose levels are one away from where the values settle.
LEVEL_COST = 8
# Fewer values than this are used as levels.
FEWEST_ROWS = 6
_FORECASTING_RULES = 64
_SLOWEST_RATE = 0.1


class _Regression(NamedTuple):
    """Of the outcome on each rule, for one speed."""

    intercepts: Array
    slopes: Array
    carried: Array  # the share of the last value
    errors: Array
    scores: Array


@dataclass(frozen=True, eq=False)
class MeasuredLikelihood(RuleLikelihood):
    """Only rows whose outcome was measured. Values count in levels, from the lowest centre."""

    cells: Array
    measured: Array  # [row, variable]
    results: Array
    last: int
    scale: Scale
    at_levels: bool

    def taken(self, rows: Array) -> "MeasuredLikelihood":
        return replace(
            self, cells=self.cells[rows], measured=self.measured[rows], results=self.results[rows]
        )

    @property
    def odds(self) -> Array:
        return measured_odds(self.last >= 0)

    @property
    def slow(self) -> Array:
        return np.array([False, True, False])

    def _in_levels(self, values: Array) -> Array:
        centres = self.scale.centres
        return np.asarray((values - centres[0]) * (len(centres) - 1) / np.ptp(centres))

    def _last_values(self, cells: Array, measured: Array) -> Array:
        if self.last < 0:
            return np.zeros(len(cells))
        values = self._in_levels(measured[:, self.last])
        return np.where(np.isnan(values), cells[:, self.last] @ np.arange(cells.shape[2]), values)

    @cached_property
    def _columns(self) -> tuple[Array, Array]:
        return self._in_levels(self.results), self._last_values(self.cells, self.measured)

    def search(
        self, parent_prior: ParentPrior, odds: Array, effort: BeamSize, tables: bool
    ) -> Rules:
        (rows, _, levels), (outcome, before) = self.cells.shape, self._columns
        before = _unit(before - before.mean())
        left = _unit(outcome - outcome.mean() - before * (before @ outcome))
        directions = np.array([left, np.full(rows, rows**-0.5), before])
        reals = Reals(passing(self.cells), directions, ROW_WEIGHT * rows / 2)
        parts = [with_fallbacks(nested_rules(NO_BITS, reals, parent_prior, effort), parent_prior)]
        if tables:
            seen = padded(np.eye(len(self.scale.centres))[self._levels_of(self.results)], levels)
            plain = LevelLikelihood(self.cells, seen, -1)
            found = plain.search(
                parent_prior, first_odds(plain.odds), BeamSize(4, effort.rules), True
            )
            parts.append(found.take(np.flatnonzero(found.tabled)))
        return joined(parts).merged(parent_prior.counts) if levels > 2 else joined(parts)

    def _levels_of(self, values: Array) -> Array:
        return np.searchsorted(self.scale.cuts, values)

    def _regressions(self, rules: Rules) -> tuple[_Regression, _Regression]:
        values = _values(rules, self.cells)
        outcome, before = self._columns
        costs = LEVEL_COST * (self.at_levels | (rules.sizes == 0))
        return _regress(values, outcome, 0 * before, costs), _regress(
            values, outcome, before, costs
        )

    def weigh(self, rules: Rules) -> tuple[Array, Array]:
        fast, slow = (fit.scores for fit in self._regressions(rules))
        # With no rule the values need not settle at a level, so that cost only picks the constant.
        constant = np.where(rules.sizes == 0, fast, -np.inf)
        ruleless = (
            constant - np.logaddexp.reduce(constant) - log(prior.CONSTANT / len(self.scale.centres))
        )
        scores = np.column_stack([fast, slow, ruleless])
        scales = scores.max(axis=1)
        return scales, np.exp(scores - scales[:, None])

    def forecast(self, rules: Rules, joint: Array, cells: Array, measured: Array) -> Array:
        likeliest = np.argsort(-joint.sum(axis=1), kind="stable")[:_FORECASTING_RULES]
        rules, joint = rules.take(likeliest), joint[likeliest]
        values, before = _values(rules, cells), self._last_values(cells, measured)
        cuts, above = self._in_levels(self.scale.cuts), 0.0
        speeds = joint[:, 0] + joint[:, 2], joint[:, 1]
        for weights, fit in zip(speeds, self._regressions(rules), strict=True):
            means = fit.intercepts + fit.slopes * values.T + fit.carried * before[:, None]
            # The logistic curve that is closest to the normal one.
            scores = 0.85 * (means[:, None] - cuts[:, None]) / fit.errors
            above += (1 + np.tanh(scores)) / 2 @ weights
        return padded(between(np.asarray(above / joint.sum())), rules.levels)


def _values(rules: Rules, cells: Array) -> Array:
    """[rule, row]: the level that each rule gives, on average."""
    return np.asarray(np.arange(rules.levels) @ rules.chances(cells))


def _unit(vector: Array) -> Array:
    return np.asarray(vector / max(float(np.linalg.norm(vector)), 1e-9))


def _regress(values: Array, outcome: Array, before: Array, costs: Array) -> _Regression:
    """Least squares, scored by the Bayes factor of Zellner's g-prior with g the number of rows."""
    rows, means = len(outcome), values.mean(axis=1)
    x, y, z = values - means[:, None], outcome - outcome.mean(), before - before.mean()
    xx, xz, zz, yy = np.einsum("rt,rt->r", x, x), x @ z, z @ z + 1e-12, y @ y + 1e-12
    free, along = xx - xz**2 / zz, x @ y - xz * (y @ z) / zz
    slopes = along.clip(0) / (abs(free) + 1e-9)
    carried = (y @ z - slopes * xz) / zz
    residual = (yy - (y @ z) ** 2 / zz - slopes * along).clip(0) + yy / rows**2
    terms = (xx > 1e-9).astype(int) + (zz > 1e-9)
    scores = -ROW_WEIGHT * rows / 2 * np.log(residual / yy) - terms * log(rows) / 2
    # Regression alone cannot tell "0 or 1" from "0 or 2", nor one constant from another.
    reach = (slopes / (1 - carried).clip(_SLOWEST_RATE)).clip(0, 3)
    scores -= costs * ((means - outcome.mean()) ** 2 + xx / rows * (1 - reach) ** 2)
    intercepts = outcome.mean() - slopes * means - carried * before.mean()
    return _Regression(intercepts, slopes, carried, np.sqrt(residual / (rows - 3)), scores)
