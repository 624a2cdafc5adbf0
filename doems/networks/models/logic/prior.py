"""What is expected of a rule before any row is seen.

The constants are rounded from counts in 42 published networks of the Biodivine Boolean Models
collection, and were tried on series simulated from those.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from math import comb
from typing import Protocol

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.rule_search import Weights
from doems._kernels.trees import MINUS, PLUS
from doems.networks.evidence import Evidence
from doems.networks.models.logic.rule_set import Rules

CONSTANT = 0.02  # the share of rules with no input
FURTHER_INPUT = 0.7  # each further input makes a rule this much rarer
# The shares of the forms that a rule may have. A nested canalizing rule reads "if A is off, off;
# else if B is on, on; …". Its neighbouring tests that give the same level form a layer.
NESTED, MONOTONE, PARITY, ANY_TABLE = 0.9, 0.06, 0.02, 0.02
# The shares of nested rules with one and two layers, and the factor for each further layer.
ONE_LAYER, TWO_LAYERS, FURTHER_LAYER = 0.35, 0.5, 0.3
# The share of rules whose first layer turns the output off: with one layer, and with more.
OFF_ON_TOP = (0.6, 0.8)
# The share of inputs that activate: in all, in tests that turn a node off or on, and self-loops.
ACTIVATING, ACTIVATING_OFF, ACTIVATING_ON, ACTIVATING_SELF = 0.7, 0.4, 0.85, 0.9
# A node's weight as a regulator is 1, and these: for having no target, and for each that it has.
UNUSED_NODE, FURTHER_TARGET = 2.0, 0.3
# The weight of a self-loop, and the factor for an edge that closes a loop of two nodes.
SELF_REGULATION, FEEDBACK = 2.0, 1.5
SIGN_INERTIA = 3.0  # how many edges it takes for a node's own signs to weigh as much as the rule
GIVEN_RULE = 1.0  # the odds of the rule in the user's model, against all others together

# The most inputs of a rule, by the number of levels. That keeps it to about 1,000 terms.
MOST_INPUTS = {2: 10, 3: 6, 4: 4, 5: 4}
_MOST_TESTS = 10


class TruthTable(Protocol):
    @property
    def inputs(self) -> tuple[int, ...]: ...

    @property
    def table(self) -> Array: ...


@dataclass(frozen=True)
class Knowledge:
    """What the user knows: a factor for each [output, variable, sign], and the edges required."""

    factors: Array
    required: Array
    rules: Mapping[int, TruthTable] = field(default_factory=dict)  # a model's, by output


@dataclass(frozen=True)
class ParentPrior:
    """One output's log prior on its inputs: for each [variable, sign], and for their number."""

    edges: Array
    sizes: Array
    required: Array
    levels: int
    counts: Array  # how many levels each input has
    outcomes: int  # and the output

    def of(self, rules: Rules) -> Array:
        # Only the rule that a complete table spells out can have more inputs than `sizes`.
        prior = rules.shapes + self.sizes.take(rules.sizes, mode="clip") + rules.total(self.edges)
        if self.required.any():
            held = rules.total(np.repeat(self.required, 3))
            prior[held < self.required.sum()] = -np.inf
        return np.asarray(prior)

    @property
    def chances(self) -> Array:
        """The prior probability of each input."""
        weights = np.exp(self.edges[:, [PLUS, MINUS]]) @ [ACTIVATING, 1 - ACTIVATING]
        sets = _set_weights(weights[None], most=len(self.sizes) - 1)[0]
        # For each input, the total weight of the sets of each size that lack it, and that have it.
        lacking, having = np.ones(len(weights)), np.zeros(len(weights))
        for size in range(1, len(sets)):
            having += np.exp(self.sizes[size]) * weights * lacking
            lacking = (sets[size] - weights * lacking).clip(0)
        return np.asarray((having / (np.exp(self.sizes) @ sets)).clip(0, 1))

    @cached_property
    def for_search(self) -> Weights:
        levels = self.levels
        # A required input costs nothing, or the rules that begin with it would leave the beam.
        edges = (
            self.edges
            + (np.log(len(self.edges)) * self.required - np.log(self.counts - 1))[:, None]
        )
        plus, minus = edges[:, PLUS, None, None], edges[:, MINUS, None, None]
        slopes = np.outer(np.tile([-1, 1], levels - 1), 2 * np.arange(levels) - (self.outcomes - 1))
        guide = np.where(slopes > 0, plus, np.where(slopes < 0, minus, np.maximum(plus, minus)))
        required = int(self.required @ (1 << np.arange(len(self.required))))
        return Weights(
            guide.reshape(-1, levels),
            self.sizes,
            *nested_forms(levels, self.outcomes),
            self.outcomes,
            required,
        )


@cache
def nested_forms(levels: int, outcomes: int) -> tuple[Array, Array]:
    """The log prior of a nested rule by [tests, layers, top level], and of each test in it."""
    tilts = np.full((levels, 2), 0.5)
    tilts[0] = ACTIVATING_OFF, 1 - ACTIVATING_OFF
    tilts[outcomes - 1] = 1 - ACTIVATING_ON, ACTIVATING_ON
    shares = [0, ONE_LAYER, *(TWO_LAYERS * FURTHER_LAYER**k for k in range(_MOST_TESTS))]
    forms = np.ones((_MOST_TESTS + 1, _MOST_TESTS + 1, levels))
    for tests in range(2, _MOST_TESTS + 1):
        for layers in range(1, tests + 1):
            off = OFF_ON_TOP[layers > 1]
            tops = np.array([off, *[(1 - off) / (outcomes - 1)] * (levels - 1)])
            # With two levels, as many layers as tests is only the start of a longer rule.
            length = max(tests, layers + 1)
            ways = _layerings(length, layers, 2) * (outcomes - 1) ** layers
            forms[tests, layers] = shares[layers] / sum(shares[:length]) * tops / ways
    # A lone test always asks for the high side, so its level sets its sign.
    signs = np.linspace(1 - ACTIVATING, ACTIVATING, outcomes) * 2 / outcomes / (outcomes - 1)
    forms[1, 1, :outcomes] = signs / tilts[:outcomes, 1]
    return np.log(NESTED * forms), np.log(tilts)


@cache
def _layerings(tests: int, layers: int, least: int = 1) -> int:
    """The ways to deal tests into layers, with at least `least` in the last."""
    if not layers:
        return int(not tests)
    sizes = range(least, tests + 1)
    return sum(comb(tests, last) * _layerings(tests - last, layers - 1) for last in sizes)


def _set_weights(weights: Array, most: int) -> Array:
    """[output, size]: the total weight of all sets of inputs of each size, up to `most`.

    A set weighs the product of its weights[output, input], so these are elementary symmetric sums.
    """
    sets = np.zeros((len(weights), most + 1))
    sets[:, 0] = 1
    for weight in weights.T:
        sets[:, 1:] += weight[:, None] * sets[:, :-1]
    return sets


def first_parent_priors(evidence: Evidence, knowledge: Knowledge) -> list[ParentPrior]:
    """Each output's prior before anything is known of the other outputs."""
    return parent_priors(knowledge, evidence, np.zeros(knowledge.factors.shape))


def parent_priors(knowledge: Knowledge, evidence: Evidence, support: Array) -> list[ParentPrior]:
    """Each output's prior, given the support[output, variable, sign] that the others found.

    Most nodes regulate something, a few regulate much, and each tends to keep its sign.
    """
    n, own, levels = support.shape[1], evidence.own, evidence.levels
    is_own = own[:, None] == np.arange(n)
    support = support * ~is_own[:, :, None]
    others, chances = (support.sum(axis=0) - support).clip(0), support.sum(axis=2)
    idle = np.log1p(-chances.clip(max=1 - 1e-9))
    weights = 1 + FURTHER_TARGET * others.sum(axis=2) + UNUSED_NODE * np.exp(idle.sum(0) - idle)
    weights /= weights.mean(axis=1, keepdims=True)
    looped = np.flatnonzero(own >= 0)
    returns = chances[np.ix_(looped, own[looped])].T
    weights[np.ix_(looped, own[looped])] *= 1 + (FEEDBACK - 1) * returns
    plus = SIGN_INERTIA * ACTIVATING + others[..., PLUS]
    plus /= SIGN_INERTIA + others[..., PLUS] + others[..., MINUS]
    weights[is_own], plus[is_own] = SELF_REGULATION, ACTIVATING_SELF
    signs = np.stack([plus / ACTIVATING, (1 - plus) / (1 - ACTIVATING), np.ones_like(plus)], 2)
    edges = weights[:, :, None] * signs * knowledge.factors
    either_sign = ACTIVATING * edges[..., PLUS] + (1 - ACTIVATING) * edges[..., MINUS]
    sets = _set_weights(either_sign, most=min(n, MOST_INPUTS[levels]))
    shares = (1 - CONSTANT) * (1 - FURTHER_INPUT) * FURTHER_INPUT ** np.arange(-1, len(sets.T) - 1)
    shares[0] = CONSTANT
    with np.errstate(divide="ignore"):
        sizes = np.log(np.where(sets > 0, shares / np.where(sets > 0, sets, 1), 0))
        logs = np.log(edges)
    return [
        ParentPrior(
            logs[k], sizes[k], knowledge.required[k], levels, evidence.counts, int(outcomes)
        )
        for k, outcomes in enumerate(evidence.output_counts)
    ]
