"""Studies in the database."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from django.db import connection, transaction
from django.utils import timezone

from doems.rounds import Study, study_in, study_text
from doems_site.serving import disk
from doems_site.studies.bounds import RefusedError, check_room, count_new_study
from doems_site.studies.keys import KEY, digest_of, new_key, read_only_key
from doems_site.studies.models import StoredStudy

NO_SUCH_STUDY = "No study has this link. It may be incomplete, or the study may have been deleted."


@dataclass(frozen=True)
class Saved:
    """A study as the holder of `key` may see it."""

    study: Study
    key: str
    can_edit: bool
    pk: int
    revision: int
    size: int

    @property
    def read_only_key(self) -> str:
        return read_only_key(self.key) if self.can_edit else self.key


def find(key: str) -> Saved | None:
    if not KEY.fullmatch(key):
        return None
    editing = digest_of(read_only_key(key))
    if row := StoredStudy.objects.filter(digest__in=[editing, digest_of(key)]).first():
        return Saved(study_in(row.file), key, row.digest == editing, row.pk, row.revision, row.size)
    return None


def opened(key: str, *, to_edit: bool = False) -> Saved:
    if (saved := find(key)) is None:
        raise RefusedError(404, "No such study", NO_SUCH_STUDY)
    if to_edit and not saved.can_edit:
        message = "This link is read-only. Ask for the editing link, or save a copy of the study."
        raise RefusedError(403, "Read-only", message)
    return saved


def create(study: Study, address: str) -> Saved:
    key, text = new_key(), study_text(study)
    size = len(text.encode())
    with _writing():
        check_room(size)
        count_new_study(address)
        row = StoredStudy.objects.create(digest=digest_of(read_only_key(key)), size=size, file=text)
    return Saved(study, key, True, row.pk, row.revision, size)


def change(key: str, changed: Callable[[Study], Study]) -> Saved:
    """`changed` runs outside any lock, and again if someone else has saved meanwhile."""
    while True:
        saved = opened(key, to_edit=True)
        study = changed(saved.study)
        text, revision = study_text(study), saved.revision + 1
        size = len(text.encode())
        with _writing():
            unchanged = StoredStudy.objects.filter(pk=saved.pk, revision=saved.revision)
            if not unchanged.exists():
                continue
            check_room(size, saved.size)
            unchanged.update(file=text, size=size, revision=revision, changed=timezone.now())
        if len(study.rounds) < len(saved.study.rounds):
            _empty_journal()
        return replace(saved, study=study, revision=revision, size=size)


def erase(pks: list[int]) -> None:
    with disk.room_to_delete():
        with _writing():
            StoredStudy.objects.filter(pk__in=pks).delete()
        _empty_journal()


@contextmanager
def _writing() -> Iterator[None]:
    """One writer at a time, so that the bounds hold; SQLite's transactions see to that already."""
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA secure_delete = ON")  # freed pages are overwritten
        else:
            cursor.execute(f"LOCK TABLE {StoredStudy._meta.db_table} IN EXCLUSIVE MODE")
        yield


def _empty_journal() -> None:
    """SQLite's write-ahead log still holds what was deleted. A long reader is not waited for."""

    def checkpoint() -> None:
        with connection.cursor() as cursor:
            (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
            cursor.execute("PRAGMA busy_timeout = 2000")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            cursor.execute(f"PRAGMA busy_timeout = {usual:d}")

    if connection.vendor == "sqlite":
        transaction.on_commit(checkpoint, robust=True)
