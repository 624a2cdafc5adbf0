"""The page that a browser gets while a job is under way, at an address that can be reopened.

A ticket holds the visitor's request. When the job ends, the view answers that request again, and
finds the result kept.
"""

import re
import secrets
import time
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from doems_site.serving import jobs, slots, store
from doems_site.serving.middleware import AGAIN, refusal

View = Callable[..., HttpResponseBase]

# A token is the second at which it was issued, and a secret.
_TOKEN = re.compile(r"(\d{10})-[0-9a-f]{32}", re.ASCII)


class _Ticket(NamedTuple):
    job: jobs.Job
    path: str
    is_cancelled: bool = False


class _Request(NamedTuple):
    method: str | None
    query: QueryDict
    posted: QueryDict
    files: dict[str, tuple[str, bytes]]
    referrer: str


def with_progress(view: View) -> View:
    """For a view that waits for jobs, and that can be asked the same thing again without harm."""

    @wraps(view)
    def watched(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        token = request.GET.get("job", "") if request.method != "POST" else ""
        ticket, again = _ticket(token), "again" in request.GET
        if ticket and ticket.path == request.path and not again and _is_under_way(ticket):
            return _page(request, token, ticket.job)
        if token and not (ticket and ticket.path == request.path and _restore(request, token)):
            return _gone(request, token, back=request.path)
        if again or not ticket:
            ticket, token = None, f"{time.time():010.0f}-{secrets.token_hex(16)}"
        # Programs, and downloads, get their answer in one request.
        shown = "text/html" in request.headers.get("Accept", "")
        downloads = request.GET.get("format") or request.POST.get("format")
        watcher = jobs.Watcher(
            token,
            deadline=time.monotonic() + settings.WAIT_SECONDS,
            job=ticket.job if ticket else None,
            has_cancelled=bool(ticket and ticket.is_cancelled),
        )
        before = jobs.watcher.set(watcher if ticket or (shown and not downloads) else None)
        try:
            with slots.workbench_request():
                response = view(request, *args, **kwargs)
        except jobs.UnfinishedError as unfinished:
            if not ticket:
                _save(request, token)
            store.put(f"ticket-{token}", _Ticket(unfinished.job, request.path), replace=True)
            return _page(request, token, unfinished.job) if ticket else _to(request.path, token)
        finally:
            jobs.watcher.reset(before)
        if ticket or again:
            response["X-Robots-Tag"] = "noindex"
        return response

    return watched


@csrf_exempt  # the token is a secret already
@never_cache
def status(request: HttpRequest) -> HttpResponseBase:
    """For the page's script. A POST cancels the job."""
    token = request.GET.get("job", "")
    ticket = _ticket(token)
    if request.method != "POST":
        if ticket is None or ticket.is_cancelled:
            return JsonResponse({"ended": True})
        return JsonResponse(described(ticket.job))
    if ticket is None:
        return _gone(request, token, back="/")
    if _is_under_way(ticket):
        store.put(f"ticket-{token}", ticket._replace(is_cancelled=True), replace=True)
        # A build, which takes no slot, can run for hours. A curator may stop anyone's.
        is_overruled = not ticket.job.takes_slot and request.user.is_staff
        jobs.cancel(ticket.job, token, for_everyone=is_overruled)
    return _to(ticket.path, token)


def described(job: jobs.Job) -> dict[str, Any]:
    """The bar's length in percent, and the words beside it."""
    report = jobs.progress_of(job)
    if report is None or report.began is None:
        return {"ended": report is None, "percent": 0, "text": "Waiting for other work to end."}
    elapsed, seconds, share = max(0, time.time() - report.began), report.seconds, report.share
    if share is not None:
        text = f"{share:.0%} done, after {elapsed:.0f} s."
    elif elapsed > seconds:  # the first use of a kernel compiles it, which no budget pays for
        text = f"Finishing, after {elapsed:.0f} s."
    else:
        text = f"{elapsed:.0f} s of at most {seconds:.0f} s."
    if report.extended:
        text += " This is a large one, so it has been given more time."
    percent = round(100 * min(1, elapsed / seconds if share is None else share))
    return {"ended": False, "percent": percent, "text": text}


def _ticket(token: str) -> _Ticket | None:
    return store.get(f"ticket-{token}") if _TOKEN.fullmatch(token) else None


def _is_under_way(ticket: _Ticket) -> bool:
    return not ticket.is_cancelled and jobs.progress_of(ticket.job) is not None


def _gone(request: HttpRequest, token: str, *, back: str) -> HttpResponse:
    issued = _TOKEN.fullmatch(token)
    if issued and time.time() - int(issued[1]) < store.kept_seconds() - 1:
        title = jobs.StoppedError.title
        reason = "The site was restarted, or ran out of room, and so lost this work and its input."
    else:
        title = "No longer kept"
        reason = (
            "This address showed work under way. Its input and its result are kept for "
            f"{settings.KEPT_MINUTES:g} minutes at most, and have gone."
        )
    request.META["HTTP_REFERER"] = back
    return refusal(request, 410, title, f"{reason} Ask again.")


def _save(request: HttpRequest, token: str) -> None:
    files = {}
    for name, file in request.FILES.items():
        assert not isinstance(file, list)
        file.seek(0)
        files[name] = str(file.name), file.read()
    referrer = request.META.get("HTTP_REFERER", "")
    saved = _Request(request.method, request.GET, request.POST, files, referrer)
    store.put(f"request-{token}", saved)


def _restore(request: Any, token: str) -> bool:
    if saved := store.get(f"request-{token}"):
        request.FILES.update(
            {name: SimpleUploadedFile(*file) for name, file in saved.files.items()}
        )
        request.method, request.GET, request.POST = saved.method, saved.query, saved.posted
        request.META["QUERY_STRING"] = saved.query.urlencode()
        request.META["HTTP_REFERER"] = saved.referrer
        request.META[AGAIN] = f"{request.path}?job={token}&again"
    return bool(saved)


def _to(path: str, token: str) -> HttpResponse:
    """The token goes in the query string, which the log leaves out."""
    return HttpResponseRedirect(f"{path}?job={token}", status=303)


def _page(request: HttpRequest, token: str, job: jobs.Job) -> HttpResponse:
    context = {"token": token, "job": job, "minutes": settings.KEPT_MINUTES, **described(job)}
    response = render(request, "progress.html", context)
    response["X-Robots-Tag"] = "noindex"
    add_never_cache_headers(response)
    return response
