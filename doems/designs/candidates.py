"""The experiments that could come next, and the two ways to rank them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from math import prod

from doems.algebra import MonomialSet, Point, PointSet
from doems.budget import Meter
from doems.designs.completion import Completion, staircase_completions, untried_points
from doems.fans import Fan, ambiguity_after, metered_fan

# Next tries at most this many experiments, which is all that twelve on/off nodes have.
MAX_CANDIDATES = 4096
# Fans are out of reach if this many in a row, from the first on, cannot be finished.
_ATTEMPTS = 3


@dataclass(frozen=True)
class Candidate:
    """The effect of one more experiment. Unless `complete`, `num_bases` is a lower bound.

    `new_monomials` are in some basis afterwards and in none before; None if that is not known.
    In a ranking by interactions, `num_ambiguous` are afterwards in some bases only, and those
    `settled` are newly in every basis.
    """

    point: Point
    num_bases: int
    complete: bool
    new_monomials: MonomialSet | None
    num_ambiguous: int | None = None
    settled: MonomialSet | None = None


def by_bases(fan: Fan, worth: list[Point], meter: Meter) -> list[Candidate]:
    """Fewest bases first, then, unranked, any not counted in full. Empty if none was."""
    points, known, counted = fan.points, set(fan.monomial_counts), False
    candidates: list[Candidate] = []
    for point in worth:
        if meter.expired or (len(candidates) == _ATTEMPTS and not counted):
            break
        after = metered_fan(points.with_points([*points, point]), meter.share(0.15))
        new = MonomialSet(set(after.monomial_counts) - known) if after.complete else None
        candidates.append(Candidate(point, len(after), after.complete, new))
        counted |= after.complete
    candidates.sort(key=lambda c: (not c.complete, c.complete * c.num_bases, *_effort(c)))
    return candidates if counted else []


def by_ambiguity(points: PointSet, worth: list[Point], meter: Meter) -> tuple[list[Candidate], int]:
    """Fewest ambiguous interactions first, and up to how many nodes those were counted."""
    counts, settled, up_to = ambiguity_after(points, worth, meter)
    candidates = [
        # An ambiguous interaction takes two bases; with none at all there is just one.
        Candidate(point, 2 if count else 1, not count and up_to == points.n, None, count, gained)
        for point, count, gained in zip(worth, counts, settled, strict=True)
    ]
    candidates.sort(key=lambda c: (c.num_ambiguous, -len(c.settled or ()), *_effort(c)))
    return candidates, up_to


def _effort(candidate: Candidate) -> tuple[int, Point]:
    return len(candidate.point) - candidate.point.count(0), candidate.point


def worth_trying(points: PointSet, completion: Completion) -> list[Point]:
    return list(islice(_likeliest_first(points, completion), MAX_CANDIDATES))


def _likeliest_first(points: PointSet, completion: Completion) -> Iterator[Point]:
    """New points, the likeliest first, since the budget may not reach the last."""
    counts = points.level_counts
    neighbours = (
        (*point[:i], (point[i] + step) % count, *point[i + 1 :])
        for step in range(1, max(counts))
        for point in points
        for i, count in enumerate(counts)
        if step < count
    )
    small = prod(counts) - points.m <= MAX_CANDIDATES
    seen = set(points)
    for point in chain(
        (completion.points or ())[:8],
        neighbours,
        next(staircase_completions(points), []),
        untried_points(points) if small else [],
    ):
        if point not in seen:
            seen.add(point)
            yield point
