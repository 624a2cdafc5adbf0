"""The interactions that a user asks about, together and one by one."""

from dataclasses import dataclass

from doems.algebra import Monomial, MonomialSet, presorted
from doems.budget import Meter
from doems.fans import Fan, Status, Statuses, bases_holding, in_a_basis, rank_of


@dataclass(frozen=True)
class Check:
    """Whether monomials have full rank together, modulo p, and whether one model basis holds them.

    `status` says whether every basis holds them all, some do, or none does. It and `in_a_basis`
    are None when the budget leaves them open. In a partial fan, `num_bases` counts those found.
    """

    monomials: MonomialSet
    identifiable: bool
    in_a_basis: bool | None
    num_bases: int
    status: Status | None = None


def modulo_note(p: int) -> str:
    return (
        f"These answers hold modulo {p}, the arithmetic of these models. A design that fails "
        "here may still tell the same effects apart in a regression on real numbers."
    )


def checks_of(
    asked: MonomialSet, fan: Fan, statuses: Statuses | None, meter: Meter
) -> tuple[Check, ...]:
    """One check of them all, if there are several, and then one of each."""
    counts, singles = fan.monomial_counts, []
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
        singles.append(Check(alone, rank_of(alone, fan.points) == 1, held, count, status))
    return (_together(asked, singles, fan, meter), *singles) if len(asked) > 1 else tuple(singles)


def _known_status(term: Monomial, statuses: Statuses | None) -> Status | None:
    if statuses is None:
        return None
    return statuses.of.get(term, "none" if len(term) - term.count(0) <= statuses.up_to else None)


def _held(monomials: MonomialSet, count: int, fan: Fan, meter: Meter) -> bool | None:
    return count > 0 if count or fan.complete else in_a_basis(monomials, fan.points, meter)


def _together(asked: MonomialSet, singles: list[Check], fan: Fan, meter: Meter) -> Check:
    identifiable, count = rank_of(asked, fan.points) == len(asked), bases_holding(fan, asked)
    statuses = {check.status for check in singles}
    held = identifiable and "none" not in statuses and _held(asked, count, fan, meter)
    status: Status | None = None
    if held is False:
        status = "none"
    elif statuses == {"every"}:
        status = "every"
    elif held and ("some" in statuses or count < len(fan)):
        status = "some"
    return Check(asked, identifiable, held, count, status)
