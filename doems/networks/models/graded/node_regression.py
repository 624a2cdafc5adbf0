"""One node's regression on its possible regulators."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.graded.values import Values
from doems.regression import Posterior, Prior, regress

# A node's intercept, its own last value and its noise need this many rows between them.
_FEWEST_ROWS = 4
# In weighing steady rows against steps, a node is taken to keep at most this much of its value.
_MOST_PERSISTENT = 0.9
# These only set the effort. They are small, since many regressions are averaged.
_SWEEPS, _DRAWS = 40, 4


class NodeDraws(NamedTuple):
    """An outcome is the intercept, plus `persistence` times the node's own last value, plus
    `weights` times the inputs, plus normal noise.
    """

    weights: Array  # [draw, input]
    persistence: Array  # [draw]
    intercepts: Array  # [draw]
    noise: Array  # [draw]: its standard deviation
    wirings: Array  # [draw, input]: which inputs matter


@dataclass(frozen=True, eq=False)
class NodeRegression:
    inputs: Array  # [row, input]
    response: Array  # [row]
    rows: Array  # a mask of those in which the node is free and measured
    last_values: Array | None  # [row, 1], in a series
    odds: Array  # [input, sign]: the prior odds of activating, and of inhibiting
    required: Array
    seems_to_activate: Array  # [input]: whether the response rises with it

    @property
    def chances(self) -> Array:
        """The regression's prior is symmetric, so an edge gets the odds of its seeming sign."""
        odds = np.where(self.seems_to_activate, self.odds[:, 0], self.odds[:, 1])
        return np.where(self.required, 1, odds / (1 + odds))

    def posterior(self, *, subsample: Array, chances: Array, seed: int) -> Posterior:
        rows = subsample & self.rows
        if rows.sum() < _FEWEST_ROWS:
            rows = self.rows
        if rows.sum() < _FEWEST_ROWS:
            return self._prior(chances, seed)
        return regress(
            self.inputs[rows],
            self.response[rows],
            Prior(chances=chances),
            fixed=None if self.last_values is None else self.last_values[rows],
            sweeps=_SWEEPS,
            draws=_DRAWS,
            seed=seed,
        )

    def _prior(self, chances: Array, seed: int) -> Posterior:
        """With too few outcomes, the edges keep their chances and the node stays at its mean."""
        included = np.random.default_rng(seed).random((_DRAWS, len(chances))) < chances
        return Posterior(
            probability=chances,
            models=included,
            included=included,
            coefficients=np.zeros(included.shape),
            fixed_coefficients=np.zeros((_DRAWS, 1)),
            noise=np.ones(_DRAWS),
            widths=np.ones(len(chances), int),
        )

    def averaged(self, posteriors: list[Posterior]) -> tuple[NodeDraws, Array]:
        """The draws of them all, and the probability [input, sign] of each edge."""
        drawn = np.vstack([posterior.coefficients for posterior in posteriors])
        wirings = np.vstack([posterior.included for posterior in posteriors])
        fixed = np.vstack([posterior.fixed_coefficients for posterior in posteriors])
        # A sign that the user ruled out is never drawn.
        may_rise, may_fall = (self.odds > 0).T
        weights = drawn.clip(np.where(may_fall, -np.inf, 0), np.where(may_rise, np.inf, 0))
        draws = NodeDraws(
            weights=weights,
            persistence=np.zeros(len(fixed)) if self.last_values is None else fixed[:, 1],
            intercepts=fixed[:, 0] + (drawn - weights) @ self.inputs.mean(axis=0),
            noise=np.concatenate([posterior.noise for posterior in posteriors]),
            wirings=wirings,
        )
        times = wirings.sum(axis=0)
        rising = np.where(times, (drawn > 0).sum(axis=0) / times.clip(1), self.seems_to_activate)
        rising = np.where(may_rise & may_fall, rising, may_rise)
        probability = np.mean([posterior.probability for posterior in posteriors], axis=0)
        return draws, probability[:, None] * np.column_stack([rising, 1 - rising, 0 * rising])


def node_regression(values: Values, output: int, *, odds: Array, required: Array) -> NodeRegression:
    evidence, inputs, response = values.evidence, values.inputs, values.outcomes[:, output]
    steady, last = evidence.table.steady, evidence.last(output)
    rows, last_values = np.isfinite(response) & evidence.has_outcome[:, output], None
    if last >= 0 and (steps := rows & ~steady).sum() >= _FEWEST_ROWS:
        # In a steady state the last value is the outcome itself, so it moves to the other side.
        last_values = np.where(steady, 0, inputs[:, last])[:, None]
        design = np.column_stack([np.ones(steps.sum()), inputs[steps, last]])
        persistence = np.linalg.lstsq(design, response[steps])[0][1].clip(0, _MOST_PERSISTENT)
        response = np.where(steady, (1 - persistence) * response, response)
    always_in = np.ones((len(rows), 1))
    if last_values is not None:
        always_in = np.hstack([always_in, last_values])
    left = response[rows] - always_in[rows] @ np.linalg.lstsq(always_in[rows], response[rows])[0]
    return NodeRegression(
        inputs=inputs,
        response=response,
        rows=rows,
        last_values=last_values,
        odds=odds,
        required=required & (np.arange(len(required)) != last),
        seems_to_activate=left @ inputs[rows] >= 0,
    )
