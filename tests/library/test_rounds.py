"""Joining a campaign's rounds, so that each experiment counts once."""

import random
from itertools import product

import pytest

import doems
from doems import InputError
from doems.exports import sheet_text
from doems.reading import continued_sheet, fingerprint, records_in, steady_sheet
from doems.rounds import (
    experiments_of,
    recounted,
    with_options,
    with_round,
    without_round,
)
from tests.studies import PAIRS, SCREEN, SERIES, counts, filled, study_of


def test_one_round_stands_as_it_was_given():
    study = study_of("gene,s1,s2,s3\nA,0,1,1\nB,1,1,0\n", transpose="true")
    assert study.table().startswith("gene,s1")
    assert experiments_of(study).names == ("A", "B")


def test_rounds_read_as_the_one_table_that_holds_them_all():
    study = study_of(PAIRS, "c_NEXT;b;a;c\n1;1;1;1\n0;0;1;0\n")
    whole = doems.parse_experiments(PAIRS + "1,1,1,1\n1,0,0,0\n")
    assert fingerprint(doems.parse_experiments(study.table())) == fingerprint(whole)


@pytest.mark.parametrize("seed", range(20))
def test_replicates_that_agree_by_chance_all_count(seed):
    draw = random.Random(seed)
    settings = list(product("01", repeat=4))
    tables = [
        "A,B,C,D,A_next\n"
        + "".join(",".join([*s, s[1]]) + "\n" for s in draw.choices(settings, k=8))
        for _ in range(3)
    ]
    assert counts(study_of(*tables)) == [8, 8, 8]


def test_more_cells_in_the_same_few_states_all_count():
    draw = random.Random(1)
    states = [",".join(draw.choices("01", k=8)) + "\n" for _ in range(6)]
    tables = ["A,B,C,D,E,F,G,H\n" + "".join(draw.choices(states, k=k)) for k in (30, 200)]
    assert counts(study_of(*tables, steady="true")) == [30, 200]


def test_a_sheet_may_come_back_sorted():
    draw = random.Random(1)
    rows = [",".join([*s, s[1]]) + "\n" for s in draw.sample(list(product("01", repeat=6)), 14)]
    tables = ["A,B,C,D,E,F,A_next\n" + "".join(some) for some in (rows[:10], sorted(rows))]
    assert counts(study_of(*tables)) == [10, 4]


def test_a_sheet_adds_only_what_was_filled_in():
    study = study_of(PAIRS)
    sheet = continued_sheet(experiments_of(study), [(1, 1, 1), (0, 0, 1)])
    with pytest.raises(InputError, match="Nothing new is filled in: rows 6 and 7"):
        with_round(study, filled(sheet, {}), {})
    study = with_round(study, filled(sheet, {"C_next": 1}, {}), {})
    assert counts(study) == [4, 1]
    assert "left for a later round: row 7" in study.rounds[1].notes[-1]
    study = with_round(study, filled(sheet, {"C_next": 1}, {"C_next": 0}), {})
    assert counts(study) == [4, 1, 1]


def test_two_people_fill_in_different_rows_of_one_sheet():
    study = study_of(PAIRS)
    sheet = continued_sheet(experiments_of(study), [(1, 1, 1), (0, 0, 1)])
    for outcomes in (({"C_next": 1}, {}), ({}, {"C_next": 0})):
        study = with_round(study, filled(sheet, *outcomes), {})
    assert study.table() == PAIRS + "1,1,1,1\n0,0,1,0\n"


def test_a_screen_goes_on_with_holds_and_treatments():
    study = study_of(SCREEN, steady="true")
    sheet = steady_sheet(experiments_of(study), [{"Kin": 1}, {"Tf": 0, "Drug": 0}])
    study = with_round(study, filled(sheet, {"Tf": 1}, {}), {})
    study = with_round(study, "Tf,Kin,knockout\n0,0,Kin\n", {})
    records = records_in(experiments_of(study))
    assert counts(study) == [4, 1, 1]
    assert records.treatments == ("Drug",)
    assert [(row.inputs, row.held("overexpressed")) for row in records.rows[4:]] == [
        ((0, 1, 1), {"Kin"}),
        ((0, 0, 0), set()),
    ]
    assert "lacks Drug" in study.rounds[2].warnings[0]


def test_a_row_with_every_node_held_awaits_nothing():
    both = "knockout,Drug [treatment],Kin,Tf\nKin; Tf,1,0,0\n,1,1,0\n"
    assert counts(study_of(SCREEN, both, steady="true")) == [4, 2]


def test_a_worksheet_keeps_its_own_levels_and_responses():
    header, runs = "RunOrder,Blocks,Heat,Broth,Yield\n", ["30,LB", "30,M9", "37,LB", "37,M9"]
    planned = header + "".join(f"{k},1,{run},\n" for k, run in enumerate(runs, 1))
    done = header + "".join(f"{k},1,{runs[k - 1]},4{k}.5\n" for k in (3, 1, 4, 2))
    more = header + "5,2,37,LB,43.9\n6,2,42,M9,20.1\n7,2,42,LB,\n"
    study = with_round(with_round(study_of(planned, over="reals"), done, {}), more, {})
    assert counts(study) == [4, 0, 2]
    records = records_in(experiments_of(study))
    assert records.levels == (("30", "37", "42"), ("LB", "M9"))
    assert [row.block for row in records.rows] == list("111122")
    assert study.table().splitlines()[1] == "30,LB,1,41.5,1"


def test_runs_that_share_a_name_stay_apart_unless_their_times_go_on():
    again = "experiment,time,A,B\nr1,0,0.99,0.51\nr1,2,0.21,0.44\n"
    later = "experiment,time,A,B\nr1,8,0.15,5.02\nr1,10,0.97,5.44\n"
    for table, lengths in ((again, [4, 2]), (later, [6])):
        study = study_of(SERIES, table, discretise="2")
        assert [len(run) for run in records_in(experiments_of(study)).runs()] == lengths


def test_a_changed_cell_is_a_correction_that_goes_with_its_round():
    study = study_of(SERIES, SERIES.replace("4.87", "4.78"), discretise="2")
    assert counts(study) == [4, 0]
    assert "B in row 3 from 4.87 to 4.78" in study.rounds[1].warnings[0]
    assert "4.78" in study.table()
    assert without_round(study, study.rounds[1].id).table() == SERIES


def test_a_guess_about_repeats_can_be_overruled():
    study = study_of(PAIRS, PAIRS + "1,1,1,1\n")
    assert counts(study) == [4, 1]
    last = study.rounds[1]
    assert counts(recounted(study, last.id, last.recount)) == [4, 5]


def test_the_same_file_is_one_round_unless_it_is_called_a_replicate():
    more = "A,B,C,C_next\n1,1,1,1\n"
    study = study_of(PAIRS, more)
    for again in (PAIRS, more, more.replace(",", ";").replace("\n", "\r\n").encode("utf-16")):
        assert with_round(study, again, {}, name="copy.csv") is study
    study = with_round(study, PAIRS, {}, repeats=0)
    assert counts(study) == [4, 1, 4]
    assert with_round(study, PAIRS, {}, repeats=0) is study
    assert counts(with_round(study, PAIRS, {}, name="third day", repeats=0)) == [4, 1, 4, 4]


def test_a_short_file_repeats_measured_rows_of_a_long_round():
    draw = random.Random(0)
    rows = [",".join(f"{9 * draw.random():.5f}" for _ in "ABC") + "\n" for _ in range(1102)]
    tables = ["A,B,C\n" + "".join(some) for some in (rows[:1100], [rows[500], *rows[1100:]])]
    assert counts(study_of(*tables, steady="true", discretise="2")) == [1100, 2]


def test_removing_the_first_round_keeps_only_the_rows_of_the_others():
    study = study_of(PAIRS, PAIRS + "1,1,1,1\n")
    assert without_round(study, study.rounds[0].id).table() == "A,B,C,C_next\n1,1,1,1\n"


@pytest.mark.parametrize(
    ("first", "options", "second", "message"),
    [
        (PAIRS, {}, "A,B,D,C_next\n0,0,0,1\n", "has D, which the study has not, and lacks C"),
        (PAIRS, {}, "time,A,B,C\n0,0,0,0\n1,1,1,1\n", "holds time series"),
        (SERIES, {"discretise": "2"}, "time,A,B\n0,0,1\n1,1,0\n", "this file holds levels"),
    ],
)
def test_a_round_that_does_not_fit_is_refused(first, options, second, message):
    with pytest.raises(InputError, match=message):
        with_round(study_of(first, **options), second, {})


def test_a_word_keeps_the_level_that_it_had():
    three, two = "A,A_next\nlow,mid\nhigh,low\n", "a,a_next\nlow,high\n"
    assert study_of(three, two).table() == "A,A_next\n0,1\n2,0\n0,2\n"
    with pytest.raises(InputError, match="as low and high, but this file has low, mid and high"):
        study_of(two, three)


def test_an_option_of_earlier_rounds_is_left_off_where_it_does_not_fit():
    series = "time,Drug,Kin,Tf\n0,1,0,0\n1,1,1,0\n2,1,1,1\n"
    records = records_in(experiments_of(with_round(study_of(SCREEN, steady="true"), series, {})))
    assert [len(run) for run in records.runs()] == [3]
    assert sum(row.steady for row in records.rows) == 4


def test_replicates_side_by_side_are_all_kept():
    wide = "Time,A,,B,\n0,1.05,1.09,0.91,1.08\n1,9.68,8.31,1.06,1.01\n2,9.61,8.46,8.72,9.71\n"
    study = study_of(wide, wide + "3,1.12,1.03,9.14,9.52\n", discretise="2")
    assert counts(study) == [6, 2]
    assert [len(run) for run in records_in(experiments_of(study)).runs()] == [4, 4]


def test_ct_values_stay_inverted_and_normalised():
    first = "time,A,Actb\n0,30.5,18.25\n1,22.5,17.5\n2,31.25,19.5\n"
    study = study_of(first, discretise="2", invert="true", reference="Actb")
    sheet = continued_sheet(experiments_of(study), [(1,)])
    done = filled(sheet, {"A [inverted]": 34.5, "Actb [reference]": 22})
    study = with_round(with_round(study, done, {}), "time,a,actb\n5,26.5,21\n6,21.5,16.25\n", {})
    assert "on (<" in study.table()
    # The thresholds in the next sheet have moved, which corrects nothing.
    study = with_round(study, filled(continued_sheet(experiments_of(study), []), {}), {})
    assert counts(study) == [3, 2, 2, 0]
    assert study.rounds[-1].rows == {}
    levels = [row.inputs[0] for row in records_in(experiments_of(study)).rows]
    assert sorted(levels) == [0, 0, 0, 1, 1, 1, 1]
    with pytest.raises(InputError, match="Actb"):
        with_round(study, "time,A\n0,12.25\n1,5.5\n", {})


def test_each_round_may_have_treatments_of_its_own():
    study = study_of("EGF [treatment],A\n0,0\n1,1\n", "FGF [treatment],A\n1,0\n", steady="true")
    assert study.table().splitlines()[1:] == ["steady,,,0,0,0", "steady,,,1,1,0", "steady,,,0,0,1"]


def test_other_units_are_suspected():
    table = "experiment,time,A,B\nr2,0,120,5310\nr2,2,950,4870\nr2,4,1040,620\nr2,6,170,480\n"
    assert "check the units" in study_of(SERIES, table, discretise="2").rounds[1].warnings[0]


def test_joined_rounds_take_a_choice_of_nodes_but_no_layout():
    study = study_of(PAIRS, "A,B,C,C_next\n1,1,1,1\n")
    assert experiments_of(with_options(study, {"nodes": "A, C"})).names == ("A", "C")
    with pytest.raises(InputError, match="describes one file"):
        with_options(study, {"transpose": "true"})


@pytest.mark.parametrize("seed", range(12))
def test_a_campaign_holds_what_its_last_sheet_does(seed):
    draw, kind, measured = random.Random(seed), seed % 3, seed % 2
    options = {"discretise": "2"} if measured else {}

    def value():
        return f"{draw.choice([1, 8]) + draw.random():.2f}" if measured else draw.choice("01")

    def lines(count, width):
        return [",".join(value() for _ in range(width)) for _ in range(count)]

    first = [
        ["A,B,C,A_next", *lines(8, 4)],
        ["time,A,B,C", *(f"{k},{line}" for k, line in enumerate(lines(8, 3)))],
        ["time,A,B,C", *(f"steady,{line}" for line in lines(8, 3))],
    ][kind]
    study = study_of("\n".join(first), **options)
    for _ in range(3):
        data = experiments_of(study)
        if kind == 2:
            sheet = steady_sheet(data, [{draw.choice("ABC"): draw.randrange(2)} for _ in range(3)])
        else:
            sheet = continued_sheet(data, [draw.choices([0, 1], k=3) for _ in range(3)])
        header, rows = sheet
        for row in rows:
            for place, title in enumerate(header):
                if row[place] == "" and title[0] in "ABC":
                    row[place] = value()
        done = "".join(sheet_text(header, rows))
        study = with_round(study, done, {})
        assert study.rounds[-1].warnings == ()
        expected = doems.parse_experiments(done, **options)
        assert fingerprint(doems.parse_experiments(study.table(), **options)) == fingerprint(
            expected
        )
