"""Fitting a logical rule to each node.

In a series or a sheet, time says which way an edge runs, and outputs are independent. In a steady
state "A = B" fits as well as "B = A", so there the outputs' rules are sampled together.
"""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from doems._kernels.jit import Array
from doems.limits import MAX_N
from doems.networks.evidence import Evidence
from doems.networks.models.interface import Model
from doems.networks.models.logic.phrasing import words_for
from doems.networks.models.logic.prior import first_parent_priors
from doems.networks.models.logic.truth_tables import table_rule
from doems.networks.models.rules.bootstrap import bagged
from doems.networks.models.rules.complete_tables import with_complete_table
from doems.networks.models.rules.conflicts import prior_conflicts
from doems.networks.models.rules.fitted import FittedRules
from doems.networks.models.rules.gibbs import Chains, sampled_networks
from doems.networks.models.rules.likelihood import LevelLikelihood
from doems.networks.models.rules.many_rows import summarised
from doems.networks.models.rules.nested import BeamSize
from doems.networks.models.rules.node_posterior import NodePosterior, node_posterior
from doems.networks.models.rules.nodewise import WIDE, Nodewise, beam_size_for
from doems.networks.models.rules.unvaried import capped
from doems.reading import routine
from doems.wording import listing

# A series is resampled if the typical node's rule misses more than this share of its steps.
MISSPECIFIED = 0.08
# A fold searches for rules that are not nested only if the full fit gave them this probability.
_UNNESTED = 0.2


class Effort(NamedTuple):
    beam: BeamSize | None  # of the second search, if there is one
    chains: Chains


_FULL = Effort(WIDE, Chains(number=64, sweeps=16))
_BRIEF = Effort(None, Chains(number=16, sweeps=10))
_PILOT_CHAINS = Chains(number=12, sweeps=10)
_FOLD_BEAM = BeamSize(width=6, rules=20)


class RulesModel(Model):
    """Each node follows one logical rule of the others, and some outcomes are wrong."""

    name = "rules"
    method = (
        "Each node was modelled by a logical rule with independent errors, and the posterior over "
        "rules was found by a beam search, under a prior that favours nested canalizing rules."
    )

    def refusal(self) -> str | None:
        if (count := len(self.evidence.names)) > MAX_N:
            return f"it takes at most {MAX_N} nodes, and the table has {count}"
        return None

    def fit(self, *, brief: bool = False) -> FittedRules:
        summary = summarised(self.evidence, self.allowed)
        search = Nodewise(summary.evidence, self.allowed, self.meter)
        found = self._weighed(summary.evidence, search, _BRIEF if brief else _FULL)
        is_whole = summary.evidence is self.evidence
        notices = [*found.notices, *([routine(summary.notice)] if summary.notice else [])]
        return replace(
            found,
            misread=summary.misread + search.cells.misread,
            cell_errors=search.cells.error_chances() if is_whole and not brief else None,
            notices=() if brief else (*self._objections(summary.evidence, found), *notices),
        )

    def fit_to(self, rows: Array) -> FittedRules:
        """Steps and sheets are searched node by node, with the noise that the full fit found."""
        if self.evidence.table.steady.all():
            return cast(FittedRules, super().fit_to(rows))
        evidence, nodes = self.evidence.sample(rows), []
        beam, steady = beam_size_for(evidence, _FOLD_BEAM), evidence.table.steady
        full_fit = cast(FittedRules, self.fitted).nodes
        for output, prior in enumerate(first_parent_priors(evidence, self.allowed)):
            self.meter.check("checking the rules")
            likelihood = LevelLikelihood(
                cells=evidence.cells,
                seen=evidence.outcomes[:, output],
                last=evidence.last(output),
                steady=steady if steady.any() else None,
            )
            full = full_fit[output]
            tables = bool(full.weights @ full.rules.tabled > _UNNESTED)
            nodes.append(node_posterior(likelihood, prior, full.odds, beam, tables=tables))
        return FittedRules(evidence, self.allowed, nodes)

    def _weighed(self, evidence: Evidence, search: Nodewise, effort: Effort) -> FittedRules:
        nodes, is_steady = _searched(search, effort.beam), evidence.table.steady.any()
        complete: dict[int, NodePosterior] = {}
        for output, node in enumerate(nodes):
            if given := self.knowledge.rules.get(output):
                rule = table_rule(given.table, given.inputs, node.parent_prior)
                node = nodes[output] = node.with_given(rule)
            if not is_steady and (own := with_complete_table(node, evidence, output)):
                complete[output] = own
        if evidence.table.series and _is_misspecified(nodes, search.cells.misread):
            self.meter.check("resampling the series")
            nodes = list(map(bagged, nodes))
        listed = self.knowledge.factors.max(axis=2) > 1

        def within_caps(found: list[NodePosterior]) -> list[NodePosterior]:
            return [
                complete.get(output) or capped(node, evidence, output, listed[output])
                for output, node in enumerate(found)
            ]

        nodes, networks, notices = within_caps(nodes), None, []
        if is_steady:
            self.meter.check("sampling networks")
            networks, nodes = sampled_networks(nodes, search.cells, effort.chains)
            nodes = within_caps(nodes)
        if complete:
            names = listing([evidence.outputs[output] for output in complete])
            notices.append(
                routine(
                    f"Every setting was tested, so the table's own rule is listed first for "
                    f"{names}. Only replicates can rule out a slip."
                )
            )
        return FittedRules(self.evidence, self.allowed, nodes, networks, notices=tuple(notices))

    def _objections(self, evidence: Evidence, found: FittedRules) -> list[str]:
        notices = []
        for output, free in prior_conflicts(evidence, found.nodes, self.knowledge):
            best = free.weighted.likeliest(1)[0]
            rule = words_for(free.rules, best, evidence.names, free.parent_prior)
            notices.append(
                f"The data speak against the edges that you gave for {evidence.outputs[output]}: "
                f"“{rule}” fits far better."
            )
        return notices


def _searched(search: Nodewise, beam: BeamSize | None) -> list[NodePosterior]:
    def linked(nodes: list[NodePosterior]) -> list[NodePosterior]:
        return search.shared(sampled_networks(nodes, search.cells, _PILOT_CHAINS)[1])

    nodes, is_steady = search.first(), search.cells.evidence.table.steady.any()
    if not beam:
        return nodes
    nodes = search.again(search.propagated(linked(nodes) if is_steady else nodes), beam)
    if not is_steady:
        return search.shared(nodes)
    # Where a loop explains a node best, its variants crowd every other rule out of the beam.
    return [
        search.widened(replace(joint, corrections=0.0), _circular(alone, joint), beam)
        for alone, joint in zip(nodes, linked(nodes), strict=True)
    ]


def _circular(alone: NodePosterior, linked: NodePosterior) -> Array:
    """The inputs that an output's own rows favour, and the network as a whole does not."""
    before, after = alone.support.sum(axis=1), linked.support.sum(axis=1)
    return np.asarray((before > 0.3) & (after < 0.8 * before) & ~alone.parent_prior.required)


def _is_misspecified(nodes: list[NodePosterior], misread: float) -> bool:
    """Whether the series is slow or noisy, as real ones are."""
    slow = np.median([node.slow for node in nodes])
    error = np.median([node.level_error for node in nodes])
    return bool(slow > 0.5 or error + misread > MISSPECIFIED)
