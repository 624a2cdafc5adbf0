"""`study=ID` in place of a table, on every page and route that reads one."""

from typing import Any

from django.http import QueryDict

from doems import InputError
from doems.option import Option
from doems.rounds import is_study_file
from doems_site.questions.question import Question
from doems_site.studies.settings import parameters_for
from doems_site.studies.store import NO_SUCH_STUDY, Saved, find

STUDY = Option(
    "study",
    "Study",
    "In place of your own data: the ID of a saved study, for all its rounds. Its settings apply to "
    "the parameters that you leave out.",
    hidden=True,
)


def with_study(
    data: dict[str, Any], question: Question[Any], *, replaced: bool
) -> tuple[Saved | None, dict[str, Any]]:
    """The study that a form's data name, and those data with its settings for what they leave out.

    A study is `replaced` by a table of the user's own.
    """
    if not (key := str(data.get(STUDY.name) or "").strip()):
        return None, data
    if replaced:
        return None, data | {STUDY.name: ""}
    if saved := find(key):
        return saved, parameters_for(question, saved.outline.parameters) | data
    return None, data


def study_table(saved: Saved | None, key: str, upload: bytes | None) -> str:
    """Empty if no study is named."""
    if upload and is_study_file(upload):
        message = "This is a whole study, not a table. Open it on the page Studies, at /study/."
        raise InputError(message)
    if saved is None:
        if key:
            raise InputError(NO_SUCH_STUDY)
        return ""
    if not saved.outline.rounds:
        raise InputError("This study has no data yet. Add a round on its page.")
    return saved.table()


def differing_from(saved: Saved, state: QueryDict, question: Question[Any]) -> QueryDict:
    """Only what differs from the study, so that a link follows it into later rounds."""
    differing = state.copy()
    for name, text in parameters_for(question, saved.outline.parameters).items():
        if differing.setdefault(name, "").splitlines() == text.splitlines():
            del differing[name]
    return differing
