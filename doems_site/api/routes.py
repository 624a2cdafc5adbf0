"""The JSON routes. They read their parameters with the pages' own forms."""

from typing import Any, cast

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from ninja import NinjaAPI

from doems_site.api.catalogue import router as catalogue
from doems_site.api.openapi import DOCS, describe
from doems_site.api.paging import MOST_ROWS, StampedPagingForm
from doems_site.api.parameters import bad_input, parameters_of
from doems_site.questions.question import Question
from doems_site.questions.registry import QUESTIONS
from doems_site.rendering.unused import unused_among, values_given
from doems_site.serving import slots
from doems_site.serving.middleware import busy
from doems_site.studies.api import router as studies
from doems_site.workbench.forms.making import aliases_form, form_for

api = NinjaAPI(
    title="DoEMS API",
    version="1",
    description="The catalogue and the workbench as JSON. Values are in the notation of the CSV "
    "files. Bad input gets status 400 with a message for each field; a busy site, 503. An answer "
    "lists the parameters that were not understood as `ignored`, and as `repeated` those of which "
    "only the last value counted.",
    docs=DOCS,
)
api.add_exception_handler(slots.BusyError, cast(Any, busy))


def _add_question(question: Question[Any]) -> None:
    parameters = form_for(question), aliases_form(question), StampedPagingForm
    names = {name for form in parameters for name in form.base_fields}

    def answer_to(request: HttpRequest) -> HttpResponse:
        with slots.workbench_request():
            if (given := parameters_of(request)) is None:
                return JsonResponse({"detail": "The body is not a JSON object."}, status=400)
            form, paging = form_for(question)(given, request.FILES), StampedPagingForm(given)
            if not paging.is_valid() or (answer := form.answer()) is None or form.errors:
                return busy(request, form.stopped) if form.stopped else bad_input(form, paging)
            page = question.as_json(answer, lambda most=MOST_ROWS: paging.window(MOST_ROWS, most))
            stamp = {} if form.calls.are_repeatable else {"stamp": form.calls.stamp}
            return JsonResponse(page | stamp)

    def view(request: HttpRequest) -> HttpResponseBase:
        given = values_given(request)
        unused = unused_among(given, names - set(question.overruled_aliases(given)))
        return unused.report_in(answer_to(request))

    for method in ("GET", "POST"):
        api.api_operation(
            [method],
            question.name,
            operation_id=f"{question.name}_{method.lower()}",
            summary=question.summary,
            tags=["Workbench"],
            openapi_extra=describe(method, *parameters),
        )(view)


api.add_router("", catalogue)
for each in QUESTIONS:
    _add_question(each)
api.add_router("studies", studies)
