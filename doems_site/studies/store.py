"""Studies in the database.

A page process handles a long study only as its outline and as text. Whatever needs its rows is a
job.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar, cast

from django.db import connection, transaction
from django.utils import timezone

from doems.rounds import Study, study_in
from doems_site.serving import disk, jobs
from doems_site.serving.kept import find_or_compute
from doems_site.serving.questions import key_of
from doems_site.studies.bounds import RefusedError, check_room, count_new_study
from doems_site.studies.keys import KEY, digest_of, new_key, read_only_key
from doems_site.studies.models import StoredStudy
from doems_site.studies.outline import Outline, Packed, outline_in, outline_of_file, packed
from doems_site.studies.turns import turn

Result = TypeVar("Result")

NO_SUCH_STUDY = "No study has this link. It may be incomplete, or the study may have been deleted."
# Less than this is handled on the spot, in a tenth of a second, so that a busy site can still save.
_WORTH_A_JOB = 200_000


@dataclass(frozen=True)
class Saved:
    """A study as the holder of `key` may see it."""

    outline: Outline
    key: str
    can_edit: bool
    pk: int
    revision: int
    size: int

    @property
    def read_only_key(self) -> str:
        return read_only_key(self.key) if self.can_edit else self.key

    def file(self) -> str:
        """The study file as it is now, which may be newer than the outline."""
        file = StoredStudy.objects.filter(pk=self.pk).values_list("file", flat=True).first()
        if file is None:
            raise RefusedError(404, "No such study", NO_SUCH_STUDY)
        return file

    def compute(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """A module-level function of the study and of these arguments."""
        return run(_of_study, function, self.file(), *arguments, size=self.size)

    def recall(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """The same, but always as a job, whose result is kept until the study changes."""
        key = key_of(function, [self.outline.digest, *arguments], {})
        call = partial(_of_study, function, _FileWhenSent(self), *arguments)
        return cast(Result, find_or_compute(key, call).result)

    def table(self) -> str:
        """All rounds as CSV, for the workbench's questions."""
        return self.compute(_table) if self.size < _WORTH_A_JOB else self.recall(_table)


class _FileWhenSent:
    """It is pickled as the study's file, which is thus loaded only if a job does start."""

    def __init__(self, saved: Saved) -> None:
        self._saved = saved

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (self._saved.file(),)


def _of_study(function: Callable[..., Result], file: Any, *arguments: Any) -> Result:
    return function(study_in(file, trusted=True), *arguments)


def _table(study: Study) -> str:
    return study.table(identified=True)


def run(function: Callable[..., Result], *arguments: Any, size: int) -> Result:
    """On the spot or as a job, by the `size` in bytes of what the function must read."""
    return function(*arguments) if size < _WORTH_A_JOB else jobs.run(function, *arguments)


def find(key: str) -> Saved | None:
    if not KEY.fullmatch(key):
        return None
    editing = digest_of(read_only_key(key))
    row = StoredStudy.objects.filter(digest__in=[editing, digest_of(key)]).defer("file").first()
    if row is None:
        return None
    # A row has no outline if the migration could not read its file.
    outline = outline_in(row.outline or outline_of_file(row.file))
    can_edit = row.digest == editing
    return Saved(outline, key, can_edit=can_edit, pk=row.pk, revision=row.revision, size=row.size)


def opened(key: str, *, to_edit: bool = False) -> Saved:
    if (saved := find(key)) is None:
        raise RefusedError(404, "No such study", NO_SUCH_STUDY)
    if to_edit and not saved.can_edit:
        message = "This link is read-only. Ask for the editing link, or save a copy of the study."
        raise RefusedError(403, "Read-only", message)
    return saved


def create(study: Packed, address: str) -> Saved:
    key = new_key()
    with _writing():
        check_room(study.size)
        count_new_study(address)
        row = StoredStudy.objects.create(
            digest=digest_of(read_only_key(key)), size=study.size, **study._asdict()
        )
    outline = outline_in(study.outline)
    return Saved(outline, key, can_edit=True, pk=row.pk, revision=row.revision, size=row.size)


def change(
    key: str, changed: Callable[..., Study], *arguments: Any, added_bytes: int = 0
) -> tuple[Saved, bool]:
    """Save `changed(study, *arguments)`. Gives the study as it then is, and whether it changed.

    The function runs outside any lock of the database, and so is run again if someone on another
    machine has saved meanwhile.
    """
    with turn(opened(key, to_edit=True).pk):
        while True:
            saved = opened(key, to_edit=True)
            size = saved.size + added_bytes
            study = run(_packed_if_changed, changed, saved.file(), *arguments, size=size)
            if study is None:
                return saved, False
            if after := _replace(saved, study):
                return after, True


def _packed_if_changed(changed: Callable[..., Study], file: str, *arguments: Any) -> Packed | None:
    # The collector would walk a long study's rows again and again as they are made, for nothing.
    gc.disable()
    try:
        before = study_in(file, trusted=True)
        after = changed(before, *arguments)
        return None if after is before else packed(after)
    finally:
        gc.enable()


def _replace(saved: Saved, study: Packed) -> Saved | None:
    """None if the stored study is no longer the one that was `saved`."""
    after = replace(
        saved, outline=outline_in(study.outline), revision=saved.revision + 1, size=study.size
    )
    loses_a_round = len(after.outline.rounds) < len(saved.outline.rounds)
    with _writing():
        unchanged = StoredStudy.objects.filter(pk=saved.pk, revision=saved.revision)
        if not unchanged.exists():
            return None
        if not loses_a_round:  # Even then a study of an earlier format may grow a little.
            check_room(after.size, before=saved.size)
        unchanged.update(
            size=after.size, revision=after.revision, changed=timezone.now(), **study._asdict()
        )
    if loses_a_round:
        _empty_journal()
    return after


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
