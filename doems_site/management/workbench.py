"""What the commands for the user's own data share."""

import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.management.base import CommandError
from rich import box
from rich.console import Console
from rich.table import Table

import doems
from doems.budget import DEFAULT_BUDGET
from doems.limits import MAX_FILE_BYTES
from equivclasses.management.base import DoemsCommand

TEXT_LIMIT = 10


class WorkbenchCommand(DoemsCommand):
    formats: Sequence[str] = ()
    # What --limit counts.
    items: str

    def add_arguments(self, parser: ArgumentParser) -> None:
        formats = list(dict.fromkeys(["text", "json", *self.formats]))
        parser.add_argument("--format", choices=formats, default="text")
        parser.add_argument(
            "--limit",
            type=int,
            help=f"most {self.items} to list as text (default: {TEXT_LIMIT}) or JSON (all)",
        )
        for name, what in (("seconds", "time"), ("megabytes", "memory")):
            parser.add_argument(
                f"--{name}",
                type=float,
                default=getattr(DEFAULT_BUDGET, name),
                help=f"{what} budget; inf lifts it (default: %(default)s)",
            )

    def execute(self, *args: Any, **options: Any) -> Any:
        if options["limit"] is not None and options["limit"] < 1:
            raise CommandError("--limit must be at least 1.")
        if options["limit"] and options["format"] not in ("text", "json"):
            raise CommandError("--limit applies to the formats text and json only.")
        return super().execute(*args, **options)

    def emit(self, chunks: Iterable[str]) -> None:
        for chunk in chunks:
            self.stdout.write(chunk, ending="")

    def notify(self, notices: Iterable[str]) -> None:
        for notice in notices:
            self.stderr.write(f"Note: {notice}", style_func=str)

    def say_if_more(self, shown: int, total: int) -> None:
        if shown < total:
            self.stdout.write(f"{shown:,} of {total:,} {self.items} shown; --limit shows more.")


def table_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    table = Table(box=box.SIMPLE_HEAD)
    for title in header:
        table.add_column(title, overflow="fold")
    for row in rows:
        table.add_row(*map(str, row))
    # Names are users' text: rich must not read them as markup. Wide, so that none is cut.
    console = Console(markup=False, emoji=False, color_system=None, width=2000)
    with console.capture() as captured:
        console.print(table)
    return "\n".join(line.rstrip() for line in captured.get().splitlines()) + "\n"


def budget_of(options: dict[str, Any]) -> doems.Budget:
    return doems.Budget(options["seconds"], options["megabytes"])


def add_p(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-p", type=int, help="levels of a node (default: the least prime that fits)"
    )


def add_names(parser: ArgumentParser) -> None:
    parser.add_argument("--names", help='names of the nodes, such as "Rkip,Kras,Raf1"')


def add_data_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", help="a CSV, TSV, text or xlsx file; - for standard input"
    )
    parser.add_argument("--points", help='the experiments, such as "000 001 110"')
    add_p(parser)
    add_names(parser)


def read_file(file: str, p: int | None, outputs: str | None = None) -> doems.Experiments:
    source = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if file == "-" else file
    return doems.read_experiments(source, p, outputs=outputs)


def data_of(options: dict[str, Any]) -> doems.Experiments:
    if (options["file"] is None) == (options["points"] is None):
        raise doems.InputError("Give either a file or --points.")
    if options["file"] is None:
        return doems.parse_experiments(options["points"], options["p"])
    return read_file(options["file"], options["p"])


def add_table_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="a CSV, TSV, text or xlsx file; - for standard input")
    add_p(parser)
    parser.add_argument("--outputs", help="the columns to explain, separated by commas")


def table_of(options: dict[str, Any]) -> doems.Experiments:
    return read_file(options["file"], options["p"], options["outputs"])
