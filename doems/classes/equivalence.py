"""Classes: the orbits of data sets under linear shifts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from doems.algebra import PointSet, as_array, expect_points, from_array
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.classes.labels import label_of, points_of
from doems.classes.representatives import class_sizes, find_representatives
from doems.classes.shifts import LinearShift, distinct_images
from doems.wording import count_of


@dataclass(frozen=True, repr=False)
class EquivalenceClass:
    """All linear shifts of a data set. Iterating gives each once, the representative first."""

    representative: PointSet
    size: int

    @cached_property
    def classlabel(self) -> str:
        return label_of(self.representative)

    def __iter__(self) -> Iterator[PointSet]:
        return (member for member, _ in distinct_images(self.representative))

    def __contains__(self, points: object) -> bool:
        return isinstance(points, PointSet) and equivalence_class(points) == self

    def __repr__(self) -> str:
        size = count_of(self.size, "data set")
        return f"<EquivalenceClass {self.classlabel} of {self.representative}: {size}>"


def equivalence_class(
    points: PointSet | str, *, budget: Budget = DEFAULT_BUDGET
) -> EquivalenceClass:
    """The class of a data set, or of a label.

    Its representative is the member of least set distance, and among ties the lexicographically
    first. Raises OutOfBudgetError if the search for it does not end within the budget.

    >>> equivalence_class(PointSet.parse("{001,011,101,110,111}", p=2))
    <EquivalenceClass 2.3.5.6 of {000,001,010,100,110}: 8 data sets>
    >>> equivalence_class("2.3.5.6").size
    8
    """
    meter = Meter.start(budget)
    return locate(points_of(points, meter) if isinstance(points, str) else points, meter)[0]


def locate(points: PointSet, meter: Meter) -> tuple[EquivalenceClass, LinearShift]:
    """The class of a data set, and a shift that carries the data set to the representative."""
    expect_points(points)
    p = points.p
    found = find_representatives(as_array(points)[None], p, meter)
    representative = from_array(found.points[0], p)
    a, b = ((1,) * points.n, (0,) * points.n) if representative == points else found.shifts[0].T
    shift = LinearShift(tuple(a), tuple(b), p)
    return EquivalenceClass(representative, class_sizes(found, p)[0]), shift


def find_shift(
    source: PointSet, target: PointSet, *, budget: Budget = DEFAULT_BUDGET
) -> LinearShift | None:
    """A linear shift that carries `source` to `target`, or None if there is none.

    >>> print(find_shift(PointSet.parse("00 01", p=2), PointSet.parse("10 11", p=2)))
    (x1+1,x2)
    """
    for points in (source, target):
        expect_points(points)
    if (source.p, source.n, source.m) != (target.p, target.n, target.m):
        return None
    meter = Meter.start(budget)
    (source_class, there), (target_class, back) = locate(source, meter), locate(target, meter)
    return there.then(back.inverse()) if source_class == target_class else None
