"""A matrix of counts with a second table that describes its samples."""

import pytest

from doems import InputError, parse_experiments, read_experiments
from doems.reading import records_in
from tests.library.test_keys import warnings
from tests.library.test_layouts import TABLES
from tests.library.test_reading import workbook

COUNTS, SHEET = TABLES / "counts-numeric-samples.tsv", TABLES / "counts-sample-sheet.csv"
MATRIX = "Geneid,Length,{},{},{},{}\nAna,900,5,510,8,7\nBor,1200,490,12,530,470"


def held(read):
    return [sorted(hold.node for hold in row.holds) for row in records_in(read).rows]


def test_accession_numbers_are_samples_and_no_times():
    records = records_in(read_experiments(COUNTS, discretise=2))
    assert (len(records.rows), records.series) == (6, False)
    for titles, series in ((range(101, 105), False), (range(1901, 1905), True)):
        read = parse_experiments(MATRIX.format(*titles), discretise=2)
        assert (read.names, records_in(read).series) == (("Ana", "Bor"), series)


@pytest.mark.parametrize(
    "sheet",
    [
        SHEET,
        str(SHEET),
        SHEET.read_text(),
        workbook([r.split(",") for r in SHEET.read_text().split()]),
    ],
    ids=["path", "name", "text", "workbook"],
)
def test_the_sheet_gives_holds_and_treatments(sheet):
    read = read_experiments(COUNTS, sample_sheet=sheet, steady=True, discretise=2, nodes="Ana, Bor")
    assert (read.names, records_in(read).treatments) == (("EGF", "Ana", "Bor"), ("EGF",))
    assert held(read) == [[], [], ["Ana"], [], [], ["Ana"]]


def test_names_of_files_match_and_lanes_repeat():
    text = MATRIX.format(*(f"star/s-{k}.sorted.bam" for k in range(4)))
    rows = [
        f"s_{k},s{k}_L{lane}.fq.gz,{2 * (k % 2)}h,{'WT' if k < 2 else 'Ana KO'}"
        for k in range(4)
        for lane in (1, 2)
    ]
    sheet = "\n".join(["sample,fastq_1,timepoint,genotype", *rows[::-1]])
    read = parse_experiments(text, sample_sheet=sheet, discretise=2)
    assert [[row.time for row in run] for run in records_in(read).runs()] == [["0h", "2h"]] * 2
    assert held(read) == [[], [], ["Ana"], ["Ana"]]


def test_a_sample_that_is_in_only_one_of_the_two_is_named():
    sheet = ",condition\na,control\nb,heat\nc,control\ne,heat"
    read = parse_experiments(MATRIX.format(*"abcd"), sample_sheet=sheet, steady=True, discretise=2)
    assert [row.inputs[0] for row in records_in(read).rows] == [0, 1, 0]
    assert warnings(read)[:2] == [
        "Not in the sample sheet, and so left out: “d”.",
        "In the sample sheet, but not in the table: “e”.",
    ]


def test_a_fault_has_its_place_in_the_sheet():
    sheet = SHEET.read_text().replace("5510236,Ana", "5510236.0,Anna")
    with pytest.raises(InputError, match=r"Row 7, the sample sheet's column 2.*Did you mean Ana"):
        read_experiments(COUNTS, sample_sheet=sheet, discretise=2)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("sample,time\nx,0\ny,1", "names none of the table's samples"),
        ("sample,time\na,0\na,1", r"Row 3, column 2 \(“time”\) differs from row 2"),
        ("sample\na\nb", "a column of the samples' names, and others"),
        (b"", "a column of the samples' names"),
        ("no-such-file.csv", "Cannot read no-such-file.csv"),
    ],
)
def test_a_faulty_sheet_is_refused_at_its_field(sheet, message):
    with pytest.raises(InputError, match=message) as refusal:
        parse_experiments(MATRIX.format(*"abcd"), sample_sheet=sheet, discretise=2)
    assert refusal.value.field == "sample_sheet"
