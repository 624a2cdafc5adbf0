"""The catalogue's tables as JSON."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja import Router

from bases.search.reasons import reasons_for_no_match
from doems_site.api.openapi import describe
from doems_site.api.paging import SortingForm
from doems_site.api.parameters import bad_input
from doems_site.query.files import LISTINGS, not_built
from doems_site.query.forms import QueryForm
from doems_site.rendering.unused import understanding
from doems_site.serving import slots

_CATALOGUE_ROWS = 100

router = Router()


def _add_table(name: str, summary: str) -> None:
    @understanding(QueryForm, SortingForm)
    def view(request: HttpRequest) -> HttpResponse:
        form, paging = QueryForm(request.GET), SortingForm(request.GET)
        if (matches := form.matches()) and paging.is_valid():
            with paging.blaming("sort"):
                listing = LISTINGS[name](matches.slices, paging.cleaned_data["sort"])
        if paging.errors or not matches:
            return bad_input(form, paging)
        if matches.nothing_built:
            return JsonResponse({"detail": not_built(matches)}, status=404)
        offset, limit = paging.window(_CATALOGUE_ROWS)
        with slots.computing.take() if limit > _CATALOGUE_ROWS else slots.turn():
            items = [row.to_dict() for row in listing[offset : offset + limit]]
        page: dict[str, object] = {"count": len(listing), "offset": offset, "limit": limit}
        if not page["count"]:
            page["reasons"] = reasons_for_no_match(matches)
        return JsonResponse({**page, "not_built": matches.missing, "items": items})

    about = describe("GET", QueryForm, SortingForm)
    router.get(name, operation_id=name, summary=summary, tags=["Catalogue"], openapi_extra=about)(
        view
    )


_add_table("classes", "The classes that have a matching data set")
_add_table("datasets", "The matching data sets, with their Gröbner bases")
_add_table("bases", "The model bases of the matches, and how many data sets give each")
_add_table("families", "The families that have a match")
