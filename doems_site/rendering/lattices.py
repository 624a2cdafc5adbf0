"""Data sets and model bases of a small space, drawn on its lattice as SVG."""

from collections.abc import Callable, Collection
from functools import cache
from itertools import product
from typing import NamedTuple

from django.utils.safestring import SafeString, mark_safe

from doems import Cone, Monomial, PointSet
from doems.algebra import Point, point_text
from doems_site.rendering.typesetting import plain_term

# One step along each axis, for each number of nodes that can be drawn.
_AXES: dict[int, list[complex]] = {
    1: [56],
    2: [58, -50j],
    3: [120, -100j, 52 - 36j],
    4: [96, -92j, 46 - 34j, 200 - 16j],
}
_MOST_LEVELS = {1: 13, 2: 7, 3: 3, 4: 2}
_MARGIN = 44 + 24j


class _Lattice(NamedTuple):
    width: int
    height: int
    places: dict[Point, str]
    lines: dict[tuple[Point, Point], str]


def can_draw(points: PointSet) -> bool:
    return points.p <= _MOST_LEVELS.get(points.n, 0)


def points_picture(points: PointSet) -> SafeString:
    lattice, title = _lattice(points.p, points.n), "The experiments drawn as points"
    return _drawn(lattice, title, set(points), (), lambda point: point_text(point, points.p))


def staircase_picture(cone: Cone, p: int) -> SafeString:
    lattice, title = _lattice(p, len(cone.basis[0])), "The basis drawn as a staircase"
    return _drawn(lattice, title, set(cone.basis), set(cone.leading_terms), _term)


@cache
def _term(point: Point) -> str:
    return plain_term(str(Monomial(point)))


@cache
def _lattice(p: int, n: int) -> _Lattice:
    far = (p - 1) * sum(_AXES[n])
    origin = _MARGIN - 1j * far.imag
    places = {
        point: origin + sum(level * axis for level, axis in zip(point, _AXES[n], strict=True))
        for point in product(range(p), repeat=n)
    }
    lines = {}
    for point, start in places.items():
        for i in range(n):
            above = (*point[:i], point[i] + 1, *point[i + 1 :])
            if end := places.get(above):
                lines[point, above] = f"M{start.real:g},{start.imag:g}L{end.real:g},{end.imag:g}"
    return _Lattice(
        round(far.real + 2 * _MARGIN.real),
        round(2 * _MARGIN.imag - far.imag),
        {point: f"translate({round(at.real)} {round(at.imag)})" for point, at in places.items()},
        lines,
    )


def _drawn(
    lattice: _Lattice,
    title: str,
    chosen: Collection[Point],
    corners: Collection[Point],
    label: Callable[[Point], str],
) -> SafeString:
    """Not a template, which took half of a class page's time. No text here is a user's."""

    def dot(point: Point) -> tuple[str, str]:
        if point in chosen:
            return "chosen", f'<circle r="6"/><text x="-5" y="-7">{label(point)}</text>'
        if point in corners:
            return "corner", '<path d="M-4-4l8 8m0-8l-8 8"/>'
        return "absent", '<circle r="2.5"/>'

    lines = {True: "", False: ""}
    for (below, above), line in lattice.lines.items():
        lines[below in chosen and above in chosen] += line
    dots = "".join(
        f'<g class="{kind}" transform="{place}">{mark}</g>'
        for point, place in lattice.places.items()
        for kind, mark in [dot(point)]
    )
    return mark_safe(
        f'<svg class="lattice" viewBox="0 0 {lattice.width} {lattice.height}" '
        f'width="{lattice.width}" role="img" aria-label="{title}">'
        f'<path class="frame" d="{lines[False]}"/><path class="joined" d="{lines[True]}"/>'
        f"{dots}</svg>"
    )
