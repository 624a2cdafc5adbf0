"""The worksheets of statistics packages. Factors and responses are told as in any design."""

import re
from dataclasses import replace
from typing import ClassVar

from doems.reading.cells.sheet import Sheet
from doems.reading.formats.format import Format
from doems.reading.layout.general import general_table
from doems.reading.layout.table import Column, Table
from doems.reading.layout.worksheets import squeezed
from doems.reading.options import Options


class Worksheet(Format):
    # The titles of the columns that the package adds to a design. Any one of them is its signature.
    bookkeeping: ClassVar[str]

    def fits(self, titles: list[str]) -> bool:
        if self.signature:
            return super().fits(titles)
        return any(re.fullmatch(self.bookkeeping, squeezed(title)) for title in titles)

    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        table = general_table(sheet, options, notices)
        if table.was_long:  # Its order of runs is that of an instrument, and no design's.
            return table
        # A design that went from one package to another has the columns of both.
        known = "|".join(
            each.bookkeeping for each in Worksheet.__subclasses__() if not each.signature
        )

        def with_role(column: Column) -> Column:
            if column.role:
                return column
            if re.fullmatch(f"{self.bookkeeping}|{known}", squeezed(column.title)):
                return column.having_role("ignore")
            # Design-Expert puts a letter before each factor's name.
            lettered = re.match(r"[A-Z]:\w", column.title)
            return replace(column, role="input", name=column.title[2:]) if lettered else column

        return replace(table, columns=list(map(with_role, table.columns)), is_worksheet=True)


class Minitab(Worksheet):
    """StdOrder,RunOrder,CenterPt,Blocks,Temp,Time,Strength"""

    name = "a worksheet of Minitab, JASP or MODDE"
    bookkeeping = (
        "(std|standard|run|random(i[sz]ed)?)(order|rank)(index)?|(center|centre)p(oin)?ts?"
        "|(pt|point)type|inclexcl"
    )


class DoeBase(Worksheet):
    """name,run.no.in.std.order,run.no,run.no.std.rp,Temp,Time,y"""

    name = "a design from R"
    bookkeeping = "runno(instdorder|stdrp)"


class DesignExpert(Worksheet):
    """,,Factor 1,Factor 2,Response 1
    Std,Run,A:Temp,B:Time,Conversion
    ,,deg C,min,%
    """

    name = "a worksheet of Design-Expert"
    signature = ("std|(space|build)type", "run|(space|build)type")
    bookkeeping = "std|run|id|(space|build)type"


class Jmp(Worksheet):
    """Pattern,Block,Temp,Time,Y
    +−,1,180,10,•
    """

    name = "a table of JMP"
    signature = ("pattern",)
    bookkeeping = "pattern"

    def header_in(self, sheet: Sheet, candidates: list[int]) -> int | None:
        """A factor may be called Pattern too, but its levels are not spelt in signs."""
        if (header := super().header_in(sheet, candidates)) is None:
            return None
        place = list(map(squeezed, sheet.rows[header].cells)).index("pattern")
        cells = [row.cells[place] for row in sheet.rows[header + 1 :][:3] if row.width > place]
        return header if cells and all(re.fullmatch(r"'?[-−–+0-9aA]+", c) for c in cells) else None
