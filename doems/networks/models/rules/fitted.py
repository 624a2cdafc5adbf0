"""What the fitted rules say: their edges, and the states that they lead to."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import FREE, Evidence
from doems.networks.models.interface import FittedModel, Observer, Rivals
from doems.networks.models.logic.prior import GIVEN_RULE, Knowledge, first_parent_priors
from doems.networks.models.logic.rule_set import certain
from doems.networks.models.logic.weighted import WeightedRules
from doems.networks.models.prediction import Prediction, ValuesByLevel
from doems.networks.models.rules.ensemble import Ensemble
from doems.networks.models.rules.inhibitors import chances_when_blocked
from doems.networks.models.rules.node_posterior import NodePosterior

_INDEPENDENT_NETWORKS = 256
# A network in which a node keeps changing has a say in its level only if no other settles.
_UNSETTLED_WEIGHT = 1e-3
# Experiments are simulated in batches of this many, which bounds the memory.
_BATCH = 256


@dataclass(frozen=True, eq=False)
class FittedRules(FittedModel):
    evidence: Evidence
    knowledge: Knowledge
    nodes: list[NodePosterior]
    # [network, output]: places among the nodes' rules. None if the outputs are independent.
    networks: Array | None = None
    misread: float = 0.0  # the share of cells that are wrong
    cell_errors: Array | None = None
    notices: tuple[str, ...] = ()
    repeats_tell = True

    @cached_property
    def support(self) -> Array:
        return np.array([node.support for node in self.nodes])

    @cached_property
    def prior_support(self) -> Array:
        priors = first_parent_priors(self.evidence, self.knowledge)
        chances = np.array([prior.chances for prior in priors])
        for output, rule in self.knowledge.rules.items():
            chances[output, list(rule.inputs)] += GIVEN_RULE
            chances[output] /= 1 + GIVEN_RULE
        return np.where(self.knowledge.required, 1, chances)

    @property
    def wirings(self) -> Array:
        return self._ensemble.wirings

    @cached_property
    def rules(self) -> list[WeightedRules]:
        return [node.weighted for node in self.nodes]

    @cached_property
    def error_rates(self) -> Array:
        rates = np.array([node.level_error for node in self.nodes])
        return np.asarray(rates + self.misread * (1 - rates))

    def slow(self, output: int) -> float:
        return self.nodes[output].slow

    @property
    def misread_chances(self) -> Array | None:
        return self.cell_errors

    def remarks(self) -> list[str]:
        return list(self.notices)

    def step(self, cells: Array, measured: Array | None = None) -> Prediction:
        chances = np.stack([node.forecast(cells) for node in self.nodes], axis=1)
        return self._values.prediction(chances)

    def settle(self, holds: Array, doses: Array | None = None) -> Prediction:
        starts = range(0, len(holds), _BATCH)
        batches = (self._settled(holds[start : start + _BATCH]) for start in starts)
        chances, unsettled = map(np.concatenate, zip(*batches, strict=True))
        return self._values.prediction(chances, unsettled)

    def _settled(self, holds: Array) -> tuple[Array, Array]:
        """The chances [experiment, output, level], and the probability of never settling."""
        evidence, ensemble = self.evidence, self._ensemble
        states, changing = ensemble.settled(evidence.blocked(holds))
        levels, weights = states[..., ensemble.variables], np.where(changing, _UNSETTLED_WEIGHT, 1)
        votes = [(weights * (levels == level)).sum(axis=0) for level in range(evidence.levels)]
        chances = np.stack(votes, axis=2) / weights.sum(axis=0)[..., None]
        # A free node misses its rule as often as it did in the table.
        is_free = (holds[:, evidence.own] == FREE) | (evidence.own < 0)
        has_level = np.arange(evidence.levels) < evidence.output_counts[:, None]
        others = (has_level - chances) / (evidence.output_counts[:, None] - 1)
        chances += (is_free * self.error_rates)[..., None] * (others - chances)
        is_blocked = is_free & (evidence.blocked(holds) != holds)[:, evidence.own]
        for output in np.flatnonzero(is_blocked.any(axis=0)).tolist():
            rows = is_blocked[:, output]
            cells = certain(states[:, rows, : len(evidence.names)], evidence.levels).mean(axis=0)
            chances[rows, output] = chances_when_blocked(
                self.nodes[output], evidence, output, cells
            )
        return chances, changing.mean(axis=0)

    def rivals(self, output: int) -> Rivals:
        node = self.nodes[output]
        return Rivals(node.rules, node.weights, node.parent_prior)

    def observers(self, count: int) -> list[Observer]:
        return [partial(self._observed_in, network) for network in range(count)]

    def _observed_in(self, network: int, holds: Array) -> tuple[Array, Array]:
        holds = self.evidence.blocked(holds)
        states, changing = self._ensemble.settled(holds, slice(network, network + 1))
        return states[0], (holds[:, self.evidence.own] == FREE) & ~changing[0]

    @cached_property
    def _values(self) -> ValuesByLevel:
        return ValuesByLevel(self.evidence)

    @cached_property
    def _ensemble(self) -> Ensemble:
        networks, random = self.networks, np.random.default_rng(0)
        if networks is None:
            draws = [
                random.choice(len(node.rules), _INDEPENDENT_NETWORKS, p=node.weights)
                for node in self.nodes
            ]
            networks = np.column_stack(draws)
        rules = [node.rules for node in self.nodes]
        return Ensemble(rules, networks, self.evidence.own, self.evidence.control)
