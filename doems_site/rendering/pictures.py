"""Where things go in the small SVG pictures that templates draw."""

from collections.abc import Callable, Collection
from itertools import product
from math import cos, pi, sin
from typing import Any

from doems import Analysis, Cone, Monomial, PointSet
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
_CELL, _DENSE_CELL, _DENSE_ABOVE = 30, 18, 12
_LETTER, _MOST_LETTERS = 8, 14
_STATUSES = {
    "every": "in every basis",
    "some": "in some bases",
    "none": "in no basis",
    "found": "in every basis found",
    "open": "not settled",
}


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
    names, n, total = analysis.names, analysis.points.n, len(analysis.fan)
    labels = [_shortened(plain_term(f"x{i + 1}", names)) for i in range(n)]
    cell = _DENSE_CELL if n > _DENSE_ABOVE else _CELL
    left, radius = 12 + _LETTER * max(map(len, labels)), min(10, cell // 2 - 2)
    listed = {i.monomial: i for i in analysis.interactions if i.monomial.degree <= 2}
    cells = []
    for row in range(n):
        for column in range(row + 1):
            term = Monomial(int(i in (row, column)) for i in range(n))
            unlisted = "none" if term.degree <= analysis.settled_up_to else "open"
            found = listed.get(term)
            status, count = (found.status, found.num_bases) if found else (unlisted, 0)
            told = f"{count:,} of {total:,} bases" if analysis.complete else _STATUSES[status]
            x, y = left + cell * column + cell // 2, cell * row + cell // 2 + 2
            share = count / total if analysis.complete else 0.5
            cells.append(
                {
                    "x": x,
                    "y": y,
                    "title": f"{plain_term(str(term), names)}: {told}",
                    "kind": {"every": "full", "found": "open", "open": "open"}.get(status),
                    "wedge": status == "some" and _wedge(x, y, radius, share),
                }
            )
    bottom = cell * n + 10
    return {
        "width": left + cell * n + 4,
        "height": bottom + left - 8,
        "radius": radius,
        "cells": cells,
        "any_open": any(found["kind"] == "open" for found in cells),
        "left": left - 4,
        "bottom": bottom,
        "labels": [
            {"name": label, "x": left + cell * i + cell // 2 + 5, "y": cell * i + cell // 2 + 7}
            for i, label in enumerate(labels)
        ],
    }


def _shortened(name: str) -> str:
    return name if len(name) <= _MOST_LETTERS else f"{name[: _MOST_LETTERS - 5]}…{name[-4:]}"


def _wedge(x: int, y: int, radius: int, share: float) -> str:
    # Never so thin, or so wide, that it passes for none or for all.
    angle = 2 * pi * min(max(share, 0.06), 0.9)
    end = f"{x + radius * sin(angle):.1f},{y - radius * cos(angle):.1f}"
    return f"M{x},{y}v-{radius}A{radius},{radius} 0 {int(angle > pi)} 1 {end}z"
