"""Pairs of nodes that are surely linked, though the data do not say which acts on which."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import FREE, Evidence
from doems.networks.hold_notation import hold_words, named
from doems.networks.models.interface import FittedModel
from doems.networks.nodes import rounded
from doems.networks.planning.allowed import distinct
from doems.wording import percent

# A direction is open if an edge one way or the other has the first probability, and each way
# without the other has the second.
_LINKED, _EITHER_WAY = 0.6, 0.12
# Holds are tried under at most this many of the table's treatments, and fewer if pairs are many.
_MOST_TREATMENTS, _MOST_EXPERIMENTS = 8, 512
# The simplest experiment is named that tells this share of what the best does.
_AS_GOOD = 0.8


@dataclass(frozen=True)
class UndirectedEdge:
    """`hold` describes `held`: the experiment whose outcome depends most on the direction."""

    nodes: tuple[str, str]
    probability: float
    hold: str
    held: dict[str, float]

    def __str__(self) -> str:
        first, second = self.nodes
        return (
            f"{first} and {second} are linked ({percent(self.probability)}), but the data cannot "
            f"tell which acts on which. To tell, {self.hold}."
        )


def undirected_edges(fitted: FittedModel) -> Iterator[UndirectedEdge]:
    evidence = fitted.evidence
    if not evidence.table.steady.any():
        return
    forth = fitted.wirings[:, :, evidence.own]
    back = forth.swapaxes(1, 2)
    linked, one_way = (forth | back).mean(axis=0), (forth & ~back).mean(axis=0)
    is_open = (linked >= _LINKED) & (np.minimum(one_way, one_way.T) >= _EITHER_WAY)
    pairs = np.argwhere(np.triu(is_open, 1))
    for (first, second), holds in zip(pairs, _telling_holds(fitted, pairs), strict=True):
        yield UndirectedEdge(
            nodes=(evidence.outputs[first], evidence.outputs[second]),
            probability=rounded(linked[first, second]),
            hold=hold_words(holds, evidence),
            held=named(holds, evidence),
        )


def _telling_holds(fitted: FittedModel, pairs: Array) -> Iterator[Array]:
    """For each pair, one of the two is held and the other is watched.

    A hold tells if it moves its node from where it would have been, and if the model is unsure
    whether the other node will follow.
    """
    if not len(pairs):
        return
    evidence = fitted.evidence
    count = int(np.clip(_MOST_EXPERIMENTS // (4 * len(pairs)), 1, _MOST_TREATMENTS))
    treated = _simplest_treatments(evidence, count)
    pair, context, is_top, side = np.indices((len(pairs), len(treated), 2, 2)).reshape(4, -1)
    held, watched, every = pairs[pair, side], pairs[pair, 1 - side], np.arange(len(pair))
    holds, levels = treated[context], is_top * (evidence.output_counts[held] - 1)
    holds[every, evidence.own[held]] = levels
    is_moved = 1 - fitted.settle(treated).chances[context, held, levels]
    doubt = 1 - fitted.settle(holds).chances[every, watched].max(axis=1)
    for number, told in enumerate((is_moved * doubt).reshape(len(pairs), -1)):
        yield holds[pair == number][(told >= _AS_GOOD * told.max()).argmax()]


def _simplest_treatments(evidence: Evidence, count: int) -> Array:
    holds = evidence.holds[evidence.experiments[0]]
    treated = distinct(np.where(evidence.treatments, holds, FREE) - FREE) + FREE
    return np.asarray(treated[np.argsort(treated.sum(axis=1), kind="stable")[:count]], int)
