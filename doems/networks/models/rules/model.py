"""The posterior over whole networks.

In a series or a sheet, time says which way an edge runs, and outputs are independent. In a steady
state "A = B" fits as well as "B = A", so there the outputs' rules are sampled together.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.networks.evidence import Evidence
from doems.networks.models.logic.prior import ACTIVATING, Knowledge
from doems.networks.models.logic.truth_tables import table_rule
from doems.networks.models.rules.bootstrap import bagged
from doems.networks.models.rules.complete_tables import with_complete_table
from doems.networks.models.rules.ensemble import Ensemble
from doems.networks.models.rules.gibbs import Chains, sampled_networks
from doems.networks.models.rules.many_rows import summarised
from doems.networks.models.rules.measured import MeasuredLikelihood
from doems.networks.models.rules.nested import BeamSize
from doems.networks.models.rules.node_posterior import NodePosterior
from doems.networks.models.rules.nodewise import WIDE, Nodewise, first_parent_priors
from doems.networks.models.rules.responses import shift_factors
from doems.networks.models.rules.unvaried import capped
from doems.networks.models.tables.model import BayesianEnsemble, bayesian_network

# A series of levels is resampled if rules typically miss this share.
MISSPECIFIED = 0.08
# The prior factor of an inhibitor acting on anything but through its measured target.
OFF_TARGET = 0.05
_PILOT_CHAINS = Chains(number=12, sweeps=10)
_INDEPENDENT_NETWORKS = 256


class Effort(NamedTuple):
    beam: BeamSize | None  # of the second search, if there is one
    chains: Chains
    resamples: int


FULL, BRIEF = Effort(WIDE, Chains(64, 16), 40), Effort(None, Chains(16, 10), 6)


@dataclass(frozen=True, eq=False)
class NetworkPosterior:
    """`parents` and `wiring` give the edges; `rules` and `ensemble` give the levels.

    The two differ where an edge need not change a level: among cells, and graded steady states.
    """

    evidence: Evidence
    parents: list[NodePosterior]
    wiring: Ensemble
    rules: list[NodePosterior]
    ensemble: Ensemble
    misread: float = 0.0  # the share of cells that are wrong
    error_chances: Array | None = None  # for each cell
    literal: tuple[int, ...] = ()  # the outputs whose complete table is taken as it stands
    notice: str | None = None  # on how many rows were summarised

    @property
    def has_tables(self) -> bool:
        return isinstance(self.ensemble, BayesianEnsemble)

    @cached_property
    def error_rates(self) -> Array:
        return np.array([node.error_rate(self.evidence, k) for k, node in enumerate(self.rules)])


def network_posterior(
    evidence: Evidence, knowledge: Knowledge, meter: Meter, effort: Effort = FULL
) -> NetworkPosterior:
    listed, knowledge = knowledge.factors.max(axis=2) > 1, as_table_allows(knowledge, evidence)
    fitted, needs_tables, misread, notice = summarised(evidence, knowledge)
    if needs_tables:
        priors = first_parent_priors(evidence, knowledge)
        parents, rules, ensemble = bayesian_network(evidence, priors, effort.resamples, meter)
        return NetworkPosterior(evidence, parents, ensemble, rules, ensemble, notice=notice)
    steady = evidence.table.steady.any()
    if steady and evidence.table.cuts:
        knowledge = replace(knowledge, bayes_factors=shift_factors(evidence))
    found = _of_rules(fitted, knowledge, listed, meter, effort)
    if effort is FULL and steady and any(evidence.scales):
        trends = _of_rules(fitted.as_trends(), knowledge, listed, meter, effort)
        found = replace(found, parents=trends.parents, wiring=trends.wiring)
    if fitted is evidence:
        return found
    misread += found.misread
    return replace(found, evidence=evidence, misread=misread, error_chances=None, notice=notice)


def _of_rules(
    evidence: Evidence, knowledge: Knowledge, listed: Array, meter: Meter, effort: Effort
) -> NetworkPosterior:
    steady = evidence.table.steady.any()
    search = Nodewise(evidence, knowledge, meter)
    nodes = _searched(search, effort.beam)
    taken: dict[int, NodePosterior] = {}
    for k, node in enumerate(nodes):
        if given := knowledge.rules.get(k):
            nodes[k] = node.with_given(table_rule(given.table, given.inputs, node.parent_prior))
        if not steady and (own := with_complete_table(nodes[k], *evidence.complete_rows(k))):
            taken[k] = own
    if evidence.table.series and _is_misspecified(nodes, search.cells.misread):
        meter.check("resampling the series")
        nodes = list(map(bagged, nodes))

    def within_caps(found: list[NodePosterior]) -> list[NodePosterior]:
        return [taken.get(k) or capped(own, evidence, k, listed[k]) for k, own in enumerate(found)]

    nodes = within_caps(nodes)
    if steady:
        meter.check("sampling networks")
        networks, nodes = sampled_networks(nodes, search.cells, effort.chains)
        nodes = within_caps(nodes)
    else:
        random = np.random.default_rng(0)
        draws = (random.choice(len(n.rules), _INDEPENDENT_NETWORKS, p=n.weights) for n in nodes)
        networks = np.column_stack(list(draws))
    ensemble = Ensemble([node.rules for node in nodes], networks, evidence.own, evidence.control)
    errors = search.cells.misread, search.cells.error_chances()
    return NetworkPosterior(evidence, nodes, ensemble, nodes, ensemble, *errors, tuple(taken))


def as_table_allows(knowledge: Knowledge, evidence: Evidence) -> Knowledge:
    """In steady states alone, "A = A" would fit everything."""
    factors = knowledge.factors.copy()
    if evidence.table.steady.all():
        factors[(evidence.own[:, None] == np.arange(factors.shape[1])) & ~knowledge.required] = 0
    factors[:, evidence.inhibitors[:, 0]] *= OFF_TARGET
    # An inhibitor has its target's signs, reversed.
    factors[:, evidence.inhibiting, :2] *= (ACTIVATING / (1 - ACTIVATING)) ** np.array([-1, 1])
    return replace(knowledge, factors=factors)


def _searched(search: Nodewise, beam: BeamSize | None) -> list[NodePosterior]:
    def linked(nodes: list[NodePosterior]) -> list[NodePosterior]:
        return sampled_networks(nodes, search.cells, _PILOT_CHAINS)[1]

    nodes, steady = search.first(), search.cells.evidence.table.steady.any()
    if not beam:
        return nodes
    nodes = search.again(search.propagated(search.shared(linked(nodes)) if steady else nodes), beam)
    if not steady:
        return search.shared(nodes)
    # Where a loop explains a node best, its variants crowd every other rule out of the beam.
    pilot = search.shared(linked(nodes))
    return [
        search.widened(replace(own, corrections=0.0), _circular(alone, own), beam)
        for alone, own in zip(nodes, pilot, strict=True)
    ]


def _circular(alone: NodePosterior, linked: NodePosterior) -> Array:
    """The inputs that an output's own rows favour, and the network as a whole does not."""
    before, after = alone.support.sum(axis=1), linked.support.sum(axis=1)
    return np.asarray((before > 0.3) & (after < 0.8 * before) & ~alone.parent_prior.required)


def _is_misspecified(nodes: list[NodePosterior], misread: float) -> bool:
    """Whether the series is graded, slow or noisy, as real ones are and simulated ones are not."""
    if any(isinstance(node.likelihood, MeasuredLikelihood) for node in nodes):
        return True
    slow = np.median([node.noise @ node.likelihood.slow for node in nodes])
    error = np.median([node.level_error for node in nodes])
    return bool(slow > 0.5 or error + misread > MISSPECIFIED)
