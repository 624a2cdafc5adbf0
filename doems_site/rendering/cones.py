"""A fan's picture and a page of its cones: what `parts/cones.html` shows, as `bases`."""

from collections.abc import Collection
from functools import lru_cache
from itertools import groupby
from typing import Any

from django.core.paginator import Paginator
from django.utils.html import escape

from doems import Cone, Fan, Monomial, MonomialSet
from doems.fans import degree_of, fan_walls, first_polynomials, is_written_whole
from doems_site.rendering import fan_picture
from doems_site.rendering.lattices import (
    Naming,
    can_draw,
    point_names,
    points_picture,
    staircase_picture,
)
from doems_site.rendering.typesetting import inequality

_MOST_CONES = 12
_MOST_TEXT_UNFOLDED = 320
# A browser slows down long before the mathematics does.
_TERMS_ON_A_PAGE = 12_000


def cones_page(fan: Fan, number: object, name: Naming | None = None) -> dict[str, Any]:
    """Those of least degree come first. `name` writes a point in the user's own levels."""
    points = fan.points
    per_page = max(1, min(_MOST_CONES, _TERMS_ON_A_PAGE // (points.m**2 * points.n)))
    page = Paginator(fan.by_degree, per_page).get_page(str(number))
    counts = fan.monomial_counts if fan.complete else {}
    common = {term for term, count in counts.items() if count == len(fan)}
    return {
        "page": page,
        "common": frozenset(map(str, common)),
        "cones": [_shown(fan, cone, k, common) for k, cone in enumerate(page, page.start_index())],
        "figure": fan_picture.is_drawn(fan) and _figure(fan, per_page, common, name),
        "limits": fan_picture,
        "fan": fan,
    }


def _shown(fan: Fan, cone: Cone, number: int, common: Collection[Monomial]) -> dict[str, Any]:
    points, corners = fan.points, cone.leading_terms
    shown = first_polynomials(cone, max(1, _TERMS_ON_A_PAGE // points.m))
    return {
        "number": number,
        "basis": cone.basis,
        "degree": degree_of(cone.basis),
        "leading_terms": corners,
        "polynomials": shown,
        "left_out": len(corners) - len(shown),
        "is_written_whole": is_written_whole(cone),
        "long": 0 < len(shown) < len(corners) or sum(map(len, shown)) > _MOST_TEXT_UNFOLDED,
        "weight": ", ".join(map(str, cone.weight)),
        "picture": can_draw(points) and staircase_picture(cone, points, common),
    }


def _figure(
    fan: Fan, per_page: int, common: Collection[Monomial], name: Naming | None
) -> dict[str, Any]:
    points, cones = fan.points, list(fan.by_degree)
    walls, figure = _geometry(tuple(cone.basis for cone in cones), points.n)
    marks = [dict(mark) for mark in figure["marks"]]
    for k, (mark, cone) in enumerate(zip(marks, cones, strict=True)):
        mark |= {
            "number": k + 1,
            "page": k // per_page + 1,
            "basis": cone.basis,
            "walls": [(other + 1, inequality(normal)) for other, normal in walls[k].items()],
        }
        if can_draw(points):
            mark["picture"] = staircase_picture(cone, points, common)
        else:
            mark["degrees"] = _by_degree(cone.basis)
    if can_draw(points):
        return figure | {"marks": marks, "points": points_picture(points, name)}
    listed = escape(", ".join(point_names(points, name).values()))
    return figure | {"marks": marks, "listed": listed}


@lru_cache(maxsize=32)
def _geometry(bases: tuple[MonomialSet, ...], n: int) -> tuple[fan_picture.Walls, dict[str, Any]]:
    """Kept, since each turn of a page draws the same fan."""
    walls = fan_walls(bases)
    return walls, fan_picture.fan_picture(walls, n)


def _by_degree(basis: MonomialSet) -> list[tuple[int, str]]:
    """The staircase's layers, the highest first."""
    layers = groupby(sorted(basis, key=lambda t: (t.degree, t), reverse=True), lambda t: t.degree)
    return [(degree, ",".join(map(str, terms))) for degree, terms in layers]
