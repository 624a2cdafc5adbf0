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
    parse_monomials,
    parse_points,
)
from doems.errors import InputError, excerpt, expect
from doems.limits import MAX_M
from doems.reading import Experiments, Source
from doems.wording import listing, nearest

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


def points_from(given: PointsLike, p: int, n: int, field: str) -> list[Point]:
    """Distinct checked points, in the order given. There may be none."""
    with argument(field):
        expect(given, Iterable, "points, as text or as a list")
        points = parse_points(given, p, n) if isinstance(given, str) else map(tuple, given)
        distinct = {}
        for place, point in enumerate(points, 1):
            check_point(point, p, n, place)
            distinct[tuple(map(int, point))] = place
        if len(distinct) > MAX_M:
            raise InputError(f"{len(distinct)} experiments are too many: the limit is {MAX_M}.")
    return list(distinct)


def one_input(point: str | Sequence[int], p: int, n: int) -> Point:
    points = points_from(point if isinstance(point, str) else [point], p, n, "predict")
    if len(points) != 1:
        raise InputError("Give exactly one input.", "predict")
    return points[0]


def known_name(word: object, names: Names, kind: str, field: str | None = None) -> str:
    """The name meant: this one, or else the only one that differs from it in case alone."""
    text = " ".join(str(word).split())
    alike = [text] if text in names else [name for name in names if name.lower() == text.lower()]
    if len(alike) == 1:
        return alike[0]
    hint = nearest(text, names) or f" There {'are' if names[1:] else 'is'} {listing(names, 12)}."
    raise InputError(f"No {kind} is called {excerpt(text)}.{hint}", field)


def inputs_to_predict(text: str, p: int, n: int) -> list[Point]:
    """Typed inputs, checked before time is spent on them."""
    points = points_from(text, p, n, "predict")
    if len(points) > MAX_PREDICTIONS:
        raise InputError(f"There are too many inputs: the limit is {MAX_PREDICTIONS}.", "predict")
    return points
