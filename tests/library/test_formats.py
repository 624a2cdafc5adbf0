"""Formats that are known by their signatures: machines, archives and statistics packages."""

import pytest

from doems import InputError, parse_experiments, read_experiments
from doems.reading import records_in, remedies_of, runs_in
from tests.library.test_keys import warnings
from tests.library.test_layouts import TABLES

SETTLED = {"steady": True, "discretise": 2}
# Ana and Bor in the six samples of each machine's file.
LEVELS = [(1, 0), (1, 1), (1, 0), (0, 1), (0, 0), (0, 1)]


def settled(name, **options):
    return read_experiments(TABLES / name, **SETTLED | options)


def levels(read):
    return [row.inputs for row in records_in(read).rows]


def wells(header, row, silent="Undetermined"):
    """The same six samples in a machine's own columns."""
    lines = [
        row.format(sample=f"S{k}", gene=gene, ct=21.5 + k / 10 if level else silent, well=f"A{k}")
        for k, sample in enumerate(LEVELS, 1)
        for gene, level in zip(("Ana", "Bor"), sample, strict=True)
    ]
    return "\n".join([header, *lines])


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("qpcr-flags.csv", {"reference": "Hk"}, "18 values, each from up to 3 rows"),
        ("qpcr-unnamed-wells.csv", {}, "2 rows left out, as wells with no sample name"),
        ("fluidigm-table.csv", {"nodes": "Ana, Bor"}, "2 rows left out, as blanks"),
        ("cfx-no-target.csv", {}, "each dye in “Fluor” was read as one node"),
    ],
)
def test_exports_of_machines(name, options, said):
    read = settled(name, **options)
    assert levels(read) == LEVELS
    assert said in " ".join(read.notices)


@pytest.mark.parametrize(
    ("machine", "header", "row", "silent"),
    [
        (
            "OpenArray",
            "SampleInfo.SampleID,Assay.Assay ID,ThroughHole.Address,ThroughHole.Ct",
            "{sample},{gene},{well}a1,{ct}",
            "Undetermined",
        ),
        (
            "Applied Biosystems",
            "Barcode,Well,Sample Name,Target Name,Task,Crt,Amp Score,ROX Signal",
            "X1,{well},{sample},{gene},UNKNOWN,{ct},1.2,900",
            "Undetermined",
        ),
        (
            "LightCycler 96",
            "Color,Position,Sample Name,Gene Name,Cq,Call,Excluded,Sample Type",
            ",{well},{sample},{gene},{ct},Positive,Unchecked,Unknown",
            "-",
        ),
        (
            "CFX",
            "Well,Fluor,Target,Content,Sample,Cq",
            "{well},SYBR,{gene},Unkn-{sample},,{ct}",
            "N/A",
        ),
    ],
)
def test_each_machine_is_named_and_its_mark_of_no_signal_is_off(machine, header, row, silent):
    read = parse_experiments(wells(header, row, silent), **SETTLED)
    assert (read.names, levels(read), warnings(read)) == (("Ana", "Bor"), LEVELS, [])
    assert machine in " ".join(read.notices)


def test_a_column_that_the_format_does_not_list_is_offered_but_not_used():
    header, row = "Well,Sample Name,Target Name,Task,CT,Dox", "{well},{sample},{gene},UNKNOWN,{ct},"
    text = wells(header, row + "plus") + "\n" + wells(header, row + "minus")
    read = parse_experiments(text, **SETTLED)
    (remedy,) = remedies_of(warnings(read)[0])
    assert levels(read) == LEVELS
    assert levels(parse_experiments(text, **SETTLED, **remedy.options)) == LEVELS * 2


def test_a_lightcycler_has_its_targets_in_the_names():
    with pytest.raises(InputError, match="say where in “samples”"):
        settled("lightcycler-names.txt")
    read = settled("lightcycler-names.txt", steady=False, samples="{experiment} {time} {node}")
    assert read.names == ("Ana", "Bor", "Hk")
    assert [[row.time for row in run] for run in records_in(read).runs()] == [
        ["0h", "2h", "4h"]
    ] * 2


def test_the_last_cycle_is_no_signal():
    read = settled("ct-ceiling.txt", invert=True, reference="Hk")
    assert (len(levels(read)), levels(read)[:4]) == (10, [(1, 0), (1, 1), (0, 1), (0, 0)])
    assert "no signal there: columns 12 and 13" in warnings(read)[0]


def test_geo():
    records = records_in(settled("geo-numeric-ids.txt", nodes="7001,7002,7003"))
    assert records.names == ("ID_7001", "ID_7002", "ID_7003")
    assert (len(records.rows), records.rows[0].measured_inputs[0]) == (6, 4.24)
    with pytest.raises(InputError, match="no values, as is usual for RNA-seq"):
        settled("geo-empty-table.txt")
    two_controls = settled("geo-two-controls.txt")
    assert len({row[:-3] for row in levels(two_controls)}) == 4


@pytest.mark.parametrize(
    ("name", "factors", "settings"),
    [
        ("level-none", ("Temperature", "IPTG", "Medium", "Additive"), 8),
        ("so-ro", ("Heat", "Damp"), 4),
        ("coded-twins", ("Heat", "Wait"), 9),
        ("side-note", ("Heat", "Damp"), 4),
        ("time-factor", ("Drug dose (uM)", "Cell line", "Serum", "Time (h)"), 9),
    ],
)
def test_worksheets(name, factors, settings):
    read = read_experiments(TABLES / f"worksheet-{name}.csv", over="reals")
    assert (read.names, len(set(runs_in(read).rows))) == (factors, settings)
    assert len(records_in(read).responses) == 1


@pytest.mark.parametrize("options", [{}, {"discretise": 2}])
def test_a_design_that_fails_as_a_series_is_offered_the_reals_and_select(options):
    with pytest.raises(InputError, match=r"response “Viability”.*reals.*Select") as refusal:
        read_experiments(TABLES / "worksheet-time-factor.csv", **options)
    assert remedies_of(refusal.value.args[0])[0].options["over"] == "reals"


def test_measured_columns_after_the_factors_are_responses_under_any_title():
    rows = [f"{k % 2},{k // 2 % 2},{40 + 7 * k},{k * k / 10}" for k in range(8)]
    read = parse_experiments("\n".join(["A,B,Growth,OD600", *rows]), over="reals")
    assert (read.names, list(records_in(read).responses)) == (("A", "B"), ["Growth", "OD600"])
    hypercube = "A,B\n1,3\n2,1\n3,4\n4,2"
    assert parse_experiments(hypercube, over="reals").names == ("A", "B")


def test_a_failed_call_keeps_its_ct_with_a_warning():
    text = (TABLES / "fluidigm-table.csv").read_text().replace("21.81,0.89,Pass", "21.81,0.5,Fail")
    read = parse_experiments(text, nodes="Ana, Bor", **SETTLED)
    assert levels(read) == LEVELS
    assert "“Fail” in row 12" in warnings(read)[0]


def test_any_long_table_may_have_its_nodes_in_the_names():
    text = wells("well,sample_info,cq", "{well},{sample} {gene},{ct}", silent=40)
    assert levels(parse_experiments(text, samples="{experiment} {node}", **SETTLED)) == LEVELS


def test_runs_that_are_numbered_anew_in_each_block_are_no_factor():
    rows = [f"{1 + k // 4},{1 + (k + 1) % 4},{k % 2},{k // 2 % 2},{50 + 3 * k}" for k in range(8)]
    read = parse_experiments("\n".join(["Block,RO,Heat,Damp,Size", *rows]), over="reals")
    assert read.names == ("Heat", "Damp")


@pytest.mark.parametrize("transpose", [None, True])
@pytest.mark.parametrize(
    "upright",
    [
        "TR:EGF,TR:MEKi,DA:ALL,DV:Erk\n0,0,30,0\n1,0,30,1\n0,1,30,0\n1,1,30,0",
        "StdOrder,RunOrder,CenterPt,A,B\n1,3,1,-1,-1\n2,1,1,1,-1\n3,4,1,-1,1\n4,2,1,1,1",
    ],
)
def test_a_format_is_known_on_its_side(upright, transpose):
    columns = zip(*(line.split(",") for line in upright.split("\n")), strict=True)
    turned = parse_experiments("\n".join(map(",".join, columns)), transpose=transpose)
    read = parse_experiments(upright)
    assert (turned.names, turned.outputs, levels(turned)) == (
        read.names,
        read.outputs,
        levels(read),
    )


def test_a_heat_map_of_the_biomark_ends_before_its_qualities():
    block = ",,1,2\n,,Ana,Bor\n"
    cycles = "".join(
        f"{k},S{k},{21.5 if ana else 999},{22.5 + k / 10 if bor else 999}\n"
        for k, (ana, bor) in enumerate(LEVELS, 1)
    )
    text = f"Export Type,Heat Map Results\n\n{block}{cycles}\nQuality Results\n{block}1,S1,0.9,0.8"
    read = parse_experiments(text, **SETTLED)
    assert (read.names, levels(read)) == (("Ana", "Bor"), LEVELS)


@pytest.mark.parametrize(
    ("header", "row", "silent", "options"),
    [
        (
            "Well / Set,Dye,Content,Description,C(t)",
            "{well},{gene},Sample,{sample},{ct}",
            "N/A",
            {},
        ),
        (
            "No.,Color,Name,Type,Ct,Ct Comment",
            "1,255,{sample} {gene},Unknown,{ct},",
            "Undetermined",
            {"samples": "{experiment} {node}"},
        ),
    ],
)
def test_the_opticon_and_the_rotor_gene(header, row, silent, options):
    read = parse_experiments(wells(header, row, silent), **SETTLED | options)
    assert (read.names, levels(read)) == (("Ana", "Bor"), LEVELS)


def test_a_treatment_that_geo_gives_apart_from_the_names_is_named():
    text = (
        "!Sample_title,first,second\n!Sample_characteristics_ch1,treatment: none,treatment: dex\n"
        "ID_REF,GSM1,GSM2\nAna,0,1\nBor,1,0"
    )
    assert "Row 2 gives each sample's “treatment”" in " ".join(parse_experiments(text).notices)


def test_a_label_that_is_a_title_elsewhere_turns_no_table():
    text = "Kind,Heat,Damp\nfirst,-1,-1\nsecond,1,-1\nthird,-1,1\ncentre point,0,0"
    assert parse_experiments(text, over="reals").names == ("Heat", "Damp")
