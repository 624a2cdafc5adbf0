"""Tables in no known format, as laboratories keep them."""

from itertools import product

import pytest

from doems import parse_experiments
from doems.reading import advice_in, records_in, remedies_of
from tests.library.test_keys import warnings

SETTLED = {"steady": True, "discretise": 2}
CUBE = list(product((0, 1), repeat=3))


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(("marks", "is_said"), [(("Y", "N"), False), (("Odd", "Fine"), True)])
def test_a_mark_on_some_wells_does_not_split_their_sample(marks, is_said):
    wells = product(range(4), ("Ana", "Bor"), range(3))
    rows = [(f"S{s}", gene, 20.5 + 3 * s, marks[s > 1 or well > 0]) for s, gene, well in wells]
    read = parse_experiments(table("Sample,Gene,Ct,QC", rows), **SETTLED)
    assert len(records_in(read).rows) == 4
    assert ("“QC”) was not used" in " ".join(read.notices)) == is_said


def test_numbered_genes_stay_in_columns_beside_a_control():
    text = "Gene,G1,G2\nWT,1.5,8.2\nA,8.1,1.1\nB,8.4,8.8"
    assert parse_experiments(text, **SETTLED).names == ("G1", "G2")


@pytest.mark.parametrize(("top", "series"), [("1203,1377,2051", False), ("120,240,360", True)])
def test_samples_with_short_numbers_are_no_times(top, series):
    assert records_in(parse_experiments(f"gene,{top}\nAna,0,1,1\nBor,1,0,1")).series == series


def test_a_ceiling_suggests_cycles():
    text = "Ana,Bor\n20.1,40\n40,21.3\n19.7,40\n40,20.8"
    assert "40, recurs as a last cycle would" in " ".join(
        warnings(parse_experiments(text, **SETTLED))
    )


def test_groups_in_the_names_of_samples_are_offered_as_treatments():
    text = "Sample,Ana,Bor\nlean_1,0,1\nlean_2,0,1\nobese_1,1,1\nobese_2,1,0"
    (remedy,) = remedies_of(
        next(n for n in advice_in(parse_experiments(text, steady=True)) if "obese" in n)
    )
    assert "obese" in parse_experiments(text, steady=True, **remedy.options).names


def test_a_knockout_in_a_sample_sheet_finds_its_gene():
    counts = "gene_id,gene_name,a,b\nE1,Ana,1,0\nE2,Bor,0,1"
    read = parse_experiments(counts, steady=True, sample_sheet="id,genotype\na,WT\nb,Ana-/-")
    assert [row.held("knockout") for row in records_in(read).rows] == [set(), {"Ana"}]


@pytest.mark.parametrize("codes", [(-1, 1), "-+"])
def test_coded_copies_of_words_and_of_numbers(codes):
    rows = [
        (k + 1, codes[a], codes[b], (1, 100)[a], ("Pd", "Pt")[b], 50.5 + k)
        for k, (_, a, b) in enumerate(CUBE)
    ]
    read = parse_experiments(table("Run,A,B,Dose,Metal,Yield", rows), over="reals")
    assert read.names == ("Dose", "Metal")


def test_numbers_of_runs_with_gaps_and_scores_with_ties_are_no_factors():
    order, scores = (103, 107, 101, 109, 102, 106, 104, 105), (3, 5, 5, 7, 4, 8, 8, 9)
    rows = [(k, *run, score) for k, run, score in zip(order, CUBE, scores, strict=True)]
    read = parse_experiments(table("Seq,Oven,Flour,Egg,Taste", rows), over="reals")
    assert (read.names, list(records_in(read).responses)) == (("Oven", "Flour", "Egg"), ["Taste"])
    assert "“Seq”) seems to number the runs" in " ".join(warnings(read))
    assert "“Taste”) was read as a response" in " ".join(warnings(read))
