from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from doems import InputError
from doems.exports import sheet_text
from doems.reading import (
    READING_OPTIONS,
    Reading,
    ShownCell,
    clean_sheet,
    experiments_in,
    scale_text,
    shown_cell,
    summary_of,
)
from doems.wording import count_of
from doems_site.management.flags import FILE_HELP, add_flag
from doems_site.management.text import table_text
from doems_site.management.workbench import reading_asked
from doems_site.studies.commands import StudyCommand

_ROWS = 20
_COLUMNS = 80


class Command(StudyCommand):
    help = "How is this table read? With --format csv, the table as a clean file of levels."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help=FILE_HELP)
        for option in READING_OPTIONS.values():
            add_flag(parser, option)
        parser.add_argument("--format", choices=["text", "csv"], default="text")
        parser.add_argument(
            "--limit", type=int, default=_ROWS, help="The most rows as text. Default: %(default)s."
        )

    def handle(self, *args: Any, format: str, limit: int, **options: Any) -> None:
        if limit < 1:
            raise CommandError("--limit must be at least 1.")
        reading = reading_asked(options["file"], options)
        if format == "text":  # before any refusal, which is when it is needed
            self._show(reading, limit)
        try:
            experiments = experiments_in(reading)
        except InputError:
            self.notify(reading.notices)
            raise
        self.notify(experiments.notices)
        if format == "csv":
            self.stdout.write("".join(sheet_text(*clean_sheet(experiments))), ending="")

    def _show(self, reading: Reading, limit: int) -> None:
        table, columns = reading.table, reading.roles.columns[:_COLUMNS]
        scales = [scale_text(reading, column) for column in columns]
        rows = [["role", *(column.role for column in columns)]]
        rows += [["levels", *scales]] * any(scales)
        rows += (
            [f"{table.row_word} {number}", *(_text(shown_cell(reading, c, k)) for c in columns)]
            for k, number in enumerate(table.row_numbers[:limit])
        )
        self.stdout.write(f"{summary_of(reading)}.")
        if split := table.split:
            parts = (map(_printable, (name, *parts)) for name, parts in split.examples())
            self.stdout.write(table_text(["name", *split.fields], parts))
        self.stdout.write(table_text(["", *(_printable(c.title) for c in columns)], rows))
        if limit < len(table.row_numbers):
            total = count_of(len(table.row_numbers), table.row_word)
            self.stdout.write(f"{limit:,} of {total} shown; --limit shows more.")
        if len(reading.roles.columns) > _COLUMNS:
            self.stdout.write(f"The last {len(reading.roles.columns) - _COLUMNS} are not shown.")


def _text(cell: ShownCell) -> str:
    text = _printable(cell.text)
    if cell.unreadable:
        return f"? ({text})"
    return text if cell.level is None or text == str(cell.level) else f"{cell.level} ({text})"


def _printable(text: str) -> str:
    return text if text.isprintable() else ascii(text)
