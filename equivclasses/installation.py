"""Making the database ready, and keeping two processes from doing the same work at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock, Timeout
from rich.console import Console

from equivclasses.annotation_file import import_annotations
from equivclasses.models import Annotation


@contextmanager
def only_one(job: str) -> Iterator[None]:
    """The system frees the lock when a process dies, so a killed run never blocks the next."""
    lock = FileLock(settings.DATA_DIR / f"{job}.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        Console(stderr=True).print(f"Waiting for another {job} to end.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def migrate() -> None:
    with only_one("migration"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)


def load_first_annotations() -> None:
    """History outlives deletion, so examples that a curator removed do not come back."""
    if Annotation.history.exists():
        return
    with only_one("migration"), transaction.atomic():
        import_annotations((settings.RESOURCES / "fixtures" / "annotations.json").read_bytes())
