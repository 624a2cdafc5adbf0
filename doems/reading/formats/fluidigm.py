from dataclasses import replace

from doems.reading.advice import routine
from doems.reading.formats.wells import WellExport, column_called
from doems.reading.layout.table import Table
from doems.reading.values import UNDETERMINED, number_in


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
        # R tells the second of two equal titles by a “.1”.
        for assay in [c for c in wells.columns if c.title.lower() in ("name", "name.1")][1:2]:
            wells = wells.replacing(assay, [replace(assay, title="Assay")])
        cycles, calls = column_called(wells, self.cycles), column_called(wells, ("call",))
        if not (cycles and calls):
            return wells
        failed = {row for row, call in enumerate(calls.cells) if call.lower() == "fail"}
        if with_value := [
            row for row in sorted(failed) if number_in(cycles.cells[row]) not in (None, 999)
        ]:
            where = wells.rows_text(with_value)
            notices.append(routine(f"A Ct whose call is “Fail” was read as no signal: {where}."))
        cells = [UNDETERMINED if row in failed else cell for row, cell in enumerate(cycles.cells)]
        return wells.replacing(cycles, [replace(cycles, cells=cells)])
