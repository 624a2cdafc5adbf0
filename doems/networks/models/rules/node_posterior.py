"""One output's posterior over the rules that a search kept."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.logic.prior import GIVEN_RULE, ParentPrior
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.logic.weighted import WeightedRules, highest
from doems.networks.models.rules.likelihood import LevelLikelihood
from doems.networks.models.rules.nested import BeamSize


@dataclass(frozen=True, eq=False)
class NodePosterior:
    """One output's posterior, as its rules' likelihoods with the priors that they meet."""

    rows: LevelLikelihood
    rules: Rules
    scales: Array
    table: Array
    parent_prior: ParentPrior
    odds: Array
    # Log factors from outside this output's own rows: loops, resampling, caps on edges.
    corrections: Array | float = 0.0
    given: int | None = None  # the place of the rule that the user's model has

    def on(self, rows: LevelLikelihood, rules: Rules | None = None) -> "NodePosterior":
        """With these rules, or its own, weighed on these rows."""
        scales, table = rows.weigh(rules := rules or self.rules)
        return replace(self, rows=rows, rules=rules, scales=scales, table=table)

    def with_given(self, rule: Rules) -> "NodePosterior":
        rules = joined([self.rules, rule])
        functions = rules.functions(self.parent_prior.counts)
        place = int((functions == functions[-1]).argmax())
        rules.multiplicity[place] = 0
        kept = rules.take(np.arange(max(len(self.rules), place + 1)))
        return replace(self.on(self.rows, kept), given=place)

    @cached_property
    def _log_prior(self) -> Array:
        prior = self.parent_prior.of(self.rules) + self.rules.multiplicity
        if self.given is not None:
            prior[self.given] = np.logaddexp(prior[self.given], np.log(GIVEN_RULE))
        return np.asarray(prior + self.scales)

    @cached_property
    def _own_logs(self) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(self._log_prior + np.log(self.table @ self.odds))

    @property
    def logs(self) -> Array:
        """Each rule's log weight, up to a constant."""
        return np.asarray(self._own_logs + self.corrections)

    def reweighted(self, weights: Array) -> "NodePosterior":
        with np.errstate(divide="ignore", invalid="ignore"):
            corrections = np.where(weights > 0, np.log(weights) - self._own_logs, -np.inf)
        return replace(self, corrections=corrections)

    @cached_property
    def _scaled_prior(self) -> Array:
        scores = self._log_prior + self.corrections
        return np.asarray(np.exp(scores - scores.max()))

    @cached_property
    def evidence(self) -> Array:
        """The likelihood of each kind of noise."""
        return np.asarray(self._scaled_prior @ self.table)

    @cached_property
    def weights(self) -> Array:
        weights = self._scaled_prior * (self.table @ self.odds)
        return np.asarray(weights / weights.sum())

    @cached_property
    def support(self) -> Array:
        """[variable, sign]: the probability of each edge."""
        return self.rules.support(self.weights)

    @cached_property
    def noise(self) -> Array:
        return np.asarray(self.evidence * self.odds / (self.evidence @ self.odds))

    @cached_property
    def weighted(self) -> WeightedRules:
        return WeightedRules(self.rules, self.weights, self.parent_prior)

    def heaviest(self, count: int) -> Array:
        return highest(self.weights, count)

    @property
    def level_error(self) -> float:
        """The estimated share of outcomes that miss the true rule."""
        return float(self.noise @ self.rows.grid.errors)

    @property
    def slow(self) -> float:
        """The probability that the output takes more than a step to follow its rule."""
        return float(self.noise @ self.rows.slow)

    def forecast(self, cells: Array) -> Array:
        """[row, level]: the chance of each outcome of these inputs."""
        joint = self._scaled_prior[:, None] * self.table * self.odds
        return self.rows.forecast(self.rules, joint / joint.sum(), cells)


def node_posterior(
    rows: LevelLikelihood, parent_prior: ParentPrior, odds: Array, effort: BeamSize, tables: bool
) -> NodePosterior:
    rules = rows.search(parent_prior, odds, effort, tables)
    return NodePosterior(rows, rules, *rows.weigh(rules), parent_prior, odds)
