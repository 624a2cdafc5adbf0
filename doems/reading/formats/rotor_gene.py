from doems.reading.formats.wells import CT, WellExport


class RotorGene(WellExport):
    """Qiagen's quantitative analysis. It has no targets, so users put those in the names.

    No.,Color,Name,Type,Ct,Ct Comment,Given Conc (Copies),Rep. Ct
    1,255,WT Sox2,Unknown,21.93,,,21.9
    """

    name = "an export of a Rotor-Gene"
    signature = ("no", "name", "type", CT, "(given|calc)conc.*|ctcomment|repct")
    sample = ("name",)
    target = ("(target|gene|assay)(name)?",)
