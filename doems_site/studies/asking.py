"""Putting one of the workbench's questions to a study."""

from collections.abc import Mapping
from typing import TypeVar

from doems import InputError
from doems.rounds import Study
from doems_site.questions.question import Question
from doems_site.studies.settings import parameters_for
from doems_site.workbench.forms.making import form_for

Answer = TypeVar("Answer")


def asked(
    question: Question[Answer], study: Study, given: Mapping[str, str]
) -> tuple[Answer, list[str]]:
    """The answer that the question's own page gives for this study, and any faults of its plan."""
    parameters = parameters_for(question, study.parameters()) | dict(given)
    return answer_to(question, study.table(identified=True), parameters, on_page=True)


def answer_to(
    question: Question[Answer], table: str, parameters: Mapping[str, str], *, on_page: bool = False
) -> tuple[Answer, list[str]]:
    """Only an answer `on_page` comes with a plan that was not asked for."""
    assert question.table
    form = form_for(question)({**parameters, question.table.name: table}, on_page=on_page)
    answer = form.answer()
    if form.stopped:
        raise form.stopped
    faults = [str(message) for messages in form.errors.values() for message in messages]
    if answer is None:
        raise InputError(" ".join(faults))
    return answer, faults


def response_of(study: Study) -> str:
    """The response that the user chose or else, of several, the first."""
    return study.settings.get("response") or study.responses[0]
