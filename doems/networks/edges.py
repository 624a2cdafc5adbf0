"""The edges of an answer, and which of them the data support."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from doems.algebra import VERBS, Sign
from doems.networks.models.interface import FittedModel
from doems.networks.models.logic.rule_set import SIGNS
from doems.networks.nodes import InferredNode, rounded

WELL_SUPPORTED = 0.9
# An edge rests on the prior alone unless the data have multiplied its odds by this much. That is
# where Kass and Raftery (1995) begin to call a Bayes factor positive evidence.
_EVIDENCE = 3
_NEGLIGIBLE = 1e-4
# An edge has a sign if this share of its probability agrees on it.
_AGREEMENT = 2 / 3


@dataclass(frozen=True)
class Regulation:
    """The probability that `source` acts directly on `target`, after the data and before them.

    It is `assumed` if the user required it: its probability is then no finding. It is
    `well_supported` if it has 90%, and the data rather than the prior put it there.
    """

    source: str
    target: str
    sign: Sign
    probability: float
    assumed: bool
    prior_probability: float = 0.0
    well_supported: bool = False

    def __str__(self) -> str:
        target = "itself" if self.source == self.target else self.target
        return f"{self.source} {VERBS[self.sign]} {target}"


def regulations(fitted: FittedModel, nodes: Sequence[InferredNode]) -> tuple[Regulation, ...]:
    """Likeliest first, without those of negligible probability."""
    names, edges = fitted.evidence.names, []
    for node, support, priors in zip(nodes, fitted.support, fitted.prior_support, strict=True):
        required = node._posterior.parent_prior.required
        # The evidence for a given rule lifts all its edges, even those that no row tests.
        untested = node.given.untested if node.given else ()
        for column in np.flatnonzero(support.sum(axis=1) >= _NEGLIGIBLE):
            by_sign, before = support[column].tolist(), float(priors[column])
            after, most = min(sum(by_sign), 1.0), max(by_sign)
            has_evidence = after * (1 - before) > _EVIDENCE * before * (1 - after)
            is_finding = has_evidence and not required[column] and names[column] not in untested
            edges.append(
                Regulation(
                    source=names[column],
                    target=node.name,
                    sign=SIGNS[by_sign.index(most) if most >= _AGREEMENT * after else -1],
                    probability=after,
                    assumed=bool(required[column]),
                    prior_probability=rounded(before),
                    well_supported=after >= WELL_SUPPORTED and is_finding,
                )
            )
    return tuple(sorted(edges, key=lambda edge: -rounded(edge.probability)))
