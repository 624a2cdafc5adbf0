"""Designs in spaces too large to search whole.

A shifted staircase has itself as its one basis, and more points never take a monomial away. So any
data set that holds a shift of the staircase is a design. Where the constraints rule those out, or
make them wasteful, points that bring the rank up are tried and checked.
"""

from collections.abc import Iterator
from itertools import chain, islice, product

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import MonomialSet, corners, distinct_rows, from_array, order_matrix
from doems.budget import Meter
from doems.designs.interactions.listing import simplest_first
from doems.designs.searches.exhaustive import Found, cones_holding
from doems.designs.searches.problem import Problem
from doems.fans import metered_fan, probe
from doems.limits import MAX_M

# The staircase is shifted to this many random origins, beside the experiments done.
_RANDOM_STARTS = 6
# Each node is tried with this many of its linear shifts.
_MAPS_PER_NODE = 20
# Of the shifted staircases, about this many of the least and the most active are kept.
_MAX_KEPT = 2000
# So many designs with several bases are kept, from both ends of the ranking.
_AMBIGUOUS_KEPT = 12
# So many attempts are made to complete a design that the constraints leave short.
_COMPLETIONS = 24


class Search:
    def __init__(self, problem: Problem, meter: Meter) -> None:
        self.problem = problem
        self.random = np.random.default_rng(0)
        self.pool = self._pool()
        self.shifted = self._shifts(problem.staircase, meter)

    def of_size(self, m: int, meter: Meter) -> list[Array]:
        """Designs of exactly m experiments, some perhaps repeated."""
        problem = self.problem
        bare = [design for design in self.shifted if len(design) <= m]
        if bare and m > len(problem.staircase):
            larger = self._shifts(_extended(problem.staircase, m, problem.p), meter.share(0.5))
            bare = [design for design in larger if len(design) == m] + bare
        designs = []
        for design in bare:
            designs.append(self._padded(design, m, self.pool))
            if meter.expired:
                break
        if len(problem.done) or not designs:
            designs += self._completions(m, meter)
        return [design for design in designs if len(design) == m]

    def _pool(self) -> Array:
        """Experiments to draw on, nearest the origin first."""
        problem = self.problem
        points = problem.free
        if points is None:
            levels = self.random.integers(0, problem.p, (4096, problem.n))
            sparse = levels * (self.random.random(levels.shape) < self.random.random((4096, 1)) * 2)
            points = np.concatenate([np.array(problem.staircase), sparse])
            points = points[distinct_rows(points)[0]]
            points = problem.not_done(points[~problem.forbidden(points)])
        return points[np.argsort((points**2).sum(axis=1), kind="stable")]

    def _shifts(self, staircase: MonomialSet, meter: Meter) -> list[Array]:
        """The experiments done, with each allowed shift met on a descent, one node at a time."""
        problem, p, steps = self.problem, self.problem.p, np.array(staircase)
        maps = [
            (1, 0),
            (1, 1),
            (p - 1, p - 1),
            *islice(product(range(1, p), range(p)), _MAPS_PER_NODE),
        ]
        maps = list(dict.fromkeys(maps))
        origins = [*problem.done[:8], *self.random.integers(0, p, (_RANDOM_STARTS, problem.n))]
        starts = [steps, p - 1 - steps, *((steps + origin) % p for origin in origins)]
        met: dict[bytes, Array] = {}

        def cost(points: Array, sign: int) -> tuple[int, int, int, float]:
            new = problem.not_done(points)
            breaches = int(problem.forbidden(new).sum())
            if not breaches and len(problem.done) + len(new) <= MAX_M:
                design = np.concatenate([problem.done, new]).astype(np.int8)
                met[points.astype(np.int8).tobytes()] = design
            return breaches, len(new), sign * int(np.count_nonzero(new)), sign * _distance(new)

        for start, sign in chain(zip(starts, (1, -1), strict=False), product(starts[2:], (1, -1))):
            best, least, improved = start, cost(start, sign), True
            while improved and not meter.expired:
                improved = False
                for i, (a, b) in product(range(problem.n), maps):
                    trial = best.copy()
                    trial[:, i] = (a * steps[:, i] + b) % p
                    if (trial_cost := cost(trial, sign)) < least:
                        best, least, improved = trial, trial_cost, True
                    if meter.expired:
                        break
        return _both_ends(list(met.values()), _MAX_KEPT * 10 // (10 + len(steps)))

    def _padded(self, design: Array, m: int, pool: Array) -> Array:
        if len(design) >= m:
            return design
        points = np.concatenate([design, pool[:m]])
        return points[np.sort(distinct_rows(points)[0])[:m]]

    def _completions(self, m: int, meter: Meter) -> Iterator[Array]:
        problem = self.problem
        used = np.array(problem.staircase).any(axis=0)
        for attempt in range(_COMPLETIONS):
            if meter.expired:
                return
            pool = (
                self.random.permutation(self.pool) if attempt > 1 else self.pool[:: 1 - 2 * attempt]
            )
            needed = problem.not_done(problem.spanning(np.concatenate([problem.done, pool])))
            design = self._padded(np.concatenate([problem.done, needed]), m, pool)
            # Orders that put the wanted nodes first are the likeliest to show the staircase.
            for spread in (1, 3, 3, 10):
                weight = np.where(used, 10 + self.random.integers(0, spread**2, problem.n), 10**5)
                order = order_matrix(weight.tolist(), problem.n)
                if cones_holding(problem, probe(design[None], problem.p, meter, order)).any():
                    yield design
                    break


def _distance(points: Array) -> float:
    return float(np.sqrt((points.astype(float) ** 2).sum(axis=1)).sum())


def _both_ends(designs: list[Array], count: int) -> list[Array]:
    """Of each size, the least and the most active designs, taking turns."""
    by_size: dict[int, list[Array]] = {}
    for design in sorted(designs, key=lambda d: (len(d), np.count_nonzero(d), _distance(d))):
        by_size.setdefault(len(design), []).append(design)
    kept: list[Array] = []
    for same in by_size.values():
        alternating = [same[-1 - k // 2 if k % 2 else k // 2] for k in range(len(same))]
        kept += alternating[:count]
    return kept


def _extended(staircase: MonomialSet, m: int, p: int) -> MonomialSet:
    """The staircase grown to m monomials by the simplest that fit."""
    while len(staircase) < m:
        outside = simplest_first(corner for corner in corners(staircase) if max(corner) < p)
        lowest = [corner for corner in outside if corner.degree == outside[0].degree]
        staircase = MonomialSet([*staircase, *lowest[: m - len(staircase)]])
    return staircase


def count_bases(designs: list[Array], p: int, meter: Meter) -> Found:
    """Keep the designs with one basis and a few others, and count the bases of those."""
    stacked = np.array(designs, np.int8)
    single = probe(stacked, p, meter.share(0.5)).single
    unique = list(stacked[: len(single)][single])
    others = _both_ends(list(stacked[: len(single)][~single]), _AMBIGUOUS_KEPT)
    others = others or ([] if unique else list(stacked[:1]))
    fans = (
        metered_fan(from_array(design, p), meter.share(0.25 / (len(others) - k)))
        for k, design in enumerate(others)
    )
    counts = [(1, True)] * len(unique) + [(len(fan), fan.complete) for fan in fans]
    return Found(np.array(unique + others), *map(np.array, zip(*counts, strict=True)))
