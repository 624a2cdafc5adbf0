"""When a save is turned away, as by an expired login, what was typed is kept in the session."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from equivclasses.annotation_form import TYPED_FIELDS, proof_of_form

View = Callable[..., HttpResponse]


def keeping_drafts(view: View) -> View:
    @wraps(view)
    def keeping(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if admin.site.has_permission(request):
            if request.method == "POST":
                request.session.pop(_key(request), None)
        else:
            keep_draft(request)
        try:
            return view(request, *args, **kwargs)
        except PermissionDenied:
            keep_draft(request)
            raise

    return keeping


def is_annotation_form(route: str | None) -> bool:
    return route in ("equivclasses_annotation_add", "equivclasses_annotation_change")


def keep_draft(request: HttpRequest) -> bool:
    """Whether the request came from an annotation's form, whose text is then kept."""
    route = request.resolver_match.url_name if request.resolver_match else None
    if not is_annotation_form(route) or request.POST.get("proof") != proof_of_form():
        return False
    fields = [*TYPED_FIELDS, "seen_version"]
    request.session[_key(request)] = {name: request.POST.get(name, "") for name in fields}
    return True


def draft_for(request: HttpRequest) -> dict[str, str] | None:
    """What was typed into the form at this address, until it is sent again."""
    draft: dict[str, str] | None = request.session.get(_key(request))
    return draft


def _key(request: HttpRequest) -> str:
    return f"draft of {request.get_full_path()}"
