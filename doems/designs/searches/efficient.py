"""Designs for a regression, ranked by D-efficiency and put in a run order."""

from numbers import Integral

import numpy as np

from doems._kernels.jit import Array, clock
from doems.algebra import Point, PointSet
from doems.budget import Meter
from doems.designs.aliasing.model_matrix import Contrasts
from doems.designs.searches.aberration import ColumnExchange, word_length_pattern
from doems.designs.searches.approximate import best_log_det
from doems.designs.searches.d_optimal import TIE, Exchange
from doems.designs.searches.problem import Problem
from doems.designs.searches.ranking import Design
from doems.errors import InputError, OutOfBudgetError
from doems.fans import metered_fan
from doems.reading import routine
from doems.wording import count_of, listing

# The answer has one design for each of this many best determinants.
_MOST_DESIGNS = 6
# An efficient design can have very many model bases, and their number decides nothing here.
_COUNTING_SECONDS = 0.3


def efficient_designs(problem: Problem, m: int, seed: int | None, meter: Meter) -> list[Design]:
    """The best found, and some runners-up. Of equals, that with the least aberration is kept."""
    if seed is not None and not (isinstance(seed, Integral) and seed >= 0):
        raise InputError("The seed is a whole number, 0 or more.", "seed")
    space, size = problem.space, len(problem.staircase)
    contrasts = Contrasts([factor.values for factor in space.factors], problem.staircase)
    ideal, settled = best_log_det(contrasts, space.counts)
    ideal += size * np.log(m)
    exchange = Exchange(problem, m, contrasts)
    by_merit: dict[float, list[Array]] = {}
    found = exchange.designs(ideal if settled else np.inf, meter)
    if found:
        found += ColumnExchange(exchange, max(map(exchange.log_det, found)), meter).designs()
    for runs in filter(exchange.has_full_rank, found):
        by_merit.setdefault(round(exchange.log_det(runs), 6), []).append(runs)
    merits = sorted(by_merit, reverse=True)[:_MOST_DESIGNS]
    if merits and not settled:
        ideal = max(ideal, merits[0] + 100 * TIE * size)
    counting = Meter(min(meter.deadline, clock() + _COUNTING_SECONDS), meter.max_bytes)
    designs = []
    for k, merit in enumerate(merits):
        runs = _least_aliased(by_merit[merit], exchange)
        order = _run_order(runs, len(problem.done), seed or 0)
        points = space.point_set(order)
        count, complete = _count_bases(points, counting.share(2 / (len(merits) + 1 - k)))
        efficiency = min(1.0, round(float(np.exp((merit - ideal) / size)), 6))
        designs.append(Design(points, count, complete, efficiency, order))
    return designs


def _count_bases(points: PointSet, meter: Meter) -> tuple[int, bool]:
    try:
        fan = metered_fan(points, meter)
    except OutOfBudgetError:
        return 1, False
    return len(fan), fan.complete


def _least_aliased(equals: list[Array], exchange: Exchange) -> Array:
    """Of those with the least aberration, the one with the fewest replicates."""
    if len(equals) == 1:
        return equals[0]
    counts = list(map(len, exchange.levels))
    return min(
        equals,
        key=lambda runs: (word_length_pattern(runs, counts), -len(np.unique(runs, axis=0))),
    )


def _run_order(runs: Array, done: int, seed: int) -> tuple[Point, ...]:
    points = list(map(tuple, runs.tolist()))
    new = sorted(points[done:])
    return (*points[:done], *(new[k] for k in np.random.default_rng(seed).permutation(len(new))))


def notices_on(best: Design, problem: Problem) -> list[str]:
    notices, factors = [], problem.space.factors
    highest = np.array(problem.staircase).max(axis=0)
    if idle := [factor.name for factor, power in zip(factors, highest, strict=True) if not power]:
        notices.append(f"No term has {listing(idle)}, so the design varies it only where it must.")
    skipping = [
        factor.name
        for factor, power, column in zip(
            factors, highest, zip(*best.runs, strict=True), strict=True
        )
        if power == 1 and len(set(column)) < len(factor.labels)
    ]
    if skipping:
        notices.append(
            f"A straight line is best measured at its ends, so some levels of {listing(skipping)} "
            f"go unused. To see a curve, ask for {skipping[0]}^2."
        )
    if len(best.runs) == len(problem.staircase):
        notices.append("With as many terms as runs, none is left to estimate the noise.")
    if replicates := len(best.runs) - best.points.m:
        notices.append(f"The best design has {count_of(replicates, 'replicate')}.")
    return list(map(routine, notices))
