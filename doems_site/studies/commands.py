"""A study file in place of a table, in every command that reads one."""

import sys
from typing import Any

from django.core.management.base import CommandError

from doems import InputError
from doems.limits import MAX_FILE_BYTES
from doems.reading import first_bytes
from doems.rounds import Study, is_study_file, study_in
from doems_site.questions import select
from doems_site.questions.infer import PLAN, PLAN_OPTIONS
from doems_site.questions.question import Question
from doems_site.studies.settings import OPTIONS, TABLE_OPTIONS, parameters_for
from equivclasses.management.base import DoemsCommand

# A study holds each table twice: as it was given, and as it was counted.
_MOST_BYTES = 10 * MAX_FILE_BYTES
# These mean nothing without a plan, and a command plans only if it is asked to.
_OF_A_PLAN = {option.name for option in (PLAN, *PLAN_OPTIONS, *select.PLAN_OPTIONS)}


class StudyCommand(DoemsCommand):
    """`file` reaches `handle` as bytes. A study's settings stand in for the flags not given."""

    def execute(self, *args: Any, **flags: Any) -> Any:
        if (path := flags.get("file")) is not None:
            try:
                data = _bytes_of(path)
                if is_study_file(data):
                    flags |= _flags_from(study_in(data), getattr(self, "question", None), flags)
                else:
                    flags["file"] = data
            except InputError as error:
                raise CommandError(str(error)) from None
        return super().execute(*args, **flags)


def _bytes_of(path: str) -> bytes:
    return sys.stdin.buffer.read(_MOST_BYTES) if path == "-" else first_bytes(path, _MOST_BYTES)


def _flags_from(
    study: Study, question: Question[Any] | None, given: dict[str, Any]
) -> dict[str, Any]:
    """A file from elsewhere decides only a question's options, and never a format or a budget."""
    if not study.rounds:
        raise InputError("This study has no data yet. Add a round on its page.")
    parameters = parameters_for(question, study.parameters()) if question else study.parameters()
    open_flags = {name for name, value in given.items() if value in (None, "")}
    if "plan" in open_flags:
        open_flags -= _OF_A_PLAN
    if "prior" not in open_flags:
        open_flags.discard("prior_mode")
    names = open_flags & parameters.keys() & {*OPTIONS, *TABLE_OPTIONS}
    flags = {name: _value(name, parameters[name]) for name in names}
    return flags | {"file": study.table(identified=True).encode()}


def _value(name: str, text: str) -> object:
    if name in ("prior", "focus"):  # as lines, so that no text is taken for the name of a file
        return text.splitlines()
    kind = OPTIONS[name].kind if name in OPTIONS else "text"
    if kind == "switch":
        return text == "true"
    return int(text) if kind == "number" and text.isdecimal() and len(text) < 10 else text
