"""How the edges' probabilities moved from round to round."""

from collections.abc import Mapping
from dataclasses import dataclass

from doems import Inference
from doems.algebra import VERBS
from doems.networks import Regulation

# An edge is listed if it was ever this probable.
LISTED = 0.3
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Course:
    """A probability for each round shown; None where that round could not infer the target.

    `verbs` has a round's own verb where it would have listed the edge with another sign.
    """

    edge: Regulation
    chances: list[float | None]
    verbs: list[str]

    @property
    def cells(self) -> list[tuple[float | None, str]]:
        return list(zip(self.chances, self.verbs, strict=True))

    @property
    def change(self) -> int:
        """In percentage points, from the first round that inferred the target to the last."""
        known = [chance for chance in self.chances if chance is not None]
        return round(100 * (known[-1] - known[0]))

    @property
    def line(self) -> str:
        """The points of a sparkline, in a box of 100 by 24."""
        step = 100 / max(1, len(self.chances) - 1)
        points = ((k * step, chance) for k, chance in enumerate(self.chances))
        return " ".join(f"{x:.0f},{24 * (1 - y):.1f}" for x, y in points if y is not None)


def rounds_shown(count: int) -> list[int]:
    """The first and the latest."""
    return [1, *range(max(2, count - _MOST_ROUNDS + 2), count + 1)]


def courses(found: Mapping[int, Inference | None]) -> list[Course]:
    """Those that moved most come first. A required edge is no finding, and is left out."""
    edges = [
        {(e.source, e.target): e for e in each.edges} if each else {} for each in found.values()
    ]
    targets = [{node.name for node in each.nodes} if each else set() for each in found.values()]
    listed = {
        pair: edge
        for some in edges
        for pair, edge in some.items()
        if edge.probability >= LISTED and not edge.assumed
    }

    def chances(pair: tuple[str, str]) -> list[float | None]:
        return [
            (some[pair].probability if pair in some else 0.0) if pair[1] in inferred else None
            for some, inferred in zip(edges, targets, strict=True)
        ]

    def verbs(pair: tuple[str, str]) -> list[str]:
        then = (some.get(pair) for some in edges)
        return [
            VERBS[e.sign] if e and e.probability >= LISTED and e.sign != listed[pair].sign else ""
            for e in then
        ]

    rows = [Course(edge, chances(pair), verbs(pair)) for pair, edge in listed.items()]
    return sorted(rows, key=lambda row: (-abs(row.change), -row.edge.probability))
