"""Which experiment should come next?"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from doems.algebra import MonomialSet, Names, Point, PointSet, point_text, points_text
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.fans import Fan, metered_fan
from doems.limits import MAX_M
from doems.reading import Experiments
from doems.wording import count_of
from doems.workbench.arguments import NamesLike, unpack
from doems.workbench.completion import (
    Completion,
    fewest_additions,
    staircase_completions,
    untried_points,
)

MAX_CANDIDATES = 4096


@dataclass(frozen=True)
class Candidate:
    """The effect of one more experiment. Unless `complete`, `num_bases` is a lower bound.

    `new_monomials` are in some basis afterwards and in none before; None if that is not known.
    """

    point: Point
    num_bases: int
    complete: bool
    new_monomials: MonomialSet | None


@dataclass(frozen=True, repr=False)
class NextExperiments:
    """`candidates` are best first. Unless `exhaustive`, they are the best found."""

    points: PointSet
    names: Names
    fan: Fan
    candidates: tuple[Candidate, ...]
    exhaustive: bool
    completion: Completion
    notices: tuple[str, ...]

    @property
    def verdict(self) -> str:
        now = f"There {'is' if len(self.fan) == 1 else 'are'} now "
        now += count_of(len(self.fan), "possible model", self.fan.complete)
        if not self.candidates:
            reason = (
                "Every experiment has been done" if self.exhaustive else "No addition was tried"
            )
            return f"{now}. {reason}."
        best = self.candidates[0]
        if not best.complete:
            return f"{now}. The budget ran out before any next experiment could be ranked."
        if self.completion.points == ():
            return (
                f"{now}, so no further experiment is needed. Each one that you add "
                "lets the model hold one more term."
            )
        return (
            f"{now}. The best next experiment{'' if self.exhaustive else ' found'}, "
            f"{point_text(best.point, self.points.p)}, leaves "
            f"{count_of(best.num_bases, 'model')}."
        )

    def to_dict(self, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        """The JSON form, with `limit` candidates from `offset` on."""
        p, added = self.points.p, self.completion.points
        return {
            "p": p,
            "variables": list(self.names),
            "dataset": str(self.points),
            "verdict": self.verdict,
            "num_bases": len(self.fan),
            "complete": self.fan.complete,
            "exhaustive": self.exhaustive,
            "num_candidates": len(self.candidates),
            "offset": offset,
            "candidates": [
                {
                    "point": point_text(c.point, p),
                    "num_bases": c.num_bases,
                    "complete": c.complete,
                    "new_monomials": None if c.new_monomials is None else str(c.new_monomials),
                }
                for c in self.candidates[offset:][:limit]
            ],
            "completion": {
                "points": None if added is None else points_text(added, p),
                "at_least": self.completion.at_least,
                "minimal": self.completion.minimal,
            },
            "notices": list(self.notices),
        }

    def __repr__(self) -> str:
        return f"<NextExperiments: {self.verdict}>"


def next_experiments(
    data: PointSet | Experiments, *, names: NamesLike = None, budget: Budget = DEFAULT_BUDGET
) -> NextExperiments:
    """What each further experiment would do to the fan, and the fewest that leave one basis.

    >>> for c in next_experiments(PointSet.parse("000 001 010 100 110", p=2)).candidates:
    ...     print(c.point, c.num_bases, c.new_monomials)
    (0, 1, 1) 1 {x2*x3}
    (1, 0, 1) 1 {x1*x3}
    (1, 1, 1) 2 {x2*x3,x1*x3}
    """
    points, node_names, notices = unpack(data, names)
    meter = Meter.start(budget)
    fan = metered_fan(points, meter.share(0.25))
    completion = fewest_additions(fan, meter.share(0.35))
    known, candidates, trying = set(fan.monomial_counts), [], meter.share(0.9)
    if points.m == MAX_M < points.p**points.n:
        notices.append(f"One more experiment would pass the limit of {MAX_M}.")
    for point in islice(_worth_trying(points, completion), MAX_CANDIDATES):
        if trying.expired or points.m == MAX_M:
            break
        after = metered_fan(PointSet([*points, point], points.p), trying.share(0.15))
        new = MonomialSet(set(after.monomial_counts) - known)
        exact = fan.complete and after.complete
        candidates.append(Candidate(point, len(after), after.complete, new if exact else None))
    candidates.sort(key=lambda c: (not c.complete, c.num_bases, sum(map(bool, c.point)), c.point))
    exhaustive = sum(c.complete for c in candidates) == points.p**points.n - points.m
    return NextExperiments(
        points, node_names, fan, tuple(candidates), exhaustive, completion, tuple(notices)
    )


def _worth_trying(points: PointSet, completion: Completion) -> Iterator[Point]:
    """New points, the likeliest first, since the budget may not reach the last."""
    neighbours = (
        (*point[:i], (point[i] + step) % points.p, *point[i + 1 :])
        for step in range(1, points.p)
        for point in points
        for i in range(points.n)
    )
    small = points.p**points.n - points.m <= MAX_CANDIDATES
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
