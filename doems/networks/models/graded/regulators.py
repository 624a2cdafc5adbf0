"""Each node's regression on its possible regulators.

Real rows are neither independent nor linear, so one posterior would be too sure of itself. The
regressions are repeated on subsamples of the rows, and their posteriors are averaged.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, PLUS
from doems.budget import Meter
from doems.networks.evidence import Evidence
from doems.networks.models.graded.directions import sampled_orders
from doems.networks.models.graded.shifts import shift_factors
from doems.networks.models.graded.values import Values
from doems.networks.models.logic.prior import ACTIVATING, Knowledge
from doems.networks.models.orders import has_required_loop
from doems.regression import Posterior, Prior, regress

REGULATORS = 1.5
MOST_LIKELY = 0.25
SUBSAMPLE = 0.8
LARGEST_SUBSAMPLE = 400
HUBS = 0.5
SMALL = False
ROUNDS, REGRESSIONS, FEWEST_ROUNDS, BRIEF_ROUNDS = 16, 640, 4, 2
_SWEEPS, _DRAWS = 40, 4
_FEWEST_ROWS = 3


class Networks(NamedTuple):
    """Draws from the posterior. An outcome is its intercept, plus `persistence` times its own last
    value, plus `weights` times the inputs, plus normal noise.
    """

    weights: Array  # [draw, output, input]
    persistence: Array  # [draw, output]
    intercepts: Array  # [draw, output]
    noise: Array  # [draw, output]: its standard deviation
    wirings: Array  # [draw, output, input]: which inputs matter
    support: Array  # [output, input, sign]: the probability of each edge


def prior_chances(evidence: Evidence, knowledge: Knowledge) -> Array:
    """[output, input]: the probability of each edge before any row is seen."""
    return _chances(_prior_odds(evidence, knowledge) @ _SIGN_SHARES, knowledge)


_SIGN_SHARES = np.array([ACTIVATING, 1 - ACTIVATING])


def _prior_odds(evidence: Evidence, knowledge: Knowledge) -> Array:
    """[output, input, sign], for activating and inhibiting."""
    chance = min(REGULATORS / len(evidence.names), MOST_LIKELY)
    odds = chance / (1 - chance) * knowledge.factors[..., [PLUS, MINUS]]
    if evidence.table.series:  # A node's own last value is always there, and is no edge.
        odds[evidence.own[:, None] == np.arange(odds.shape[1])] = 0
    return np.asarray(odds)


def _chances(odds: Array, knowledge: Knowledge) -> Array:
    return np.where(knowledge.required, 1, odds / (1 + odds))


def fit_networks(values: Values, knowledge: Knowledge, meter: Meter, brief: bool) -> Networks:
    evidence, random = values.evidence, np.random.default_rng(0)
    odds = _prior_odds(evidence, knowledge) * shift_factors(values)
    nodes = [
        _Node(values, output, odds[output], knowledge.required[output])
        for output in range(len(odds))
    ]
    rounds = (
        BRIEF_ROUNDS if brief else int(np.clip(REGRESSIONS // len(nodes), FEWEST_ROUNDS, ROUNDS))
    )
    subsamples = _subsamples(evidence, rounds, random)
    chances = np.array([node.chances for node in nodes])
    first = [
        node.regressed(subsamples[0] | (len(subsamples[0]) <= LARGEST_SUBSAMPLE), node.chances, 0)
        for node in nodes
    ]
    likely = np.array([found.probability for found in first])
    chances = _with_hubs(chances, likely)
    allowed = np.ones((rounds, *chances.shape), bool)
    if evidence.table.steady.all() and not has_required_loop(knowledge.required, evidence.own):
        meter.check("ordering the nodes")
        places = sampled_orders(
            values, likely=likely, chances=chances, subsamples=subsamples, brief=brief
        )
        allowed[:, :, evidence.own] = places[:, None, :] < places[:, :, None]
    by_node = []
    for output, node in enumerate(nodes):
        meter.check("inferring the regulators")
        posteriors = [
            node.regressed(rows, chances[output] * (allowed[turn, output] | node.required), turn)
            for turn, rows in enumerate(subsamples)
        ]
        by_node.append(node.draws(posteriors))
    *draws, support = zip(*by_node, strict=True)
    return Networks(*(np.stack(part, axis=1) for part in draws), np.array(support))


def _with_hubs(chances: Array, likely: Array) -> Array:
    """A node that regulates others is likelier to regulate one more."""
    weights = 1 + HUBS * (likely.sum(axis=0) - likely)
    weights /= weights.mean(axis=1, keepdims=True)
    return np.asarray(chances * weights / (1 - chances + chances * weights))


def _subsamples(evidence: Evidence, count: int, random: np.random.Generator) -> Array:
    """[subsample, row]. Neighbouring steps stay together, in blocks."""
    rows = len(evidence.following)
    block = round(rows ** (1 / 3)) if evidence.table.series else 1
    blocks = (np.arange(rows) + random.integers(block, size=(count, 1))) // block
    turns = np.take_along_axis(random.random((count, rows + 1)), blocks, axis=1)
    size = min(LARGEST_SUBSAMPLE, int(np.ceil(SUBSAMPLE * rows)))
    return np.asarray(turns.argsort(axis=1, kind="stable").argsort(axis=1) < size)


@dataclass
class _Node:
    """One output's regression."""

    values: Values
    output: int
    odds: Array  # [input, sign]
    required: Array

    def __post_init__(self) -> None:
        evidence, inputs = self.values.evidence, self.values.inputs
        self.last, outcomes = evidence.last(self.output), self.values.outcomes[:, self.output]
        steady = evidence.table.steady
        self.rows = np.isfinite(outcomes) & evidence.has_outcome[:, self.output]
        self.response, self.before = outcomes, None
        if self.last >= 0 and (steps := self.rows & ~steady).sum() > _FEWEST_ROWS:
            # In a steady state the last value is the outcome itself, so it moves to the other side.
            self.before = np.where(steady, 0, inputs[:, self.last])[:, None]
            design = np.column_stack([np.ones(steps.sum()), inputs[steps, self.last]])
            persistence = np.linalg.lstsq(design, outcomes[steps])[0][1].clip(0, 0.9)
            self.response = np.where(steady, (1 - persistence) * outcomes, outcomes)
        columns = (
            inputs[self.rows] - inputs[self.rows].mean(axis=0) if self.rows.any() else inputs[:0]
        )
        trends = np.nan_to_num(self.response[self.rows]) @ columns
        if self.before is not None:
            before = self.before[self.rows, 0] - self.before[self.rows, 0].mean()
            trends -= (
                (before @ self.response[self.rows]) * (before @ columns) / (before @ before + 1e-9)
            )
        self.seems_to_activate = trends >= 0
        # The regression's prior is symmetric, so an edge gets the odds of its seeming sign.
        odds = np.where(self.seems_to_activate, self.odds[:, 0], self.odds[:, 1])
        self.chances = np.where(self.required, 1, odds / (1 + odds))
        if self.last >= 0:
            self.chances[self.last] = 0

    def regressed(self, rows: Array, chances: Array, seed: int) -> Posterior:
        rows = rows & self.rows
        if rows.sum() <= _FEWEST_ROWS:
            rows = self.rows
        if rows.sum() < _FEWEST_ROWS:
            return _unknown(chances, self.before is not None, seed)
        return regress(
            self.values.inputs[rows],
            self.response[rows],
            Prior(chances=chances, small=(chances > 0) * 1.0 if SMALL else None),
            fixed=None if self.before is None else self.before[rows],
            sweeps=_SWEEPS,
            draws=_DRAWS,
            seed=seed,
        )

    def draws(self, posteriors: list[Posterior]) -> tuple[Array, ...]:
        weights = np.vstack([found.coefficients for found in posteriors])
        wirings = np.vstack([found.included for found in posteriors])
        fixed = np.vstack([found.fixed_coefficients for found in posteriors])
        may_rise, may_fall = (self.odds > 0).T
        weights = weights.clip(np.where(may_fall, -np.inf, 0), np.where(may_rise, np.inf, 0))
        rising = ((weights > 0) & wirings).sum(axis=0) + 0.1 * self.seems_to_activate
        rising = np.where(may_rise & may_fall, rising / (wirings.sum(axis=0) + 0.1), may_rise)
        probability = np.mean([found.probability for found in posteriors], axis=0)
        return (
            weights,
            np.zeros(len(fixed)) if self.before is None else fixed[:, 1],
            fixed[:, 0],
            np.concatenate([found.noise for found in posteriors]),
            wirings,
            probability[:, None] * np.column_stack([rising, 1 - rising, 0 * rising]),
        )


def _unknown(chances: Array, has_last: bool, seed: int) -> Posterior:
    """The prior, for a node with too few outcomes to regress."""
    included = np.random.default_rng(seed).random((_DRAWS, len(chances))) < chances
    return Posterior(
        probability=chances,
        models=included,
        included=included,
        coefficients=np.zeros(included.shape),
        fixed_coefficients=np.zeros((_DRAWS, 1 + has_last)),
        noise=np.ones(_DRAWS),
        widths=np.ones(len(chances), int),
    )
