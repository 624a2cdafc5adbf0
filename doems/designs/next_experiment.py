"""Which experiment should come next?"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from doems._kernels.jit import clock
from doems.algebra import MonomialSet, Names, Point, PointSet, SettingsLike
from doems.arguments import DataLike, NamesLike
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.designs.candidates import Candidate, by_ambiguity, by_bases, worth_trying
from doems.designs.completion import Completion, fewest_additions
from doems.designs.factors.space import never_used
from doems.designs.factors.unpacking import AboutGiven, Given, unpack
from doems.designs.interactions.listing import up_to_text
from doems.fans import Fan, metered_fan
from doems.limits import MAX_M
from doems.results import Result
from doems.wording import count_of


class CandidateBases(NamedTuple):
    """For each of some candidates, the first of the model bases that it leaves."""

    bases: tuple[tuple[MonomialSet, ...], ...]
    complete: bool

    def _is_repeatable(self) -> bool:
        return self.complete


@dataclass(frozen=True, repr=False)
class NextExperiments(AboutGiven, Result):
    """`candidates` are best first. Unless `exhaustive`, they are the best found.

    Where fans are out of reach, they are ranked by the interactions of at most `ambiguous_up_to`
    nodes that they leave ambiguous. Points number each factor's levels from 0, and `space` has
    the levels themselves.
    """

    points: PointSet
    names: Names
    fan: Fan
    candidates: tuple[Candidate, ...]
    exhaustive: bool
    completion: Completion
    notices: tuple[str, ...]
    ambiguous_up_to: int | None = None
    _given: Given | None = None

    def _is_repeatable(self) -> bool:
        return self.exhaustive

    @property
    def ranked_by(self) -> Literal["bases", "interactions"]:
        return "bases" if self.ambiguous_up_to is None else "interactions"

    @property
    def verdict(self) -> str:
        return self._verdict(lambda point: f", {self.space.text(point)},")

    @property
    def summary(self) -> str:
        """The verdict, with the best experiment in the bench's words."""
        if self.space.reads_as_digits:
            return self.verdict
        return self._verdict(lambda point: f" ({self.space.describe(point)})")

    def _verdict(self, apposed: Callable[[Point], str]) -> str:
        now = f"There {'is' if len(self.fan) == 1 else 'are'} now "
        now += count_of(len(self.fan), "model basis", self.fan.complete)
        if not self.candidates:
            reason = (
                "Every experiment has been done" if self.exhaustive else "No addition was tried"
            )
            return f"{now}. {reason}."
        best = self.candidates[0]
        if self.completion.points == ():
            return (
                f"{now}, so no further experiment is needed. Each one that you add "
                "lets the basis hold one more term."
            )
        if self.ambiguous_up_to is not None and best.num_ambiguous is not None:
            sizes = up_to_text(self.ambiguous_up_to, self.points.n)
            return (
                f"{now}. Counting them for each next experiment is out of reach, so the measure "
                f"is how many interactions{sizes} are left ambiguous. The best found"
                f"{apposed(best.point)} leaves {best.num_ambiguous:,}."
            )
        return (
            f"{now}. The best next experiment{'' if self.exhaustive else ' found'}"
            f"{apposed(best.point)} leaves {count_of(best.num_bases, 'model basis')}."
        )

    def bases(
        self, offset: int = 0, limit: int = 20, *, most: int = 12, budget: Budget = DEFAULT_BUDGET
    ) -> CandidateBases:
        """For `limit` candidates from `offset` on, the `most` bases of least degree of each."""
        meter, chosen = Meter.start(budget), self.candidates[offset:][:limit]
        bases, complete = [], True
        for k, candidate in enumerate(chosen):
            after = self.points.with_points([*self.points, candidate.point])
            fan = metered_fan(after, meter.share(1 / (len(chosen) - k)))
            bases.append(tuple(cone.basis for cone in fan.by_degree[:most]))
            complete &= fan.complete
        return CandidateBases(tuple(bases), complete)

    def to_dict(self, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        """The JSON form, with `limit` candidates from `offset` on."""
        space, added = self.space, self.completion.points
        return {
            **space.to_dict(),
            "dataset": space.set_text(self.points),
            "verdict": self.verdict,
            "num_bases": len(self.fan),
            "complete": self.fan.complete,
            "exhaustive": self.exhaustive,
            "ranked_by": self.ranked_by,
            "ambiguous_up_to": self.ambiguous_up_to,
            "num_candidates": len(self.candidates),
            "offset": offset,
            "candidates": [
                {
                    "point": space.text(c.point),
                    "setting": list(space.setting(c.point)),
                    "num_bases": c.num_bases,
                    "complete": c.complete,
                    "new_monomials": None if c.new_monomials is None else str(c.new_monomials),
                    "num_ambiguous": c.num_ambiguous,
                    "settled": None if c.settled is None else str(c.settled),
                }
                for c in self.candidates[offset:][:limit]
            ],
            "completion": {
                "points": None if added is None else space.set_text(added),
                "at_least": self.completion.at_least,
                "minimal": self.completion.minimal,
            },
            "notices": list(map(str, self.notices)),
        }

    def __repr__(self) -> str:
        return f"<NextExperiments: {self.verdict}>"


def next_experiments(
    data: DataLike,
    *,
    names: NamesLike = None,
    over: str = "field",
    added: SettingsLike = (),
    budget: Budget = DEFAULT_BUDGET,
) -> NextExperiments:
    """What each further experiment would do to the fan, and the fewest that leave one basis.

    With `over="reals"` the fan is that over Q, and each factor keeps to its own levels.
    Experiments that are `added` count as if the table held them.

    >>> for c in next_experiments(PointSet.parse("000 001 010 100 110", p=2)).candidates:
    ...     print(c.point, c.num_bases, c.new_monomials)
    (0, 1, 1) 1 {x2*x3}
    (1, 0, 1) 1 {x1*x3}
    (1, 1, 1) 2 {x2*x3,x1*x3}
    """
    given, notices = unpack(data, names, over, added)
    points, space = given.points, given.space
    meter = Meter.start(budget)
    started = clock()
    fan = metered_fan(points, meter.share(0.25))
    fan_seconds = clock() - started
    completion = fewest_additions(fan, meter.share(0.35))
    if points.m == MAX_M < space.size:
        notices.append(f"One more experiment would pass the limit of {MAX_M}.")
    worth = [] if points.m == MAX_M else worth_trying(points, completion)
    candidates, up_to = _ranked(fan, fan_seconds, worth, meter.share(0.9))
    exhaustive = sum(c.complete for c in candidates) == space.size - points.m
    proposed = [*(c.point for c in candidates), *(completion.points or ())]
    notices += never_used(space, given.runs, proposed, constants=True)
    return NextExperiments(
        points=points,
        names=space.names,
        fan=fan,
        candidates=tuple(candidates),
        exhaustive=exhaustive,
        completion=completion,
        notices=tuple(notices),
        ambiguous_up_to=up_to,
        _given=given,
    )


def _ranked(
    fan: Fan, fan_seconds: float, worth: list[Point], meter: Meter
) -> tuple[list[Candidate], int | None]:
    """By their bases if those can be counted for any. Otherwise by ambiguity, up to some size."""
    if not worth:
        return [], None
    if fan.complete:
        if fan_seconds * len(worth) > 2 * meter.remaining:  # not all will be reached
            likeliest, _ = by_ambiguity(fan.points, worth, meter.share(0.15))
            worth = [candidate.point for candidate in likeliest]
        if candidates := by_bases(fan, worth, meter):
            return candidates, None
    return by_ambiguity(fan.points, worth, meter)
