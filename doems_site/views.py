"""The home page, the health route, and unknown JSON routes."""

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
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


def home(request: HttpRequest) -> HttpResponse:
    form = QueryForm(initial={"p": 2, "n": 3})
    context = {"form": form, "holdings": holdings, "example": introduction(), "examples": EXAMPLES}
    return render(request, "home.html", context)


@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return refusal(request, 404, "Not found", "There is no such route. /api/v1/docs lists them.")


@never_cache
def health(request: HttpRequest) -> HttpResponse:
    if disk.is_full():
        return JsonResponse({"status": "the disk is full"}, status=507)
    try:
        return JsonResponse({"status": "ok", "slices": SearchIndex.objects.count()})
    except DatabaseError:
        return JsonResponse({"status": "the database does not answer"}, status=503)
