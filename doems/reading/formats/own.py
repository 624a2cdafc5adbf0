"""The sheets that DoEMS writes.

    time,knockout,overexpressed,EGF [treatment],Mek,Erk,ID [id]
    steady,Mek,,1,,0.6,KQZ-01

A title states its column's role in brackets, or as `A_next`, or is one of `time`, `experiment` and
the holds. A plain title is a node, since a name that could mean anything else is written with
`[input]`.
"""

from dataclasses import replace

from doems.reading.cells.sheet import TITLE_ROWS, Sheet
from doems.reading.layout import headings
from doems.reading.layout.guesses import holds_words
from doems.reading.layout.table import Column, Table
from doems.reading.options import HOLDS, Options

_FIXED_TITLES = {role: role for role in ("time", "experiment", *HOLDS)}
_FIXED_TITLES |= {"StdOrder": "ignore", "RunOrder": "ignore"}


def own_header(sheet: Sheet) -> int | None:
    """The place of the row that holds our titles."""
    for place, row in enumerate(sheet.rows[:TITLE_ROWS]):
        # Worksheets from before there were identifiers are known by their first and last titles.
        older = row.text.startswith("StdOrder\0RunOrder\0") and "Response [response]" in row.text
        if older or (headings.ID_TITLE in row.text and headings.ID_TITLE in row.cells):
            return place
    return None


def is_own_sheet(sheet: Sheet) -> bool:
    """Whether it has a header such as we write, with identifiers or from before those."""
    titles = sheet.rows[0].cells if sheet.rows else []
    if own_header(sheet) is not None or titles[:2] in (
        ["time", "experiment"],
        ["time", "knockout"],
    ):
        return True
    return any(title.removesuffix(" [inverted]").endswith("_next") for title in titles[1:])


def with_own_roles(table: Table, options: Options) -> Table:
    titles = [column.title for column in table.columns]
    is_worksheet = any(title.endswith(" [response]") for title in titles)
    is_worksheet &= "time" not in titles and not any(map(headings.is_marked_output, titles))
    ours = [title for title in titles if title == headings.ID_TITLE or "[response]" in title]
    last = titles.index(ours[-1])

    def with_role(place: int, column: Column) -> Column:
        if headings.TAGGED.fullmatch(column.title) or headings.is_marked_output(column.title):
            return column
        if column.title in _FIXED_TITLES:
            return replace(column, role=_FIXED_TITLES[column.title])
        # Anything else was added at the bench if it comes after our columns, or holds remarks.
        words = holds_words(column, options)
        if not column.title or headings.REMARKS.fullmatch(column.title):
            return replace(column, role="ignore")
        if place > last and is_worksheet:
            return replace(column, role="ignore" if words else "response")
        return column if words and not is_worksheet else replace(column, role="input")

    columns = [with_role(place, column) for place, column in enumerate(table.columns)]
    return replace(table, columns=columns, is_worksheet=is_worksheet)
