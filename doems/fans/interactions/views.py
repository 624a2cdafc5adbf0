"""A data set as seen from a few of its nodes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from doems.algebra import Monomial, Point, PointSet

# Points of the few nodes alone.
Settings: TypeAlias = frozenset[Point]


def nodes_of(*monomials: Monomial) -> list[int]:
    return [i for i, powers in enumerate(zip(*monomials, strict=True)) if any(powers)]


def restricted(vector: Sequence[int], nodes: Iterable[int]) -> tuple[int, ...]:
    return tuple(vector[i] for i in nodes)


class Views:
    def __init__(self, points: PointSet | Sequence[Point]) -> None:
        self._columns = list(zip(*points, strict=True))
        self._codes = [int.from_bytes(bytes(point), "little") for point in points]

    def settings(self, nodes: Sequence[int]) -> list[Point]:
        """Each point's levels of these nodes."""
        return list(zip(*(self._columns[i] for i in nodes), strict=True))

    def backgrounds(self, nodes: Sequence[int]) -> list[int]:
        """Each point's levels of the other nodes, as one number."""
        others = ~sum(0xFF << 8 * i for i in nodes)
        return [code & others for code in self._codes]

    def fibres(self, nodes: Sequence[int]) -> dict[int, Settings]:
        """The settings of these nodes that were tried against each background."""
        found = defaultdict(list)
        for background, setting in zip(self.backgrounds(nodes), self.settings(nodes), strict=True):
            found[background].append(setting)
        return {background: frozenset(tried) for background, tried in found.items()}

    def point(self, background: int, nodes: Sequence[int], setting: Point) -> Point:
        code = background + sum(level << 8 * i for i, level in zip(nodes, setting, strict=True))
        return tuple(code.to_bytes(len(self._columns), "little"))
