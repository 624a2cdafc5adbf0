"""Searching for each output's rules, by its own rows.

A narrow search first shows how noisy the table is and which nodes regulate many others. With that
known, and uncertain cells weighed, a wide search finds the rules that are kept.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.networks.evidence import Evidence
from doems.networks.models.logic.prior import (
    Knowledge,
    ParentPrior,
    first_parent_priors,
    parent_priors,
)
from doems.networks.models.logic.rule_set import joined
from doems.networks.models.rules import propagation
from doems.networks.models.rules.nested import BeamSize
from doems.networks.models.rules.node_posterior import NodePosterior, node_posterior
from doems.networks.models.rules.noise import first_odds, shared_odds
from doems.networks.models.rules.propagation import CellBeliefs

NARROW, WIDE = BeamSize(width=10, rules=48), BeamSize(width=80, rules=320, sampled=True)
# A large table gets a narrower beam, so that the wide search, and one weighing of its rules, take
# roughly this many nanoseconds.
_SEARCH_WORK, _WEIGHING_WORK = 8e8, 3e8
_PROPAGATION_ROUNDS = 2
_RULES_IN_A_MESSAGE = 24
# Misread cells are looked for only if the typical node's error rate lies between these two. Below
# that there are too few to matter, and above it the rules are too poor to point them out.
_CLEAN, _RULELESS = 0.008, 0.25


def beam_size_for(evidence: Evidence, most: BeamSize) -> BeamSize:
    """The beam that the table's size allows, by an estimate of the work."""
    (rows, n, levels), outputs = evidence.cells.shape, len(evidence.own)
    per_test = levels * rows / 64
    per_path = 2 * n * (levels - 1) * (per_test + 8 * levels**2)
    share = most.width / WIDE.width / outputs
    return most.within(share * _SEARCH_WORK / (10 * per_path), share * _WEIGHING_WORK / (20 * rows))


class Nodewise:
    """The steps of the search. Each takes and gives a posterior for every output."""

    def __init__(self, evidence: Evidence, knowledge: Knowledge, meter: Meter) -> None:
        self.cells = CellBeliefs(evidence)
        self._evidence, self._knowledge, self._meter = evidence, knowledge, meter

    def first(self) -> list[NodePosterior]:
        """The narrow search, under priors that know nothing of the table."""
        priors = first_parent_priors(self._evidence, self._knowledge)
        odds = (first_odds(self.cells.likelihood(k).odds) for k in range(len(priors)))
        return self.shared(self._searched(zip(priors, odds, strict=True), NARROW))

    def again(self, nodes: list[NodePosterior], beam: BeamSize) -> list[NodePosterior]:
        """A new search, under the priors that these posteriors have learned."""
        return self._searched(((node.parent_prior, node.odds) for node in nodes), beam)

    def _searched(
        self, priors: Iterable[tuple[ParentPrior, Array]], beam: BeamSize
    ) -> list[NodePosterior]:
        found, within = [], beam_size_for(self._evidence, beam)
        for output, (parent_prior, odds) in enumerate(priors):
            self._meter.check("inferring the rules")
            rows = self.cells.likelihood(output)
            found.append(node_posterior(rows, parent_prior, odds, within, beam is not NARROW))
        return found

    def widened(self, node: NodePosterior, inputs: Array, beam: BeamSize) -> NodePosterior:
        """With a search of its own for the rules that read none of these inputs."""
        if not inputs.any():
            return node
        self._meter.check("inferring the rules")
        prior, within = node.parent_prior, beam_size_for(self._evidence, beam)
        without = replace(prior, edges=np.where(inputs[:, None], -np.inf, prior.edges))
        found = node.rows.search(without, node.odds, within, True)
        reading = [rules.total(np.repeat(inputs, 3)) > 0 for rules in (node.rules, found)]
        parts = node.rules.take(np.flatnonzero(reading[0])), found.take(np.flatnonzero(~reading[1]))
        return node.on(node.rows, joined(parts))

    def shared(self, nodes: list[NodePosterior]) -> list[NodePosterior]:
        """Let the outputs inform each other's priors."""
        support = np.array([node.support for node in nodes])
        priors = parent_priors(self._knowledge, self._evidence, support)
        odds = shared_odds([node.rows.odds for node in nodes], [node.evidence for node in nodes])
        return [
            replace(node, parent_prior=prior, odds=own)
            for node, prior, own in zip(nodes, priors, odds, strict=True)
        ]

    def propagated(self, nodes: list[NodePosterior]) -> list[NodePosterior]:
        """Let the outputs exchange their evidence on the cells that are in doubt."""
        for _ in range(_PROPAGATION_ROUNDS * self._has_uncertain_cells(nodes)):
            nodes = self.shared([self._take_turn(k, node) for k, node in enumerate(nodes)])
        return nodes

    def _has_uncertain_cells(self, nodes: list[NodePosterior]) -> bool:
        """Whether any cell is in doubt. A misread one spoils about two outcomes."""
        table = self._evidence.table
        rates = [node.level_error for node in nodes]
        if len(table.inputs) > propagation.MOST_ROWS:
            return False
        typical = float(np.median(rates))
        if (table.series or table.steady.any()) and _CLEAN < typical < _RULELESS:
            self.cells.misread = typical / 2
        return bool(self.cells.misread or self._evidence.cells.max(axis=2).min() < 0.99)

    def _take_turn(self, output: int, node: NodePosterior) -> NodePosterior:
        """An output's turn in belief propagation: it weighs its rules again, and sends messages."""
        node = node.on(rows := self.cells.likelihood(output))
        top = node.heaviest(_RULES_IN_A_MESSAGE)
        rules = node.rules.take(top)
        self.cells.update_messages(output, rows, rules, node.weights[top], node.noise)
        if self.cells.misread and output == len(self._evidence.own) - 1:
            self.cells.learn_misread_share()
        return node
