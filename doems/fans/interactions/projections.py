"""Any number of levels, by the small fans of projections and fibres."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from itertools import product
from math import prod
from operator import lt

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Monomial, Point, PointSet, RationalPointSet, corners, cost_of, presorted
from doems.budget import Meter
from doems.errors import OutOfBudgetError
from doems.fans.cones import Cone
from doems.fans.fan import Fan, metered_fan
from doems.fans.interactions.covering import covers, walls_of
from doems.fans.interactions.node_sets import Layer, Outlook, Status, check_room
from doems.fans.interactions.views import Settings, Views, nodes_of, num_divisors, restricted

# Small sets of settings recur, from one set of nodes to the next.
_REMEMBERED, _SMALL = 1024, 27


class Projections:
    """In the private methods, a monomial has exponents for the nodes in view only.

    A `space` is any data set on those nodes, and stands for their field and levels.
    """

    def __init__(self, points: PointSet, meter: Meter) -> None:
        self._points, self._n, self._meter = points, points.n, meter
        self._views = Views(points)
        self._remembered = lru_cache(_REMEMBERED)(self._work_out_standard)

    def layer(self, sets: Array, listed: int) -> Layer:
        statuses: dict[Monomial, Status] = {}
        alive = []
        for nodes in sets.tolist():
            self._check(nodes, listed + len(statuses))
            space = self._space(nodes)
            standard = self._standard(space, frozenset(self._views.settings(nodes)))
            some = [term for term in standard if all(term)]
            every = self._in_every(space, self._views.fibres(nodes, 2 ** len(nodes)).values())
            least = corners(presorted(standard)) if some else [Monomial([1] * len(nodes))]
            for term in some:
                statuses[self._placed(term, nodes)] = "every" if term in every else "some"
            sides = [max(2, count) for count in space.level_counts]
            for term in least:
                if all(term) and all(map(lt, term, sides)):
                    statuses[self._placed(term, nodes)] = "none"
            alive.append(bool(some))
        return Layer(statuses, np.array(alive))

    def outlook(self, sets: Array, candidates: Sequence[Point]) -> Outlook:
        ambiguous, added = np.zeros(len(candidates), np.int64), Views(candidates)
        settled: list[list[Monomial]] = [[] for _ in candidates]
        alive = []
        for nodes in sets.tolist():
            self._check(nodes, 0)
            tried, settings = frozenset(self._views.settings(nodes)), added.settings(nodes)
            space, untried = self._space(nodes), set(settings) - tried
            now = self._count_in_some(space, tried)
            counts = {new: self._count_in_some(space, tried | {new}) for new in untried}
            fibres = self._views.fibres(nodes, 2 ** len(nodes) - 1)
            every = self._in_every(space, fibres.values())
            ambiguous += [counts.get(setting, now) - len(every) for setting in settings]
            for k, background in enumerate(added.backgrounds(nodes) if fibres else ()):
                if fibre := fibres.get(background):
                    gained = self._gained(space, fibre | {settings[k]}, fibres.values(), every)
                    settled[k] += [self._placed(term, nodes) for term in gained]
            alive.append(now > 0)
        return Outlook(ambiguous - list(map(len, settled)), settled, np.array(alive))

    def in_every_basis(self, monomial: Monomial) -> bool:
        self._meter.check("going through the interactions")
        nodes = nodes_of(monomial)
        if not (nodes and self._views.grid_completion(monomial)):
            return True
        fibres = self._views.fibres(nodes, num_divisors(monomial))
        term = Monomial(restricted(monomial, nodes))
        return bool(self._in_every(self._space(nodes), fibres.values(), [term]))

    def _space(self, nodes: Sequence[int]) -> PointSet:
        return self._points.projected(nodes, [[0] * len(nodes)])

    def _in_every(
        self, space: PointSet, fibres: Iterable[Settings], only: Collection[Monomial] | None = None
    ) -> set[Monomial]:
        """The monomials in all the nodes that each order makes standard for one of the fibres."""
        standard = {fibre: self._standard(space, fibre) for fibre in set(fibres)}
        every, holders = set(), Counter[Monomial]()
        for terms in standard.values():
            wanted = [term for term in terms if all(term) and (only is None or term in only)]
            every |= {term for term in wanted if terms[term]}
            holders.update(wanted)

        @cache
        def cones_of(fibre: Settings) -> list[tuple[set[Monomial], list[tuple[int, ...]]]]:
            cones = []
            fan = self._fan(space, fibre)
            for cone in fan:
                self._meter.check("comparing orders")
                cones.append((set(cone.basis), walls_of(self._affordable(cone, fan.points))))
            return cones

        for term in [term for term in holders if holders[term] > 1 and term not in every]:
            cones = (cones_of(fibre) for fibre, terms in standard.items() if term in terms)
            holding = [walls for some in cones for basis, walls in some if term in basis]
            if covers(holding, len(term), self._meter):
                every.add(term)
        return every

    def _affordable(self, cone: Cone, points: PointSet) -> Cone:
        """The cone, if there is time for its Gröbner basis. Over Q it is solved on its own."""
        if not isinstance(points, RationalPointSet):
            return cone
        if not cost_of(cone.leading_terms, cone.basis, points).fits(self._meter):
            raise OutOfBudgetError("The walls of a cone would not fit the budget.")
        return Cone(points, cone.basis, cone.weight)

    def _gained(
        self, space: PointSet, fibre: Settings, others: Iterable[Settings], every: set[Monomial]
    ) -> set[Monomial]:
        """What one more fibre adds to the monomials that are in every basis."""
        standard = self._standard(space, fibre)
        new = {term for term in standard if all(term)} - every
        return new if all(map(standard.get, new)) else self._in_every(space, [fibre, *others], new)

    def _count_in_some(self, space: PointSet, settings: Settings) -> int:
        return sum(map(all, self._standard(space, settings)))

    def _standard(self, space: PointSet, settings: Settings) -> dict[Monomial, bool]:
        """The monomials of any basis, and whether of all. Empty if too few to use every node."""
        if len(settings) < 2 ** len(next(iter(settings))):
            return {}
        work_out = self._remembered if len(settings) <= _SMALL else self._work_out_standard
        return work_out(space, settings)

    def _work_out_standard(self, space: PointSet, settings: Settings) -> dict[Monomial, bool]:
        sides = [len(set(levels)) for levels in zip(*settings, strict=True)]
        if prod(sides) == len(settings):  # a whole grid has one basis
            return dict.fromkeys(map(Monomial, product(*map(range, sides))), True)
        fan = self._fan(space, settings)
        return {term: count == len(fan) for term, count in fan.monomial_counts.items()}

    def _fan(self, space: PointSet, settings: Settings) -> Fan:
        self._meter.check("walking a projection")
        fan = metered_fan(space.with_points(settings), self._meter)
        if not fan.complete:
            raise OutOfBudgetError("The budget ran out while walking a projection.")
        return fan

    def _check(self, nodes: Collection[int], listed: int) -> None:
        if len(nodes) > 1:  # single nodes need no fan, and are always answered
            self._meter.check("going through the sets of nodes")
            check_room(listed, self._meter)

    def _placed(self, term: Monomial, nodes: Sequence[int]) -> Monomial:
        exponents = [0] * self._n
        for node, power in zip(nodes, term, strict=True):
            exponents[node] = power
        return Monomial(exponents)
