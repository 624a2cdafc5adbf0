from doems.reading.formats.wells import CT, WellExport


class AppliedBiosystems(WellExport):
    """The results of SDS, StepOne, ViiA and QuantStudio.

    Well,Sample Name,Target Name,Task,Reporter,CT,Ct Mean,HIGHSD
    A1,WT,Sox2,UNKNOWN,FAM,21.93,21.9,N
    """

    name = "an export of Applied Biosystems"
    signature = (
        "well(position)?|pos",
        "sample(name)?",
        "(target|detector)(name)?",
        "task|reporter|omit|ctthreshold|highsd|noamp|badrox|noise|spike|expfail|outlierrg",
        CT,
    )
    sample = ("sample(name)?",)
    target = ("(target|detector)(name)?",)
    dye = ("reporter",)
