from dataclasses import replace

from doems.reading.cells.sheet import Sheet
from doems.reading.formats.format import Format, possible_headers, table_under
from doems.reading.layout.guesses import holds_words
from doems.reading.layout.headings import ID_TITLE, Meaning
from doems.reading.layout.table import Column, Table
from doems.reading.options import HOLDS, Options

_FIXED_TITLES = {role: role for role in ("time", "experiment", *HOLDS)}
_FIXED_TITLES |= {"StdOrder": "ignore", "RunOrder": "ignore"}


class OwnSheet(Format):
    """The sheets that DoEMS writes.

    time,knockout,overexpressed,EGF [treatment],Mek,Erk,ID [id]
    steady,Mek,,1,,0.6,KQZ-01

    A title states its column's role in brackets, or as `A_next`, or is one of `time`, `experiment`
    and the holds. A plain title is a node, since a name that could mean anything else is written
    with `[input]`.
    """

    name = "a sheet of DoEMS"
    rank = 1

    def fits(self, titles: list[str]) -> bool:
        # A worksheet with no identifiers is known by its first and last titles.
        is_worksheet = titles[:2] == ["StdOrder", "RunOrder"] and "Response [response]" in titles
        return ID_TITLE in titles or is_worksheet

    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        table = table_under(sheet, header, options, notices)
        has_time = any(column.title == "time" for column in table.columns)
        is_worksheet = bool(table.having("response")) and not (has_time or table.having("output"))
        our_last = max((column.position for column in table.having("id", "response")), default=0)

        def with_role(column: Column) -> Column:
            if column.role:
                return column
            if column.title in _FIXED_TITLES:
                return column.having_role(_FIXED_TITLES[column.title])
            # Anything after our last column was added at the bench, as were remarks.
            is_added, has_words = column.position > our_last, holds_words(column, options)
            if not column.title or column.means(Meaning.REMARK) or (is_added and has_words):
                return replace(column, role="ignore", is_guessed=True)
            if is_worksheet:
                return column.having_role("response" if is_added else "input")
            # Words may be the user's levels, or labels that were put in between.
            return column if has_words else column.having_role("input")

        columns = list(map(with_role, table.columns))
        return replace(table, columns=columns, is_worksheet=is_worksheet, is_exact=True)


def own_header(sheet: Sheet) -> int | None:
    """The index of the row of titles, if this sheet is read by those alone."""
    return OwnSheet().header_in(sheet, possible_headers(sheet))


def is_own_sheet(sheet: Sheet) -> bool:
    """Whether it has a header such as we write, with identifiers or without."""
    titles = sheet.rows[0].cells if sheet.rows else []
    if titles[:2] in (["time", "experiment"], ["time", "knockout"]):
        return True
    has_outputs = any(title.removesuffix(" [inverted]").endswith("_next") for title in titles[1:])
    return has_outputs or own_header(sheet) is not None
