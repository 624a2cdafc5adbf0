"""When a save is turned away, as by an expired login, what was typed is kept in the session."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.contrib import admin
from django.core import signing
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

View = Callable[..., HttpResponse]

_SIGNER = signing.Signer(salt="annotation form")


def proof_of_form() -> str:
    """Only a curator's form holds this, so that a stranger cannot fill the table of sessions."""
    return _SIGNER.sign("served")


def keeping_drafts(view: View, fields: Sequence[str]) -> View:
    def keep(request: HttpRequest) -> None:
        if request.POST.get("proof") == proof_of_form():
            request.session[_key(request)] = {name: request.POST.get(name, "") for name in fields}

    @wraps(view)
    def keeping(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if admin.site.has_permission(request):
            if request.method == "POST":
                request.session.pop(_key(request), None)
        else:
            keep(request)
        try:
            return view(request, *args, **kwargs)
        except PermissionDenied:
            keep(request)
            raise

    return keeping


def draft_for(request: HttpRequest) -> dict[str, str] | None:
    """What was typed into the form at this address, until it is sent again."""
    draft: dict[str, str] | None = request.session.get(_key(request))
    return draft


def _key(request: HttpRequest) -> str:
    return f"draft of {request.get_full_path()}"
