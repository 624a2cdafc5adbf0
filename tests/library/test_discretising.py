"""Measurements, cut into levels."""

import pickle
from itertools import combinations

import numpy as np
import pytest

from doems import InputError, parse_experiments
from doems.exports.spreadsheet import sheet_text
from doems.reading import MISSING, continued_sheet, fingerprint, levels_of, transitions_of
from doems.reading.levels.kmeans import optimal_cuts

SERIES = "time;A;B;drug\n0;-1,5;10;0\n1;2,5;900;1\n2;;870;1\n\n0;2,25;15;0\n1;-1,25;NA;1"


def spread(values, cuts):
    levels = levels_of(values, cuts)
    return sum(((g := values[levels == k]) - g.mean()) @ (g - g.mean()) for k in set(levels))


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_cuts_are_as_good_as_the_best_of_all(k):
    random = np.random.default_rng(k)
    for size in range(1, 13):
        values = random.lognormal(size=size).round(1) + random.choice([0, -3, 1e6])
        gaps = np.unique(values)[:-1]
        best = min(spread(values, cuts) for cuts in combinations(gaps, min(k - 1, len(gaps))))
        assert spread(values, optimal_cuts(values, k)) == pytest.approx(best, abs=1e-6)


def test_runs_are_cut_together_and_the_values_are_kept():
    found = transitions_of(parse_experiments(SERIES, discretise=2))
    assert found.cuts == {"A": (0.5,), "B": (400,)}
    assert found.inputs.tolist() == [[0, 0, 0], [1, 1, 1], [1, 0, 0]]
    assert found.outputs.tolist() == [[1, 1, 1], [MISSING, 1, 1], [0, MISSING, 1]]
    np.testing.assert_equal(found.measured_inputs[0], [-1.5, 10, np.nan])
    np.testing.assert_equal(found.measured_outputs[1], [np.nan, 870, np.nan])


@pytest.mark.parametrize(
    "cell", ["1,250.5", "1.250,5", "1 250,5", "1250,5", "１２５０．５", "1.2505e3"]
)
def test_spellings_of_a_measurement(cell):
    read = parse_experiments(f"A;B\n{cell};1\n3;0", discretise=2)
    assert transitions_of(read).measured_inputs[0, 0] == 1250.5


def test_an_input_and_its_output_share_their_cuts():
    found = transitions_of(parse_experiments("A,A_next\n0.1,5.1\n0.3,5.5", discretise=2))
    assert (found.inputs.tolist(), found.outputs.tolist()) == ([[0], [0]], [[1], [1]])


def test_columns_of_levels_stay():
    text = "dose,sign,word,y_next\n0,-1,low,0.1\n1,1,high,0.2\n2,1,low,3\n2,-1,low,3.1"
    found = transitions_of(parse_experiments(text, discretise=2))
    assert found.inputs.T.tolist() == [[0, 1, 2, 2], [0, 1, 1, 0], [0, 1, 0, 0]]
    assert list(found.cuts) == ["y"]


def test_a_level_that_a_column_lacks_does_not_make_it_a_measurement():
    read = parse_experiments("A,B,y_next\nlow,mid,0.5\nhigh,low,7.5", discretise=2)
    header, rows = continued_sheet(read, [])
    again = parse_experiments("".join(sheet_text(header, rows)), discretise=2)
    assert transitions_of(again).inputs.tolist() == [[0, 1], [2, 0]]


def test_four_levels_need_p_5():
    read = parse_experiments("10 7\n200 80\n3000 900\n4000 2000", discretise=4)
    assert (read.points.p, str(read.points)) == (5, "{00,11,22,33}")


@pytest.mark.parametrize(
    ("thresholds", "cuts"),
    [
        ("A=2.25, b=12", {"A": (2.25,), "B": (12,)}),
        ("A=0,4; B=12 880", {"A": (0.4,), "B": (12, 880)}),
        ('{"A": -1.3, "B": [880, 12]}', {"A": (-1.3,), "B": (12, 880)}),
        ({"A": 0, "B": [12]}, {"A": (0,), "B": (12,)}),
        ("A=-1.3,2; B=100,200,300", {"A": (-1.3, 2), "B": (100, 200, 300)}),
        ("2 880", {"A": (2, 880), "B": (2, 880)}),
        (12, {"A": (12,), "B": (12,)}),
    ],
)
def test_thresholds(thresholds, cuts):
    found = transitions_of(parse_experiments(SERIES, thresholds=thresholds))
    assert found.cuts == cuts
    above = [[sum(x > c for c in cuts["A"])] for x in (-1.5, 2.5, 2.25)]
    assert found.inputs[:, :1].tolist() == above


def test_thresholds_overrule_k_means_for_their_own_nodes():
    read = parse_experiments(SERIES, discretise=2, thresholds="B=12")
    assert transitions_of(read).cuts == {"A": (0.5,), "B": (12,)}


def test_flat_nodes_and_those_without_a_split_are_named():
    rows = [f"{k % 2 + k / 99},{k / 7},{5 + k / 99},0.5" for k in range(20)]
    read = parse_experiments("\n".join(["Clear,Even,Flat,Still", *rows]), discretise=2)
    flat, unclear = read.notices[:2]
    assert flat.startswith("Flat") and ": Flat and Still." in flat
    assert unclear.startswith("No clear split into levels: Even.")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SERIES, {}, "Row 2, column 2.*“discretise”"),
        (SERIES, {"thresholds": "A=0"}, "Row 3, column 3.*“discretise”"),
        ("A,B\n0.5,1\n<0.1,1\n0.7,0", {"discretise": 2}, "Row 3, column 1.*not a number"),
        ("A;B\n987;1\n1,234;0", {"discretise": 2}, "Row 3, column 1.*thousands"),
        ("A;B\n1.300,5;1\n1.250;0", {"discretise": 2}, "Row 3, column 1.*thousands"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        parse_experiments(text, **options)


def test_the_fingerprint_covers_values_and_cuts_but_not_the_form():
    def mark(text, **options):
        return fingerprint(parse_experiments(text, discretise=2, **options))

    assert mark(SERIES) == mark(SERIES.replace(",", ".").replace(";", "\t"), p=2)
    others = [mark(SERIES.replace("900", "901")), mark(SERIES, thresholds="A=0"), mark(SERIES, p=3)]
    assert len({mark(SERIES), *others}) == 4


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("A Ct,B\n30.5,1\n21.5,0", True),
        ("Cq values\nA,B\n30.5,1\n21.5,0", True),
        ("A,B'\n30.5,Undetermined\n21.5,20.5", True),
        ("A_ΔCt,B\n-30.5,1\n-21.5,0", False),
        ("CTCF,Oct4\n30.5,1\n21.5,0", False),
    ],
)
def test_cycles_of_qpcr_are_pointed_out_until_they_are_negated(text, warned):
    assert ("negate them" in " ".join(parse_experiments(text, discretise=2).notices)) == warned


def test_levels_that_apply_to_no_column_are_not_passed_over():
    read = parse_experiments(SERIES, discretise=2, levels="high,low")
    assert "“levels” changed nothing" in " ".join(read.notices)


def about(values, **options):
    return " ".join(parse_experiments("\n".join(["A", *map(str, values)]), **options).notices)


def test_a_split_is_judged_by_its_gap_too():
    few_low = [*np.linspace(0.8, 1.3, 4), *np.linspace(3.5, 7, 40)]
    assert "No clear split" not in about(few_low, thresholds=2.4)
    assert "No clear split" in about(few_low, thresholds=4)
    tight = [*np.linspace(-9, -8, 20), -2.2, *np.linspace(-2, 0, 20)]
    assert "No clear split" not in about(tight, discretise=2)
    assert "No clear split" in about(tight, thresholds=-2.1)


def test_a_threshold_outside_the_values_is_named():
    for cuts in ("0.1", "2.5", "1 9"):
        assert "never occurs: A (0.5 to 2.5)" in about([0.5, 1.5, 2.5], thresholds=cuts)
    assert "never occurs" not in about([0.5, 1.5, 2.5], thresholds=0.5)


def test_p_goes_unmentioned_once_the_number_of_levels_is_given():
    assert "p was not given" not in about([0.5, 1.5], discretise=2)
    assert "p was not given" in about([0, 1])


def test_experiments_survive_pickling():
    read = parse_experiments(SERIES, discretise=2)
    assert pickle.loads(pickle.dumps(read)) == read
