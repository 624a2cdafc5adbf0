"""What a fitted Bayesian network says: its edges, and the cells that it would give."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import FREE, Evidence, padded
from doems.networks.models.interface import FittedModel, Observer, Rivals, what_is_held
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import SIGNS, joined
from doems.networks.models.logic.truth_tables import table_rule
from doems.networks.models.logic.weighted import WeightedRules, merged_rules, regulator_set
from doems.networks.models.prediction import Prediction, ValuesByLevel
from doems.networks.models.tables.multinomial import NodeTables
from doems.reading import routine

# Each network is run on this many cells for an experiment, and on fewer in a large batch.
_CELLS_A_NETWORK, _CELLS_A_BATCH = 32, 1024


@dataclass(frozen=True, eq=False)
class FittedTables(FittedModel):
    evidence: Evidence
    priors: list[ParentPrior]
    nodes: list[NodeTables]
    networks: Array  # [network, output]: a place among that output's parent sets
    orders: Array  # [network, turn]: the outputs, parents first

    @cached_property
    def support(self) -> Array:
        support = np.zeros((len(self.nodes), len(self.evidence.names), len(SIGNS)))
        for edges, node in zip(support, self.nodes, strict=True):
            for parents, signs, weight in zip(node.parents, node.signs, node.weights, strict=True):
                edges[parents, signs] += weight
        return support

    @cached_property
    def prior_support(self) -> Array:
        return np.array([np.where(prior.required, 1, prior.chances) for prior in self.priors])

    @cached_property
    def wirings(self) -> Array:
        wirings = np.zeros((*self.networks.shape, len(self.evidence.names)), bool)
        for (network, output), place in np.ndenumerate(self.networks):
            wirings[network, output, self.nodes[output].parents[place]] = True
        return wirings

    @cached_property
    def rules(self) -> list[WeightedRules]:
        """A table's rule gives its likeliest levels."""
        found = []
        for node, prior in zip(self.nodes, self.priors, strict=True):
            pairs = zip(node.parents, node.tables, strict=True)
            rules = [table_rule(table.argmax(axis=-1), parents, prior) for parents, table in pairs]
            found.append(merged_rules(rules, node.weights, prior))
        return found

    def remarks(self) -> list[str]:
        text = (
            "Each node has a table of probabilities, in a network without loops. The rules shown "
            "give the likeliest levels."
        )
        return [routine(text)]

    def step(self, cells: Array, measured: Array | None = None) -> Prediction:
        states, levels = cells.argmax(axis=2), self.evidence.levels
        chances = [padded(node.forecast(states), levels) for node in self.nodes]
        return self._values.prediction(np.stack(chances, axis=1))

    def settle(self, holds: Array, doses: Array | None = None) -> Prediction:
        """Cells are drawn node by node, parents first."""
        evidence, random = self.evidence, np.random.default_rng(0)
        cells = int(np.clip(_CELLS_A_BATCH // len(holds), 1, _CELLS_A_NETWORK))
        acting = evidence.blocked(holds)
        chances = np.zeros((len(holds), len(self.nodes), evidence.levels))
        for network, order in zip(self.networks, self.orders, strict=True):
            states = np.repeat(np.where(acting == FREE, evidence.control, acting)[None], cells, 0)
            for output in order:
                column = evidence.own[output]
                given = self.nodes[output].chances(network[output], states)
                chances[:, output, : given.shape[2]] += given.mean(axis=0)
                draws = (given.cumsum(axis=2)[..., :-1] < random.random((cells, 1, 1))).sum(axis=2)
                states[..., column] = np.where(acting[:, column] == FREE, draws, acting[:, column])
        held = holds[:, evidence.own, None]
        is_at_hold = held == np.arange(evidence.levels)
        return self._values.prediction(
            np.where(held == FREE, chances / len(self.networks), is_at_hold)
        )

    def rivals(self, output: int) -> Rivals:
        node, prior = self.nodes[output], self.priors[output]
        pairs = zip(node.parents, node.signs, strict=True)
        sets = [regulator_set(parents, signs, prior) for parents, signs in pairs]
        return Rivals(joined(sets), node.weights, parent_prior=None)

    def observers(self, count: int) -> list[Observer]:
        return [partial(what_is_held, self.evidence)]

    @cached_property
    def _values(self) -> ValuesByLevel:
        return ValuesByLevel(self.evidence)
