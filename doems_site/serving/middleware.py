"""Logging each request, and answering those that must be refused."""

import logging
import time
from collections.abc import Callable
from math import ceil

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from doems.limits import MAX_FILE_BYTES
from doems_site.serving.slots import BusyError

View = Callable[[HttpRequest], HttpResponse]

logger = logging.getLogger("doems.requests")


def log_requests(get_response: View) -> View:
    def logged(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        # Without the query string, which can hold a user's unpublished data.
        logger.info(
            "%s %s %a %d %.0f ms",
            request.META.get("REMOTE_ADDR"),
            request.method,
            request.path[:200],
            response.status_code,
            1000 * (time.monotonic() - started),
        )
        return response

    return logged


def refusal(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    """A page, or what the client of a CSV or JSON route expects."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    if request.path.endswith(".csv"):
        return HttpResponse(message + "\n", "text/plain; charset=utf-8", status)
    context = {"title": title, "message": message}
    return render(request, "errors/refused.html", context, status=status)


def busy(request: HttpRequest) -> HttpResponse:
    seconds = ceil(settings.BUDGET_SECONDS)
    message = (
        f"The site is doing as much heavy work as it can. Try again in {seconds} seconds: "
        "reloading the page sends your input again."
    )
    response = refusal(request, 503, "The site is busy", message)
    response["Retry-After"] = seconds
    return response


class RefusalMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            message = f"The file is too large: the limit is {MAX_FILE_BYTES >> 20} MB."
            return refusal(request, 413, "Too large", message)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return busy(request) if isinstance(error, BusyError) else None
