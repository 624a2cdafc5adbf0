"""What a study's pages say of it without its tables, which may take seconds to load."""

from dataclasses import dataclass
from datetime import datetime
from functools import cache
from hashlib import sha256
from typing import NamedTuple

from pydantic import TypeAdapter

from doems.rounds import Study, study_in, study_text


@dataclass(frozen=True)
class RoundOutline:
    """A `Round` with the number of its new rows in place of its cells."""

    id: str
    name: str
    added: datetime
    new_rows: int
    options: dict[str, str]
    repeats: int
    recount: int | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Outline:
    """It is stored beside the study's file, so a change of its fields needs a migration."""

    title: str
    settings: dict[str, str]
    # The settings, with the options that read the study's table.
    parameters: dict[str, str]
    rounds: tuple[RoundOutline, ...]
    # The name of the question that answers the study, or “” while it has no rows.
    question: str
    # A digest of the file, by which kept results are found.
    digest: str

    @property
    def row_count(self) -> int:
        return sum(each.new_rows for each in self.rounds)


class Packed(NamedTuple):
    """A study as the database holds it."""

    file: str
    outline: str

    @property
    def size(self) -> int:
        return len(self.file.encode())


def packed(study: Study) -> Packed:
    file = study_text(study)
    return Packed(file, _outline_text(study, file))


def outline_of_file(file: str) -> str:
    return _outline_text(study_in(file), file)


def _outline_text(study: Study, file: str) -> str:
    rounds = tuple(
        RoundOutline(
            id=each.id,
            name=each.name,
            added=each.added,
            new_rows=len(keys),
            options=each.options,
            repeats=each.repeats,
            recount=each.recount,
            notes=each.notes,
            warnings=each.warnings,
        )
        for each, keys in zip(study.rounds, study.new_rows(), strict=True)
    )
    outline = Outline(
        title=study.title,
        settings=study.settings,
        parameters=study.parameters(),
        rounds=rounds,
        question=question_for(study),
        digest=sha256(file.encode()).hexdigest(),
    )
    return _adapter().dump_json(outline).decode()


def outline_in(text: str) -> Outline:
    return _adapter().validate_json(text)


def question_for(study: Study) -> str:
    """Infer for a network's outputs, Select for a response, and Next while nothing is measured."""
    if not any(each.rows for each in study.rounds):
        return ""
    if study.has_outcomes:
        return "infer"
    return "select" if study.responses else "next"


@cache
def _adapter() -> TypeAdapter[Outline]:
    return TypeAdapter(Outline)
