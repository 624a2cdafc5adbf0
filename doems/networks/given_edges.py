"""What the data say of each edge that the user typed or listed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, cast

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import VERBS, Sign
from doems.networks.edges import WELL_SUPPORTED
from doems.networks.models.interface import FittedModel
from doems.networks.models.logic.rule_set import SIGNS
from doems.networks.nodes import InferredNode, rounded
from doems.networks.priors import KnownEdge
from doems.wording import listing

Verdict: TypeAlias = Literal["supported", "overturned", "untested"]

# The data show an edge if it has this probability, and they multiplied its odds by this much. The
# first is the bar for a model's rule, and the second that for a well-supported edge.
_SHOWN, _ODDS_GAINED = 0.7, 3
# They rule an edge out if it has less than this, and they divided its odds by this much.
_RULED_OUT, _ODDS_LOST = 0.05, 20
_OPPOSITE: dict[Sign, Sign] = {"+": "-", "-": "+"}


@dataclass(frozen=True)
class GivenEdge:
    """`probability` is that of the edge with its sign, had the user only favoured it.

    The verdict is on what the user said, so a forbidden edge is overturned if the data show it.
    `finding` gives the grounds in words.
    """

    source: str
    target: str
    sign: Sign
    verdict: Verdict
    mode: str
    probability: float
    finding: str

    def __str__(self) -> str:
        edge = f"{self.source} {VERBS[self.sign]} {self.target}"
        return f"forbid {edge}" if self.mode == "forbidden" else edge


def given_edges(
    known: Sequence[KnownEdge], fitted: FittedModel, nodes: Iterable[InferredNode]
) -> tuple[GivenEdge, ...]:
    """`fitted` must have been free to drop or add any of them, or it could only agree."""
    names, outputs = fitted.evidence.names, fitted.evidence.outputs
    # The evidence for a model's rule lifts all its edges, even those that no row tests. So an edge
    # that is in such a rule is supported with it, or is untested if the rule says so.
    by_rule: dict[tuple[str, str], Verdict] = {}
    for node in nodes:
        if node.given and node._model_rule and node.given.verdict == "supported":
            by_rule |= {(names[j], node.name): "supported" for j in node._model_rule.inputs}
        elif node.given:
            by_rule |= {(name, node.name): "untested" for name in node.given.untested}
    judged, is_moved = [], _clearly_moved(fitted)
    for edge in _merged(known):
        place = outputs.index(edge.target), names.index(edge.source)
        if edge.kind == "undirected" and edge.source in outputs and edge.target in names:
            reverse = outputs.index(edge.source), names.index(edge.target)
            place = max(place, reverse, key=lambda ends: fitted.support[ends].sum())
        before = float(fitted.prior_support[place])
        judged.append(
            _judged(
                edge,
                by_sign=fitted.support[place],
                before=before,
                by_rule=by_rule.get(edge[:2]),
                source_is_moved=bool(is_moved[place[1]]),
            )
        )
    return tuple(judged)


def _clearly_moved(fitted: FittedModel) -> Array:
    """Whether the experiments move each input: they set it, or something clearly acts on it.

    A steady node that only jitters has no visible effect, whatever its edges are. On simulated drug
    screens, nine in ten of the true edges that seemed to be ruled out had such a source.
    """
    evidence = fitted.evidence
    if not evidence.table.steady.all():
        return np.asarray(np.ptp(evidence.filled_inputs, axis=0) > 0)
    is_moved = np.ptp(evidence.holds, axis=0) > 0
    is_regulated = (fitted.support.sum(axis=2) >= WELL_SUPPORTED).any(axis=1)
    is_moved[evidence.own[is_regulated & (evidence.own >= 0)]] = True
    return np.asarray(is_moved)


def _merged(known: Sequence[KnownEdge]) -> list[KnownEdge]:
    """One for each pair of nodes. What was listed comes before what a path implies."""
    by_pair = defaultdict(list)
    for edge in known:
        by_pair[edge.source, edge.target, edge.mode == "forbidden"].append(edge)
    merged = []
    for edges in by_pair.values():
        edges = [edge for edge in edges if edge.kind == "listed"] or edges
        signs = {edge.sign for edge in edges} - {"?"}
        merged.append(edges[0]._replace(sign=signs.pop() if len(signs) == 1 else "?"))
    return merged


def _judged(
    edge: KnownEdge,
    *,
    by_sign: Array,
    before: float,
    by_rule: Verdict | None,
    source_is_moved: bool,
) -> GivenEdge:
    sign, after = cast(Sign, edge.sign), min(float(by_sign.sum()), 1.0)
    opposite = 0.0 if sign == "?" else float(by_sign[SIGNS.index(_OPPOSITE[sign])])
    probability = max(after - opposite, 0.0)
    odds_now, odds_before = after * (1 - before), before * (1 - after)
    holds: bool | None
    if opposite >= _SHOWN:
        holds, finding = False, f"{edge.source} {VERBS[_OPPOSITE[sign]]} {edge.target} instead"
    elif by_rule == "untested":
        holds, finding = None, "no row tests its part in your model's rule"
    elif source_is_moved and after < _RULED_OUT and _ODDS_LOST * odds_now < odds_before:
        holds, finding = False, "the rows are explained without it"
    elif by_rule or (probability >= _SHOWN and odds_now > _ODDS_GAINED * odds_before):
        holds, finding = True, "the rows show this edge"
    else:
        holds, finding = None, "the rows do not settle it"
    verdict: Verdict = "untested"
    if holds is not None:
        verdict = "supported" if holds != (edge.mode == "forbidden") else "overturned"
    return GivenEdge(
        source=edge.source,
        target=edge.target,
        sign=sign,
        verdict=verdict,
        mode=edge.mode,
        probability=rounded(probability),
        finding=finding,
    )


def overturned_notices(edges: Sequence[GivenEdge]) -> list[str]:
    overturned = [edge for edge in edges if edge.verdict == "overturned"]
    if len(overturned) == 1:
        return [f"The data overturn “{overturned[0]}”: {overturned[0].finding}."]
    named = listing([f"“{edge}”" for edge in overturned], 4)
    return [f"The data overturn {len(overturned):,} of your edges: {named}."] if overturned else []
