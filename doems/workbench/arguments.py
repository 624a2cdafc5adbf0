"""Arguments that several workbench functions accept in more than one form."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from doems.algebra import (
    MonomialSet,
    Names,
    Point,
    PointSet,
    check_point,
    misplaced_names,
    node_names,
    parse_monomials,
    parse_points,
)
from doems.errors import InputError, expect
from doems.limits import MAX_M, check_limits
from doems.reading import Experiments

NamesLike: TypeAlias = str | Sequence[str] | None
MonomialsLike: TypeAlias = str | Iterable[str | Sequence[int]]
PointsLike: TypeAlias = str | Iterable[Sequence[int]]


@contextmanager
def argument(field: str) -> Iterator[None]:
    """Lay the blame for any InputError on one argument, so that a form can show it there."""
    try:
        yield
    except InputError as error:
        error.field = error.field or field
        raise


def unpack(data: PointSet | Experiments, names: NamesLike) -> tuple[PointSet, Names, list[str]]:
    """The points, names and notices of either kind of input, within the limits."""
    expect(data, PointSet | Experiments, "a PointSet, or the result of read_experiments")
    if isinstance(data, Experiments):
        points, names, notices = data.points, names or data.names, data.notices
    else:
        points, notices = data, ()
    check_limits(points.p, points.n, points.m)
    named = node_names(names, points.n)
    return points, named, [*notices, *misplaced_names(named)]


def monomials_from(given: MonomialsLike, names: Names) -> MonomialSet:
    vectors: list[Sequence[int]] = []
    with argument("monomials"):
        for item in [given] if isinstance(given, str) else given:
            vectors += parse_monomials(item, names) if isinstance(item, str) else [item]
        if any(len(vector) != len(names) or min(vector) < 0 for vector in vectors):
            raise InputError(f"A monomial needs {len(names)} exponents, none negative.")
        if len(monomials := MonomialSet(vectors)) > MAX_M:
            raise InputError(f"There are too many interactions: the limit is {MAX_M}.")
    return monomials


def points_from(given: PointsLike, p: int, n: int, field: str) -> list[Point]:
    """Distinct checked points, in the order given. There may be none."""
    with argument(field):
        points = parse_points(given, p, n) if isinstance(given, str) else map(tuple, given)
        distinct = {}
        for place, point in enumerate(points, 1):
            check_point(point, p, n, place)
            distinct[tuple(map(int, point))] = place
        if len(distinct) > MAX_M:
            raise InputError(f"{len(distinct)} experiments are too many: the limit is {MAX_M}.")
    return list(distinct)
