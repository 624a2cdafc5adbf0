"""Where things go in the small SVG pictures that templates draw."""

from collections.abc import Callable, Collection, Sequence
from itertools import product
from math import cos, pi, sin
from typing import Any

from doems import Analysis, Cone, Monomial, PointSet
from doems.algebra import Names, Point, point_text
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
_CELL, _RADIUS, _LETTER = 30, 10, 8


def can_draw(points: PointSet) -> bool:
    return points.p <= _MOST_LEVELS.get(points.n, 0)


def _lattice(
    p: int, n: int, chosen: Collection[Point], corners: Collection[Point], label: Callable[..., str]
) -> dict[str, Any]:
    far = (p - 1) * sum(_AXES[n])
    origin = _MARGIN - 1j * far.imag
    places = {
        point: origin + sum(level * axis for level, axis in zip(point, _AXES[n], strict=True))
        for point in product(range(p), repeat=n)
    }
    lines = {True: "", False: ""}
    for point, start in places.items():
        for i in range(n):
            above = (*point[:i], point[i] + 1, *point[i + 1 :])
            if end := places.get(above):
                line = f"M{start.real:g},{start.imag:g}L{end.real:g},{end.imag:g}"
                lines[point in chosen and above in chosen] += line
    dots = [
        {
            "x": round(place.real),
            "y": round(place.imag),
            "kind": "chosen" if point in chosen else "corner" if point in corners else "absent",
            "label": label(point),
        }
        for point, place in places.items()
    ]
    width, height = far.real + 2 * _MARGIN.real, 2 * _MARGIN.imag - far.imag
    size = {"width": round(width), "height": round(height)}
    return {**size, "dots": dots, "joined": lines[True], "frame": lines[False]}


def points_picture(points: PointSet) -> dict[str, Any]:
    p = points.p
    return _lattice(p, points.n, set(points), (), lambda point: point_text(point, p))


def staircase_picture(cone: Cone, p: int) -> dict[str, Any]:
    inside, corners = set(cone.basis), set(cone.leading_terms)
    n = len(cone.basis[0])
    return _lattice(p, n, inside, corners, lambda point: plain_term(str(Monomial(point))))


def pairs_picture(analysis: Analysis) -> dict[str, Any]:
    """A triangle of all pairs of nodes, each a disc filled by its share of the bases."""
    names, counts, total = analysis.names, analysis.fan.monomial_counts, len(analysis.fan)
    left = 12 + _LETTER * max(map(len, names))
    cells = []
    for row in range(len(names)):
        for column in range(row + 1):
            term = Monomial(int(i in (row, column)) for i in range(len(names)))
            count = counts.get(term, 0)
            x, y = left + _CELL * column + _CELL // 2, _CELL * row + _CELL // 2 + 2
            title = f"{plain_term(str(term), names)}: {count:,} of {total:,} bases"
            full, wedge = count == total, _wedge(x, y, count / total) if count else ""
            cells.append({"x": x, "y": y, "title": title, "full": full, "wedge": wedge})
    bottom = _CELL * len(names) + 10
    return {
        "width": left + _CELL * len(names) + 4,
        "height": bottom + left - 8,
        "cells": cells,
        "left": left - 4,
        "bottom": bottom,
        "labels": _labels(names, left),
    }


def _labels(names: Names, left: int) -> Sequence[dict[str, Any]]:
    return [
        {"name": plain_term(f"x{i + 1}", names), "x": left + _CELL * i + 20, "y": _CELL * i + 22}
        for i in range(len(names))
    ]


def _wedge(x: int, y: int, share: float) -> str:
    # Never so thin, or so wide, that it passes for none or for all.
    angle = 2 * pi * min(max(share, 0.06), 0.9)
    end = f"{x + _RADIUS * sin(angle):.1f},{y - _RADIUS * cos(angle):.1f}"
    return f"M{x},{y}v-{_RADIUS}A{_RADIUS},{_RADIUS} 0 {int(angle > pi)} 1 {end}z"
