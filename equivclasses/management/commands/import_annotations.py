from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from equivclasses.annotation_file import import_annotations, saved_text
from equivclasses.installation import migrate
from equivclasses.management.base import DoemsCommand


class Command(DoemsCommand):
    help = "Add the annotations in a file that export_annotations wrote."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="where an annotation differs, take the file's"
        )
        parser.add_argument(
            "--encoding", default="", help="the code page of a file that is not UTF-8: cp1251"
        )

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        migrate()
        text, notices = saved_text(file.read_bytes(), options["encoding"])
        done = import_annotations(text, replace)
        self.notify(notices)
        self.stdout.write(
            f"{done['added']} added, {done['replaced']} replaced, {done['unchanged']} unchanged."
        )
        if done["kept"]:
            self.stdout.write(
                f"{done['kept']} differ from the file and were kept as they are here. "
                "Use --replace to take the file's; the present text stays in the history."
            )
