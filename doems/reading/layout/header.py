"""Which row is the header, and where the data begin, below any titles and comments."""

import re
from collections import Counter
from itertools import zip_longest

from doems.errors import InputError, excerpt
from doems.reading.cells.sheet import TITLE_ROWS, Row, Sheet
from doems.reading.layout.headings import TAGGED, holds_units
from doems.reading.layout.times import is_steady
from doems.reading.options import Options
from doems.reading.values import GRADES, VALUES, Kind, kind_of, looks_like_value, word_in

# A comment is not a sample's number such as #3, nor a spreadsheet's error such as #DIV/0!.
COMMENT = re.compile(r"#(?!\d+(\0|$)|[A-Z/0]+[!?](\0|$)|N/A(\0|$))", re.IGNORECASE)
_UNIT_WORD = re.compile(
    r"%|.*/.*|(deg ?|°)[CF]?|[CK]|[mµunk]?[gLlMms]|min(utes)?|h(ours|r)?|rpm|psi"
)
# Cells that were meant as levels, though they are none.
_SLIPS = ("o", "wt", "ko")


class _Cells:
    """Each cell's kind in the light of its column.

    Genes are called NO, mid and up. So such a word is a level only if its column holds another, or
    holds no number.
    """

    def __init__(self, sheet: Sheet, options: Options) -> None:
        self.words = options.words
        if options.over_reals:
            self.words = (self.words - GRADES) | _words_of_factors(sheet) | {"+"}
        if any("+" in row.cells for row in sheet.rows if "+" in row.text):
            self.words |= {"-"}  # Without a plus, a dash is an empty cell.
        columns = zip_longest(*(row.cells for row in sheet.rows[: 2 * TITLE_ROWS]), fillvalue="")
        counts = [Counter(kind_of(cell, self.words) for cell in cells) for cells in columns]
        self._numeric = {k for k, n in enumerate(counts) if n[Kind.NUMBER] and n[Kind.WORD] < 2}

    def kinds(self, row: Row) -> list[Kind]:
        found = (kind_of(cell, self.words) for cell in row.cells)
        return [
            Kind.NAME if kind is Kind.WORD and k in self._numeric else kind
            for k, kind in enumerate(found)
        ]

    def value_places(self, row: Row) -> list[int]:
        return [k for k, kind in enumerate(self.kinds(row)) if kind in VALUES]


def find_header(sheet: Sheet, options: Options) -> tuple[Row | None, int]:
    """The header, if there is one, and the index of the first row of data."""
    rows, cells, width = sheet.rows, _Cells(sheet, options), sheet.usual_width
    start = next((k for k, row in enumerate(rows) if _is_data(row, width, cells)), None)
    if start is None:  # One node may stand among many labels, under titles that say so.
        for k, row in enumerate(rows[:-1]):
            if any(map(TAGGED.fullmatch, row.cells)):
                return row, k + 1
        raise InputError(
            f"No row holds levels; row {rows[-1].number} reads "
            f"{excerpt(', '.join(rows[-1].cells))}. Use 0, 1, 2, …, on/off or true/false, or "
            "give your own words as “levels”."
        )
    while start > 1 and _is_weak_data(rows[start - 1], rows[start - 2], cells):
        start -= 1
    start = _with_rows_of_gaps(rows, start, cells)
    return _header_above(rows[:start], rows[start], cells), start


def _words_of_factors(sheet: Sheet) -> frozenset[str]:
    """Over the reals, any word below the titles may be a level."""
    width = sheet.usual_width
    rows = dict.fromkeys(row.text for row in sheet.rows[:1000] if row.width >= width)
    columns = zip(*(text.split("\0") for text in rows), strict=False)
    numeric = any(looks_like_value(cell) for text in rows for cell in text.split("\0"))
    # Beside numbers, a word that stands once may belong to a second row of titles.
    return frozenset(
        word_in(cell)
        for cells in columns
        for cell, count in Counter(cells[1:]).items()
        if cell and (count > 1 or not numeric)
    )


def _is_data(row: Row, width: int, cells: _Cells) -> bool:
    filled = [cell for cell in row.cells if cell]
    planned = row.width > 1 and is_steady(filled[0])  # Such a row may hold no level yet.
    if planned or all(map(looks_like_value, filled)):
        return True
    counts = Counter(cells.kinds(row))
    values, names = counts[Kind.NUMBER] + counts[Kind.WORD], counts[Kind.NAME]
    if COMMENT.match(row.text.lstrip("\0")) or not values:
        return False
    return not names or ((values >= names or values >= 2) and row.width >= min(width, 3))


def _is_weak_data(row: Row, above: Row, cells: _Cells) -> bool:
    """Mistyped or sparse data, under a full row of names, are not a second header."""
    if above.width < max(row.width, 2) or not all(above.cells[1:]):
        return False
    meant = sum(word_in(cell) in cells.words or cell.lower() in _SLIPS for cell in row.cells)
    sparse = row.width > 1 and Kind.NUMBER in cells.kinds(row) and not COMMENT.match(row.text)
    return sparse or (2 * meant > row.width and row.width == above.width)


def _with_rows_of_gaps(rows: list[Row], start: int, cells: _Cells) -> int:
    """Rows of gaps between a full header and the first values are data too."""
    places, top = cells.value_places(rows[start]), start

    def is_row_of_gaps(row: Row) -> bool:
        if COMMENT.match(row.text) or holds_units(row.cells):
            return False
        texts, kinds = row.cells, cells.kinds(row)
        over_values = [kinds[k] for k in places if k < row.width and texts[k]]
        is_remark = not over_values and sum(map(bool, texts)) == 1
        return Kind.NAME not in over_values and not is_remark

    while top > 1 and is_row_of_gaps(rows[top - 1]):
        top -= 1
    header, width = rows[top - 1], max(row.width for row in rows[top : start + 1])
    is_full = header.width >= max(width - 1, min(width, 2)) and all(header.cells[1:])
    return top if is_full else start


def _header_above(above: list[Row], first: Row, cells: _Cells) -> Row | None:
    """The last row above the data, unless it is a row of units or as sparse as a title."""
    needed = len(cells.value_places(first))
    for row in reversed(above):
        titles, filled = row.cells, sum(map(bool, row.cells))
        named_units = not titles[0] and all(map(_UNIT_WORD.fullmatch, filter(None, titles)))
        has_rival = any(all(other.cells) and other.width >= row.width for other in above)
        if holds_units(titles) or (named_units and has_rival):
            continue
        if row.width == 1 < first.width and any(other.width >= first.width for other in above):
            continue  # This is a sample with no values.
        if titles[0] == "#" and row.width > first.width:
            row = Row(row.number, row.text[2:])
        is_comment = titles[0].startswith("#") and not TAGGED.fullmatch(titles[0])
        if is_comment and row.width != first.width:
            continue
        after_keys = row.width == first.width and all(titles[-filled:])
        if filled >= needed or after_keys or (filled > 1 and 2 * filled > needed):
            return row
    return None
