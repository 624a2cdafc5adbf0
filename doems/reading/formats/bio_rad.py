from doems.reading.formats.wells import CT, WellExport


class BioRad(WellExport):
    """The Cq results and the summary of CFX Manager and CFX Maestro.

    ,Well,Fluor,Target,Content,Sample,Biological Set Name,Cq,Cq Mean
    ,A01,FAM,Sox2,Unkn-01,WT,,22.01,22.03
    """

    name = "an export of Bio-Rad's CFX"
    signature = ("well", "fluor", "content", f"{CT}|thresholdcycle")
    # Where no sample was entered, the content numbers the groups of replicates.
    sample = ("sample", "content")
    target = ("target",)
    dye = ("fluor",)
    cycles = (CT, "thresholdcycle")
    no_signal = ("NaN", "N/A")


class Opticon(WellExport):
    """Well / Set,Dye,Content,Description,Efficiency,C(t),ng
    B1,FAM,Sample,WT,61.3%,27.68,1.01
    """

    name = "an export of Bio-Rad's Opticon"
    signature = ("well(set)?", "dye", "content", "description", CT)
    sample = ("description",)
    target = ()
    dye = ("dye",)
    no_signal = ("N/A",)
