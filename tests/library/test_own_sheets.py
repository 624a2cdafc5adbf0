"""Our own sheets come back exactly, and what was set is never taken for a measurement."""

import numpy as np
import pytest

from doems import InputError, parse_experiments, read_experiments
from doems.exports import sheet_text
from doems.reading import (
    ID_TITLE,
    Options,
    blank_sheet,
    continued_sheet,
    measured_responses,
    records_in,
    runs_in,
    sheet_of,
    steady_sheet,
    transitions_of,
    worksheet,
)
from tests.peers import ROOT

TABLES = ROOT / "tests" / "tables"
# Off and on, as the bench may give them.
FILLINGS = {"levels": (0, 1), "raw": (212.5, 1890.0), "logs": (7.7, 10.9), "ratios": (-3.1, -0.2)}
NAMES = ("Block", "Time", "Yield", "mid")


def read_back(header, rows, **options):
    return parse_experiments("".join(sheet_text(header, rows)), **options)


def filled(sheet, values):
    """Each empty cell of a node is on in the odd rows, and off in the even."""
    header, rows = sheet
    skipped = ("knockout", "overexpressed")
    return header, [
        [
            values[k % 2] if c == "" and t not in skipped else c
            for t, c in zip(header, row, strict=True)
        ]
        for k, row in enumerate(rows)
    ]


def identifiers(read):
    return [row.identifier for row in records_in(read).rows]


@pytest.mark.parametrize("values", FILLINGS.values(), ids=FILLINGS)
def test_settings_stay_levels_beside_measured_outputs(values):
    settings = [[0, 1, 1, 0], [1, 0, 1, 1], [1, 1, 0, 0], [0, 0, 0, 1]]
    sheet = filled(blank_sheet(NAMES, settings, identified=True), values)
    found = transitions_of(read := read_back(*sheet, discretise=2))
    assert (read.names, read.outputs, found.inputs.tolist()) == (NAMES, NAMES, settings)
    assert found.outputs[:, 0].tolist() == [0, 1, 0, 1]
    assert np.isnan(found.measured_inputs).all()


@pytest.mark.parametrize("values", FILLINGS.values(), ids=FILLINGS)
def test_held_cells_stay_levels_in_a_screen(values):
    holds = [{}, {}, {"Block": 1}, {"Block": 0, "Time": 0}, {"Time": 1}, {}]
    sheet = filled(steady_sheet(None, holds, NAMES, identified=True), values)
    found = transitions_of(read := read_back(*sheet, discretise=2))
    assert found.inputs[:, :2].tolist() == [[0, 0], [1, 1], [1, 0], [0, 0], [0, 1], [1, 1]]
    assert np.isnan(found.measured_inputs[found.held]).all()
    assert "another level" not in " ".join(read.notices)


@pytest.mark.parametrize("values", FILLINGS.values(), ids=FILLINGS)
def test_a_series_in_levels_can_go_on_in_measurements(values):
    read = parse_experiments("time,A,B\n0,0,1\n1,1,1\n2,1,0")
    header, rows = continued_sheet(read, [(0, 0), (1, 0)], identified=True)
    rows[4][2:4], rows[6][2:4] = values, values[::-1]
    found = transitions_of(read_back(header, rows, discretise=2))
    assert found.inputs.tolist() == [[0, 1], [1, 1], [0, 0], [1, 0]]
    assert found.outputs.tolist() == [[1, 1], [1, 0], [0, 1], [1, 0]]


def test_a_ratio_of_exactly_one_is_still_a_measurement():
    read = parse_experiments("time,A\n0,1\n1,8.5\n2,9.5\n3,0.9", discretise=2)
    again = read_back(*continued_sheet(read, [(1,)], identified=True), discretise=2)
    assert transitions_of(again).inputs[:, 0].tolist() == [0, 1, 1, 1]


def test_sheets_without_identifiers_keep_their_levels_too():
    logs = transitions_of(read_experiments(TABLES / "sheet-log-values.csv", discretise=2))
    assert all(9 < cut < 9.6 for (cut,) in logs.cuts.values())
    full = transitions_of(read_experiments(TABLES / "sheet-full-settings.csv", discretise=2))
    assert full.inputs[:2].tolist() == [[0, 1, 1], [1, 0, 1]]
    assert full.outputs[:2].tolist() == [[0, 0, 0], [0, 1, 0]]
    older = "StdOrder,RunOrder,Block,Time,Response [response]\n1,1,1,5,\n2,2,2,9,"
    assert parse_experiments(older, over="reals").names == ("Block", "Time")


def test_a_worksheet_keeps_its_runs_and_starts_a_new_block():
    names, settings = ("Block", "Time", "Additive"), [[1, 24, "none"], [2, 48, "glucose"]]
    header, rows = worksheet(names, settings)
    rows[0][-1], rows[1][-1] = 31.2, 44
    first = read_back(header, rows, over="reals")
    assert (first.names, runs_in(first).labels[2]) == (names, ("none", "glucose"))
    second = read_back(*worksheet(names, [[1, 48, "none"]], earlier=first), over="reals")
    assert records_in(second).responses == {"Response": ["31.2", "44", ""]}
    assert runs_in(second).blocks == ("1", "1", "2")
    assert identifiers(second)[:2] == identifiers(first)
    third = read_back(*worksheet(names, [[2, 24, "none"]], earlier=second), over="reals")
    assert runs_in(third).blocks == ("1", "1", "2", "3")


def test_columns_added_at_the_bench_are_no_factors():
    header, rows = worksheet(["A"], [[0], [1]])
    rows = [[*rows[0][:-1], 3.5, 90, "cloudy"], [*rows[1][:-1], 4.5, 80, ""]]
    read = read_back([*header, "Purity", "Seen"], rows, over="reals")
    assert (read.names, list(records_in(read).responses)) == (("A",), ["Response", "Purity"])


def test_two_plans_share_only_the_identifiers_of_earlier_rows():
    read = parse_experiments("A,A_next\n0,1\n1,1")
    one, same, other = (continued_sheet(read, [(k,)], identified=True) for k in (0, 0, 1))
    assert one == same and one[0] == ["A", "A_next", ID_TITLE]
    assert one[1][:2] == other[1][:2] and one[1][2][-1] != other[1][2][-1]


def test_a_held_value_never_moves_a_cut():
    table = "knockout,A,B\n,7.5,1.5\n,7.9,1.1\n,10.5,5.5\n,10.9,5.1\nA,{},1.3"
    reads = (parse_experiments(table.format(x), steady=True, discretise=2) for x in (-40, 8, 99.5))
    assert {transitions_of(read).cuts["A"] for read in reads} == {(9.2,)}


@pytest.mark.parametrize(
    ("doses", "levels"),
    [([0, 0.1, 10, 0.1], [0, 1, 2, 1]), ([0, 0.1, 0.3, 1, 3, 10], [0, 1, 1, 1, 1, 1])],
)
def test_a_numeric_treatment_is_a_dose(doses, levels):
    rows = [[dose, 1.5 + k] for k, dose in enumerate(doses)]
    read = read_back(["EGF [treatment]", "Erk [readout]"], rows, steady=True, discretise=2)
    found = transitions_of(read)
    assert (found.inputs[:, 0].tolist(), found.measured_inputs[:, 0].tolist()) == (levels, doses)
    assert (found.doses, found.readouts) == ({"EGF": tuple(sorted(set(doses)))}, ("Erk",))
    header, planned = steady_sheet(read, [{"EGF": max(levels)}], identified=True)
    assert str(planned[-1][header.index("EGF [treatment]")]) == "10"
    assert transitions_of(read_back(header, planned, discretise=2)).readouts == ("Erk",)


def test_blocks_are_no_nodes_and_three_settings_are_not_cut_in_two():
    rows = [[1 + k // 3, k % 3 - 1, 50.5 + 7 * k] for k in range(6)]
    read = read_back(["Block", "A", "Size"], rows, outputs="Size", discretise=2)
    found = transitions_of(read)
    assert (read.names, found.inputs[:3, 0].tolist()) == (("A",), [0, 1, 2])
    assert found.blocks.tolist() == [0, 0, 0, 1, 1, 1]
    assert measured_responses(read) == ("Size",)


def test_an_absurd_measurement_is_refused_with_its_place():
    with pytest.raises(InputError, match=r"Row 3, column 2 \(“B”\) holds “1e308”.*too large"):
        parse_experiments("A,B\n0.5,1.5\n2.5,1e308\n1,3", steady=True, discretise=2)


def test_a_measured_response_is_told_from_nodes():
    def responses(text):
        return measured_responses(sheet_of(text, Options()))

    assert responses("A,B,Yield\n-1,-1,61\n1,-1,53\n-1,1,63\n1,1,94") == ("Yield",)
    assert responses("A,B,A_next\n0,0,1\n1,0,0") == responses("RunOrder,A,Yield\n1,0,\n2,1,") == ()
    assert measured_responses(parse_experiments("A,B,C\n0,0,1\n1,0,0", outputs="C")) == ()
    genes = "A,B\n0.1,5\n0.9,6\n0.8,70\n0.2,80"
    assert measured_responses(parse_experiments(genes, discretise=2)) == ()


def test_a_sheet_may_come_back_under_a_title_in_capitals_and_with_decimal_points():
    text = (TABLES / "sheet-log-values.csv").read_text()
    header, body = text.split("\n", 1)
    changed = f"Round 1\n{header.replace('time', 'TIME')}\n{body.replace(',1,', ',1.0,')}"
    plain, again = (transitions_of(parse_experiments(t, discretise=2)) for t in (text, changed))
    np.testing.assert_equal(again.measured_inputs, plain.measured_inputs)
