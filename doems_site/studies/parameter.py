"""`study=ID` in place of a table, on every page and route that reads one."""

from collections.abc import Set
from typing import Any

from django.http import QueryDict

from doems import InputError
from doems.option import Option
from doems.rounds import is_study_file
from doems_site.studies.store import NO_SUCH_STUDY, Saved, find

STUDY = Option(
    "study",
    "Study",
    "In place of your own data: the ID of a saved study, for all its rounds. Its settings apply to "
    "the parameters that you leave out.",
    hidden=True,
)


def with_study(
    data: dict[str, Any], names: Set[str], *, replaced: bool
) -> tuple[Saved | None, dict[str, Any]]:
    """The study that a form's data name, and those data with its settings for what they leave out.

    `names` are the form's fields. A study is `replaced` by a table of the user's own.
    """
    if not (key := str(data.get(STUDY.name) or "").strip()):
        return None, data
    if replaced:
        return None, data | {STUDY.name: ""}
    if saved := find(key):
        return saved, _settings(saved, names) | data
    return None, data


def _settings(saved: Saved, names: Set[str]) -> dict[str, str]:
    return {name: text for name, text in saved.study.parameters().items() if name in names}


def study_table(saved: Saved | None, key: str, upload: bytes | None) -> str:
    """Empty if no study is named."""
    if upload and is_study_file(upload):
        message = "This is a whole study, not a table. Open it on the page Studies, at /study/."
        raise InputError(message)
    if saved is None:
        if key:
            raise InputError(NO_SUCH_STUDY)
        return ""
    if not saved.study.rounds:
        raise InputError("This study has no data yet. Add a round on its page.")
    return saved.study.table(identified=True)


def differing_from(saved: Saved, state: QueryDict, names: Set[str]) -> QueryDict:
    """Only what differs from the study, so that a link follows it into later rounds."""
    differing = state.copy()
    for name, text in _settings(saved, names).items():
        if differing.setdefault(name, "").splitlines() == text.splitlines():
            del differing[name]
    return differing
