"""Monomials that are asked about by name. None means that the budget left the question open."""

from collections.abc import Sequence
from math import prod

from doems.algebra import Monomial, MonomialSet, PointSet, closure, linear
from doems.budget import Meter
from doems.errors import InputError, OutOfBudgetError
from doems.fans.fan import bases_holding, basis_under, metered_fan
from doems.fans.interactions.projections import Projections
from doems.fans.interactions.views import Views, nodes_of, restricted


def rank_of(monomials: Sequence[Monomial], points: PointSet) -> int:
    values = linear.evaluate(monomials, points.points, points.p)
    return len(linear.independent_columns(values, points.p))


def in_a_basis(monomials: MonomialSet, points: PointSet, meter: Meter) -> bool | None:
    """Whether one basis holds them all, which it does if one of their projection does."""
    if not (nodes := nodes_of(*monomials)):
        return True
    tried = set(Views(points).settings(nodes))
    wanted = MonomialSet(restricted(term, nodes) for term in monomials)
    if any(max(term) >= points.p or _num_divisors(term) > len(tried) for term in wanted):
        return False
    if len(tried) == points.p ** len(nodes):
        return True
    if meter.expired:
        return None
    projection = PointSet(tried, points.p)
    try:
        divisors = closure(wanted)
    except InputError:  # more of them than there can be points
        return False
    if rank_of(divisors, projection) < len(divisors):
        return False
    if set(wanted) <= set(basis_under(projection, "grevlex")):
        return True
    fan = metered_fan(projection, meter)
    return bases_holding(fan, wanted) > 0 or (False if fan.complete else None)


def in_every_basis(monomial: Monomial, points: PointSet, meter: Meter) -> bool | None:
    if not (nodes := nodes_of(monomial)):
        return True
    wanted, needed = Monomial(restricted(monomial, nodes)), _num_divisors(monomial)
    fibres = [fibre for fibre in Views(points).fibres(nodes).values() if len(fibre) >= needed]
    try:
        return bool(fibres and Projections(points, meter).in_every(fibres, [wanted]))
    except OutOfBudgetError:
        return None


def _num_divisors(monomial: Monomial) -> int:
    return prod(power + 1 for power in monomial)
