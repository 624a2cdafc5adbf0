"""What a known format states, and how one is found."""

import re
from abc import ABC, abstractmethod
from dataclasses import replace
from itertools import zip_longest
from typing import ClassVar

from doems.limits import MAX_COLUMNS
from doems.reading.cells.sheet import TITLE_ROWS, Sheet, row_of
from doems.reading.layout.columns import about_skipped, table_of
from doems.reading.layout.narrowing import narrowed
from doems.reading.layout.table import Table
from doems.reading.layout.transposing import block_of
from doems.reading.layout.worksheets import squeezed
from doems.reading.options import Options

# A header has no number, and a table with more titles than this is no export of a known format.
_NUMBER, _WIDEST = re.compile(r"(^|\0)-?[\d.,]+(\0|$)"), 4 * MAX_COLUMNS
_FORMATS: list["Format"] = []


class Format(ABC):
    """A subclass that has a `name` is tried on every table. Its docstring shows a sample."""

    name: ClassVar[str] = ""
    # Patterns that must each match a title of one row. Titles are compared in lower case, without
    # spaces or punctuation.
    signature: ClassVar[tuple[str, ...]] = ()
    # Of two formats that fit, the one with the higher rank is meant, or else the longer signature.
    rank: ClassVar[int] = 0
    nodes_in_rows: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if cls.name:
            _FORMATS.append(cls())
            _FORMATS.sort(key=lambda each: (each.rank, len(each.signature)), reverse=True)

    def fits(self, titles: list[str]) -> bool:
        bare = list(map(squeezed, titles))
        return all(any(re.fullmatch(title, found) for found in bare) for title in self.signature)

    def header_in(self, sheet: Sheet, candidates: list[int]) -> int | None:
        """The index of the row of titles, if the sheet is in this format."""
        return next((k for k in candidates if self.fits(sheet.rows[k].cells)), None)

    @abstractmethod
    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        """A row for each experiment, and a role on each column that the format knows."""


def possible_headers(sheet: Sheet) -> list[int]:
    """The first rows of two cells or more that hold no number. A section of results is first."""
    rows = sheet.rows
    results = [k + 1 for k, row in enumerate(rows[:-1]) if row.text[:10].lower() == "[results]"]
    first = (*results, *range(min(TITLE_ROWS, len(rows))))
    return [k for k in first if 1 < rows[k].width <= _WIDEST and not _NUMBER.search(rows[k].text)]


def known_table(sheet: Sheet, options: Options, notices: list[str]) -> Table | None:
    """None if no format fits the sheet, the way up that `transpose` allows."""
    if table := _in_a_format(sheet, possible_headers(sheet), options, notices):
        return table
    if options.transpose is False or sheet.row_word != "row" or len(sheet.rows) > MAX_COLUMNS:
        return None
    # Unasked, only a full rectangle with no header is turned: a run's settings have titles too.
    block = block_of(sheet)
    is_rectangle = len({row.width for row in block}) == 1 and 2 < block[0].width <= MAX_COLUMNS
    if not (options.transpose or (is_rectangle and _NUMBER.search(block[0].text))):
        return None
    columns = zip_longest(*(row.cells for row in block), fillvalue="")
    rows = [row_of(number, cells) for number, cells in enumerate(columns, 1) if any(cells)]
    turned = Sheet(rows, row_word="column", column_numbers=[row.number for row in block])
    first = [0] if 0 in possible_headers(turned) else []
    if not (table := _in_a_format(turned, first, replace(options, transpose=None), notices)):
        return None
    skipped = [row for row in sheet.rows if row.number not in turned.column_numbers]
    notices += about_skipped(skipped, len(rows))
    return replace(table, source=sheet)


def _in_a_format(
    sheet: Sheet, candidates: list[int], options: Options, notices: list[str]
) -> Table | None:
    for each in _FORMATS:
        header = each.header_in(sheet, candidates)
        if header is not None and options.transpose in (None, each.nodes_in_rows):
            return each.table(sheet, header, options, notices)
    return None


def table_under(sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
    """For a format with a column for each node: those that are wanted, under this header."""
    kept, number = narrowed(sheet, options), sheet.rows[header].number
    index = next((k for k, row in enumerate(kept.rows) if row.number == number), None)
    return replace(table_of(kept, options, notices, header_at=index), is_narrowed=kept is not sheet)
