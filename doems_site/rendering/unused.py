"""Parameters that a request gave in vain. Every answer says so, since a typo would go unseen."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast
from urllib.parse import quote

from django import forms
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase

from doems.errors import excerpt
from doems.wording import listing, nearest

View = TypeVar("View", bound=Callable[..., HttpResponseBase])

# A header must stay short, whatever a request names.
_MOST_IN_A_HEADER, _LONGEST_IN_A_HEADER = 20, 40


@dataclass(frozen=True)
class Unused:
    """`ignored` were not understood. Of each `repeated` one, only the last value counts."""

    ignored: tuple[str, ...]
    repeated: tuple[str, ...]
    understood: tuple[str, ...]

    @property
    def notices(self) -> list[str]:
        notices = []
        if names := self.ignored:
            hint = "" if names[1:] else nearest(names[0], self.understood)
            verb = "were" if names[1:] else "was"
            notices.append(f"{_quoted(names)} {verb} not understood, and so not used.{hint}")
        if names := self.repeated:
            verb = "were" if names[1:] else "was"
            notices.append(f"{_quoted(names)} {verb} given more than once. Only the last counts.")
        return notices

    def report_in(self, response: HttpResponseBase) -> HttpResponseBase:
        """JSON gets keys. A download, whose content must stay as it is, has only the headers."""
        found = {"ignored": self.ignored, "repeated": self.repeated}
        found = {kind: names for kind, names in found.items() if names}
        for kind, names in found.items():
            short = (name[:_LONGEST_IN_A_HEADER] for name in names[:_MOST_IN_A_HEADER])
            quoted = (quote(name, safe="", errors="replace") for name in short)
            response[f"DoEMS-{kind.title()}"] = ", ".join(quoted)
        if found and isinstance(response, JsonResponse):
            response.content = json.dumps(json.loads(response.content) | found)
        return response


def _quoted(names: Sequence[str]) -> str:
    return listing([excerpt(name) for name in names])


def unused_among(
    given: Mapping[str, Sequence[object]], understood: Collection[str], lists: Collection[str] = ()
) -> Unused:
    """`given` has all the values of each parameter. Those in `lists` are meant to have several."""
    return Unused(
        ignored=tuple(name for name in given if name not in understood),
        repeated=tuple(
            name
            for name, values in given.items()
            if name in understood and name not in lists and len(set(map(str, values))) > 1
        ),
        understood=tuple(understood),
    )


def values_given(request: HttpRequest) -> dict[str, list[object]]:
    """From the address, from a posted form with its files, and from a JSON object."""
    sources: list[tuple[str, Any]] = [
        *request.GET.lists(),
        *request.POST.lists(),
        *request.FILES.lists(),
    ]
    if request.method == "POST" and request.content_type == "application/json":
        sources += _members(request.body)
    given: dict[str, list[object]] = {}
    for name, values in sources:
        given.setdefault(name, []).extend(values)
    return given


def _members(body: bytes) -> list[tuple[str, list[Any]]]:
    """Those of a JSON object, with any that are repeated. The view refuses any other body."""
    try:
        pairs = json.loads(body, object_pairs_hook=tuple)
    except (ValueError, RecursionError):
        return []
    if not isinstance(pairs, tuple):
        return []
    return [(name.encode(errors="replace").decode(), [value]) for name, value in pairs]


def show_on_page(request: HttpRequest, unused: Unused) -> None:
    """base.html looks for this attribute."""
    vars(request)["unused"] = unused


def understanding(*known: type[forms.Form] | str) -> Callable[[View], View]:
    """Say which parameters a view reads: these names, and the fields of these forms."""
    names = [
        name for each in known for name in ([each] if isinstance(each, str) else each.base_fields)
    ]

    def decorate(view: View) -> View:
        @wraps(view)
        def reporting(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            unused = unused_among(values_given(request), names)
            show_on_page(request, unused)
            return unused.report_in(view(request, *args, **kwargs))

        return cast(View, reporting)

    return decorate
