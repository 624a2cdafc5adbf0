"""The interactions of a data set, from its fan or, where that is partial, from projections."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from doems.algebra import Monomial, MonomialSet, corners, presorted
from doems.budget import Meter
from doems.fans import Fan, Status, Statuses, every_or_some, settle

_ORDER = ("every", "some", "found", "none")


@dataclass(frozen=True)
class Interaction:
    """A monomial and the bases that hold it. In a partial fan, `num_bases` counts those found.

    The statuses "every", "some" and "none" are exact. "found" is for a monomial that is in every
    basis found, where the budget left open whether it is in the rest.
    """

    monomial: Monomial
    num_bases: int
    status: Literal["every", "some", "none", "found"]


def simplest_first(monomials: Iterable[Monomial]) -> list[Monomial]:
    return sorted(sorted(monomials, reverse=True), key=sum)


def up_to_text(most: int, n: int) -> str:
    """What follows "interactions" where only those of a few nodes are meant."""
    return "" if most == n else " of a single node" if most == 1 else f" of up to {most} nodes"


def statuses_beside(fan: Fan, asked: MonomialSet, meter: Meter) -> Statuses:
    """What projections tell, and the statuses of any larger monomials in this partial fan."""
    statuses, counts = settle(fan.points, meter.share(0.7)), fan.monomial_counts
    statuses.of.update({term: "some" for term in counts if counts[term] < len(fan)})
    undecided = simplest_first(set(counts) - set(statuses.of))
    undecided.sort(key=lambda term: term not in asked)
    statuses.of.update(every_or_some(fan.points, undecided, meter))
    return statuses


def interactions_of(fan: Fan, statuses: Statuses | None) -> tuple[Interaction, ...]:
    counts = fan.monomial_counts
    known = statuses.of if statuses else _statuses_in(fan) if fan.complete else {}
    listed = (
        Interaction(term, counts.get(term, 0), known.get(term, "found"))
        for term in simplest_first({*known, *counts})
    )
    return tuple(sorted(listed, key=lambda interaction: _ORDER.index(interaction.status)))


def _statuses_in(fan: Fan) -> dict[Monomial, Status]:
    # A factor that never varies is still worth listing.
    counts, possible = fan.monomial_counts, [max(2, k) for k in fan.points.level_counts]
    statuses: dict[Monomial, Status] = {
        term: "none" for term in corners(presorted(counts)) if all(map(int.__lt__, term, possible))
    }
    for term, count in counts.items():
        statuses[term] = "every" if count == len(fan) else "some"
    return statuses
