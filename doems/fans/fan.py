"""The fan of a data set: all its model bases."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import (
    LazySequence,
    Monomial,
    MonomialSet,
    Order,
    PointSet,
    RationalPointSet,
    as_array,
    expect_points,
    order_matrix,
    row_order,
)
from doems.budget import DEFAULT_BUDGET, UNLIMITED, Budget, Meter
from doems.fans.cones import Cone, cones_of
from doems.fans.duplicates import duplicate_groups, restore_columns
from doems.fans.groebner import Batch, Common, batch_size
from doems.fans.random_orders import add_sampled_cones
from doems.fans.rational_walking import staircase_of, walk_over_q
from doems.fans.walking import Walked, walk
from doems.wording import count_of

# Kept back from the budget for each monomial of each basis, to sort the cones afterwards.
_SORTING_SECONDS = 6e-8


class Fan(LazySequence[Cone]):
    """The cones of a data set, ascending by basis. Unless `complete`, there may be more."""

    def __init__(self, points: PointSet, walked: Walked) -> None:
        self.points = points
        self.cut_short_by = walked.cut_short_by
        counts = np.bincount(walked.bases.ravel(), minlength=len(walked.exponents))
        used = counts.nonzero()[0]
        used = used[row_order(walked.exponents.take(used, 0), points.m)]
        renumbered = np.empty(len(counts), np.int32)
        renumbered[used] = np.arange(len(used))
        bases = renumbered.take(walked.bases)
        bases.sort(axis=1)
        order = row_order(bases, len(used))
        self._bases, self._weights = bases.take(order, 0), walked.weights.take(order, 0)
        self._common, self._counts = Common(points, walked.exponents.take(used, 0)), counts[used]

    @property
    def complete(self) -> bool:
        return self.cut_short_by is None

    @property
    def monomial_counts(self) -> dict[Monomial, int]:
        """For each monomial in some basis, the number of bases that hold it."""
        return dict(zip(self._common.monomials.tolist(), self._counts.tolist(), strict=True))

    def __len__(self) -> int:
        return len(self._bases)

    @cached_property
    def by_degree(self) -> Sequence[Cone]:
        """The same cones, ascending by the sum of their terms' degrees."""
        degrees = weighted_degrees(self, np.ones(self.points.n))
        return _Reordered(self, degrees.argsort(kind="stable"))

    def _build(self, start: int, stop: int) -> list[Cone]:
        return self._cones_at(np.arange(start, stop))

    def _cones_at(self, places: Array) -> list[Cone]:
        cones, size = list[Cone](), batch_size(self.points)
        for first in range(0, len(places), size):
            part = places[first : first + size]
            bases, weights = self._bases.take(part, 0), self._weights.take(part, 0)
            cones += cones_of(Batch(self._common, part.tobytes(), bases, weights))
        return cones

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Fan)
            and (self.points, self.complete) == (other.points, other.complete)
            and np.array_equal(self._common.exponents, other._common.exponents)
            and np.array_equal(self._bases, other._bases)
        )

    def __hash__(self) -> int:
        return hash(self.points)

    def __repr__(self) -> str:
        return f"<Fan of {self.points}: {count_of(len(self), 'basis', self.complete)}>"


class _Reordered(LazySequence[Cone]):
    def __init__(self, fan: Fan, order: Array) -> None:
        self._fan, self._order = fan, order

    def __len__(self) -> int:
        return len(self._order)

    def _build(self, start: int, stop: int) -> list[Cone]:
        return self._fan._cones_at(self._order[start:stop])


def fan(points: PointSet, *, budget: Budget = DEFAULT_BUDGET) -> Fan:
    """The standard monomials of the ideal of `points` under every monomial order.

    >>> cones = fan(PointSet([(0, 0), (1, 1)], p=2))
    >>> cones.complete
    True
    >>> for cone in cones:
    ...     print(cone.basis, cone.leading_terms, cone.groebner_basis, cone.weight)
    {1,x2} {x2^2,x1} {x2^2+x2,x1+x2} (2, 1)
    {1,x1} {x2,x1^2} {x2+x1,x1^2+x1} (1, 2)
    """
    expect_points(points)
    return metered_fan(points, Meter.start(budget))


def metered_fan(points: PointSet, meter: Meter) -> Fan:
    levels = as_array(points)
    groups = duplicate_groups(points, levels) or [[0]]
    nodes = [group[0] for group in groups]
    levels = levels.take(nodes, axis=1)
    reserve = _SORTING_SECONDS * (points.m + points.n)
    if isinstance(points, RationalPointSet):
        walked = walk_over_q(points.projected(nodes, levels.tolist()), meter.share(0.9), reserve)
    else:
        walked = walk(levels[None], points.p, meter.share(0.9), reserve)
    if len(groups) < points.n:
        walked = restore_columns(walked, groups, points.n, meter, reserve)
    if walked.cut_short_by:
        spare = Meter(meter.deadline - reserve * len(walked.bases), meter.max_bytes)
        walked = add_sampled_cones(walked, points, spare.share(0.5))
    return Fan(points, walked)


def basis_under(points: PointSet, order: Order, meter: Meter | None = None) -> MonomialSet:
    """The model basis of one order, without walking the fan."""
    walked = staircase_of(points, order_matrix(order, points.n), meter or Meter.start(UNLIMITED))
    return MonomialSet(walked.exponents[walked.bases[0]].tolist())


def basis_table(cones: Fan) -> tuple[list[Monomial], Array]:
    """The monomials in use, ascending, and each basis as a row of places in that list."""
    return cones._common.monomials.tolist(), cones._bases


def weighted_degrees(cones: Fan, weights: Array) -> Array:
    """For each basis, the sum of its terms' degrees under these weights of the variables."""
    of_monomial, total = cones._common.exponents @ weights, np.zeros(len(cones))
    for column in cones._bases.T:  # A column at a time, since there can be millions of rows.
        total += of_monomial[column]
    return total


def has_basis(cones: Fan, basis: MonomialSet) -> bool:
    """Whether this is the basis of one of the cones."""
    monomials, bases = cones._common.monomials, cones._bases
    place = bisect_left(bases, tuple(basis), key=lambda row: tuple(monomials[row]))
    return place < len(bases) and tuple(monomials[bases[place]]) == basis


def bases_holding(cones: Fan, monomials: MonomialSet) -> int:
    """How many of the bases hold all of these monomials."""
    if len(monomials) == 1:
        return cones.monomial_counts.get(monomials[0], 0)
    table, bases = basis_table(cones)
    wanted = set(monomials)
    is_wanted = np.array([monomial in wanted for monomial in table])
    return int((is_wanted[bases].sum(axis=1) == len(wanted)).sum())
