"""A browser cannot be handed a file back, so one that may be read again is kept for a while."""

from hashlib import sha256

from doems import InputError
from doems_site.serving.kept import Kept, shelf
from doems_site.serving.slots import BusyError


def keep_upload(content: bytes, text: str, in_text: bool) -> str:
    """A ticket for the file, which holds while the text box is left as it is.

    `in_text` says that the box holds the file's cells, and can stand in for it.
    """
    digest = sha256(content).hexdigest()
    try:
        shelf.find_or_compute(_key(digest), lambda: Kept(_key(digest), content, None))
    except BusyError:
        return ""
    return f"{digest}.{_mark(text)}.{in_text:d}"


def kept_upload(ticket: str, text: str) -> bytes | None:
    """The file, or None if the text is to be read instead."""
    digest, _, rest = ticket.partition(".")
    if not rest.startswith(_mark(text)):
        return None
    if kept := shelf.find(_key(digest)):
        return bytes(kept.result)
    if rest.endswith(".1"):
        return None
    raise InputError(
        "Your file is no longer kept. Choose it again: the options are still set.", "file"
    )


def _key(digest: str) -> str:
    return f"upload {digest}"


def _mark(text: str) -> str:
    """Blind to line ends, which browsers change."""
    return sha256(text.strip().replace("\r", "").encode(errors="replace")).hexdigest()[:16]
