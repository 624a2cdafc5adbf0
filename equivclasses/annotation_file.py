"""Annotations as a JSON file, by label and with their history. The format is in docs/hosting.md."""

import json
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from doems import InputError
from doems.errors import excerpt
from doems.reading import decode
from equivclasses.models import Annotation

FORMAT = 1
_FIELDS = ("classlabel", "title", "note", "reference", "tags", "edited_by")
# The code pages in which Windows PowerShell may read a program's output, before it saves UTF-16.
_CONSOLE_PAGES = ("cp437", "cp850", "cp852", "cp866", "cp1252")


def _content(annotation: Any) -> dict[str, str]:
    return {name: getattr(annotation, name) for name in _FIELDS}


def export_annotations() -> str:
    histories: dict[int, list[dict[str, str]]] = {}
    for version in Annotation.history.order_by("history_date", "history_id"):
        entry = {"date": version.history_date.isoformat(), **_content(version)}
        histories.setdefault(version.id, []).append(entry)
    entries = [
        {"uuid": str(a.uuid), **_content(a), "history": histories.get(a.id, [])}
        for a in Annotation.objects.all()
    ]
    document = {"format": FORMAT, "annotations": entries}
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def saved_text(content: bytes, encoding: str = "") -> tuple[str, tuple[str, ...]]:
    """The text of a file, also one that a shell has encoded anew, and what had to be guessed."""
    text, notices = decode(content, encoding)
    if b"\0" in content and not text.isascii():
        for page in [encoding] if encoding else _CONSOLE_PAGES:
            with suppress(UnicodeError):
                return text.encode(page).decode(), (
                    f"The file seems to be UTF-8 that PowerShell took for {page}, and that was "
                    "undone. If names are misspelt, give your console's code page as “encoding”.",
                )
    return text, notices


@transaction.atomic
def import_annotations(content: str | bytes, replace: bool = False) -> Counter[str]:
    """All or nothing. Counts those added, unchanged, replaced, and kept as they are here."""
    outcomes: Counter[str] = Counter()
    for place, entry in enumerate(_entries(content), 1):
        try:
            outcomes[_import_one(entry, replace)] += 1
        except InputError as error:
            raise InputError(f"Annotation {place}: {error} Nothing was imported.") from None
    return outcomes


def _entries(content: str | bytes) -> list[Any]:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The file is not JSON: {error}.") from None
    if not isinstance(document, dict) or not isinstance(document.get("annotations"), list):
        raise InputError("The file has no list of annotations: it is not one that DoEMS exported.")
    if document.get("format") != FORMAT:
        raise InputError(
            f"The file has format {excerpt(document.get('format'))}; this release reads {FORMAT}."
        )
    return list(document["annotations"])


def _import_one(entry: Any, replace: bool) -> str:
    incoming = _checked(entry, ("uuid", "history"))
    existing = Annotation.objects.filter(uuid=incoming.uuid).first()
    if existing and _content(existing) == _content(incoming):
        return "unchanged"
    if existing and not replace:
        return "kept"
    incoming.pk = existing.pk if existing else None
    incoming.save()
    if existing:
        return "replaced"
    if entry.get("history"):
        _restore_history(incoming, entry["history"])
    return "added"


def _checked(entry: Any, other_keys: tuple[str, ...]) -> Annotation:
    if not isinstance(entry, dict):
        raise InputError("It is not an object with a classlabel and a title.")
    if unknown := sorted(set(entry) - {*_FIELDS, *other_keys}):
        raise InputError(f"The key {excerpt(unknown[0])} is unknown.")
    values = {name: entry[name] for name in ("uuid", *_FIELDS) if name in entry}
    for name, value in values.items():
        if not isinstance(value, str) or any(c == "\0" or "\ud800" <= c <= "\udfff" for c in value):
            raise InputError(f"Its {name} must be plain text.")
    annotation = Annotation(**values)
    try:
        annotation.full_clean(validate_unique=False)
    except ValidationError as error:
        problems = (f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items())
        raise InputError(" ".join(problems)) from None
    return annotation


def _restore_history(annotation: Annotation, versions: Any) -> None:
    if not isinstance(versions, list):
        raise InputError("Its history must be a list.")
    annotation.history.all().delete()
    for place, version in enumerate(versions):
        content = _content(_checked(version, ("date",)))
        try:
            date = datetime.fromisoformat(version.get("date"))
        except (TypeError, ValueError):
            raise InputError(f"Version {place + 1} of its history has no valid date.") from None
        Annotation.history.create(
            id=annotation.id,
            uuid=annotation.uuid,
            history_date=date.replace(tzinfo=date.tzinfo or UTC),
            history_type="~" if place else "+",
            **content,
        )
