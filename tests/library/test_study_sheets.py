"""A study's own sheets come back by their identifiers, however they were filled in."""

import random
from itertools import product

import pytest

from doems import InputError
from doems.exports import sheet_text
from doems.reading import (
    ID_TITLE,
    blank_sheet,
    continued_sheet,
    records_in,
    steady_sheet,
    transitions_of,
    worksheet,
)
from doems.rounds import Study, experiments_of, with_round
from tests.studies import PAIRS, as_rows, as_text, counts, filled, study_of

# Off and on, as the bench may give them.
FILLINGS = {
    "levels": ("0", "1"),
    "words": ("off", "on"),
    "raw": ("212.5", "1890.25"),
    "logs": ("7.7", "10.9"),
    "log ratios": ("-3.1", "-0.2"),
}
NAMES = ("Block", "Time", "none")


def filled_with(sheet, values):
    """Each empty cell of a node is on in the odd rows, and off in the even."""
    rows = as_rows(sheet)
    for place, row in enumerate(rows):
        for title, cell in row.items():
            if not cell and title not in ("knockout", "overexpressed", "experiment"):
                row[title] = values[place % 2]
    return as_text(rows)


def planned(sheet):
    return Study("A screen", first_sheet="".join(sheet_text(*sheet)))


def sheet_of_study(study, points):
    return continued_sheet(experiments_of(study), points, identified=True)


@pytest.mark.parametrize("filling", FILLINGS)
def test_a_screen_of_steps_takes_its_sheets_with_no_option(filling):
    settings = [(0, 1, 1), (1, 0, 1), (1, 1, 0), (0, 0, 0), (1, 1, 1), (0, 0, 1)]
    sheet = blank_sheet(NAMES, settings[:4], identified=True)
    study = with_round(planned(sheet), filled_with(sheet, FILLINGS[filling]), {})
    second = filled_with(sheet_of_study(study, settings[4:]), FILLINGS[filling])
    study = with_round(study, second, {})
    data = experiments_of(study)
    assert (counts(study), study.rounds[1].warnings, data.names) == ([4, 2], (), NAMES)
    assert list(map(tuple, transitions_of(data).inputs.tolist())) == settings
    assert transitions_of(data).outputs.tolist() == [[0] * 3, [1] * 3] * 3


@pytest.mark.parametrize("filling", FILLINGS)
def test_a_screen_of_holds_takes_its_sheets_with_no_option(filling):
    sheet = steady_sheet(None, [{}, {}, {"Block": 1}, {"Time": 0}], NAMES, identified=True)
    study = with_round(planned(sheet), filled_with(sheet, FILLINGS[filling]), {})
    second = steady_sheet(experiments_of(study), [{"none": 1}, {"Block": 0}], identified=True)
    study = with_round(study, filled_with(second, FILLINGS[filling]), {})
    assert (counts(study), study.rounds[1].warnings) == ([4, 2], ())
    levels = transitions_of(experiments_of(study)).inputs.tolist()
    assert levels == [[0, 0, 0], [1, 1, 1], [1, 0, 0], [1, 0, 1], [0, 0, 1], [0, 1, 1]]


@pytest.mark.parametrize(("first", "second"), list(product(FILLINGS, ["words", "same", "logs"])))
def test_a_series_may_go_on_in_words_or_from_levels_to_measurements(first, second):
    off, on = FILLINGS[first]
    is_measured = first not in ("levels", "words")
    if second == "same" or (second == "logs" and is_measured):
        second = first
    table = f"time,A,B\n0,{off},{on}\n1,{on},{on}\n2,{on},{off}\n"
    study = study_of(table, **{"discretise": "2"} if is_measured else {})
    rows = as_rows(sheet_of_study(study, [(0, 0), (1, 0)]))
    rows[4]["A"], rows[4]["B"] = rows[6]["B"], rows[6]["A"] = FILLINGS[second]
    study = with_round(study, as_text(rows), {})
    assert counts(study) == [3, 4]
    found = transitions_of(experiments_of(study))
    assert found.inputs.tolist() == [[0, 1], [1, 1], [0, 0], [1, 0]]
    assert found.outputs.tolist() == [[1, 1], [1, 0], [0, 1], [1, 0]]


def test_small_counts_stay_measurements_when_larger_ones_follow():
    study = study_of("A,A_next\n0,3\n3,0\n3,3\n", discretise="2")
    study = with_round(study, filled(sheet_of_study(study, [(1,)]), {"A_next": 40}), {})
    assert transitions_of(experiments_of(study)).measured_outputs[:, 0].tolist() == [3, 0, 3, 40]


def test_digits_among_measurements_are_refused_with_the_remedy():
    study = study_of("time,A,B\n0,7.7,10.9\n1,10.8,10.7\n2,10.5,7.5\n", discretise="2")
    with pytest.raises(InputError, match="write “on” and “off”"):
        with_round(study, filled_with(sheet_of_study(study, [(0, 0), (1, 0)]), "10"), {})


def test_a_worksheet_keeps_factors_called_block_and_time_and_a_level_called_none():
    names, settings = ("Block", "Time", "Additive"), product([1, 2], [24, 48], ["none", "salt"])
    sheet = worksheet(names, settings)
    study = with_round(
        planned(sheet), filled(sheet, *({"Response [response]": 30.5 + k} for k in range(8))), {}
    )
    second = worksheet(names, [[1, 24, "none"]], earlier=experiments_of(study))
    study = with_round(study, filled(second, {"Response [response]": 29}), {})
    records = records_in(experiments_of(study))
    assert (counts(study), study.rounds[1].warnings, records.names) == ([8, 1], (), names)
    assert records.levels == (("1", "2"), ("24", "48"), ("none", "salt"))
    assert [row.block for row in records.rows] == list("111111112")
    assert records.responses["Response"][::8] == ["30.5", "29"]
    assert study.rounds[1].notes[0] == "Already in the study, and counted once: 8 rows."


@pytest.mark.parametrize("rounds", [1, 2])
def test_planned_replicates_count_however_the_sheet_is_sorted_or_cut(rounds):
    study = study_of(*[PAIRS, "A,B,C,C_next\n1,1,1,1\n"][:rounds])
    earlier = [tuple(map(int, line.split(","))) for line in PAIRS.split()[1:]]
    sheet = sheet_of_study(study, [row[:3] for row in earlier])
    rows = as_rows(filled(sheet, *({"C_next": row[3]} for row in earlier)))
    for kept in (rows, rows[::-1], rows[-4:], rows[1:]):
        longer = with_round(study, as_text(kept), {})
        assert (counts(longer)[-1], longer.rounds[-1].warnings) == (4, ())
        assert longer.rounds[-1].recount is None


def test_any_change_to_a_named_row_is_a_correction():
    study = study_of(PAIRS)
    rows = as_rows(sheet_of_study(study, []))
    rows[0] |= dict.fromkeys(["A", "B", "C", "C_next"], "1")
    study = with_round(study, as_text(rows), {})
    assert (counts(study), study.table().split()[1]) == ([4, 0], "1,1,1,1")


def test_rows_added_at_the_bench_count_once():
    study = study_of(PAIRS)
    rows = as_rows(sheet_of_study(study, [(1, 1, 1), (0, 0, 1)]))
    rows[4]["C_next"] = "1"
    rows.append(rows[4] | {"C_next": "0"})
    study = with_round(study, as_text(rows), {})
    rows[5]["C_next"] = "0"
    study = with_round(study, as_text([*rows, rows[0] | {ID_TITLE: ""}]), {})
    assert counts(study) == [4, 2, 2]


def test_a_row_that_lost_its_identifier_counts_once():
    study = study_of(PAIRS)
    rows = as_rows(filled(sheet_of_study(study, [(1, 1, 1)]), {"C_next": 1}))
    rows[2][ID_TITLE] = ""
    assert counts(with_round(study, as_text(rows), {})) == [4, 1]


def test_a_worksheet_may_have_its_columns_moved_but_no_word_for_a_response():
    study = study_of("Heat,Broth,Yield\n30,LB,41.5\n37,LB,48.25\n30,M9,43.5\n37,M9,52.5\n")
    sheet = worksheet(("Heat", "Broth"), [[37, "M9"], [30, "LB"]], earlier=experiments_of(study))
    rows = as_rows(filled(sheet, {"Yield [response]": 51.75}, {"Yield [response]": "n/a"}))
    longer = with_round(study, as_text([dict(reversed(row.items())) for row in rows]), {})
    assert (counts(longer), longer.nodes) == ([4, 1], ["Heat", "Broth"])
    rows[4]["Yield [response]"] = "#DIV/0!"
    with pytest.raises(InputError, match="In row 6, Yield holds “#DIV/0!”"):
        with_round(study, as_text(rows), {})


def test_a_long_sheet_is_not_stored_again():
    draw = random.Random(0)
    lines = (",".join(draw.choices("01", k=3)) + "\n" for _ in range(1200))
    study = study_of("A,B,A_next\n" + "".join(lines), "A,B,A_next\n1,1,1\n")
    rows = as_rows(filled(sheet_of_study(study, [(1, 1)]), {"A_next": 1}))
    rows[1100]["A_next"] = str(1 - int(rows[1100]["A_next"]))
    longer = with_round(study, as_text(rows), {})
    assert counts(longer) == [1200, 1, 1]
    assert "counted once: 1,200 rows" in longer.rounds[2].notes[0]
    assert "A_next in row 1102" in longer.rounds[2].warnings[0]
    assert len(as_rows(longer.rounds[2].table)) == 1002
    assert with_round(longer, as_text(rows), {}) is longer
