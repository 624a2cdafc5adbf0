"""CSV whose cells survive a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from doems.algebra import Names, PointSet
from doems.reading import sheet_header

_FORMULA_STARTS = ("=", "+", "-", "@", "'")
_BLOCK = 2**16


def _guarded(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def csv_text(header: Iterable[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """The header at once, then the rows in blocks."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)

    def flush() -> str:
        text = buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()
        return text

    writer.writerow(map(_guarded, header))
    yield flush()
    for row in rows:
        writer.writerow(map(_guarded, row))
        if buffer.tell() > _BLOCK:
            yield flush()
    yield flush()


def sheet_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """A table that is meant to be opened in a spreadsheet, filled in, and read again."""
    text = "".join(csv_text(header, rows))
    # Without the mark, Excel garbles a name such as NF-κB.
    yield text if text.isascii() else "\ufeff" + text


def design_sheet(points: PointSet, names: Names) -> Iterator[str]:
    """One row an experiment, with empty output columns to fill in and give to `fit`."""
    rows = ([*point, *[""] * len(names)] for point in points)
    return sheet_text(sheet_header(names, names), rows)
