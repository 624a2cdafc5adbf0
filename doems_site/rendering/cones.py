"""A page of a fan's cones, for the class page and the workbench."""

from typing import Any

from django.core.paginator import Paginator

from doems import Cone, Fan
from doems.fans import first_polynomials
from doems_site.rendering.lattices import can_draw, staircase_picture

_MOST_CONES = 12
# A browser slows down long before the mathematics does.
_TERMS_ON_A_PAGE = 12_000


def cones_page(fan: Fan, number: object) -> dict[str, Any]:
    points = fan.points
    per_page = max(1, min(_MOST_CONES, _TERMS_ON_A_PAGE // (points.m**2 * points.n)))
    page = Paginator(fan, per_page).get_page(str(number))
    return {
        "page": page,
        "cones": [_shown(fan, cone, k) for k, cone in enumerate(page, page.start_index())],
    }


def _shown(fan: Fan, cone: Cone, number: int) -> dict[str, Any]:
    points, corners = fan.points, cone.leading_terms
    shown = first_polynomials(cone, max(1, _TERMS_ON_A_PAGE // points.m))
    return {
        "number": number,
        "basis": cone.basis,
        "leading_terms": corners,
        "polynomials": shown,
        "left_out": len(corners) - len(shown),
        "weight": ", ".join(map(str, cone.weight)),
        "picture": staircase_picture(cone, points.p) if can_draw(points) else None,
    }
