"""Every cell of a table is used, or else a notice names its row or its column."""

import random
import re

import pytest

from doems import InputError, parse_experiments, read_experiments
from doems.reading import records_in, remedies_of
from tests.library.test_keys import text_of, warnings
from tests.library.test_layouts import TABLES

GENES = ["Sox2", "Nanog", "Pax6", "mid", "NO", "up", "NT", "Gata6"]
SETTLED = {"steady": True, "discretise": 2}


def layouts(generator):
    """One small table of each kind, as rows with the options that read it."""
    genes = ["Klf4", *generator.sample(GENES, 2)]

    def values(count):
        return [round(generator.choice([21, 30]) + generator.random(), 2) for _ in range(count)]

    conditions = ["ctrl", "EGF", "siKlf4", "EGF + siKlf4"]
    wells = [(s, g) for s in ("S1", "S2", "S3") for g in genes]
    yield [["time", *genes], *([t, *values(3)] for t in range(4))], {"discretise": 2}
    yield [["Treatment", *genes], *([c, *values(3)] for c in conditions)], SETTLED
    yield [["Gene", "0h", "2h", "4h"], *([g, *values(3)] for g in genes)], {"discretise": 2}
    yield [["gene", "sample", "value"], *([g, s, *values(1)] for s, g in wells)], SETTLED
    machine = ["Well", "Sample Name", "Target Name", "Task", "CT"]
    yield (
        [machine, *([f"A{k}", s, g, "UNKNOWN", *values(1)] for k, (s, g) in enumerate(wells))],
        SETTLED,
    )
    midas = ["TR:EGF", "DA:ALL", *(f"DV:{gene}" for gene in genes)]
    yield [midas, *([k % 2, 30 * (k // 2), *values(3)] for k in range(4))], SETTLED
    design = ["RunOrder", "Heat", "Salt", "Yield"]
    yield [design, *([k + 1, 40 + k % 2, k // 2, *values(1)] for k in range(4))], {"over": "reals"}


def with_clutter(rows, generator):
    """What people add: titles, notes, totals, remarks, and rows that are commented out."""
    rows, width = [list(row) for row in rows], len(rows[0])
    if generator.random() < 0.3:
        rows = [[*rows[0], "Checked by"], *([*row, "me"] for row in rows[1:])]
    elif generator.random() < 0.3:
        rows[-1].append("tube cracked")
    additions = [
        (len(rows), ["Total", *[99.5] * (width - 1)]),
        (len(rows), ["Measured on the old machine"]),
        (2, [f"# {rows[2][0]}", *rows[2][1:]]),
        (0, ["Screen of 3 May"]),
    ]
    for place, row in additions:
        if generator.random() < 0.3:
            rows.insert(place, row)
    return rows


def content(rows, options):
    try:
        return records_in(parse_experiments(text_of(rows), **options))
    except InputError:
        return None


def numbers_named(word, notices):
    lists = re.findall(rf"(?i)\b{word}s? ((?:\d+(?:, | and )?)+)", " ".join(notices))
    return {int(number) for found in lists for number in re.findall(r"\d+", found)}


@pytest.mark.parametrize("seed", range(4))
def test_a_cell_that_changes_nothing_is_accounted_for(seed):
    generator = random.Random(seed)
    for plain, options in layouts(generator):
        rows = with_clutter(plain, generator)
        try:
            read = parse_experiments(text_of(rows), **options)
        except InputError as refusal:
            assert rows != plain and re.search(r"(?i)(row|column) \d", str(refusal)), text_of(rows)
            continue
        header = next(row for row in rows if row[:2] == plain[0][:2])
        for number, row in enumerate(rows, 1):
            if row is header or number in numbers_named("row", read.notices):
                continue
            for place, cell in enumerate(row):
                title = header[place] if place < len(header) else None
                if place + 1 in numbers_named("column", read.notices) or f"“{title}”" in " ".join(
                    read.notices
                ):
                    continue
                row[place] = cell + 7 if isinstance(cell, int | float) else f"{cell}x"
                assert content(rows, options) != records_in(read), (number, place, text_of(rows))
                row[place] = cell


@pytest.mark.parametrize("gene", GENES)
@pytest.mark.parametrize("place", range(3))
def test_no_single_name_turns_a_table(gene, place):
    genes = ["hb", "eve"]
    genes.insert(place, gene)
    for top in (["0h", "2h", "4h"], ["WT_0h_r1", "WT_2h_r1", "WT_4h_r1"]):
        rows = [["Gene", *top], *([name, 0, 1, 1] for name in genes)]
        for table in (rows, zip(["sample", *top], *rows[1:], strict=True)):
            assert parse_experiments(text_of(table)).names == tuple(genes)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("A,B\n0,1\n# 1,1\n1,0", {}, "Skipped as a title or a note: row 3"),
        ("# 0,1,1\nA,B,C\n0,1,0\n1,0,0", {}, "may be data: row 1"),
        ("Gene,0h,2h,4h\nA,0,1,1\nB,1,0,0\nSum,0,0,1", {}, "may be data: row 4"),
        ("Treatment,A\nDMSO,0\nuntreated,1\nEGF,1", {"steady": True}, "read as one condition"),
        (
            "Condition,A,B\nheat,0,1\ncold,1,0\nheat,0,0\ncold,,1",
            {"steady": True, "nodes": "A", "roles": "1=ignore"},
            None,
        ),
        ("Condition,A\nheat,0\ncold,1\nheat,0\ncold,1", {"steady": True}, "tells conditions apart"),
        (
            "RunOrder,A,Dose\n1,0,1\n2,1,2\n3,0,3\n4,1,4\n5,0,4\n6,1,1",
            {"over": "reals"},
            "only a few values",
        ),
        (
            "sample,gene,value\na,A,1.5\nb,A,9.5\n,A,4.5\na,B,1.5\nb,B,8.5",
            SETTLED,
            "no sample name",
        ),
    ],
)
def test_what_may_be_lost_is_amber_unless_the_user_asked_for_it(text, options, said):
    amber = " ".join(warnings(parse_experiments(text, **options)))
    assert said in amber if said else not amber


@pytest.mark.parametrize(
    "text",
    [
        "EGF [treatment],A,B\n0,0,1\n1,1,0",
        "B,A,Stimulus\n1,0,none\n0,1,EGF",
        "B,A,Added\n1,0,control\n1,0,control\n0,1,EGF\n0,1,EGF",
        "TR:EGF,DA:ALL,DV:A,DV:B\n0,9,0,1\n1,9,1,0",
    ],
)
def test_nodes_never_drops_a_treatment(text):
    assert records_in(parse_experiments(text, steady=True, nodes="A")).treatments == ("EGF",)


def test_titles_that_combine_treatments_are_samples_and_none_becomes_the_control():
    stated = {"transpose": True, "samples": "{treatment}"}
    for options in ({}, stated):
        read = read_experiments(TABLES / "fold-changes.tsv", nodes="Ana,Bor", **SETTLED, **options)
        assert read.names == ("egf", "hgf", "meki", "Ana", "Bor")
    drugs = parse_experiments("Drug,A\nalpha,0\nbeta,1\ngamma,1", steady=True)
    assert records_in(drugs).treatments == ("alpha", "beta", "gamma")


def test_doses_with_a_unit_are_one_treatment():
    read = parse_experiments("Drug,A\nDMSO,0\n5 nM,1\n50 nM,1", steady=True)
    assert [row.measured_inputs[0] for row in records_in(read).rows] == [0, 5, 50]


def test_a_close_call_is_amber_with_the_other_reading_as_a_button():
    read = parse_experiments("Gene,A,B\nWT,1,1\nC,0,1\nD,1,0", steady=True)
    assert read.names == ("A", "B")
    assert remedies_of(warnings(read)[0])[0].options == {"transpose": "true"}
