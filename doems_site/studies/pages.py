"""A study's page, its rounds' pages, and its downloads. None of them changes anything."""

import csv
import io
import re
from decimal import Decimal
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import slugify

from doems import InputError
from doems.exports import sheet_text
from doems.rounds import Study
from doems_site.rendering.unused import understanding
from doems_site.serving import slots
from doems_site.serving.downloads import download
from doems_site.serving.progress import with_progress
from doems_site.studies.bounds import RefusedError
from doems_site.studies.findings import Findings, findings_of
from doems_site.studies.settings import assumptions_of, question_named
from doems_site.studies.store import Saved, opened

_NEGATIVE = re.compile(r"-[0-9]*\.?[0-9]+([eE][-+]?[0-9]{1,3})?")
_NO_SUCH_ROUND = "The study has no such round: it was removed."


def about(request: HttpRequest, saved: Saved) -> dict[str, Any]:
    return {
        "saved": saved,
        "study": saved.outline,
        "rounds": saved.outline.rounds,
        "link": address(request, saved.key),
        "read_only_link": address(request, saved.read_only_key),
        "most_megabytes": f"{settings.STUDY_MEGABYTES:g}",
        "kept_minutes": f"{settings.KEPT_MINUTES:g}",
    }


def address(request: HttpRequest, key: str) -> str:
    return request.build_absolute_uri(reverse("study", args=[key]))


@understanding("history", "added", "held", "job")
def page(request: HttpRequest, key: str) -> HttpResponseBase:
    """A bookmark made while the page showed progress must outlive that work."""
    response = _page(request, key)
    return redirect("study", key) if response.status_code == HTTPStatus.GONE else response


@with_progress
def _page(request: HttpRequest, key: str) -> HttpResponse:
    saved = opened(key)
    context = about(request, saved)
    question = question_named(saved.outline.question)
    context["assumptions"] = assumptions_of(question, saved.outline.settings)
    # Whatever becomes of the answer, the rounds and the settings must stay within reach.
    try:
        findings = _findings(saved, wants_history="history" in request.GET)
    except InputError as error:
        context["faults"] = [str(error)]
    except slots.BusyError as error:
        context["failure"] = str(error)
    except RuntimeError:
        context["failure"] = "The computation failed: see the site's log."
    else:
        context |= findings.context
        context["sheet_stamp"] = findings.stamp if findings.packed_sheet else ""
    return render(request, "studies/study.html", context)


def _findings(saved: Saved, *, wants_history: bool) -> Findings:
    if saved.outline.question:
        return saved.recall(findings_of, wants_history)
    return saved.compute(findings_of, False)  # a first plan was saved whole, and needs no job


@understanding()
def round_page(request: HttpRequest, key: str, round_id: str) -> HttpResponse:
    saved = opened(key)
    for number, each in enumerate(saved.outline.rounds, 1):
        if each.id == round_id:
            context = about(request, saved) | {"round": each, "number": number}
            return render(request, "studies/round.html", context)
    raise RefusedError(404, "No such round", _NO_SUCH_ROUND)


@understanding()
def study_file(request: HttpRequest, key: str) -> HttpResponseBase:
    saved = opened(key)
    return download([saved.file()], f"{_stem(saved)}.doems.json")


@understanding("stamp")
def sheet_csv(request: HttpRequest, key: str) -> HttpResponseBase:
    saved = opened(key)
    try:
        with slots.workbench_request():
            findings = _findings(saved, wants_history=False)
    except InputError as error:
        raise RefusedError(404, "No plan", f"There is no plan. {error}") from None
    if not findings.packed_sheet or request.GET.get("stamp", "") not in ("", findings.stamp):
        raise RefusedError(404, "No plan", "There is no such plan now: see the study's page.")
    return download([findings.sheet], f"{_stem(saved)}-round-{len(saved.outline.rounds) + 1}.csv")


@understanding()
def table_csv(request: HttpRequest, key: str, round_id: str = "") -> HttpResponseBase:
    saved = opened(key)
    with slots.workbench_request():
        text = saved.compute(_table_for_spreadsheets, round_id)
    if text is None:
        raise RefusedError(404, "No such round", _NO_SUCH_ROUND)
    return download([text], f"{_stem(saved)}-{round_id or 'all-rounds'}.csv")


def _table_for_spreadsheets(study: Study, round_id: str) -> str | None:
    """All rounds, or one round's table as it was given. None if there is no such round."""
    tables = {each.id: each.table for each in study.rounds}
    if (text := tables.get(round_id) if round_id else study.table()) is None:
        return None
    header, *rows = list(csv.reader(io.StringIO(text))) or [[]]
    # As a number, a negative value is not guarded like a formula.
    cells = ([Decimal(cell) if _NEGATIVE.fullmatch(cell) else cell for cell in row] for row in rows)
    return "".join(sheet_text(header, cells))


def _stem(saved: Saved) -> str:
    return slugify(saved.outline.title, allow_unicode=True)[:60].strip("-") or "study"
