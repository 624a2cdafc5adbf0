"""A file's cells as text, before any meaning is given to them."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from doems.errors import InputError
from doems.limits import MAX_COLUMNS, MAX_ROWS

_PLAIN = str.maketrans("０１２３４５６７８９", "0123456789", "\ufeff\u200b\x1a")


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass
class Sheet:
    """Rows that are not blank, numbered as in the user's file."""

    rows: list[Row]
    notices: list[str] = field(default_factory=list)
    row_word: str = "row"

    def as_text(self) -> str:
        """CSV that reads back as the same rows, with the same numbers."""
        text = io.StringIO()
        writer, written = csv.writer(text, lineterminator="\n"), 0
        for number, cells in self.rows:
            text.write("\n" * (number - written - 1))
            writer.writerow(cells)
            written = number
        return text.getvalue()


def tidy_rows(numbered: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    """Trim cells, drop blank rows and trailing blank cells, and hold the size limits."""
    rows = []
    for number, raw in numbered:
        cells = [" ".join(cell.translate(_PLAIN).split()) for cell in raw]
        if cells and cells[0].startswith("```"):  # a table pasted from Markdown
            continue
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"Row {number} has too many columns: the limit is {MAX_COLUMNS}.")
        if cells:
            rows.append(Row(number, cells))
        if len(rows) > MAX_ROWS:
            raise InputError(f"The table has too many rows: the limit is {MAX_ROWS:,}.")
    return rows
