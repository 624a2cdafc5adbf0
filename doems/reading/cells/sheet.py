"""A file's cells as text, before any meaning is given to them."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import ascii_letters, digits
from typing import NamedTuple
from unicodedata import normalize

from doems.errors import InputError
from doems.limits import MAX_CELLS, MAX_LINES

# Room for a header, and for titles and notes around it.
TITLE_ROWS = 200
_FULL_WIDTH = {ord(plain) + 0xFEE0: plain for plain in ascii_letters + digits + ".-+"}
_PLAIN = _FULL_WIDTH | dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


class Row(NamedTuple):
    """Its cells are joined by NUL, since millions of short strings would take ten times more."""

    number: int
    text: str

    @property
    def cells(self) -> list[str]:
        return self.text.split("\0")

    @property
    def width(self) -> int:
        return self.text.count("\0") + 1

    def first(self, count: int) -> list[str]:
        return self.text.split("\0", count)[:count]

    def text_of_width(self, width: int) -> str:
        """Cut, or filled up with empty cells."""
        lacking = width - self.width
        return self.text + "\0" * lacking if lacking >= 0 else "\0".join(self.first(width))


def row_of(number: int, cells: Iterable[str]) -> Row:
    return Row(number, "\0".join(cells).rstrip("\0"))


def with_corner(head: Row, body: Sequence[Row]) -> Row:
    """R and pandas write no title above the names of the rows, so the header is one cell short."""
    is_short = body and head.text[0] != "\0" and all(row.width == head.width + 1 for row in body)
    return Row(head.number, "\0" + head.text) if is_short else head


@dataclass(frozen=True)
class Sheet:
    """Rows that are not blank, numbered as in the user's file."""

    rows: list[Row]
    notices: tuple[str, ...] = ()
    row_word: str = "row"
    column_numbers: Sequence[int] = range(1, MAX_LINES + 2)

    @property
    def usual_width(self) -> int:
        return Counter(row.width for row in self.rows).most_common(1)[0][0]

    @property
    def size(self) -> int:
        return sum(len(row.text) + 1 for row in self.rows)

    def as_text(self) -> str:
        """CSV that reads back as the same rows, with the same numbers."""
        text = io.StringIO()
        writer, written = csv.writer(text, lineterminator="\n"), 0
        for row in self.rows:
            text.write("\n" * (row.number - written - 1))
            writer.writerow(row.cells)
            written = row.number
        return text.getvalue()


def check_extent(rows: int, columns: int) -> None:
    for count, what in ((rows - TITLE_ROWS, "rows"), (columns, "columns")):
        if count > MAX_LINES:
            raise InputError(f"The file has too many {what}: the limit is {MAX_LINES:,}.")


def check_rectangle(rows: int, columns: int) -> None:
    check_extent(rows, columns)
    if rows * columns > MAX_CELLS:
        raise InputError(f"The table is too large: the limit is {MAX_CELLS:,} cells.")


def tidy_rows(records: Iterable[Iterable[str]]) -> list[Row]:
    """Number the rows, trim cells, and drop blank rows and trailing blank cells."""
    rows = []
    for number, cells in enumerate(records, 1):
        text = "\0".join(cells)
        text = text if text.isascii() else normalize("NFC", text.translate(_PLAIN))
        text = " ".join(text.split())
        text = text.replace(" \0", "\0").replace("\0 ", "\0").replace("\x1a", "").rstrip("\0")
        check_extent(number, text.count("\0") + 1)
        if text and not text.startswith("```"):  # a table pasted from Markdown
            rows.append(Row(number, text))
    return rows
