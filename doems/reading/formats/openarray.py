from doems.reading.formats.wells import CT, WellExport


class OpenArray(WellExport):
    """The through-holes of BioTrove's software. QuantStudio writes its usual export, with a Crt.

    SampleInfo.SampleID,Assay.Assay ID,ThroughHole.Address,ThroughHole.Ct,ThroughHole.Outlier
    WT,Sox2,A1a1,21.93,FALSE
    """

    name = "an export of an OpenArray"
    sample = ("(sampleinfo)?sampleid",)
    target = ("assay(assayname|genesymbol)", "(assay)?assayid|featureid")
    cycles = (f"(throughhole)?({CT})",)
    signature = (*sample, target[1], *cycles, "throughhole.*|chip(id|well)")
