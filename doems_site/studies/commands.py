"""A study file in place of a table, in every command that reads one."""

import sys
from dataclasses import fields
from typing import Any

from django.core.management.base import CommandError

from doems import InputError
from doems.limits import MAX_FILE_BYTES
from doems.reading import Options, first_bytes
from doems.rounds import Study, is_study_file, study_in
from equivclasses.management.base import DoemsCommand

# A study holds each table twice: as it was given, and as it was counted.
_MOST_BYTES = 10 * MAX_FILE_BYTES
_CONSTRAINTS = {"settable", "max_changes", "forbidden", "focus"}
# A file from elsewhere decides nothing else, such as a format or a budget.
_SETTINGS = {option.name for option in fields(Options)} | _CONSTRAINTS
_SETTINGS |= {"prior", "prior_mode", "names", "monomials", "regulators", "over"}


class StudyCommand(DoemsCommand):
    """`file` reaches `handle` as bytes. A study's settings stand in for the flags not given."""

    def execute(self, *args: Any, **options: Any) -> Any:
        if (path := options.get("file")) is not None:
            try:
                piped = path == "-"
                data = (
                    sys.stdin.buffer.read(_MOST_BYTES) if piped else first_bytes(path, _MOST_BYTES)
                )
                options |= _from(study_in(data), options) if is_study_file(data) else {"file": data}
            except InputError as error:
                raise CommandError(str(error)) from None
        return super().execute(*args, **options)


def _from(study: Study, options: dict[str, Any]) -> dict[str, Any]:
    if not study.rounds:
        raise InputError("This study has no data yet. Add a round on its page.")
    free = {name for name, value in options.items() if value in (None, "")}
    if "plan" in free:
        free -= _CONSTRAINTS
    if "prior" not in free:
        free.discard("prior_mode")
    settings = study.parameters()
    found = {name: _value(name, settings[name]) for name in free & _SETTINGS & settings.keys()}
    return found | {"file": study.table(identified=True).encode()}


def _value(name: str, text: str) -> object:
    if name in ("prior", "focus"):  # as lines, so that no text is taken for the name of a file
        return text.splitlines()
    return int(text) if name == "max_changes" and text.isdecimal() and len(text) < 10 else text
