"""The walk over Q: modulo a large prime, with a proof that nothing vanished by accident.

Monomials that are independent modulo a prime are independent over Q, so the true staircase of a
weight is never heavier than the one found. It is lighter only if the prime divides its
determinant. Where Hadamard's bound allows that, the walk notes its doubts for other primes.
"""

from collections.abc import Sequence
from math import log2

import numpy as np

from doems._kernels.jit import FUEL, Array
from doems._kernels.lanes import LANES, padded
from doems._kernels.minors import Minors, all_hold, bound_minors
from doems._kernels.walk_buffers import allocate, room_for_doubts
from doems._kernels.walk_state import WalkState
from doems.algebra import (
    Monomial,
    PointSet,
    RationalPointSet,
    as_array,
    dependencies,
    largest_divisors,
    reductions,
    row_order,
    whole_levels,
    with_levels,
)
from doems.budget import Meter
from doems.errors import OutOfBudgetError
from doems.fans.walking import Walked, drive, first_staircase, named_order, result_of

# The share of the time that the walk may take, before its doubts are tried.
_WALKING = 0.7
_MOST_DOUBTS_AT_A_TIME = 128


def determinant_bits(factors: Sequence[Sequence[int]], m: int) -> float:
    """No staircase on m points with these levels has a determinant of more bits than this.

    Prime factors below m are not counted. A determinant stays the same if each power x^e becomes
    another monic polynomial: Chebyshev's is at most 2·(range/4)^e. And e! divides out of it, as
    binomial coefficients are whole. In a staircase, the lines along each factor have lengths whose
    mean logarithms add up to at most log m (Han's inequality), so few factors have high powers.
    """
    gains, rates = [0.0], [0.0]
    for levels in factors:
        bits, total, means = 1.0, 0.0, [0.0]
        for power in range(1, min(len(levels), m)):
            bits += log2(max(levels) - min(levels)) - log2(4 * power)
            total += bits
            means.append(total / (power + 1))
            rates.append(means[-1] / log2(power + 1))
        gains.append(max(means))
    halved = m - 1 if max(map(len, factors)) <= 2 else 0
    return m * (log2(m) / 2 + min(sum(gains), max(rates) * log2(m))) - halved + 0.01


def _residues(points: PointSet, table: Array) -> Array:
    return np.asarray(table[np.arange(points.n), as_array(points)])


def walk_over_q(points: RationalPointSet, meter: Meter, seconds_per_cone: float) -> Walked:
    """As `walk`, for one data set. A cone that there was no time to certify is left out."""
    factors, start = whole_levels(points), named_order("lex", points.n)
    bits, reach = determinant_bits(factors, points.m), [max(map(abs, xs)) for xs in factors]
    for table, prime in reductions(points):
        state = allocate(_residues(points, table)[None], prime, start, False)
        if bits < log2(prime):
            return result_of(*drive(state, meter, seconds_per_cone))
        state.progress["doubting"] = True
        doubts = room_for_doubts(np.array([min(x, prime) for x in reach], float), points.m)
        state, cut_short_by = drive(
            state._replace(doubts=doubts), meter.share(_WALKING), seconds_per_cone
        )
        walked = result_of(state, cut_short_by)
        if (sure := _certified(state, points, reach, meter)) is not None:
            cut_short_by = cut_short_by or ("time" if sure < len(walked.bases) else None)
            break
    return walked._replace(
        bases=walked.bases[:sure], weights=walked.weights[:sure], cut_short_by=cut_short_by
    )


def _certified(
    state: WalkState, points: RationalPointSet, reach: Sequence[int], meter: Meter
) -> int | None:
    """How many cones other primes confirm in time, or None if one of them shows an accident."""
    at, table, m = state.progress, state.monomials, points.m
    p, count, doubts, fuel = int(at["p"]), int(at["monomials"]), int(at["doubts"]), FUEL
    if not doubts:
        return int(at["cones"])
    sizes = table.exponents[:count] @ [log2(x or 1) for x in reach]
    batch = min(_MOST_DOUBTS_AT_A_TIME, FUEL * LANES // m**3 + 1, doubts)
    shapes = (batch, count), (count, m), (m, count), (m + 1, count)
    cancelled, by_monomial, by_point, matrix = (
        np.zeros((a, padded(b)), np.int32) for a, b in shapes
    )
    by_monomial[0, :m] = by_point[:, 0] = 1
    room, rows = (cancelled, by_monomial, by_point, matrix), as_array(points)
    for first in range(0, doubts, batch):
        entries, notes = (part[first : min(first + batch, doubts)] for part in state.doubts[:2])
        minors = Minors(rows, table.info, entries, notes, *room)
        bound_minors(p, table.values, sizes, minors)
        confirmed, needed = log2(p), int(notes["bits"].max())
        others = (pair for pair in reductions(points) if pair[1] != p)
        while confirmed < needed:
            fuel -= len(notes) * m**3 // LANES
            if fuel < 0 and meter.expired:
                return int(notes[0]["cone"])
            levels, prime = next(others)
            if not all_hold(at, prime, levels, confirmed, minors):
                return None
            confirmed += log2(prime)
    return int(at["cones"])


def staircase_of(points: PointSet, order: Array, meter: Meter) -> Walked:
    """The staircase of one order. Over Q, its proof may not fit the budget."""
    if not isinstance(points, RationalPointSet):
        return first_staircase(as_array(points), points.p, order)
    needed = determinant_bits(whole_levels(points), points.m)
    for table, prime in reductions(points):
        found = first_staircase(_residues(points, table), prime, order)
        if needed < log2(prime) or _holds_over_q(points, found, order, meter):
            break
    return found


def _holds_over_q(points: RationalPointSet, found: Walked, order: Array, meter: Meter) -> bool:
    """Whether each corner that was passed over is a combination of smaller standard monomials."""
    heights = found.exponents @ order.T
    ascending = row_order(heights - heights.min(axis=0))
    monomials = list(map(Monomial, found.exponents[ascending].tolist()))
    standard = np.isin(ascending, found.bases[0])
    basis, smaller = [monomials[k] for k in np.flatnonzero(standard)], np.cumsum(standard)
    members = set(basis)
    passed = [
        k
        for k in np.flatnonzero(~standard & (smaller < points.m))
        if members.issuperset(largest_divisors(monomials[k]))
    ]
    if not passed:
        return True
    places = np.union1d(np.flatnonzero(standard), passed).tolist()
    shortest = with_levels(points, whole_levels(points))
    needs, proved = dependencies([monomials[k] for k in places], shortest, meter)
    if not proved:
        raise OutOfBudgetError(
            "The time budget ran out while proving a model basis over the reals. "
            "Round the levels to fewer digits, or allow more time."
        )
    return [places[k] for k in needs] == passed
