"""The JSON routes of saved studies."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja import Router

from doems import InputError
from doems.rounds import without_round
from doems_site.api.openapi import describe
from doems_site.api.parameters import bad_input, parameters_of
from doems_site.rendering.unused import understanding
from doems_site.studies import store
from doems_site.studies.changes import saved_for, with_title
from doems_site.studies.forms import NewStudyForm, RoundForm, TitleForm
from doems_site.studies.pages import address
from doems_site.studies.refusals import explaining_refusals

router = Router(tags=["Studies"])


def _given(request: HttpRequest) -> Any:
    if (given := parameters_of(request)) is None:
        raise InputError("The body is not a JSON object.")
    return given


def _described(request: HttpRequest, saved: store.Saved, **more: object) -> HttpResponse:
    study = saved.outline
    rounds = [
        {
            "id": each.id,
            "number": number,
            "name": each.name,
            "added": each.added,
            "rows": each.new_rows,
            "options": each.options,
            "repeats": each.repeats,
            "notes": each.notes,
            "warnings": each.warnings,
        }
        for number, each in enumerate(study.rounds, 1)
    ]
    content: dict[str, Any] = {
        "id": saved.key,
        "url": address(request, saved.key),
        "title": study.title,
        "read_only": not saved.can_edit,
        "read_only_id": saved.read_only_key,
        "read_only_url": address(request, saved.read_only_key),
        "settings": study.settings,
        "rounds": rounds,
    }
    return JsonResponse(content | more)


@router.post("", summary="Save a study", openapi_extra=describe("POST", NewStudyForm))
@explaining_refusals
@understanding(NewStudyForm)
def save_study(request: HttpRequest) -> HttpResponse:
    """From a table with its reading options and settings, or from a study file."""
    form = NewStudyForm(_given(request), request.FILES)
    study = form.study()
    return _described(request, saved_for(request, study)) if study else bad_input(form)


@router.get("/{id}", summary="A study and its rounds")
@explaining_refusals
@understanding()
def get_study(request: HttpRequest, id: str) -> HttpResponse:
    return _described(request, store.opened(id))


@router.delete("/{id}", summary="Delete a study for good")
@explaining_refusals
@understanding()
def delete_study(request: HttpRequest, id: str) -> HttpResponse:
    store.erase([store.opened(id, to_edit=True).pk])
    return JsonResponse({"deleted": True})


@router.post("/{id}/title", summary="Rename a study", openapi_extra=describe("POST", TitleForm))
@explaining_refusals
@understanding(TitleForm)
def rename_study(request: HttpRequest, id: str) -> HttpResponse:
    if not (form := TitleForm(_given(request))).is_valid():
        return bad_input(form)
    renamed, _ = store.change(id, with_title, form.cleaned_data["title"])
    return _described(request, renamed)


@router.post("/{id}/rounds", summary="Add a round", openapi_extra=describe("POST", RoundForm))
@explaining_refusals
@understanding(RoundForm)
def add_round(request: HttpRequest, id: str) -> HttpResponse:
    """Rows that the study holds already count once. `round_added` is false for the same file."""
    saved = store.opened(id, to_edit=True)
    form = RoundForm(_given(request), request.FILES)
    if (outcome := form.add_to(saved)) is None:
        return bad_input(form)
    longer, is_new = outcome
    return _described(request, longer, round_added=is_new)


@router.delete("/{id}/rounds/{round_id}", summary="Remove a round")
@explaining_refusals
@understanding()
def remove_round(request: HttpRequest, id: str, round_id: str) -> HttpResponse:
    shorter, _ = store.change(id, without_round, round_id)
    return _described(request, shorter)
