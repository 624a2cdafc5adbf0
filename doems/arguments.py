"""Arguments that several workbench functions accept in more than one form."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from doems.algebra import (
    LevelsByName,
    MonomialSet,
    Names,
    Point,
    PointSet,
    check_point,
    parse_monomials,
    parse_points,
    read_settings,
)
from doems.algebra import known_name as known_name
from doems.errors import InputError, expect
from doems.limits import MAX_M
from doems.reading import Experiments, Source

NamesLike: TypeAlias = str | Sequence[str] | None
DataLike: TypeAlias = PointSet | Experiments | Source
MonomialsLike: TypeAlias = str | Iterable[str | Sequence[int]]
PointsLike: TypeAlias = str | Iterable[Sequence[int]]

MAX_PREDICTIONS = 32


@contextmanager
def argument(field: str) -> Iterator[None]:
    """Lay the blame for any InputError on one argument, so that a form can show it there."""
    try:
        yield
    except InputError as error:
        error.field = error.field or field
        raise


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


def is_in_digits(settings: object) -> bool:
    """Whether settings are given by level numbers alone, as in 011, 1*0 or [(0, 1, 1)]."""
    items = settings if isinstance(settings, list | tuple) else [settings]
    return not any(
        isinstance(item, Mapping) or (isinstance(item, str) and re.search(r"[^\W\dxX]|=", item))
        for item in items
    )


def points_from(
    given: PointsLike, p: int, n: int, field: str, levels: LevelsByName | None = None
) -> list[Point]:
    """Distinct checked points, in the order given. There may be none.

    With each node's `levels`, they may also be typed in the bench's words, as in “Sox2 on”.
    """
    with argument(field):
        expect(given, Iterable, "points, as text or as a list")
        if levels and not is_in_digits(given):
            given = read_settings(given, levels, whole=True, kind="node")
        points = parse_points(given, p, n) if isinstance(given, str) else map(tuple, given)
        distinct = {}
        for place, point in enumerate(points, 1):
            check_point(point, p, n, place)
            distinct[tuple(map(int, point))] = place
        if len(distinct) > MAX_M:
            raise InputError(f"{len(distinct)} experiments are too many: the limit is {MAX_M}.")
    return list(distinct)


def one_input(
    point: str | Sequence[int], p: int, n: int, levels: LevelsByName | None = None
) -> Point:
    points = points_from(point if isinstance(point, str) else [point], p, n, "predict", levels)
    if len(points) != 1:
        raise InputError("Give exactly one input.", "predict")
    return points[0]


def inputs_to_predict(text: str, p: int, n: int, levels: LevelsByName | None = None) -> list[Point]:
    """Typed inputs, checked before time is spent on them."""
    points = points_from(text, p, n, "predict", levels)
    if len(points) > MAX_PREDICTIONS:
        raise InputError(f"There are too many inputs: the limit is {MAX_PREDICTIONS}.", "predict")
    return points
