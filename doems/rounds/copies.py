"""A long sheet without its unchanged copies of the study's rows.

A sheet repeats the whole study above its few new rows. Those copies are known by their identifiers,
so they need be neither read nor stored again.
"""

from dataclasses import replace

from doems.reading import ID_TITLE, Sheet
from doems.reading.formats.own import own_header
from doems.rounds.columns import run_of
from doems.rounds.comparing import amended
from doems.rounds.known import KnownRows

# A sheet keeps so many of its first rows, which show the reader what its columns hold.
_ROWS_KEPT = 1000


def identified_header(sheet: Sheet) -> int | None:
    """The place of the row of titles, if the rows below it bear identifiers."""
    place = own_header(sheet)
    return place if place is not None and ID_TITLE in sheet.rows[place].cells else None


def without_copies(sheet: Sheet, known: KnownRows) -> tuple[Sheet, frozenset[int]]:
    """The sheet without the lone rows and whole runs that add nothing, and those rows' keys."""
    header = identified_header(sheet)
    if header is None or len(sheet.rows) <= header + _ROWS_KEPT:
        return sheet, frozenset()
    titles = sheet.rows[header].cells
    # An identifier stands for a row only once: a line that was copied at the bench is a new row.
    unseen = dict(known.keys)
    copies, needed_runs = {}, set()
    for place, row in enumerate(sheet.rows[header + 1 :]):
        cells = {title: cell for title, cell in zip(titles, row.cells, strict=False) if cell}
        key = unseen.pop(cells.pop(ID_TITLE, ""), 0)
        if place >= _ROWS_KEPT and key in known.rows and not amended(known.rows[key], cells):
            copies[row.number] = key
        elif (run := run_of(cells)) is not None:
            needed_runs.add(run)
    left_out = {
        number: key for number, key in copies.items() if run_of(known.rows[key]) not in needed_runs
    }
    kept = [row for row in sheet.rows if row.number not in left_out]
    return replace(sheet, rows=kept), frozenset(left_out.values())
