"""The posted forms that save, change and delete a study."""

from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from doems import InputError
from doems.exports import plan_sheet, sheet_text
from doems.rounds import Study, recounted, with_options, without_round
from doems_site.questions.design import DESIGN
from doems_site.questions.screen import SCREEN
from doems_site.rendering.unused import understanding
from doems_site.studies import store
from doems_site.studies.bounds import RefusedError
from doems_site.studies.forms import (
    MAX_TITLE,
    NewStudyForm,
    RoundForm,
    TitleForm,
    default_title,
    settings_of_plan,
)
from doems_site.studies.outline import Packed, packed
from doems_site.studies.pages import about
from doems_site.studies.settings import OPTIONS, TABLE_OPTIONS, posted_by_page
from doems_site.workbench.forms.making import form_for


def new_study(request: HttpRequest) -> HttpResponse:
    """From what a workbench result posts, or from a study file."""
    if request.method != "POST":
        return render(request, "studies/open.html", {"form": NewStudyForm()})
    form = NewStudyForm(posted_by_page(request.POST), request.FILES)
    if study := _planned(request.POST.dict()) or form.study():
        return redirect("study", saved_for(request, study).key)
    return render(request, "studies/open.html", {"form": form}, status=400)


def saved_for(request: HttpRequest, study: Packed) -> store.Saved:
    """Every other change needs a key. This one does not, so another site's page might forge it."""
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        raise RefusedError(403, "Not saved", "A study can be saved only from this site's pages.")
    return store.create(study, request.META.get("REMOTE_ADDR", ""))


def _planned(state: dict[str, Any]) -> Packed | None:
    """Design and Screen have no data yet, so their plan is what is saved. None for other pages."""
    if state.get("page") == SCREEN.name:
        if (plan := (screen := form_for(SCREEN)(state)).answer()) is None:
            raise InputError(screen.error_text())
        names, sheet = plan.variables, plan_sheet(plan)
        experiments = [experiment.description for experiment in plan.experiments]
    elif state.get("page") == DESIGN.name:
        if (found := (design := form_for(DESIGN)(state)).answer()) is None:
            raise InputError(design.error_text())
        names, sheet = found.names, sheet_text(*found.sheet())
        experiments = [found.space.describe(run) for run in found.designs[0].runs]
    else:
        return None
    study = Study(
        title=" ".join(state.get("title", "").split())[:MAX_TITLE] or default_title(names),
        settings=settings_of_plan(state),
        first_sheet="".join(sheet),
        first_plan=tuple(experiments),
    )
    return packed(study)


def with_title(study: Study, title: str) -> Study:
    return replace(study, title=title)


def _packed_copy(study: Study) -> Packed:
    return packed(with_title(study, f"Copy of {study.title}"[:MAX_TITLE]))


def copy(request: HttpRequest, key: str) -> HttpResponse:
    return redirect("study", saved_for(request, store.opened(key).compute(_packed_copy)).key)


@understanding(RoundForm)
def add_round(request: HttpRequest, key: str) -> HttpResponse:
    saved, posted = store.opened(key, to_edit=True), request.method == "POST"
    form = RoundForm(request.POST, request.FILES) if posted else RoundForm()
    if posted and (outcome := form.add_to(saved)):
        longer, is_new = outcome
        news = f"added={longer.outline.rounds[-1].id}" if is_new else "held"
        return redirect(f"{reverse('study', args=[key])}?{news}")
    context = about(request, saved) | {"form": form}
    return render(request, "studies/add.html", context, status=400 if posted else 200)


def _without_round_if_there(study: Study, round_id: str) -> Study:
    """The second of two clicks finds the round gone, which is what was asked for."""
    is_there = any(each.id == round_id for each in study.rounds)
    return without_round(study, round_id) if is_there else study


def remove_round(request: HttpRequest, key: str, round_id: str) -> HttpResponse:
    store.change(key, _without_round_if_there, round_id)
    return redirect("study", key)


def recount(request: HttpRequest, key: str, round_id: str, repeats: int) -> HttpResponse:
    store.change(key, recounted, round_id, repeats)
    return redirect(f"{reverse('study', args=[key])}?added={round_id}")


def rename(request: HttpRequest, key: str) -> HttpResponse:
    if not (form := TitleForm(request.POST)).is_valid():
        raise InputError(f"Give a title of 1 to {MAX_TITLE} characters.")
    store.change(key, with_title, form.cleaned_data["title"])
    return redirect("study", key)


def _with_settings(study: Study, posted: dict[str, Any]) -> Study:
    """A page posts only the settings that differ from the study's."""
    if not (form := NewStudyForm(study.parameters() | posted)).is_valid():
        raise InputError(form.error_text())
    return with_options(replace(study, settings=form.typed(OPTIONS)), form.typed(TABLE_OPTIONS))


def keep_settings(request: HttpRequest, key: str) -> HttpResponse:
    store.change(key, _with_settings, posted_by_page(request.POST))
    return redirect("study", key)


def delete(request: HttpRequest, key: str) -> HttpResponse:
    saved = store.opened(key, to_edit=True)
    if request.method != "POST":
        return render(request, "studies/delete.html", about(request, saved))
    store.erase([saved.pk])
    message = "The study and all its rounds are gone, and both its links have stopped working."
    return render(request, "errors/refused.html", {"title": "Deleted", "message": message})
