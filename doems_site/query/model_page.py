"""The page of one model: its staircase, and the data sets that are best for it."""

from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

import doems
from bases.search.listings import ClassListing
from bases.search.matches import Matches, search
from bases.search.summary import totals
from doems import PointSet
from doems.algebra import corners, default_names
from doems.fans import degree_of
from doems_site.query.forms import ModelForm
from doems_site.query.tables import ClassTable
from doems_site.rendering.divisors import divisors_picture
from doems_site.rendering.lattices import can_draw, staircase_picture
from doems_site.rendering.links import link
from doems_site.rendering.unused import understanding
from doems_site.serving import slots


@require_safe
@understanding("p", "n", "basis", "sort", "classes-sort", "classes-page")
@slots.turn()
def page(request: HttpRequest) -> HttpResponse:
    if not request.GET:
        return render(
            request, "query/model_form.html", {"form": ModelForm(initial={"p": 2, "n": 3})}
        )
    form = ModelForm({name: request.GET.get(name) for name in ("p", "n", "basis")})
    if not (matches := form.matches()):
        return render(request, "query/model_form.html", {"form": form}, status=400)
    p, basis = matches.criteria.p, matches.criteria.basis
    assert basis
    terms = str(basis).strip("{}")
    # The data set that has the model's own shape has no other basis.
    points = PointSet(basis, p)
    context = {
        "basis": basis,
        "degree": degree_of(basis),
        "leading_terms": corners(basis),
        "points": points,
        "names": default_names(points.n),
        "picture": (
            staircase_picture(doems.fan(points)[0], points)
            if can_draw(points)
            else divisors_picture(basis)
        ),
        "matches": matches,
        "terms": terms,
        "added": form.added,
        "on_lattice": can_draw(points),
    }
    filters = form.filters() | {"basis": terms}
    found = {} if matches.missing else _from_the_catalogue(request, matches, filters)
    return render(request, "query/model.html", context | found)


def _from_the_catalogue(
    request: HttpRequest, matches: Matches, filters: dict[str, str]
) -> dict[str, Any]:
    criteria, slice_ = matches.criteria, matches.indexes[0].slice
    of_this_size = range(slice_.m, slice_.m + 1)
    alone = replace(criteria, num_bases=range(1, 2))
    full_rank = replace(criteria, basis=None, m=of_this_size, full_rank=criteria.basis)
    listing = ClassListing(matches.slices, sort="num_bases")
    return {
        "all_datasets": slice_.num_datasets,
        "alone": totals(search(alone).slices),
        "selected": totals(matches.slices),
        "full_rank": totals(search(full_rank).slices),
        "classes": ClassTable.asked_for(listing, request.GET, filters),
        "datasets_csv": link("datasets.csv", **filters, sort="num_bases"),
    }
