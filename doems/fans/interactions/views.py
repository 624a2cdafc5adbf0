"""A data set as seen from a few of its nodes."""

import struct
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import TypeAlias

from doems.algebra import Monomial, Point, PointSet

# Points of the few nodes alone.
Settings: TypeAlias = frozenset[Point]

# A grid is completed in the best of this many fullest fibres.
_FIBRES_TRIED = 8


def nodes_of(*monomials: Monomial) -> list[int]:
    return [i for i, powers in enumerate(zip(*monomials, strict=True)) if any(powers)]


def num_divisors(monomial: Monomial) -> int:
    return prod(power + 1 for power in monomial)


def restricted(vector: Sequence[int], nodes: Iterable[int]) -> tuple[int, ...]:
    return tuple(vector[i] for i in nodes)


class Views:
    def __init__(self, points: PointSet | Sequence[Point]) -> None:
        self._columns = list(zip(*points, strict=True))
        self._packing = struct.Struct(f"<{len(self._columns)}H")
        self._codes = [int.from_bytes(self._packing.pack(*point), "little") for point in points]

    def settings(self, nodes: Sequence[int]) -> list[Point]:
        """Each point's levels of these nodes."""
        return list(zip(*(self._columns[i] for i in nodes), strict=True))

    def backgrounds(self, nodes: Sequence[int]) -> list[int]:
        """Each point's levels of the other nodes, as one number."""
        others = ~sum(0xFFFF << 16 * i for i in nodes)
        return [code & others for code in self._codes]

    def fibres(
        self, nodes: Sequence[int], least: int = 1, fullest: int | None = None
    ) -> dict[int, Settings]:
        """The settings of these nodes tried against each background that has `least` or more."""
        backgrounds = self.backgrounds(nodes)
        sizes = Counter(backgrounds).most_common(fullest)
        found: dict[int, list[Point]] = {key: [] for key, size in sizes if size >= least}
        if found:
            for background, setting in zip(backgrounds, self.settings(nodes), strict=True):
                if background in found:
                    found[background].append(setting)
        return {background: frozenset(tried) for background, tried in found.items()}

    def grid_completion(self, monomial: Monomial) -> list[Point]:
        """Points that make one fibre hold a grid, with a level more of each node than its exponent.

        Such a grid has the monomial's divisors as its one basis, so every basis then holds them.
        For a product of two-level nodes no fewer points can do that.
        """
        nodes = nodes_of(monomial)
        sides = [monomial[i] + 1 for i in nodes]
        gaps = {
            background: set(product(*_best_grid(fibre, sides))) - fibre
            for background, fibre in self.fibres(nodes, fullest=_FIBRES_TRIED).items()
        }
        background = min(gaps, key=lambda background: len(gaps[background]))
        return sorted(self._point(background, nodes, gap) for gap in gaps[background])

    def _point(self, background: int, nodes: Sequence[int], setting: Point) -> Point:
        code = background + sum(level << 16 * i for i, level in zip(nodes, setting, strict=True))
        return self._packing.unpack(code.to_bytes(self._packing.size, "little"))


def _best_grid(fibre: Settings, sides: list[int]) -> list[list[int]]:
    """Levels for each node in turn, those most tried with the levels chosen so far."""
    grid, inside = [], list(fibre)
    for place, side in enumerate(sides):
        uses = Counter(setting[place] for setting in inside)
        levels = sorted({*uses, *range(side)}, key=lambda level: (-uses[level], level))[:side]
        grid.append(levels)
        inside = [setting for setting in inside if setting[place] in levels]
    return grid
