"""Whether monomials that are asked about by name go together in a basis."""

from math import prod
from operator import ge

from doems.algebra import MonomialSet, PointSet, RationalPointSet, closure, dependencies, rank
from doems.budget import Meter
from doems.errors import InputError, OutOfBudgetError
from doems.fans.fan import bases_holding, basis_under, metered_fan
from doems.fans.interactions.views import Views, nodes_of, num_divisors, restricted


def in_a_basis(monomials: MonomialSet, points: PointSet, meter: Meter) -> bool | None:
    """Whether one basis holds them all, which it does if one of their projection does.

    None if the budget leaves that open.
    """
    if not (nodes := nodes_of(*monomials)):
        return True
    tried = set(Views(points).settings(nodes))
    wanted = MonomialSet(restricted(term, nodes) for term in monomials)
    sides = restricted(points.level_counts, nodes)
    if any(any(map(ge, term, sides)) or num_divisors(term) > len(tried) for term in wanted):
        return False
    if len(tried) == prod(sides):
        return True
    if meter.expired:
        return None
    projection = points.projected(nodes, tried)
    try:
        divisors = closure(wanted)
    except InputError:  # more of them than there can be points
        return False
    if isinstance(projection, RationalPointSet):
        needs, proved = dependencies(divisors, projection, meter)
        if needs:
            return False if proved else None
    elif rank(divisors, projection) < len(divisors):
        return False
    try:
        if set(wanted) <= set(basis_under(projection, "grevlex", meter)):
            return True
        fan = metered_fan(projection, meter)
    except OutOfBudgetError:
        return None
    return bases_holding(fan, wanted) > 0 or (False if fan.complete else None)
