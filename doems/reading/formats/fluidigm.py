from dataclasses import replace
from itertools import takewhile

from doems.reading.advice import routine
from doems.reading.cells.sheet import Sheet, row_of
from doems.reading.formats.format import Format, table_under
from doems.reading.formats.wells import WellExport, column_called
from doems.reading.layout.table import Table
from doems.reading.options import Options
from doems.reading.values import number_in


class FluidigmTable(WellExport):
    """The BioMark's table results. The first Name is the sample's, and the second the assay's.

    Chamber,Sample,Sample,Sample,FAM-MGB,FAM-MGB,Ct,Ct,Ct,Ct
    ID,Name,Type,rConc,Name,Type,Value,Quality,Call,Threshold
    S01-A01,WT,Unknown,1,Sox2,Test,21.81,0.89,Pass,0.01
    """

    name = "a table of Fluidigm's BioMark"
    signature = ("id", "name", "type", "value", "call")
    sample = ("name",)
    target = ("assay",)
    cycles = ("value",)

    def prepared(self, wells: Table, notices: list[str]) -> Table:
        # The sample's name is the one next to the chamber's ID. R calls the other “Name.1”.
        chamber = next((c.number for c in wells.columns if c.title.lower() == "id"), 0)
        names = [column for column in wells.columns if column.title.lower() in ("name", "name.1")]
        for assay in sorted(names, key=lambda column: abs(column.number - chamber))[1:2]:
            wells = wells.replacing(assay, [replace(assay, title="Assay")])
        cycles, calls = column_called(wells, self.cycles), column_called(wells, ("call",))
        if not (cycles and calls):
            return wells
        # A curve can fail the check of its shape because it rose very early, so its Ct is kept.
        cells = enumerate(zip(cycles.cells, calls.cells, strict=True))
        failed = [
            k for k, (ct, call) in cells if call == "Fail" and number_in(ct) not in (None, 999)
        ]
        if failed:
            notices.append(
                f"The call is “Fail” in {wells.rows_text(failed)}, but the Ct there was used. "
                "Delete any that you do not trust."
            )
        return wells


class FluidigmHeatMap(Format):
    """The BioMark's heat map results. Further blocks, of qualities, follow that of the Ct values.

    Export Type,Heat Map Results
    ,,1,2
    ,,Sox2,Actb
    1,WT,21.81,999
    """

    name = "a heat map of Fluidigm's BioMark"

    def header_in(self, sheet: Sheet, candidates: list[int]) -> int | None:
        if not any(row.first(2) == ["Export Type", "Heat Map Results"] for row in sheet.rows[:20]):
            return None
        return next((k for k in candidates if sheet.rows[k].first(2) == ["", ""]), None)

    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        head, below = sheet.rows[header], sheet.rows[header + 1 :]
        body = list(takewhile(lambda row: row.first(1)[0].isdecimal(), below))
        titles = ["#", "Sample", *(f"{assay} [inverted]" for assay in head.cells[2:])]
        block = replace(sheet, rows=[row_of(head.number, titles), *body])
        notices.append(routine(f"Read as {self.name}: the Ct values below row {head.number}."))
        return table_under(block, 0, options, notices)
