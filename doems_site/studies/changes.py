"""The posted forms that save, change and delete a study."""

from collections.abc import Callable, Iterable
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
from doems_site.studies import store
from doems_site.studies.bounds import RefusedError
from doems_site.studies.forms import (
    MAX_TITLE,
    READING_OPTIONS,
    SETTINGS,
    NewStudyForm,
    RoundForm,
    TitleForm,
    default_title,
    settings_in,
)
from doems_site.studies.pages import about
from doems_site.workbench.forms.making import form_for


def new_study(request: HttpRequest) -> HttpResponse:
    """From a workbench result's state, or from a study file."""
    form = NewStudyForm(request.POST, request.FILES) if request.method == "POST" else None
    if form and (study := _planned(request.POST.dict()) or form.study()):
        return redirect("study", saved_for(request, study).key)
    context = {"form": form or NewStudyForm()}
    return render(request, "studies/open.html", context, status=400 if form else 200)


def saved_for(request: HttpRequest, study: Study) -> store.Saved:
    """Every other change needs a key. This one does not, so another site's page might forge it."""
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        raise RefusedError(403, "Not saved", "A study can be saved only from this site's pages.")
    return store.create(study, request.META.get("REMOTE_ADDR", ""))


def _planned(state: dict[str, Any]) -> Study | None:
    """Design and the first screen have no data yet, so their plan is what is saved."""
    if (page := state.get("page")) == "screen":
        screen = form_for(SCREEN)(state)
        if plan := screen.answer():
            words: Iterable[str] = (row.description for row in plan.experiments)
            return _first_plan(state, plan.variables, plan_sheet(plan), words)
        raise InputError(screen.error_text())
    if page == "design":
        form = form_for(DESIGN)(state)
        if found := form.answer():
            sheet = sheet_text(*found.sheet())
            words = map(found.space.describe, found.designs[0].runs)
            return _first_plan(state, found.names, sheet, words)
        raise InputError(form.error_text())
    return None


def _first_plan(
    state: dict[str, Any], names: tuple[str, ...], sheet: Iterable[str], words: Iterable[str]
) -> Study:
    title = " ".join(state.get("title", "").split())[:MAX_TITLE]
    return Study(
        title or default_title(names), settings_in(state), (), "".join(sheet), tuple(words)
    )


def copy(request: HttpRequest, key: str) -> HttpResponse:
    study = store.opened(key).study
    title = f"Copy of {study.title}"[:MAX_TITLE]
    return redirect("study", saved_for(request, replace(study, title=title)).key)


def add_round(request: HttpRequest, key: str) -> HttpResponse:
    saved, posted = store.opened(key, to_edit=True), request.method == "POST"
    form = RoundForm(request.POST, request.FILES) if posted else RoundForm()
    if posted and (longer := form.add_to(key)):
        return redirect(f"{reverse('study', args=[key])}?added={longer.study.rounds[-1].id}")
    context = about(request, saved) | {"form": form}
    return render(request, "studies/add.html", context, status=400 if posted else 200)


def _changed(key: str, change: Callable[[Study], Study]) -> HttpResponse:
    store.change(key, change)
    return redirect("study", key)


def remove_round(request: HttpRequest, key: str, round_id: str) -> HttpResponse:
    return _changed(key, lambda study: without_round(study, round_id))


def recount(request: HttpRequest, key: str, round_id: str, repeats: int) -> HttpResponse:
    store.change(key, lambda study: recounted(study, round_id, repeats))
    return redirect(f"{reverse('study', args=[key])}?added={round_id}")


def rename(request: HttpRequest, key: str) -> HttpResponse:
    if not (form := TitleForm(request.POST)).is_valid():
        raise InputError(f"Give a title of 1 to {MAX_TITLE} characters.")
    return _changed(key, lambda study: replace(study, title=form.cleaned_data["title"]))


def keep_settings(request: HttpRequest, key: str) -> HttpResponse:
    """A page posts those that differ from the study's."""

    def with_settings(study: Study) -> Study:
        if not (form := NewStudyForm(study.parameters() | request.POST.dict())).is_valid():
            raise InputError(form.error_text())
        return with_options(
            replace(study, settings=form.typed(SETTINGS)), form.typed(READING_OPTIONS)
        )

    return _changed(key, with_settings)


def delete(request: HttpRequest, key: str) -> HttpResponse:
    saved = store.opened(key, to_edit=True)
    if request.method != "POST":
        return render(request, "studies/delete.html", about(request, saved))
    store.erase([saved.pk])
    message = "The study and all its rounds are gone, and both its links have stopped working."
    return render(request, "errors/refused.html", {"title": "Deleted", "message": message})
