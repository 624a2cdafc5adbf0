"""Why an interaction is not in every basis, and which experiments would put it there.

A grid that has one more level of each node than its exponent, with the other nodes held fixed,
puts a monomial in every basis. So one that is not in every basis has no such grid, and one that is
in no basis has none even in the projection. With two levels, the converses hold as well.
"""

from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from doems.algebra import Monomial, Point, PointSet
from doems.designs.factors.space import Factor, Space
from doems.fans import Views, nodes_of
from doems.limits import MAX_M, MAX_N
from doems.wording import count_of, listing

# A remedy names this many experiments, and counts the rest.
POINTS_NAMED = 4


@dataclass(frozen=True)
class Advice:
    """With the experiments `add`, the monomial is in every basis. For p = 2 no fewer can do.

    There are none if no experiments can do that, or if it would take more than the limit.
    """

    monomial: Monomial
    reason: str
    remedy: str
    add: tuple[Point, ...]

    def remedy_in(self, space: Space) -> str:
        """The remedy in the bench's words."""
        if not self.add or space.reads_as_digits:
            return self.remedy
        return _remedy([f"({space.describe(point)})" for point in self.add])


def _remedy(points: list[str]) -> str:
    return f"Add {listing(points, POINTS_NAMED)}{',' * (len(points) > 1)} and it is in every basis."


def advice_dict(advice: Advice, space: Space) -> dict[str, Any]:
    added = space.set_text(advice.add) if advice.add else None
    return vars(advice) | {"monomial": str(advice.monomial), "add": added}


class Adviser:
    def __init__(self, points: PointSet, space: Space) -> None:
        self._space, self._names, self._views = space, space.names, Views(points)

    def on(self, monomial: Monomial, in_some: bool) -> Advice:
        """For a monomial known to be in some bases only, or else in none."""
        nodes, p = nodes_of(monomial), self._space.p
        if p and max(monomial) >= p:
            reason = f"With {p} levels, an exponent of {p} or more acts as a lower one."
            return Advice(monomial, reason, "No experiments can put it in a basis.", ())
        for factor, power in zip(self._space.factors, monomial, strict=True):
            if power >= len(factor.labels):
                reason = f"{factor.has_only()}, and this takes {power + 1}."
                return Advice(monomial, reason, f"Give {factor.name} more levels.", ())
        sides = [monomial[i] + 1 for i in nodes]
        reason = (self._why_not_every if in_some else self._why_none)(nodes, sides)
        if prod(sides) > MAX_M:
            remedy = f"It takes at least {prod(sides):,} experiments: the limit is {MAX_M}."
            return Advice(monomial, reason, remedy, ())
        add = tuple(self._views.grid_completion(monomial))
        return Advice(monomial, reason, _remedy(list(map(self._space.text, add))), add)

    def _why_none(self, nodes: list[int], sides: list[int]) -> str:
        tried, names = set(self._views.settings(nodes)), [self._names[i] for i in nodes]
        if self._have_two_levels(nodes):
            gap = next(s for s in product((0, 1), repeat=len(nodes)) if s not in tried)
            states = [self._state(i, level) for i, level in zip(nodes, gap, strict=True)]
            return f"No experiment has {listing(states, MAX_N)}."
        for name, side, levels in zip(names, sides, zip(*tried, strict=True), strict=True):
            if len(set(levels)) < side:
                only = count_of(len(set(levels)), "level")
                return f"{name} was tried at only {only}, and this takes {side}."
        if len(tried) < prod(sides):
            return (
                f"Only {len(tried)} settings of {listing(names, MAX_N)} were tried, "
                f"and this takes {prod(sides):,}."
            )
        return (
            f"No {self._levels(nodes, sides)} were tried in all their combinations, "
            "and on the settings that were tried, other terms always stand in for it."
        )

    def _why_not_every(self, nodes: list[int], sides: list[int]) -> str:
        names = listing([self._names[i] for i in nodes], MAX_N)
        if sides == [2]:
            lack = f"{names} was never changed on its own"
        elif len(nodes) == 1:
            lack = f"{names} was never tried at {sides[0]} levels with the other nodes held fixed"
        elif self._have_two_levels(nodes):
            lack = (
                f"All {prod(sides)} settings of {names} were tried, "
                "but not with the other nodes held fixed"
            )
        else:
            fixed = " with the other nodes held fixed" * (len(nodes) < len(self._names))
            lack = f"No {self._levels(nodes, sides)} were tried in all their combinations{fixed}"
        return f"{lack}, so other terms can stand in for it."

    def _have_two_levels(self, nodes: list[int]) -> bool:
        return all(self._space.counts[i] == 2 for i in nodes)

    def _state(self, node: int, level: int) -> str:
        factor = self._space.factors[node]
        return (Factor.numbered(factor.name, 2) if self._space.p else factor).at(level)

    def _levels(self, nodes: list[int], sides: list[int]) -> str:
        each = (f"{side} levels of {self._names[i]}" for i, side in zip(nodes, sides, strict=True))
        return listing(list(each), MAX_N)
