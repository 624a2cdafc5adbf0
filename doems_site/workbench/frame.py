"""What every workbench page does around its own question."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar

from django.conf import settings
from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from doems import InputError
from doems.errors import excerpt
from doems.exports import Format
from doems_site.questions.question import Question
from doems_site.rendering.unused import show_on_page
from doems_site.serving.progress import with_progress
from doems_site.workbench.examples import EXAMPLES
from doems_site.workbench.forms.making import form_for
from doems_site.workbench.forms.picks import with_picks_joined
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.page_parameters import unused_on_page
from doems_site.workbench.reading.controls import with_controls_applied

Answer = TypeVar("Answer")
Context = dict[str, Any]
Presenter = Callable[[Answer, Any, QueryDict], Context | HttpResponseBase]
View = Callable[[HttpRequest], HttpResponseBase]

# What proxies commonly accept in a request line.
_LONGEST_LINK = 7000


def workbench_page(
    question: Question[Answer],
    template: str,
    *,
    form_class: type[QuestionForm[Answer]] | None = None,
    **initial: object,
) -> Callable[[Presenter[Answer]], View]:
    """Make a view of a function from an answer to its template's context, or to a download."""
    own_form = form_class or form_for(question)

    def decorate(present: Presenter[Answer]) -> View:
        def is_asked(given: QueryDict) -> bool:
            return any(name in given for name in [*own_form.base_fields, *question.aliases])

        def blank(request: HttpRequest) -> HttpResponse:
            show_on_page(request, unused_on_page(request, question))
            return _page(request, template, own_form(initial=initial), {})

        @with_progress
        def answered(request: HttpRequest) -> HttpResponseBase:
            given = request.POST if request.method == "POST" else request.GET
            if not (request.FILES or is_asked(given)):
                return blank(request)
            typed = with_controls_applied(with_picks_joined(given))
            form = own_form(typed, request.FILES, on_page=True)
            shown: Context | HttpResponseBase = {}
            if (answer := form.answer()) is not None:
                with form.blaming(None):
                    shown = present(answer, form, given)
            unused = unused_on_page(request, question)
            if not isinstance(shown, dict):
                return unused.report_in(shown)
            show_on_page(request, unused)
            status = 400 if form.errors and given.get("format") else 200
            return _page(request, template, form, shown, status)

        # These pages change nothing, so a forged POST can do no more than a link.
        @csrf_exempt
        @require_http_methods(["GET", "HEAD", "POST"])
        @wraps(present)
        def view(request: HttpRequest) -> HttpResponseBase:
            if request.method == "POST" or "job" in request.GET or is_asked(request.GET):
                return answered(request)
            return blank(request)

        return view

    return decorate


def _page(
    request: HttpRequest, template: str, form: QuestionForm[Any], shown: Context, status: int = 200
) -> HttpResponse:
    state = shown.get("state") or form.state()
    permalink = _permalink(request.path, state) if shown else None
    context = {"form": form, "examples": EXAMPLES, "state": state, "permalink": permalink}
    context["kept_minutes"] = f"{settings.KEPT_MINUTES:g}"
    return render(request, template, context | shown, status=status)


def _permalink(path: str, state: QueryDict) -> str | None:
    question = state.copy()
    question.pop("stamp", None)  # a permanent link outlives the kept result
    if "upload" in question:  # The table is too long for a link, and its ticket will expire.
        return None
    if any(len(str(value)) > _LONGEST_LINK for value in question.values()):  # slow to encode
        return None
    address = f"{path}?{question.urlencode(safe=',*')}"
    return address if len(address) <= _LONGEST_LINK else None


def chosen_format(formats: Mapping[str, Format[Answer]], given: QueryDict) -> Format[Answer] | None:
    name = given.get("format")
    if name and name not in formats:
        raise InputError(f"{excerpt(name)} is not a format. Use {', '.join(formats)}.")
    return formats[name] if name else None
