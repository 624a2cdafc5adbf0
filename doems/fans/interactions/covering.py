"""Whether cones of several fans cover all weights between them, in exact arithmetic."""

from collections.abc import Sequence
from itertools import product
from math import gcd
from operator import mul, sub
from typing import TypeAlias

from doems.budget import Meter
from doems.fans.cones import Cone

Vector: TypeAlias = tuple[int, ...]
# The extreme rays of a cone, each with the walls that it lies in.
Region: TypeAlias = dict[Vector, frozenset[Vector]]


def walls_of(cone: Cone) -> list[Vector]:
    """A positive weight is in the closed cone when its product with none of these is negative."""
    differences = {
        tuple(map(sub, polynomial.terms[0][0], monomial))
        for polynomial in cone.groebner_basis
        for monomial, _ in polynomial.terms[1:]
    }
    return sorted((wall for wall in differences if min(wall) < 0), key=sum)


def covers(cones: Sequence[Sequence[Vector]], n: int, meter: Meter) -> bool:
    """Whether every positive weight of n nodes is in one of the cones, given by their walls.

    >>> from doems.budget import UNLIMITED
    >>> [covers([[(1, -1)], [wall]], 2, Meter.start(UNLIMITED)) for wall in [(-1, 2), (-2, 1)]]
    [True, False]
    """
    axes = [tuple(int(i == j) for j in range(n)) for i in range(n)]
    uncovered = [{axis: frozenset(axes) - {axis} for axis in axes}]
    while uncovered:
        meter.check("comparing orders")
        region = uncovered.pop()
        inner = tuple(map(sum, zip(*region, strict=True)))
        around = (walls for walls in cones if all(_dot(wall, inner) >= 0 for wall in walls))
        if (walls := next(around, None)) is None:
            return False
        for wall in walls:
            if any(_dot(wall, ray) < 0 for ray in region):
                region, outside = _split(region, wall)
                uncovered.append(outside)
    return True


def _split(region: Region, wall: Vector) -> tuple[Region, Region]:
    """The parts on either side of a wall: one step of the double description method."""
    heights = {ray: _dot(wall, ray) for ray in region}
    above = {ray: walls for ray, walls in region.items() if heights[ray] > 0}
    below = {ray: walls for ray, walls in region.items() if heights[ray] < 0}
    within = {ray: walls | {wall} for ray, walls in region.items() if heights[ray] == 0}
    for high, low in product(above, below):
        shared = region[high] & region[low]
        if sum(shared <= walls for walls in region.values()) == 2:  # the two span an edge
            ray = [heights[high] * b - heights[low] * a for a, b in zip(high, low, strict=True)]
            within[tuple(entry // gcd(*ray) for entry in ray)] = shared | {wall}
    return above | within, below | within


def _dot(first: Vector, second: Vector) -> int:
    return sum(map(mul, first, second))
