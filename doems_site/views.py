"""The home page, the health route, unknown JSON routes, and forms that have expired."""

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from bases.models import SearchIndex
from doems_site.query.egfr import introduction
from doems_site.query.forms import QueryForm
from doems_site.query.holdings import holdings
from doems_site.serving import disk
from doems_site.serving.middleware import refusal
from doems_site.workbench.examples import EXAMPLES
from equivclasses.drafts import keep_draft


def home(request: HttpRequest) -> HttpResponse:
    form = QueryForm(initial={"p": 2, "n": 3})
    context = {"form": form, "holdings": holdings, "example": introduction(), "examples": EXAMPLES}
    return render(request, "home.html", context)


@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return refusal(request, 404, "Not found", "There is no such route. /api/v1/docs lists them.")


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The answer to a failed CSRF check. Every login outdates the forms open in other tabs."""
    if keep_draft(request):
        return HttpResponseRedirect(request.get_full_path())
    message = (
        "Nothing was changed. This happens after a login in another tab, or if cookies are "
        "blocked. Go back, and send the form again."
    )
    return refusal(request, 403, "The form has expired", message)


@never_cache
def health(request: HttpRequest) -> HttpResponse:
    if disk.is_full():
        return JsonResponse({"status": "the disk is full"}, status=507)
    try:
        return JsonResponse({"status": "ok", "slices": SearchIndex.objects.count()})
    except DatabaseError:
        return JsonResponse({"status": "the database does not answer"}, status=503)
