from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from equivclasses.annotation_file import export_annotations
from equivclasses.installation import migrate
from equivclasses.management.base import DoemsCommand


class Command(DoemsCommand):
    help = "Write every annotation, with its history, as JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="default: standard output")

    def handle(self, *args: Any, file: Path | None, **options: Any) -> None:
        migrate()
        text = export_annotations()
        if file is None:
            self.stdout.write(text)
            return
        # A failure must not destroy the previous backup.
        partial = file.with_name(file.name + ".partial")
        partial.write_bytes(text.encode())
        partial.replace(file)
        self.stdout.write(f"Wrote {file}.")
