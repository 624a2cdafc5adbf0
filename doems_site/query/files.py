"""The catalogue's tables as CSV files, and what those share with the JSON routes."""

from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from bases.search.basis_listing import BasisListing
from bases.search.dataset_listing import DataSetListing
from bases.search.listings import ClassListing, FamilyListing, Listing
from bases.search.matches import Matches
from doems.exports import csv_text
from doems_site.query.forms import QueryForm
from doems_site.query.tables import asked_sort
from doems_site.rendering.unused import understanding
from doems_site.serving.downloads import download
from doems_site.serving.middleware import refusal

LISTINGS: dict[str, type[Listing[Any]]] = {
    "classes": ClassListing,
    "datasets": DataSetListing,
    "bases": BasisListing,
    "families": FamilyListing,
}
_SHORT_DOWNLOAD = 1000
_FLAGS = ("false", "true")


def not_built(matches: Matches) -> str:
    p, n = matches.criteria.p, matches.criteria.n
    text = f"m = {matches.missing_text} is not built for p = {p}, n = {n}."
    if matches.too_large_text:
        text += f" m = {matches.too_large_text} is too large for doems precompute."
    if matches.build_commands:
        what = "the rest" if matches.too_large_text else "it"
        text += f" To build {what}, run: {'; '.join(matches.build_commands)}"
    return text


@require_safe
@understanding(QueryForm, "sort", *(f"{table}-sort" for table in LISTINGS))
def table_csv(request: HttpRequest, table: str) -> HttpResponseBase:
    form = QueryForm(request.GET)
    if matches := form.matches():
        with form.blaming(None):
            listing = LISTINGS[table](matches.slices, asked_sort(request.GET, table))
    if form.errors or not matches:
        return refusal(request, 400, "Bad input", form.error_text())
    if matches.nothing_built:
        return refusal(request, 404, "Not built", not_built(matches))
    name = f"{table}-{matches.criteria.p}.{matches.criteria.n}{'-partial' * bool(matches.missing)}"
    text = csv_text(listing.columns, (_cells(row.cells()) for row in listing))
    response = download(text, f"{name}.csv", long=len(listing) > _SHORT_DOWNLOAD)
    if matches.missing:
        response["X-Not-Built"] = f"m={matches.missing_text}"
    return response


def _cells(record: dict[str, Any]) -> list[object]:
    if "annotations" in record:
        record["annotations"] = list(map(_annotation_text, record["annotations"]))
    return [
        "; ".join(value) if type(value) is list else _FLAGS[value] if type(value) is bool else value
        for value in record.values()
    ]


def _annotation_text(annotation: dict[str, Any]) -> str:
    tags = ", ".join(annotation["tags"])
    parts = [annotation["title"], annotation["note"], annotation["reference"], tags]
    return " | ".join(" ".join(part.split()) for part in parts if part)
