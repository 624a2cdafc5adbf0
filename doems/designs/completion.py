"""The fewest extra experiments that leave a single basis.

Adding points only adds standard monomials, so the one basis must hold every monomial of the present
bases: that bounds the number from below. A staircase has one basis however each node's levels are
ordered: completing one bounds it from above. Subsets between the two are tried while that is cheap.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb, prod

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Point, PointSet, as_array, closure, residues, subsets
from doems.budget import Meter
from doems.designs.factors.space import grid
from doems.errors import InputError
from doems.fans import Fan, metered_fan, probe
from doems.limits import MAX_M
from doems.search import MAX_SUBSETS, batch_size, with_points
from doems.wording import count_of

# This many of the nearest staircases are completed, for an upper bound on the additions.
_STAIRCASES = 8
# Every untried experiment is listed only in a space of at most this many.
_LISTED_SPACE = 2**14


@dataclass(frozen=True)
class Completion:
    """`points` is None if nothing was found. No fewer than `at_least` points can do."""

    points: tuple[Point, ...] | None
    at_least: int

    @property
    def minimal(self) -> bool:
        return self.points is not None and len(self.points) == self.at_least

    @property
    def verdict(self) -> str:
        needed = f"no fewer than {self.at_least:,} can do" if self.at_least else "fewer may do"
        if self.points is None:
            return f"No further experiments that leave a single model basis were found; {needed}."
        if not self.points:
            return "No further experiment is needed to leave a single model basis."
        more = count_of(len(self.points), "more experiment")
        if self.minimal:
            return f"With {more} a single model basis is left; no fewer can do."
        return f"With {more} a single model basis is left. That is the fewest found; {needed}."


def fewest_additions(fan: Fan, meter: Meter) -> Completion:
    points = fan.points
    if fan.complete and len(fan) == 1:
        return Completion((), 0)
    at_least = len(fan.monomial_counts) - points.m
    best, pruning = None, meter.share(0.5)
    for added in staircase_completions(points):
        kept = _pruned(points, added, pruning)
        kept = kept if kept == added or _confirmed(points, kept, meter) else added
        best = kept if best is None or len(kept) < len(best) else best
        if pruning.expired or len(best) == at_least:
            break
    free = untried_points(points) if prod(points.level_counts) <= _LISTED_SPACE else []
    most = min(MAX_M - points.m, len(free), MAX_M if best is None else len(best) - 1)
    while 0 < at_least <= most and comb(len(free), at_least) <= MAX_SUBSETS:
        found, finished = _try_subsets(points, np.array(free), at_least, meter)
        if found or not finished:
            best = found or best
            break
        at_least += 1
    return Completion(None if best is None else tuple(sorted(best)), at_least)


def _confirmed(points: PointSet, added: list[Point], meter: Meter) -> bool:
    """Over Q, the single basis that a probe finds modulo a prime could be an accident."""
    if points.p:
        return True
    after = metered_fan(points.with_points([*points, *added]), meter)
    return after.complete and len(after) == 1


def untried_points(points: PointSet) -> list[Point]:
    """All other points of the space, those nearest the origin first."""
    others = set(map(tuple, grid(list(map(range, points.level_counts))).tolist())) - set(points)
    return sorted(others, key=lambda point: (sum(level * level for level in point), point))


def _try_subsets(
    points: PointSet, free: Array, count: int, meter: Meter
) -> tuple[list[Point] | None, bool]:
    for chosen in subsets(len(free), count, batch_size(points.m + count)):
        walked = probe(*residues(points, with_points(as_array(points), free[chosen])), meter)
        for single in np.flatnonzero(walked.single):
            if _confirmed(points, added := list(map(tuple, free[chosen[single]].tolist())), meter):
                return added, True
        if walked.cut_short_by or meter.expired or walked.single.any():
            return None, False
    return None, True


def staircase_completions(points: PointSet) -> Iterator[list[Point]]:
    """The points that make the data set a staircase, for a few likely orders of the levels."""
    levels, most = as_array(points), max(points.level_counts)
    counts = np.array([np.bincount(column, minlength=most) for column in levels.T])
    # Commonest levels first; or the levels of one experiment first, making it the origin.
    bonuses = [np.eye(most, dtype=int)[origin] * points.m for origin in levels]
    orders = [np.argsort(-counts - bonus, axis=1, kind="stable") for bonus in [0, *bonuses]]
    nodes = np.arange(points.n)
    ranked = [(order, np.argsort(order, axis=1)[nodes, levels]) for order in orders]
    ranked.sort(key=lambda pair: (pair[1] + 1.0).prod(axis=1).sum())
    for order, ranks in ranked[:_STAIRCASES]:
        try:
            filled = np.array(closure(map(tuple, ranks.tolist())))
        except InputError:  # more than MAX_M points
            filled = _joined_paths(ranks) if most == 2 else ranks[:0]
        if len(filled):
            completed = map(tuple, order[nodes, filled].tolist())
            yield [point for point in completed if point not in points.points]


def _joined_paths(points: Array) -> Array:
    """Paths from the origin to on/off points, closed under "or"; nothing past MAX_M points.

    That is an antimatroid, which like a staircase has a single basis, and is often far smaller.
    """
    commonest_first = np.argsort(-points.sum(axis=0), kind="stable")
    joined = np.zeros(1, np.int64)
    for point in points:
        path = np.cumsum(point[commonest_first] << commonest_first)
        joined = np.union1d(joined, joined[:, None] | path)
        if len(joined) > MAX_M:
            return points[:0]
    return joined[:, None] >> np.arange(points.shape[1]) & 1


def _pruned(points: PointSet, added: list[Point], meter: Meter) -> list[Point]:
    """Drop added points for as long as a single basis remains."""
    size = len(added) + 1
    while len(added) < size:
        size = len(added)
        for point in added[::-1]:
            if meter.expired:
                return added
            rest = [other for other in added if other != point]
            if probe(*residues(points, np.array([[*points, *rest]])), meter).single.any():
                added = rest
    return added
