"""Pairs of nodes that are surely linked, though the data do not say which acts on which."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names
from doems.networks.evidence import FREE
from doems.networks.hold_notation import hold_words, named
from doems.networks.models.rules.model import NetworkPosterior
from doems.networks.nodes import rounded
from doems.networks.planning.allowed import distinct
from doems.wording import percent

# The probability of an edge one way or the other, and of each way without the other.
_LINKED, _EITHER_WAY = 0.6, 0.12
_MOST_TREATMENTS = 8
# The simplest experiment is named that tells this share of what the best does.
_AS_GOOD = 0.8


@dataclass(frozen=True)
class UndirectedEdge:
    """`hold` describes `held`: the experiment whose outcome depends most on the direction."""

    nodes: tuple[str, str]
    probability: float
    hold: str
    held: dict[str, int]

    def __str__(self) -> str:
        first, second = self.nodes
        return (
            f"{first} and {second} are linked ({percent(self.probability)}), but the data cannot "
            f"tell which acts on which. To tell, {self.hold}."
        )


def undirected_edges(found: NetworkPosterior, names: Names) -> Iterator[UndirectedEdge]:
    evidence, ensemble = found.evidence, found.wiring
    if not evidence.table.steady.any():
        return
    own, chances = evidence.own, [node.support.sum(axis=1) for node in found.parents]
    for a, b in combinations(range(len(own)), 2):
        if chances[b][own[a]] + chances[a][own[b]] < _LINKED:
            continue
        forth, back = ensemble.has_edge(own[a], b), ensemble.has_edge(own[b], a)
        ways = forth & ~back, back & ~forth
        if (forth | back).mean() >= _LINKED and min(map(np.mean, ways)) >= _EITHER_WAY:
            holds = _telling_hold(found, (a, b), ways)
            pair, linked = (names[own[a]], names[own[b]]), rounded((forth | back).mean())
            words = hold_words(holds, evidence, names)
            yield UndirectedEdge(pair, linked, words, named(holds, names))


def _telling_hold(
    found: NetworkPosterior, pair: tuple[int, int], ways: tuple[Array, Array]
) -> Array:
    """One of the two is held, under treatments that the table has, and the other is watched."""
    evidence = found.evidence
    treated = distinct(np.where(evidence.treatments, evidence.holds, FREE) - FREE) + FREE
    treated = treated[np.argsort(treated.sum(axis=1), kind="stable")[:_MOST_TREATMENTS]]
    holds, watched = np.repeat(treated, 4, axis=0), np.tile(pair[::-1], 2 * len(treated))
    places, every = evidence.own[np.tile(pair, 2 * len(treated))], np.arange(len(holds))
    holds[every, places] = (every // 2 % 2) * (evidence.counts[places] - 1)
    chances = found.wiring.outcomes(evidence.blocked(holds)).chances[:, every, watched]
    contrast = abs(chances[ways[0]].mean(axis=0) - chances[ways[1]].mean(axis=0)).sum(axis=1)
    return np.asarray(holds[(contrast >= _AS_GOOD * contrast.max()).argmax()])
