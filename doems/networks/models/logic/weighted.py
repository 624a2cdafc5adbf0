"""One output's rules, each with its probability."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.logic.truth_tables import Frame, Tables, as_rules, constants


@dataclass(frozen=True, eq=False)
class WeightedRules:
    """A rule's weight includes that of any unlisted rules which it stands for."""

    rules: Rules
    weights: Array
    parent_prior: ParentPrior

    @cached_property
    def probabilities(self) -> Array:
        """The probability of each rule itself."""
        return np.asarray(self.weights * np.exp(-self.rules.multiplicity))

    def likeliest(self, count: int) -> Array:
        return highest(self.probabilities, count)


def highest(values: Array, count: int) -> Array:
    """The places of the highest values that are above zero."""
    places = np.argsort(-values, kind="stable")[:count]
    return places[values[places] > 0]


def merged_rules(parts: Sequence[Rules], weights: Array, prior: ParentPrior) -> WeightedRules:
    """These rules, with the weights added up of any that are the same function."""
    rules = joined(parts)
    function = rules.functions(prior.counts)
    distinct = rules.take(np.unique(function, return_index=True)[1])
    return WeightedRules(distinct, np.bincount(function, weights) / weights.sum(), prior)


def regulator_set(inputs: Array, signs: Sequence[int] | Array, prior: ParentPrior) -> Rules:
    """A rule that stands for a set of regulators in a plan: it is on if any of them is."""
    if not len(inputs):
        return constants(prior).take(np.zeros(1, int))
    any_on = (np.arange(2 ** len(inputs)) > 0)[None].astype(int)
    tables = Tables(any_on, np.array([signs]), np.zeros(1))
    return as_rules(tables, inputs[None], Frame(2, 2, len(inputs)), prior)
