"""The results page."""

from functools import lru_cache, partial
from math import gcd
from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from bases.index import AnyIndex
from bases.search.by_families import FamilyMatches
from bases.search.found import SliceMatches
from bases.search.matches import Matches
from bases.search.reasons import reasons_for_no_match
from bases.search.summary import Totals, totals
from doems import class_count
from doems.enumeration import class_bound, size_factor
from doems_site.query.charts import result_charts
from doems_site.query.count_tables import BasisTable, FamilyTable
from doems_site.query.files import LISTINGS
from doems_site.query.forms import QueryForm
from doems_site.query.holdings import holdings
from doems_site.query.tables import ClassTable, DataSetTable
from doems_site.rendering.links import link
from doems_site.rendering.unused import understanding
from doems_site.serving import slots

# The values of the parameter `view`, with their tabs' titles and their tables.
_VIEWS = {
    "": ("Classes and data sets", (ClassTable, DataSetTable)),
    "bases": ("Model bases", (BasisTable,)),
    "families": ("Families", (FamilyTable,)),
}
_PICKS = {"classlabel": "class {}", "num_bases": "number of bases {}", "size": "class size {}"}


@require_safe
@understanding(
    QueryForm,
    *("view", "sort"),
    *(f"{table}-{control}" for table in LISTINGS for control in ("sort", "page")),
    *(f"table-{name}" for name in _PICKS),
)
@slots.turn()
def page(request: HttpRequest) -> HttpResponse:
    form = QueryForm(request.GET) if request.GET else QueryForm(initial={"p": 2, "n": 3})
    context: dict[str, Any] = {"form": form, "holdings": holdings}
    if matches := form.matches():
        context |= _results(request, matches, form) | {"matches": matches}
    return render(request, "query/results.html", context)


def _results(request: HttpRequest, matches: Matches, form: QueryForm) -> dict[str, Any]:
    filters = form.filters()
    overview = [
        _summary(index, found, filters)
        for index, found in zip(matches.indexes, matches.slices, strict=True)
        if len(found.entries)
    ]
    if not overview:
        return {"reasons": reasons_for_no_match(matches), "removals": _removals(form)}
    view = request.GET.get("view", "") if request.GET.get("view") in _VIEWS else ""
    return {
        "filters": filters,
        "view": view,
        "all": link("query", **filters, view=view),
        "totals": Totals.of_all([row["totals"] for row in overview]),
        "overview": overview,
        "charts": result_charts(matches, partial(_narrowing, filters, view)),
        **_tables(request, matches, filters, view),
    }


def _removals(form: QueryForm) -> list[tuple[str, str]]:
    """For each filter, its label and the address of the query without it."""
    filters = form.filters()
    return [
        (str(form.fields[name].label), link("query", **{**filters, name: None}))
        for name in filters
        if name not in ("p", "n")
    ]


def _summary(index: AnyIndex, found: SliceMatches, filters: dict[str, str]) -> dict[str, Any]:
    s = index.slice
    return {
        "m": s.m,
        "link": link("query", **{**filters, "m": s.m}),
        "totals": totals([found]),
        "datasets": s.num_datasets,
        "classes": class_count(s.p, s.n, s.m),
        "bound": class_bound(s.p, s.n, s.m),
        "factor": size_factor(s.p, s.n, s.m),
        "true_factor": _highest_power(index),
    }


@lru_cache(maxsize=256)
def _highest_power(index: AnyIndex) -> int:
    """Of p, that divides the size of every class."""
    return gcd(int(np.gcd.reduce(index.sizes)), index.slice.p**index.slice.n)


def _narrowing(filters: dict[str, str], view: str, name: str, value: str) -> str:
    return link("query", **filters, view=view, **{f"table-{name}": value}) + "#tables"


def _tables(
    request: HttpRequest, matches: Matches, filters: dict[str, str], view: str
) -> dict[str, Any]:
    """A choice on a chart narrows these, and leaves the summary and the charts as they were."""
    pick, address = None, dict(filters)
    if name := next((name for name in _PICKS if request.GET.get(f"table-{name}")), None):
        value = request.GET[f"table-{name}"]
        fewer = QueryForm(filters | {name: value}).matches()
        if fewer and (found := totals(fewer.slices)).classes:
            text = _PICKS[name].format(value.replace("-", "–"))
            pick = {"text": text, "totals": found, "link": _narrowing(filters, view, name, value)}
            matches, filters = fewer, filters | {name: value}
            address[f"table-{name}"] = value
    tables = {
        table.name: table.asked_for(LISTINGS[table.name](matches.slices), request.GET, filters)
        for table in _VIEWS[view][1]
        if table is not DataSetTable or len(filters) > 2
    }
    with_matches = [found for found in matches.slices if len(found.entries)]
    return tables | {
        "pick": pick,
        "tabs": [
            (key, title, link("query", **address, view=key)) for key, (title, _) in _VIEWS.items()
        ],
        "datasets_csv": link("datasets.csv", **filters),
        "derived": any(not found.index.slice.stores_members for found in with_matches),
        "by_families": any(isinstance(found, FamilyMatches) for found in with_matches),
    }
