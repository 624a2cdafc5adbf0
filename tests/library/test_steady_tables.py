"""Steady states, MIDAS, and the sheets that plan them."""

import random

import numpy as np
import pytest

from doems import InputError, infer, parse_experiments
from doems.exports import sheet_text
from doems.reading import records_in, remedies_of, steady_sheet, transitions_of
from tests.library.test_keys import text_of, warnings

# Only the condition with EGF alone was followed to 60 minutes, and in duplicate.
MIDAS = """\
TR:HeLa:CellType,TR:EGF:Stimuli,TR:Mek:Inhibitors,TR:NOCYTO,TR:NOINHIB,DA:ALL,DV:Mek,DV:Erk
1,,,1,1,0,0,0
1,,,1,1,30,0,0
1,1,,,1,30,1,0
1,1,,,1,30,1,NaN
1,1,1,,,30,1,0
1,1,,,1,60,1,1
1,1,,,1,60,0,1"""


def test_midas_keeps_each_conditions_last_time_and_no_markers():
    read = parse_experiments(MIDAS)
    found = transitions_of(read)
    assert (read.names, found.rows.tolist()) == (("EGF", "Mek"), [3, 6, 7, 8])
    assert found.inputs.tolist() == [[0, 0], [1, 1], [1, 0], [1, 0]]


def test_midas_as_steady_states():
    found = transitions_of(parse_experiments(MIDAS, steady=True))
    assert (found.treatments, found.inhibitors) == (("EGF", "Meki"), {"Meki": "Mek"})
    assert found.outputs.tolist() == [[0, 0], [1, 0], [1, 1], [0, 1]]


def test_midas_as_time_courses_that_share_the_controls_start():
    runs = records_in(parse_experiments(MIDAS, series=True)).runs()
    assert [[row.number for row in run] for run in runs] == [[2, 3], [2, 4, 7], [2, 5, 8], [2, 6]]
    assert [run[0].inputs[:2] for run in runs] == [(0, 0), (1, 0), (1, 0), (1, 1)]


def test_a_table_without_outputs_is_offered_both_readings():
    with pytest.raises(InputError) as refusal:
        infer(parse_experiments("A,B\n0,1\n1,0"))
    offered = [remedy.options for remedy in remedies_of(refusal.value.args[0])]
    assert offered == [{"steady": "true", "series": ""}, {"series": "true", "steady": ""}]


def test_independent_rows_are_no_series_but_a_noisy_cycle_is():
    random = np.random.default_rng(0)
    cells = random.integers(0, 2, (600, 10))
    cycle = np.array([(0, 0), (1, 0), (1, 1), (0, 1)] * 150) ^ (random.random((600, 2)) < 0.1)
    for rows, cautioned in ((cells, True), (cycle, False)):
        said = " ".join(warnings(parse_experiments(text_of(rows), series=True)))
        assert ("independent samples" in said) == cautioned
    assert len(transitions_of(parse_experiments(text_of([*cells] * 5), steady=True)).rows) == 3000


def test_a_planned_screen_reads_back_once_it_is_filled_in():
    text = "KO,EGF [treatment],Mek,Erk\n,0,0.5,0.7\n,1,7.5,8.5\nMek,1,,0.6"
    read = parse_experiments(text, steady=True, discretise=2)
    header, rows = steady_sheet(read, [{"Mek": 1}, {"Erk": 0, "EGF": 1}])
    assert rows[-2:] == [["steady", "", "Mek", 0, "", ""], ["steady", "Erk", "", 1, "", ""]]
    rows[-2][-1], rows[-1][-2] = 8.1, 7.7
    found = transitions_of(parse_experiments("".join(sheet_text(header, rows)), discretise=2))
    assert found.inputs[-2:].tolist() == [[0, 1, 1], [1, 1, 0]]
    assert found.held[-3:].tolist() == [[0, 1, 0], [0, 1, 0], [0, 0, 1]]


def test_a_node_is_held_at_one_level():
    with pytest.raises(InputError, match=r"Row 2, column 1.*also overexpressed"):
        parse_experiments("knockout,overexpressed,A,B\nA,A,0,1", steady=True)


@pytest.mark.parametrize("words", [("0", "1"), ("off", "on")])
@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_gaps_under_a_header_are_empty_cells_wherever_they_fall(words, delimiter):
    for seed in range(400):
        generator = random.Random(seed)
        names, gaps = [f"g{k}" for k in range(generator.choice([2, 5, 20]))], generator.random()
        lines, levels = [["knockout", "overexpressed", *names]], []
        for _ in range(6):
            level, node = generator.randrange(2), generator.choice(names)
            row = [generator.randrange(2) if generator.random() > gaps else None for _ in names]
            row[names.index(node)] = level
            cells = ("" if x is None else words[x] for x in row)
            lines.append([node * (1 - level), node * level, *cells])
            levels.append(tuple(row))
        lines.append(["", "", *[words[1]] * len(names)])
        read = parse_experiments("\n".join(map(delimiter.join, lines)), steady=True)
        assert read.names == tuple(names), seed
        assert [row.inputs for row in records_in(read).rows[:-1]] == levels, seed


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("time\tA\tB\n0\t\t\n5\t1\t\n10\t0\t\n15\t\t\n20\t\t", ("A", "B")),
        ("sample,A\nfirst,\nsecond,0\nthird,1\nfourth,1", ("A",)),
    ],
)
def test_empty_cells_at_the_ends_of_rows_do_not_hide_the_header(text, names):
    assert parse_experiments(text, series=True).names == names


def test_midas_may_have_a_row_of_units():
    for units in (",,,,,min,mg,mg", ",".join("-" * 8)):
        assert parse_experiments(MIDAS.replace("\n", f"\n{units}\n", 1)).names == ("EGF", "Mek")
