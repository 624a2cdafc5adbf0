"""How large a study would become, judged without reading a long file."""

from collections.abc import Mapping
from contextlib import suppress

from doems.errors import InputError
from doems.limits import MAX_FILE_BYTES
from doems.reading import unpacked
from doems.reading.cells.workbook import is_workbook
from doems.rounds.adding import with_round
from doems.rounds.study import Study
from doems.rounds.study_file import study_text

# A study file holds a table as it was given, and again as rows. There each cell takes three bytes
# more, and each row about this many for its key and its identifier.
_BYTES_A_CELL, _BYTES_A_ROW = 3, 40
# So many of a file's first bytes show what its lines come to.
_SAMPLE_BYTES = 50_000


def size_beyond(limit: int, content: bytes | str, options: Mapping[str, str]) -> int | None:
    """About how many bytes a study of this file alone would take, if that is more than `limit`.

    The size of a workbook's sheet, or of a choice of `nodes`, is unknown until it has been read.
    """
    data = content.encode(errors="replace") if isinstance(content, str) else content
    data = unpacked(data, MAX_FILE_BYTES)
    if options.get("nodes") or is_workbook(data):
        return None
    text = data.replace(b"\0", b"")  # UTF-16 is stored as UTF-8
    cells = sum(map(text.count, (b",", b";", b"\t", b"\n")))
    size = 2 * len(text) + _BYTES_A_CELL * cells + _BYTES_A_ROW * text.count(b"\n")
    if size <= limit or len(text) <= _SAMPLE_BYTES:
        return None
    # An instrument's export has many columns that no row of the study will hold.
    sample = text[:_SAMPLE_BYTES].rpartition(b"\n")[0]
    with suppress(InputError):
        stored = study_text(with_round(Study(""), sample, options))
        size = min(size, len(stored.encode()) * len(text) // len(sample))
    return size if size > limit else None
