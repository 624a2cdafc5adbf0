"""The parameters that a question's page understands, beside the question's own options."""

from typing import Any

from django.http import HttpRequest

from doems_site.questions.question import Question
from doems_site.questions.registry import QUESTIONS
from doems_site.rendering.unused import Unused, unused_among, values_given
from doems_site.workbench.forms.making import form_for

# These choose what to show of an answer, or come from a page's buttons and hidden fields.
_CONTROLS = (
    *("format", "page", "number", "bases", "around", "stamp"),
    *("apply", "parts_of", "read_with", "upload", "picked"),
)
# A page's menus and ticks give these once for each item.
_LISTS = ("choose", "role", "part", "forbid", "fitted", "transpose")
_REGULATORS_OF = "regulators of "


def unused_on_page(request: HttpRequest, question: Question[Any]) -> Unused:
    given = values_given(request)
    # A button may post one page's whole form to another, which takes what it can use.
    questions = QUESTIONS if request.method == "POST" else ()
    overruled = question.overruled_aliases(given)
    known = (name for each in (question, *questions) for name in _parameters(each))
    understood = [name for name in known if name not in overruled]
    lists = [*_LISTS, *(name for name in given if name.startswith(_REGULATORS_OF))]
    lists += " ".join(map(str, given.get("picked", ()))).split()
    return unused_among(given, [*understood, *_CONTROLS, *lists], lists)


def _parameters(question: Question[Any]) -> list[str]:
    carried = (option.name for option in question.carried)
    return [*form_for(question).base_fields, *question.aliases, *carried]
