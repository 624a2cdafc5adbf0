"""Which interactions do my experiments identify?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from doems.algebra import Monomial, MonomialSet, Names, PointSet, corners, linear, presorted
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.classes import EquivalenceClass, LinearShift, locate
from doems.errors import OutOfBudgetError
from doems.fans import Cone, Fan, bases_holding, cone_dict, metered_fan, quickly_written
from doems.reading import Experiments
from doems.wording import count_of, listing
from doems.workbench.arguments import MonomialsLike, NamesLike, monomials_from, unpack


@dataclass(frozen=True)
class Interaction:
    """A monomial and the bases that hold it. In a partial fan, `status` is only ever "found"."""

    monomial: Monomial
    num_bases: int
    status: Literal["every", "some", "none", "found"]


@dataclass(frozen=True)
class Check:
    """Whether monomials have full rank together, and whether one model basis holds them all.

    `in_a_basis` is None when a partial fan leaves that open.
    """

    monomials: MonomialSet
    identifiable: bool
    in_a_basis: bool | None
    num_bases: int


@dataclass(frozen=True, repr=False)
class Analysis:
    """`equivalence_class` and `shift` are None if the representative was out of reach."""

    points: PointSet
    names: Names
    fan: Fan
    equivalence_class: EquivalenceClass | None
    shift: LinearShift | None
    checks: tuple[Check, ...]
    notices: tuple[str, ...]

    @property
    def complete(self) -> bool:
        return self.fan.complete

    @cached_property
    def interactions(self) -> tuple[Interaction, ...]:
        """Each monomial of some basis, then the least of those in none; simplest first."""
        counts = self.fan.monomial_counts
        found = sorted(counts, key=simplest_first)
        if not self.complete:
            return tuple(Interaction(term, counts[term], "found") for term in found)
        never = [term for term in corners(presorted(counts)) if max(term) < self.points.p]
        return (
            *(Interaction(t, counts[t], "every") for t in found if counts[t] == len(self.fan)),
            *(Interaction(t, counts[t], "some") for t in found if counts[t] < len(self.fan)),
            *(Interaction(term, 0, "none") for term in sorted(never, key=simplest_first)),
        )

    @property
    def verdict(self) -> str:
        m, count = self.points.m, len(self.fan)
        subject = "This experiment leaves" if m == 1 else f"These {m} experiments leave"
        if count == 1 and self.complete:
            return f"{subject} a single possible model: there is no doubt which terms to fit."
        verdict = f"{subject} {count_of(count, 'possible model', self.complete)}"
        differing = [
            i.monomial.named(self.names) for i in self.interactions if 0 < i.num_bases < count
        ]
        if differing:
            verdict += (
                f"; {'they' if self.complete else 'those found'} differ in {listing(differing)}"
            )
        if not self.complete:
            verdict += f". The search was cut short by its {self.fan.cut_short_by} limit"
        return verdict + "."

    def to_dict(self, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        """The JSON form, with `limit` bases from `offset` on."""
        found = self.equivalence_class
        cones = self.fan[offset : None if limit is None else offset + limit]
        return {
            "p": self.points.p,
            "variables": list(self.names),
            "dataset": str(self.points),
            "verdict": self.verdict,
            "classlabel": found and found.classlabel,
            "representative": found and str(found.representative),
            "class_size": found and found.size,
            "shift": self.shift and str(self.shift),
            "num_bases": len(self.fan),
            "complete": self.complete,
            "interactions": [
                {"monomial": str(i.monomial), "status": i.status, "num_bases": i.num_bases}
                for i in self.interactions
            ],
            "checks": [vars(check) | {"monomials": str(check.monomials)} for check in self.checks],
            "notices": list(self.notices),
            "offset": offset,
            "bases": [cone_dict(cone, self.points) for cone in cones],
        }

    def __repr__(self) -> str:
        return f"<Analysis: {self.verdict}>"


def listed_cones(analysis: Analysis) -> Sequence[Cone]:
    """What a download holds. A fan too large to walk is also too large to write: it is sampled."""
    return analysis.fan if analysis.complete else analysis.fan[: quickly_written(analysis.points)]


def simplest_first(monomial: Monomial) -> tuple[int, list[int]]:
    return monomial.degree, [-power for power in monomial]


def analyze(
    data: PointSet | Experiments,
    *,
    monomials: MonomialsLike = (),
    names: NamesLike = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Analysis:
    """The fan and class of a data set, and what they say about each interaction.

    >>> analyze(PointSet.parse("000 001 011 100 110", p=2), names="Rkip Kras Raf1").verdict
    'These 5 experiments leave 2 possible models; they differ in Rkip·Kras and Kras·Raf1.'
    """
    points, node_names, notices = unpack(data, names)
    asked = monomials_from(monomials, node_names)
    meter = Meter.start(budget)
    fan = metered_fan(points, meter.share(0.55))
    groups = [asked] if len(asked) > 1 else []
    checks = tuple(_check(fan, group) for group in groups + [presorted([t]) for t in asked])
    try:
        found, shift = locate(points, meter.share(0.25))
    except OutOfBudgetError:
        notices.append("The class's representative was not found within the budget.")
        return Analysis(points, node_names, fan, None, None, checks, tuple(notices))
    return Analysis(points, node_names, fan, found, shift, checks, tuple(notices))


def _check(fan: Fan, monomials: MonomialSet) -> Check:
    identifiable = _has_full_rank(monomials, fan.points)
    holding = bases_holding(fan, monomials)
    settled = holding > 0 or fan.complete or not identifiable
    return Check(monomials, identifiable, holding > 0 if settled else None, holding)


def _has_full_rank(monomials: Iterable[Monomial], points: PointSet) -> bool:
    values = linear.evaluate(list(monomials), points.points, points.p)
    return len(linear.independent_columns(values, points.p)) == len(values)
