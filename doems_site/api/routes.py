"""The JSON routes. They read their parameters with the pages' own forms."""

from collections.abc import Callable
from math import isqrt
from typing import Any, cast

from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI

from doems import Analysis, Designs, Fit, Inference, NextExperiments, Plan
from doems.fans import quickly_written
from doems_site.api.catalogue import router as catalogue
from doems_site.api.openapi import DOCS, describe
from doems_site.api.paging import MOST_ROWS, PagingForm, StampedPagingForm
from doems_site.api.parameters import bad_input, parameters_of
from doems_site.serving import slots
from doems_site.serving.middleware import busy
from doems_site.studies.api import router as studies
from doems_site.workbench.forms.base import WorkbenchForm
from doems_site.workbench.forms.design import DesignForm
from doems_site.workbench.forms.fit import FitForm
from doems_site.workbench.forms.infer import InferForm, ScreenForm
from doems_site.workbench.forms.points import AnalyzeForm, NextForm

_TERMS_IN_A_FIT = 500_000

api = NinjaAPI(
    title="DoEMS API",
    version="1",
    description="The catalogue and the workbench as JSON. Values are in the notation of the CSV "
    "files. Bad input gets status 400 with a message for each field; a busy site, 503.",
    docs=DOCS,
)
api.add_exception_handler(slots.BusyError, cast(Any, busy))


def _add_question(
    name: str,
    summary: str,
    form_class: type[WorkbenchForm[Any]],
    present: Callable[[Any, Any, PagingForm], dict[str, Any]],
) -> None:
    def view(request: HttpRequest) -> HttpResponse:
        with slots.workbench_request():
            if (given := parameters_of(request)) is None:
                return JsonResponse({"detail": "The body is not a JSON object."}, status=400)
            form, paging = form_class(given, request.FILES), StampedPagingForm(given)
            if not paging.is_valid() or (result := form.answer()) is None or form.errors:
                return busy(request, form.stopped) if form.stopped else bad_input(form, paging)
            page = present(result, form, paging)
            return JsonResponse(page if form.is_repeatable else page | {"stamp": form.stamp})

    for method in ("GET", "POST"):
        api.api_operation(
            [method],
            name,
            operation_id=f"{name}_{method.lower()}",
            summary=summary,
            tags=["Workbench"],
            openapi_extra=describe(method, form_class, StampedPagingForm),
        )(view)


def _analysis(result: Analysis, form: AnalyzeForm, paging: PagingForm) -> dict[str, Any]:
    return result.to_dict(*paging.window(MOST_ROWS, quickly_written(result.points)))


def _next(result: NextExperiments, form: NextForm, paging: PagingForm) -> dict[str, Any]:
    return result.to_dict(*paging.window(MOST_ROWS))


def _designs(result: Designs, form: DesignForm, paging: PagingForm) -> dict[str, Any]:
    most = quickly_written(result.designs[0].points) if result.designs else 1
    return result.to_dict(*paging.window(MOST_ROWS, most))


def _fit(result: Fit, form: FitForm, paging: PagingForm) -> dict[str, Any]:
    most = max(1, isqrt(_TERMS_IN_A_FIT // sum(node.points.m for node in result.nodes)))
    return result.to_dict(*paging.window(MOST_ROWS, most), predict=form.inputs_to_predict)


def _inference(result: Inference, form: InferForm, paging: PagingForm) -> dict[str, Any]:
    answer = result.to_dict(*paging.window(MOST_ROWS), predict=form.inputs_to_predict)
    answer |= {"simulation": form.simulation.to_dict()} if form.simulation else {}
    return answer | ({"plan": form.batch.to_dict()} if form.batch else {})


def _screen(result: Plan, form: ScreenForm, paging: PagingForm) -> dict[str, Any]:
    return result.to_dict()


api.add_router("", catalogue)
_add_question("analyze", "Which interactions do my experiments identify?", AnalyzeForm, _analysis)
_add_question("next", "Which experiment should I add?", NextForm, _next)
_add_question("design", "Which experiments identify these interactions?", DesignForm, _designs)
_add_question("fit", "The minimal models of measured outputs", FitForm, _fit)
_add_question("infer", "The probable network, and a batch to run next", InferForm, _inference)
_add_question("screen", "A first batch of experiments, before any data", ScreenForm, _screen)
api.add_router("studies", studies)
