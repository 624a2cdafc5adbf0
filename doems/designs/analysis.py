"""Which interactions do my experiments identify?"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from doems._kernels.jit import clock
from doems.algebra import Monomial, Names, PointSet, SettingsLike
from doems.arguments import DataLike, MonomialsLike, NamesLike, monomials_from
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.classes import EquivalenceClass, LinearShift, locate
from doems.designs.aliasing.correlations import Correlations, correlations
from doems.designs.aliasing.estimability import about_blocks, about_main_effects
from doems.designs.aliasing.regular import RegularFraction, regular_fraction
from doems.designs.factors.space import never_used
from doems.designs.factors.unpacking import AboutGiven, Given, unpack
from doems.designs.interactions.additions import Advice, Adviser, advice_dict
from doems.designs.interactions.checks import Check, about_checks, checks_of
from doems.designs.interactions.listing import (
    Interaction,
    interactions_of,
    simplest_first,
    statuses_beside,
    up_to_text,
)
from doems.errors import OutOfBudgetError
from doems.fans import (
    Cone,
    Fan,
    FullRankModels,
    Statuses,
    cone_dict,
    full_rank_models,
    metered_fan,
    quickly_written,
    write_costly_polynomials,
)
from doems.reading import routine
from doems.results import Result
from doems.wording import count_of, listing

# Advice is given on the interactions asked about, and on this many of the simplest others.
_MOST_ADVICE = 200
# How many full-rank models that are no model bases are listed, and the most seconds spent on them.
_MOST_OTHER_MODELS = 50
_OTHER_MODELS_SECONDS = 1


@dataclass(frozen=True, repr=False)
class Analysis(AboutGiven, Result):
    """`equivalence_class` and `shift` are None over the reals, or if they were out of reach.

    `other_models` are the full-rank models that no monomial order selects: at most 50, and none
    unless the fan is complete. Points number each factor's levels from 0, and `space` has
    the levels themselves.
    """

    points: PointSet
    names: Names
    fan: Fan
    equivalence_class: EquivalenceClass | None
    shift: LinearShift | None
    checks: tuple[Check, ...]
    notices: tuple[str, ...]
    # None where the fan is complete, and tells all.
    _statuses: Statuses | None = field(default=None, compare=False)
    _given: Given | None = None
    other_models: FullRankModels = field(default=FullRankModels((), False), compare=False)
    # Over the reals, the verdict's sentence on the main effects.
    _main_effects: str = ""
    # The number of bases whose Gröbner polynomials did not all fit the budget.
    _left_out: int = 0

    def _is_repeatable(self) -> bool:
        return self.complete and not self._left_out

    def _work_out(self) -> tuple[object, ...]:
        return self.fraction, self.correlations, self.interactions, self.advice, self.fan.by_degree

    @cached_property
    def fraction(self) -> RegularFraction | None:
        """The defining relation, resolution and alias chains, if it is a regular fraction."""
        return regular_fraction(self.space, self.points.points)

    @cached_property
    def correlations(self) -> Correlations:
        asked = self.checks[0].monomials if self.checks else ()
        return correlations(self.space, self.given.runs, asked)

    @property
    def complete(self) -> bool:
        return self.fan.complete

    @property
    def settled_up_to(self) -> int:
        """`interactions` is whole for monomials of up to this many nodes; for all, if it is n."""
        return self._statuses.up_to if self._statuses else self.points.n * self.complete

    @cached_property
    def interactions(self) -> tuple[Interaction, ...]:
        """Each monomial of some basis, then the least of those in none; simplest first."""
        return interactions_of(self.fan, self._statuses)

    @cached_property
    def advice(self) -> tuple[Advice, ...]:
        """For interactions not in every basis: all that were asked about, and the simplest."""
        wanting, adviser = wanting_advice(self), Adviser(self.points, self.space)
        chosen = list(wanting)[: len(self.checks) + _MOST_ADVICE]
        return tuple(adviser.on(term, wanting[term]) for term in chosen)

    @property
    def verdict(self) -> str:
        """It starts with what cannot be measured, and over the reals also with what can."""
        told = about_checks(self.checks, self.names, self.points)
        if self.points.p and (not self.checks or self.checks[0].full_rank):
            return f"{self._about_bases()} {told}".strip()
        return f"{told or self._main_effects} {self._about_bases()}".strip()

    def _about_bases(self) -> str:
        m, count = self.points.m, len(self.fan)
        subject = "This experiment leaves" if m == 1 else f"These {m} experiments leave"
        if count == 1 and self.complete:
            return f"{subject} a single model basis: there is no doubt which terms to fit."
        bases = count_of(count, "model basis", self.complete)
        some = [i.monomial for i in self.interactions if i.status == "some"]
        if self.complete:
            differing = listing([term.named(self.names) for term in some])
            return f"{subject} {bases}; they differ in {differing}."
        every = [i.monomial for i in self.interactions[1:] if i.status == "every"]
        most = self.settled_up_to
        sure, unsure = (sum(len(t) - t.count(0) <= most for t in terms) for terms in (every, some))
        return (
            f"Of the interactions{up_to_text(most, self.points.n)}, {_number_are(sure)} in every "
            f"model basis and {_number_are(unsure)} in some only. {subject} {bases}: that count "
            f"was cut short by its {self.fan.cut_short_by} limit."
        )

    def to_dict(self, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        """The JSON form, with `limit` bases from `offset` on."""
        found = self.equivalence_class
        cones = self.fan[offset : None if limit is None else offset + limit]
        return {
            **self.space.to_dict(),
            "dataset": self.space.set_text(self.points),
            "verdict": self.verdict,
            "classlabel": found and found.classlabel,
            "representative": found and str(found.representative),
            "class_size": found and found.size,
            "shift": self.shift and str(self.shift),
            "num_bases": len(self.fan),
            "complete": self.complete,
            "settled_up_to": self.settled_up_to,
            "interactions": [
                {"monomial": str(i.monomial), "status": i.status, "num_bases": i.num_bases}
                for i in self.interactions
            ],
            "checks": [check.to_dict() for check in self.checks],
            "fraction": self.fraction and self.fraction.to_dict(),
            "correlations": self.correlations.to_dict(self.names),
            "advice": [advice_dict(advice, self.space) for advice in self.advice],
            "num_without_advice": len(wanting_advice(self)) - len(self.advice),
            "notices": list(map(str, self.notices)),
            "other_models": {
                "models": [str(model) for model in self.other_models.models],
                "complete": self.other_models.complete,
            },
            "offset": offset,
            "bases": [cone_dict(cone) for cone in cones],
        }

    def __repr__(self) -> str:
        return f"<Analysis: {self.verdict}>"


def listed_cones(analysis: Analysis, *, by_degree: bool = False) -> Sequence[Cone]:
    """What a download holds. A fan too large to walk is also too large to write: it is sampled."""
    cones = analysis.fan.by_degree if by_degree or not analysis.complete else analysis.fan
    return cones if analysis.complete else cones[: quickly_written(analysis.points)]


def wanting_advice(analysis: Analysis) -> dict[Monomial, bool]:
    """The monomials not in every basis, those asked about first, and whether each is in any."""
    asked = {c.monomials[0]: c.status for c in analysis.checks if len(c.monomials) == 1}
    listed = {i.monomial: i.status for i in analysis.interactions}
    statuses = listed | asked
    return {
        term: statuses[term] == "some"
        for term in (*simplest_first(asked), *simplest_first(listed))
        if statuses[term] in ("some", "none")
    }


def _number_are(count: int) -> str:
    return {0: "none is", 1: "1 is"}.get(count, f"{count:,} are")


def analyze(
    data: DataLike,
    *,
    monomials: MonomialsLike = (),
    names: NamesLike = None,
    over: str = "field",
    added: SettingsLike = (),
    budget: Budget = DEFAULT_BUDGET,
) -> Analysis:
    """The fan and class of a data set, and which interactions are in every basis, some or none.

    The statuses are exact even where the fan is not complete. The bases are modulo p, or with
    `over="reals"` those of the ideal over Q, in each factor's own levels. Experiments that are
    `added`, such as "Dose=5, Medium=LB", count as if the table held them.

    >>> found = analyze(PointSet.parse("000 001 011 100 110", p=2), names="Rkip Kras Raf1")
    >>> found.verdict
    'These 5 experiments leave 2 model bases; they differ in Rkip·Kras and Kras·Raf1.'
    >>> found.advice[1].reason, found.advice[1].remedy
    ('No experiment has Rkip on and Raf1 on.', 'Add 101 and it is in every basis.')
    """
    given, notices = unpack(data, names, over, added)
    points, space = given.points, given.space
    asked = monomials_from(monomials, space.names)
    meter = Meter.start(budget)
    fan = metered_fan(points, meter.share(0.55))
    found, shift = None, None
    try:
        found, shift = locate(points, meter.share(0.25)) if points.p else (None, None)
    except OutOfBudgetError:
        notices.append("The class's representative was not found within the budget.")
    statuses = None if fan.complete else statuses_beside(fan, asked, meter.share(0.7))
    checks = checks_of(asked, given, fan, statuses, meter.share(0.6))
    if checks and checks[0].estimable:
        notices += about_blocks(asked, given, meter.share(0.5))
    main_effects = "" if points.p or checks else about_main_effects(given, meter.share(0.5))
    other_models = _other_models(fan, meter.share(0.5))
    if left_out := write_costly_polynomials(fan, meter.share(0.9)):
        notices.append(_about_polynomials(left_out, fan))
    analysis = Analysis(
        points=points,
        names=space.names,
        fan=fan,
        equivalence_class=found,
        shift=shift,
        checks=checks,
        notices=tuple(notices),
        other_models=other_models,
        _statuses=statuses,
        _given=given,
        _main_effects=main_effects,
        _left_out=left_out,
    )
    if any(1 < len(set(column)) < points.p for column in zip(*points, strict=True)):
        proposed = (point for advice in analysis.advice for point in advice.add)
        return replace(analysis, notices=(*notices, *never_used(space, given.runs, proposed)))
    return analysis


def _other_models(fan: Fan, meter: Meter) -> FullRankModels:
    if not fan.complete:  # A model that it lacks may be a basis all the same.
        return FullRankModels((), complete=False)
    brief = Meter(min(meter.deadline, clock() + _OTHER_MODELS_SECONDS), meter.max_bytes)
    return full_rank_models(fan.points, most=_MOST_OTHER_MODELS, beyond=fan, meter=brief)


def _about_polynomials(left_out: int, fan: Fan) -> str:
    which = "each model basis" if left_out == len(fan) else count_of(left_out, "model basis")
    return routine(
        f"Some or all Gröbner polynomials of {which} are left out: their exact coefficients are "
        "too long for the budget. Nothing else in the answer needs them. Levels with fewer digits "
        "make them shorter, and the Macaulay2 script computes them."
    )
