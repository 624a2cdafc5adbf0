"""The interactions that a user asks about, together and one by one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from doems.algebra import (
    Monomial,
    MonomialSet,
    Names,
    PointSet,
    RationalPointSet,
    dependencies,
    presorted,
    rank,
)
from doems.budget import Meter
from doems.designs.aliasing.estimability import estimability
from doems.designs.factors.unpacking import Given
from doems.designs.interactions.listing import simplest_first
from doems.fans import Fan, Status, Statuses, bases_holding, has_full_rank, in_a_basis, nodes_of
from doems.limits import prime_above
from doems.wording import listing


@dataclass(frozen=True)
class Check:
    """Whether monomials have full rank together, and whether one model basis holds them.

    `status` says whether every basis holds them all, some do, or none does. It and `in_a_basis`
    are None when the budget leaves them open. In a partial fan, `num_bases` counts those found.

    They have `full_rank` if they and all their divisors are independent, over the field of the
    analysis. They are `identifiable` if they alone are, which says little of a lone term.

    The other answers do not depend on that field: `full_rank_modulo_p` and `identifiable_modulo_p`
    are those of a logical model, and `estimable` is full rank over the reals, which least squares
    needs. If they are not estimable, `aliases` say why.
    """

    monomials: MonomialSet
    identifiable: bool
    in_a_basis: bool | None
    num_bases: int
    status: Status | None = None
    identifiable_modulo_p: bool = False
    estimable: bool = False
    aliases: tuple[str, ...] = ()
    full_rank: bool = False
    full_rank_modulo_p: bool = False

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"monomials": str(self.monomials), "aliases": list(self.aliases)}


def logical_p(points: PointSet) -> int:
    """The p of a logical model of these points' level numbers."""
    return points.p or prime_above(max(2, *points.level_counts) - 1)


def modulo_note(p: int) -> str:
    return (
        "Two tests ask whether these terms and all their divisors have full rank: over the "
        f"reals for least squares, and modulo {p} for a logical model."
    )


def checks_of(
    asked: MonomialSet, given: Given, fan: Fan, statuses: Statuses | None, meter: Meter
) -> tuple[Check, ...]:
    """One check of them all, if there are several, and then one of each."""
    counts, coordinates, singles = fan.monomial_counts, fan.points.coordinates, []
    for place, term in enumerate(asked):
        share, alone = meter.share(1 / (len(asked) + 1 - place)), presorted([term])
        count, status = counts.get(term, 0), _known_status(term, statuses)
        held = status != "none" if status else _held(alone, count, fan, share)
        if held is False:
            status = "none"
        elif held and count < len(fan):
            status = "some"
        elif held and fan.complete:
            status = "every"
        singles.append(Check(alone, _is_nonzero(term, coordinates), held, count, status))
    together = [_together(asked, singles, fan, meter)] if len(asked) > 1 else []
    logical, checks = PointSet(fan.points, logical_p(fan.points)), list[Check]()
    for check in (*together, *singles):
        # What holds of them all together holds of each.
        terms, whole = check.monomials, checks[0] if checks else check
        estimable, aliases = (True, ()) if whole.estimable else estimability(terms, given, meter)
        modular = whole.full_rank_modulo_p or has_full_rank(terms, logical)
        checks.append(
            replace(
                check,
                identifiable_modulo_p=rank(terms, logical) == len(terms),
                estimable=estimable,
                aliases=aliases,
                full_rank=modular if fan.points.p else estimable,
                full_rank_modulo_p=modular,
            )
        )
    return tuple(checks)


def about_checks(checks: tuple[Check, ...], names: Names, points: PointSet) -> str:
    """One sentence on the first check, of them all, or on a later one whose two answers differ.

    Modulo p it is empty if there is nothing to warn of.
    """
    if not checks:
        return ""
    differing = [c for c in checks if c.estimable != c.full_rank_modulo_p]
    if points.p and checks[0].full_rank and not differing:
        return ""
    if not (checks[0].estimable or checks[0].full_rank_modulo_p):
        differing = []  # That the whole fails both ways matters more than how a part fares.
    check = [*differing, *checks][0]
    terms = listing([term.named(names) for term in simplest_first(check.monomials)])
    it, terms = ("them", f"{terms} together") if check.monomials[1:] else ("it", terms)
    logical = f"a logical model (modulo {logical_p(points)})"
    if check.estimable and not differing:
        return f"A regression can estimate {terms}."
    if check.estimable:
        return f"A regression can estimate {terms}, but {logical} cannot identify {it}."
    if differing:
        start = f"A{logical[1:]} can identify {terms}, but a regression cannot estimate {it}"
    else:
        start = f"Neither a regression nor {logical} can measure {terms}"
    return f"{start}: {check.aliases[0]}."


def _is_nonzero(term: Monomial, points: Sequence[Sequence[object]]) -> bool:
    nodes = nodes_of(term)
    return any(all(point[i] for i in nodes) for point in points)


def _known_status(term: Monomial, statuses: Statuses | None) -> Status | None:
    if statuses is None:
        return None
    return statuses.of.get(term, "none" if len(term) - term.count(0) <= statuses.up_to else None)


def _held(monomials: MonomialSet, count: int, fan: Fan, meter: Meter) -> bool | None:
    return count > 0 if count or fan.complete else in_a_basis(monomials, fan.points, meter)


def _together(asked: MonomialSet, singles: list[Check], fan: Fan, meter: Meter) -> Check:
    if isinstance(fan.points, RationalPointSet):
        identifiable = not dependencies(asked, fan.points, meter.share(0.3)).needs
    else:
        identifiable = rank(asked, fan.points) == len(asked)
    count, statuses = bases_holding(fan, asked), {check.status for check in singles}
    held = "none" not in statuses and _held(asked, count, fan, meter)
    status: Status | None = None
    if held is False:
        status = "none"
    elif statuses == {"every"}:
        status = "every"
    elif held and ("some" in statuses or count < len(fan)):
        status = "some"
    return Check(asked, identifiable, held, count, status)
