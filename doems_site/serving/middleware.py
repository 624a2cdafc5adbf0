"""Logging each request, and answering those that must be refused."""

import logging
import time
from collections.abc import Callable
from contextlib import nullcontext
from math import ceil

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme

from doems.limits import MAX_FILE_BYTES
from doems_site.serving import disk, housekeeping, slots

View = Callable[[HttpRequest], HttpResponse]

_LARGE_BYTES = 2**21
# Keys of request.META: the gateway could not store the body; an address that repeats the request.
UNSTORED, AGAIN = "doems.unstored", "doems.again"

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


def explain_untrusted_proxy(get_response: View) -> View:
    """Django would send the visitor to the HTTPS address that they came from, for ever."""

    def explained(request: HttpRequest) -> HttpResponse:
        is_proxied = request.headers.get("X-Forwarded-Proto") == "https"
        if is_proxied and not request.is_secure() and not request.path.startswith("/health"):
            address = request.META.get("REMOTE_ADDR")
            message = f"The proxy at {address} is not trusted. Set DOEMS_PROXY to its address.\n"
            return HttpResponse(message, "text/plain; charset=utf-8", status=400)
        return get_response(request)

    return explained if settings.HTTPS else get_response


def refusal(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    """A page, or what the client of a CSV or JSON route expects."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    if request.path.endswith(".csv"):
        return HttpResponse(message + "\n", "text/plain; charset=utf-8", status)
    back = request.META.get("HTTP_REFERER", "")
    if "job=" in back or not url_has_allowed_host_and_scheme(back, request.get_host()):
        back = ""
    context = {"title": title, "message": message, "back": back, "again": request.META.get(AGAIN)}
    return render(request, "errors/refused.html", context, status=status)


def busy(request: HttpRequest, error: slots.BusyError) -> HttpResponse:
    response = refusal(request, error.status, error.title, str(error))
    if error.status == 503:
        response["Retry-After"] = ceil(settings.BUDGET_SECONDS)
    return response


class RefusalMiddleware:
    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        housekeeping.start()  # here, since a thread started any earlier would not survive a fork
        text = request.META.get("CONTENT_LENGTH") or ""
        length = int(text) if str(text).isdecimal() else 0
        if length > settings.MAX_REQUEST_BYTES:
            message = f"The file is too large: the limit is {MAX_FILE_BYTES >> 20} MB."
            return refusal(request, 413, "Too large", message)
        if UNSTORED in request.META:
            return busy(request, disk.DiskFullError())
        try:
            with slots.large_requests.take(patience=3) if length > _LARGE_BYTES else nullcontext():
                return self.get_response(request)
        except slots.BusyError as error:
            return busy(request, error)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if disk.is_cause_of(error):
            return busy(request, disk.DiskFullError())
        return busy(request, error) if isinstance(error, slots.BusyError) else None
