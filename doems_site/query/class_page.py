"""The page of one class. It is computed from the label, so it needs no catalogue."""

from functools import lru_cache
from html import escape
from itertools import islice
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.safestring import SafeString, mark_safe
from django.views.decorators.http import require_safe

from bases.index import held_slices
from doems import EquivalenceClass, Fan, InputError, OutOfBudgetError, PointSet
from doems.algebra import SetDistance, default_names
from doems.budget import Meter
from doems.classes import distinct_images, family_of, label_of, locate, points_of, split_label
from doems.enumeration import size_factor
from doems.exports import ANALYSIS_FORMATS, fan_script, gfan_input
from doems.fans import full_rank_models, metered_fan
from doems_site.rendering.cones import cones_page
from doems_site.rendering.lattices import can_draw, points_picture
from doems_site.rendering.links import dataset_link
from doems_site.rendering.shift_matrix import matrix_page
from doems_site.rendering.typesetting import folded, spaced, typeset
from doems_site.rendering.unused import understanding
from doems_site.serving import slots
from doems_site.serving.middleware import refusal
from doems_site.serving.progress import with_progress
from doems_site.serving.questions import recall
from equivclasses.models import Annotation, Slice

_MEMBERS_ON_A_PAGE = 18
_MOST_MEMBERS = 1024
_MOST_LEVELS_LISTED = 100_000
_LONGEST_MEMBER = 300
# Longer scripts are offered as downloads only.
_MOST_SCRIPT_WEIGHTS = 200
_MOST_SCRIPT_TERMS = 5000
# Enough for any class on five on/off nodes, where a slice has at most 621 staircases.
_MOST_FULL_RANK_MODELS = 1000
_MOST_MODELS_LISTED = 50
# The further facts of a class may each take this long, so that the page stays quick.
_FURTHER_SECONDS = 2


@require_safe
@understanding("page", "members-page", "rows-page", "columns-page", "shift")
def page(request: HttpRequest, classlabel: str) -> HttpResponseBase:
    try:
        p, n, m, _ = split_label(classlabel)
    except InputError as error:
        return refusal(request, 404, "No such class", str(error))
    if Slice.of(p, n, m) not in held_slices():
        return with_progress(_respond)(request, classlabel, held=False)
    with slots.turn():
        return _respond(request, classlabel, held=True)


def _respond(request: HttpRequest, classlabel: str, held: bool) -> HttpResponse:
    try:
        context = _describe_held(classlabel) if held else recall(_describe, classlabel)
    except OutOfBudgetError as error:
        advice = "The Analyze page gives a data set's model bases without its class."
        return refusal(request, 422, "This class is out of reach", f"{error} {advice}")
    found = context["class"]
    label, points = found.classlabel, found.representative
    if label != classlabel:
        return redirect("class", label, permanent=True)
    members = Paginator(context["members"], _MEMBERS_ON_A_PAGE).get_page(
        request.GET.get("members-page")
    )
    paged = {
        "bases": cones_page(context["fan"], request.GET.get("page")),
        "members": members,
        "member_rows": [
            _member_row(k, *row) for k, row in enumerate(members, members.start_index())
        ],
        "all_listed": len(context["members"]) == found.size,
        "matrix": matrix_page(points, [member for _, member, _ in context["members"]], request.GET),
        "factor": size_factor(points.p, points.n, points.m),
        "formats": ANALYSIS_FORMATS,
        "repeats": (points.p * (points.p - 1)) ** points.n // found.size,
    }
    notes = {"held": held, "annotations": Annotation.objects.filter(classlabel=label)}
    return render(request, "query/class.html", context | paged | notes)


def _describe(label: str) -> dict[str, Any]:
    meter = Meter.start(slots.site_budget())
    finding = meter.share(0.6)
    found, _ = locate(points_of(label, finding), finding)
    if found.classlabel != label:
        return {"class": found}
    points, names = found.representative, default_names(found.representative.n)
    fan = metered_fan(points, meter.share(0.5))
    short = points.m**2 * points.n <= _MOST_SCRIPT_TERMS
    whole = fan.complete and len(fan) <= _MOST_SCRIPT_WEIGHTS
    return {
        "class": found,
        "points": points,
        "names": names,
        "picture": points_picture(points) if can_draw(points) else None,
        "fan": fan,
        "macaulay2": short and whole and fan_script(points, names, fan),
        "gfan": short and gfan_input(fan[0]),
        "members": _members(found, meter.share(0.3)),
        "family": _family(points, _briefly(meter)),
        "full_rank": _full_rank(points, fan, _briefly(meter)) if fan.complete else None,
    }


# Each turn of a page, and each choice in the shift matrix, asks for the same class again.
_describe_held = lru_cache(maxsize=64)(_describe)


def _briefly(meter: Meter) -> Meter:
    return meter.share(min(0.4, _FURTHER_SECONDS / max(meter.remaining, _FURTHER_SECONDS)))


def _family(points: PointSet, meter: Meter) -> dict[str, Any] | None:
    try:
        first, classes = family_of(points, meter)
    except OutOfBudgetError:
        return None
    return {"label": label_of(first), "classes": classes}


def _full_rank(points: PointSet, fan: Fan, meter: Meter) -> dict[str, Any]:
    """The full-rank models that are not model bases."""
    others, complete = full_rank_models(
        points, most=_MOST_FULL_RANK_MODELS, beyond=fan, meter=meter
    )
    return {
        "count": len(fan) + len(others),
        "complete": complete,
        "num_others": len(others),
        "others": [str(model) for model in others[:_MOST_MODELS_LISTED]],
    }


def _members(found: EquivalenceClass, meter: Meter) -> list[Any]:
    points, members = found.representative, []
    most = min(found.size, _MOST_MEMBERS, _MOST_LEVELS_LISTED // (points.m * points.n))
    for member, shift in islice(distinct_images(points), most):
        members.append((member.distance, member, str(shift)))
        if meter.expired:
            break
    members.sort(
        key=lambda entry: (float(entry[0]), entry[1])
    )  # leaves the exact sort little to do
    members.sort(key=lambda entry: entry[:2])
    return members


def _member_row(number: int, distance: SetDistance, member: PointSet, shift: str) -> SafeString:
    written = str(member)
    address, shown = escape(dataset_link("analyze", written, member.p)), spaced(written)
    if len(shown) > _LONGEST_MEMBER:
        shown = f"{shown[: _LONGEST_MEMBER - 1]}…"
    decimal = f"≈ {float(distance):.3f}" if "√" in str(distance) else ""
    return mark_safe(
        f'<tr><td class="number quiet">{number}</td>'
        f'<td class="points"><a href="{address}">{shown}</a></td>'
        f'<td data-label="Shift">{typeset(shift)}</td>'
        f'<td data-label="Distance">{folded(typeset(distance))} '
        f'<span class="quiet nowrap">{decimal}</span></td></tr>'
    )
