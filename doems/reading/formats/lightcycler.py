import re
from dataclasses import replace

from doems.reading.formats.wells import WellExport, column_called
from doems.reading.layout.table import Table
from doems.reading.values import UNDETERMINED


class LightCycler480(WellExport):
    """Roche's table of crossing points. It has no targets, so users put those in the names.

    Experiment: trial  Selected Filter: SYBR Green I (483-533)
    Include,Color,Pos,Name,Cp,Concentration,Standard,Status
    True,255,A1,WT 0h Sox2,25.37,,0,
    """

    name = "an export of a LightCycler 480"
    signature = ("pos", "(sample)?name", "c[pq]")
    sample = ("(sample)?name",)
    target = ("(target|gene)(name)?",)

    def prepared(self, wells: Table, notices: list[str]) -> Table:
        if include := column_called(wells, ("include",)):
            omitted = [str(cell.lower() == "false") for cell in include.cells]
            wells = wells.replacing(include, [include.derived("Omit", omitted, "")])
        names, cycles = column_called(wells, self.sample), column_called(wells, self.cycles)
        if not (names and cycles):
            return wells
        # An empty Cp is no signal, except in a well that still has its default name.
        pairs = zip(names.cells, cycles.cells, strict=True)
        cells = [
            cp or ("" if re.fullmatch(r"(Sample \d+)?", name) else UNDETERMINED)
            for name, cp in pairs
        ]
        return wells.replacing(cycles, [replace(cycles, cells=cells)])


class LightCycler96(WellExport):
    """Color,Position,Sample Name,Gene Name,Condition Name,Cq,Call,Excluded,Sample Type,Dye
    ,A1,WT,Sox2,,25.37,Positive,Unchecked,Unknown,SYBR Green I
    """

    name = "an export of a LightCycler 96"
    signature = ("position", "samplename", "genename", "cq")
    sample = ("samplename",)
    target = ("genename",)
    dye = ("dye",)
    no_signal = ("-",)
