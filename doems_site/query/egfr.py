"""The paper's EGFR application as a worked example. Its tables are computed, with no catalogue."""

from functools import cache
from itertools import combinations, product
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

import doems
from doems import MonomialSet, PointSet
from doems.algebra import closure, parse_monomials
from doems_site.rendering.cones import cones_page
from doems_site.rendering.lattices import points_picture, staircase_picture
from doems_site.rendering.links import class_link
from doems_site.rendering.unused import understanding

NAMES = ("Rkip", "Kras", "Raf1")
_SPACE = list(product(range(2), repeat=3))
_AMBIGUOUS = "000 001 011 100 110"


@cache
def introduction() -> dict[str, Any]:
    """For the home page: one data set, its bases and its class."""
    found = doems.equivalence_class(PointSet.parse(_AMBIGUOUS, 2))
    points = found.representative
    cones = list(doems.fan(points))
    common = set(cones[0].basis).intersection(*(cone.basis for cone in cones))
    return {
        "class": found,
        "points": points_picture(points),
        "bases": [staircase_picture(cone, points, common) for cone in cones],
        "members": [points_picture(row[0]) for row in doems.linear_shift_matrix(points)],
    }


@cache
def _worked() -> dict[str, Any]:
    wanted = MonomialSet(closure(parse_monomials("Rkip*Kras, Raf1", NAMES)))
    datasets = [PointSet(points, 2) for points in combinations(_SPACE, len(wanted))]
    classes = {doems.equivalence_class(points) for points in datasets}
    rows = [(_bases(found.representative), found) for found in classes]
    holding = sorted(
        ((bases, found) for bases, found in rows if wanted in bases),
        key=lambda row: (len(row[0]), row[1].representative),
    )
    best = holding[0][1]
    start = best.representative
    members = (row[0] for row in doems.linear_shift_matrix(start))
    grown = [(point, PointSet([*start, point], 2)) for point in _SPACE if point not in start]
    return {
        "wanted": wanted,
        "terms": frozenset(map(str, wanted)),
        "num_datasets": len(datasets),
        "num_classes": len(classes),
        "holding": holding,
        "num_holding": sum(found.size for _, found in holding),
        "best": best,
        "designs": [start, max(members, key=lambda member: member.distance)],
        "grown": [(point, points, _bases(points)) for point, points in grown],
        "fan_link": class_link(introduction()["class"].classlabel),
        "fan": doems.fan(PointSet.parse(_AMBIGUOUS, 2)),
    }


def _bases(points: PointSet) -> list[MonomialSet]:
    return [cone.basis for cone in doems.fan(points)]


@require_safe
@understanding()
def page(request: HttpRequest) -> HttpResponse:
    worked = _worked()
    context = {**worked, "names": NAMES, "bases": cones_page(worked["fan"], 1)}
    return render(request, "query/egfr.html", context)
