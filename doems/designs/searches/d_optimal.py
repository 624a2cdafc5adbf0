"""Designs with the largest det(XᵀX), by tabu search from orthogonal arrays and from random runs.

The search is seeded and its length is counted in operations, so it gives the same designs on any
machine unless the budget cuts it short.
"""

from collections.abc import Iterator
from itertools import count
from math import prod

import numpy as np

from doems._kernels import tabu
from doems._kernels.jit import FUEL, Array
from doems.algebra import ANY
from doems.budget import Meter
from doems.designs.aliasing.model_matrix import Contrasts
from doems.designs.factors.space import grid
from doems.designs.searches.orthogonal_arrays import orthogonal_arrays, two_circulants
from doems.designs.searches.problem import Problem

# Lets a search start from a design that cannot estimate the model.
_RIDGE = 1e-4
# Designs whose log dets differ by less than this are equally efficient.
TIE = 1e-7
# No new start is made after this many arithmetic operations.
_OPERATIONS = 2_500_000_000
# The kernel makes up to so many exchanges before the inverse is computed afresh. A start ends after
# so many such calls that found nothing better.
_STEPS_IN_A_CALL, _CALLS_WITHOUT_GAIN = 400, 5
# The search ends once this many starts have led to the best determinant.
_CONFIRMATIONS = 24
# Runs are drawn from a sample of this size where the grid is too large to list. Pairs of circulants
# are found by trying every first row, which is feasible up to this many runs.
_POOL, _MOST_CIRCULANT = 2**13, 30
# A factor is offered at most so many of an array's columns. An exchange of whole runs tries as many
# candidates as fit in so many multiplications.
_MOST_COLUMNS, _MOST_POOL_OPERATIONS = 128, 20_000_000


class Exchange:
    def __init__(self, problem: Problem, m: int, contrasts: Contrasts) -> None:
        self.problem, self.m, self.contrasts = problem, m, contrasts
        self.random = np.random.default_rng(0)
        self.fixed, self.size = len(problem.done), len(problem.staircase)
        self.levels = _useful_levels(problem)
        self.terms, self.pool = _terms(self.levels, contrasts), self._pool()
        changes = (self.terms.choices >= 0).sum(axis=1) - 1
        holding = (self.terms.holding >= 0).sum(axis=1)
        trials = int(changes.clip(0) @ (12 + holding * (holding // 2 + 6)))
        self.step_cost = m * trials + 5 * self.size * (self.size + m)
        self.operations = 0

    def designs(self, bound: float, meter: Meter) -> list[Array]:
        """The best design of each start. None has a log det above `bound`."""
        if self.m == self.fixed or not len(self.pool):
            return [self.problem.done] * (self.m == self.fixed)
        found, best, confirmations = [], -np.inf, 0
        for start in self._starts(meter):
            runs = start
            if self.log_det(start) < bound - TIE:
                runs = self._exchanged_runs(self._tabu_search(start, bound, meter), meter)
            found.append(runs)
            log_det = self.log_det(runs)
            confirmations = 1 if log_det > best + TIE else confirmations + (log_det > best - TIE)
            best = max(best, log_det)
            settled = best > bound - TIE or confirmations == _CONFIRMATIONS
            if settled or self.operations > _OPERATIONS or meter.expired:
                break
        # A search that was cut short may not have reached full rank.
        return [*found, self._spanning_start()] if not self.has_full_rank(found[-1]) else found

    def has_full_rank(self, runs: Array) -> bool:
        """Exactly, unlike a determinant in floating point."""
        return len(self.problem.spanning(runs)) == self.size

    def log_det(self, runs: Array) -> float:
        matrix = self.contrasts.matrix(runs)
        sign, value = np.linalg.slogdet(matrix.T @ matrix)
        return float(value) if sign > 0 else -np.inf

    def _pool(self) -> Array:
        """Allowed runs to draw on: all, or a sample with a staircase, which has full rank."""
        if prod(map(len, self.levels)) <= 8 * _POOL:
            points = grid(self.levels)
        else:
            columns = zip(self.levels, self.contrasts.exponents.T, strict=True)
            points = np.array(
                [
                    [*np.take(levels, powers), *self.random.choice(levels, _POOL)]
                    for levels, powers in columns
                ]
            ).T
        return np.asarray(points[~self.problem.forbidden(points)])

    def _starts(self, meter: Meter) -> Iterator[Array]:
        """Every other one is cut from an array, if there is any of about this size."""
        choices = (self.terms.choices >= 0).sum(axis=1)
        wanted = self.m - self.fixed
        arrays = [
            array
            for runs in sorted(range(self.m * 3 // 4, self.m + 4), key=lambda r: abs(r - self.m))
            for array in orthogonal_arrays(runs, max(2, int(choices.max())))
        ][:3]
        if choices.max() == 2 and self.m % 4 == 2 and self.m <= min(self.size + 4, _MOST_CIRCULANT):
            arrays.insert(0, two_circulants(self.m))
        if self.fixed or len(self.problem.patterns):
            yield self._spanning_start()
        for turn in count():
            runs = self._random_runs(wanted)
            if arrays and turn % 2 == 0:
                array = arrays[turn // 2 % len(arrays)]
                cut = self.random.permutation(self.assigned(array, meter))[:wanted]
                allowed = np.flatnonzero(~self.problem.forbidden(cut))
                runs[allowed] = cut[allowed]
            yield np.concatenate([self.problem.done, runs])

    def _spanning_start(self) -> Array:
        """One of full rank, which constraints can make hard to reach by single changes."""
        problem, pool = self.problem, self.random.permutation(self.pool)
        needed = problem.not_done(problem.spanning(np.concatenate([problem.done, pool])))
        return np.concatenate([problem.done, needed, self._random_runs(self.m)])[: self.m]

    def _random_runs(self, wanted: int) -> Array:
        return np.asarray(self.pool[self.random.integers(0, len(self.pool), wanted)])

    def assigned(self, array: Array, meter: Meter) -> Array:
        """A column for each factor in turn: the one that leaves its terms least correlated.

        Ties go to the least moment aberration (Xu, 2003), which favours a high resolution.
        """
        runs = np.zeros((len(array), self.problem.n), np.int64)
        exponents, choices = self.contrasts.exponents, (self.terms.choices >= 0).sum(axis=1)
        placed, coincidences = np.zeros(len(choices), bool), np.zeros((len(array), len(array)))
        order = np.argsort(-np.count_nonzero(exponents, axis=0), kind="stable")
        for factor in order[choices[order] > 0]:
            columns = self.random.permutation(array.T)[: 2 if meter.expired else _MOST_COLUMNS]
            relabelled = self.random.permutation(choices[factor])[columns % choices[factor]]
            columns = self.terms.choices[factor][relabelled]
            earlier = ~exponents[:, ~placed].any(axis=1)
            placed[factor] = True
            new = ~exponents[:, ~placed].any(axis=1) & ~earlier
            # A new term is an earlier one times a polynomial in this factor.
            others = self.contrasts.matrix(runs, np.arange(len(placed)) != factor)
            added = self.contrasts.table[factor][columns][:, :, exponents[new, factor]]
            overlap = (others[:, earlier].T @ (added * others[:, new])) ** 2
            same = columns[:, :, None] == columns[:, None, :]
            gains = [(coincidences + 1) ** power - coincidences**power for power in (4, 3)]
            moments = [np.einsum("cij,ij->c", same, gain) for gain in gains]
            best = np.lexsort([*moments, overlap.sum(axis=(1, 2)).round(6)])[0]
            runs[:, factor] = columns[best]
            coincidences += same[best]
            self.operations += 3 * same.size + overlap.size * len(array) + 200_000
        return runs

    def _tabu_search(self, start: Array, bound: float, meter: Meter) -> Array:
        runs, best = start.copy(), start.copy()
        steps = max(1, min(_STEPS_IN_A_CALL, 10 * FUEL // self.step_cost))
        coordinates = (self.m - self.fixed) * np.count_nonzero(self.terms.choices[:, 0] >= 0)
        tenure = 1 + int(self.random.uniform(0.15, 0.6) * np.sqrt(coordinates))
        held, highest, idle = np.zeros_like(runs), -np.inf, 0
        while idle < _CALLS_WITHOUT_GAIN and highest < bound:
            matrix = self.contrasts.matrix(runs)
            information = matrix.T @ matrix + _RIDGE * np.eye(self.size)
            present, inverse = np.linalg.slogdet(information)[1], np.linalg.inv(information)
            scratch = np.empty((3, self.size))
            state = tabu.State(runs, best, held, matrix, inverse, matrix @ inverse, scratch)
            tenures = self.random.integers(tenure, 2 * tenure + 1, steps)
            to_beat = max(highest - present, 0.0)
            gain = tabu.exchange(
                self.terms, state, self.problem.patterns, self.fixed, tenures, to_beat
            )
            idle = 0 if present + gain > highest + 1e-5 else idle + 1
            highest = present + gain
            held -= steps
            self.operations += steps * self.step_cost + 300_000
            if meter.expired or self.operations > 2 * _OPERATIONS:
                break
        return best

    def _exchanged_runs(self, runs: Array, meter: Meter) -> Array:
        """Fedorov's exchange of whole runs, which can cross settings that are forbidden."""
        if not len(self.problem.patterns):
            return runs
        most = max(1, _MOST_POOL_OPERATIONS // (self.size * (self.size + self.m)))
        pool = self.random.permutation(self.pool)[:most]
        candidates = self.contrasts.matrix(pool)
        while not meter.expired:
            matrix = self.contrasts.matrix(runs)
            inverse = np.linalg.inv(matrix.T @ matrix + _RIDGE * np.eye(self.size))
            free, images = matrix[self.fixed :], candidates @ inverse
            entering = (images * candidates).sum(axis=1)
            leaving = (free @ inverse * free).sum(axis=1)
            ratios = np.outer(1 + entering, 1 - leaving) + (images @ free.T) ** 2
            self.operations += candidates.size * (self.size + self.m) // 2 + 300_000
            if ratios.max() < 1 + 1e-5:
                break
            candidate, run = np.unravel_index(ratios.argmax(), ratios.shape)
            runs[self.fixed + run] = pool[candidate]
        return runs


def _useful_levels(problem: Problem) -> list[list[int]]:
    """det(XᵀX) is convex in the level of a factor that enters linearly: its ends are enough.

    A factor that is in no term stays at its first level. Constraints may call for any level.
    """
    constrained = (problem.patterns != ANY).any(axis=0)
    highest = np.array(problem.staircase).max(axis=0)
    return [
        list(range(count)) if bound or power > 1 else [0, count - 1][: power + 1]
        for count, power, bound in zip(problem.space.counts, highest, constrained, strict=True)
    ]


def _terms(levels: list[list[int]], contrasts: Contrasts) -> tabu.Terms:
    exponents = contrasts.exponents
    width = max(1, np.count_nonzero(exponents, axis=1).max())
    factors = np.argsort(exponents == 0, axis=1, kind="stable")[:, :width].copy()
    return tabu.Terms(
        contrasts.table,
        factors,
        np.take_along_axis(exponents, factors, axis=1),
        _padded([np.flatnonzero(powers).tolist() for powers in exponents.T]),
        _padded(
            [own if powers.any() else [] for own, powers in zip(levels, exponents.T, strict=True)]
        ),
    )


def _padded(rows: list[list[int]]) -> Array:
    width = 1 + max(map(len, rows))
    return np.array([row + [-1] * (width - len(row)) for row in rows], np.int64)
