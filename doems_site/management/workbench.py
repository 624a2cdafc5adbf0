"""The command of a question. A subclass names the question, and writes its answer."""

from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Generic, TypeVar

from django.core.management.base import CommandError

import doems
from doems.budget import DEFAULT_BUDGET
from doems.exports import json_text
from doems.networks import PriorLike
from doems.option import Option
from doems.reading import (
    READING_OPTIONS,
    Reading,
    checked_options,
    experiments_in,
    reading_of,
    sample_sheet_text,
    sheet_of,
)
from doems_site.management.flags import add_flags
from doems_site.questions.options import PRIOR
from doems_site.questions.question import Question, Request
from doems_site.studies.commands import StudyCommand

Answer = TypeVar("Answer")

TEXT_LIMIT = 10


class CommandRequest(Request):
    def __init__(self, question: Question[Any], flags: dict[str, Any]) -> None:
        self.question, self.flags, self.format = question, flags, flags["format"]
        self.limit: int | None = flags.get("limit")
        self.budget = doems.Budget(flags["seconds"], flags["megabytes"])

    def value_of(self, option: Option) -> Any:
        value = self.flags.get(option.name)
        return option.default if value is None else value

    def table(self) -> doems.Experiments:
        assert self.question.table
        file, typed = self.flags["file"], self.flags.get(self.question.table.name)
        if (file is None) == (typed is None):
            raise doems.InputError(f"Give either a file or --{self.question.table.name}.")
        options = self.flags | dict(self.question.always_read_with)
        return experiments_in(reading_asked(file if typed is None else typed, options))

    def prior(self, *nodes: object) -> PriorLike | None:
        known: PriorLike | None = self.value_of(PRIOR)
        return known

    def ask(self, function: Any, *arguments: Any, **options: Any) -> Any:
        return function(*arguments, **{"budget": self.budget} | options)

    def budget_after_reading(self, experiments: doems.Experiments) -> doems.Budget:
        return self.budget

    def follow_up(
        self, option: Option, *, whatever_it_names: bool = False
    ) -> AbstractContextManager[None]:
        """A command gives a whole answer or none."""
        return nullcontext()

    def fill_in(self, option: Option, value: object) -> None:
        self.flags[option.name] = value


def reading_asked(content: bytes | str, flags: dict[str, Any]) -> Reading:
    given = {name: flags.get(name) for name in READING_OPTIONS}
    options = checked_options(**given | {"sample_sheet": sample_sheet_text(given["sample_sheet"])})
    return reading_of(sheet_of(content, options), options)


class QuestionCommand(StudyCommand, Generic[Answer]):
    question: Question[Answer]
    # The formats beside text and JSON.
    formats: Sequence[str] = ()
    # What --limit counts. Without this, there is no such flag.
    items = ""
    text_limit = TEXT_LIMIT

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.description = f"{self.question.summary} {self.help}".strip()
        add_flags(parser, self.question)
        formats = list(dict.fromkeys(["text", "json", *self.formats]))
        parser.add_argument("--format", choices=formats, default="text")
        if self.items:
            parser.add_argument(
                "--limit",
                type=int,
                help=f"The most {self.items} to list. Default: {self.text_limit} as text, and all "
                "as JSON.",
            )
        for name, what in (("seconds", "time"), ("megabytes", "memory")):
            parser.add_argument(
                f"--{name}",
                type=float,
                default=getattr(DEFAULT_BUDGET, name),
                help=f"The {what} budget; inf lifts it. Default: %(default)s.",
            )

    def handle(self, *args: Any, **flags: Any) -> None:
        request = CommandRequest(self.question, flags)
        self.check_flags(request)
        self.write(self.question.run(request), request)

    def check_flags(self, request: CommandRequest) -> None:
        """Refuse flags that do not go together, before any time is spent."""
        if request.limit is not None and request.limit < 1:
            raise CommandError("--limit must be at least 1.")
        if request.limit and request.format not in ("text", "json"):
            raise CommandError("--limit applies to the formats text and json only.")

    def write(self, answer: Answer, request: CommandRequest) -> None:
        """The answer's notices, and then the answer in the format that was asked for."""
        raise NotImplementedError

    def as_json(self, answer: Answer, request: CommandRequest) -> dict[str, Any]:
        """The route's answer, but with all its items unless --limit says otherwise."""
        return self.question.as_json(answer, lambda most=None: (0, request.limit))

    def write_json(self, answer: Answer, request: CommandRequest) -> None:
        self.emit([json_text(self.as_json(answer, request))])

    def emit(self, chunks: Iterable[str]) -> None:
        for chunk in chunks:
            self.stdout.write(chunk, ending="")

    def say_if_more(self, shown: int, total: int) -> None:
        if shown < total:
            self.stdout.write(f"{shown:,} of {total:,} {self.items} shown; --limit shows more.")
