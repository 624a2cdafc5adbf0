from dataclasses import replace

from doems.reading.cells.sheet import Sheet
from doems.reading.formats.format import Format, possible_headers, table_under
from doems.reading.layout.guesses import holds_words
from doems.reading.layout.headings import ID_TITLE, Meaning
from doems.reading.layout.table import Column, Table
from doems.reading.layout.worksheets import squeezed
from doems.reading.options import HOLDS, Options

# Each of these titles is its column's role.
_FIXED_TITLES = ("time", "experiment", *HOLDS)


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
        lowered = list(map(str.lower, titles))
        is_worksheet = lowered[:2] == ["stdorder", "runorder"] and "response [response]" in lowered
        return ID_TITLE.lower() in lowered or is_worksheet

    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        table = table_under(sheet, header, options, notices)
        has_time = any(column.title == "time" for column in table.columns)
        is_worksheet = bool(table.having("response")) and not (has_time or table.having("output"))
        our_last = max((column.position for column in table.having("id", "response")), default=0)
        if all(column.position > our_last for column in table.having("")):
            our_last = len(table.columns)  # The columns were put in another order.

        def with_role(column: Column) -> Column:
            if column.role:
                return column
            if squeezed(column.title) in ("stdorder", "runorder"):
                return column.having_role("ignore")
            if (title := column.title if is_worksheet else column.title.lower()) in _FIXED_TITLES:
                return column.having_role(title)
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
    for titles in (sheet.rows[index].text.lower().split("\0") for index in possible_headers(sheet)):
        has_outputs = any(
            title.removesuffix(" [inverted]").endswith("_next") for title in titles[1:]
        )
        has_states = titles[:2] in (["time", "experiment"], ["time", "knockout"])
        if has_outputs or has_states or OwnSheet().fits(titles):
            return True
    return False
