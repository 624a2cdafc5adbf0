"""The sheets of Design, Analyze and Next come back exactly, and keep what was measured."""

import math

import pytest

import doems
from doems import InputError, parse_experiments
from doems.designs import run_sheet
from doems.exports import sheet_text
from doems.reading import is_routine, records_in

AWKWARD = {"Block": ["none", "wt", "ko"], "Time": [10, 20], "Dose": [-1, 0.5]}
YIELDS = (
    "A,B,C,Yield\n0,0,0,61\n1,0,0,53\n0,1,0,63\n1,1,0,61\n0,0,1,69\n1,0,1,61\n0,1,1,94\n1,1,1,93"
)
RESPONSES = {
    "levels": lambda k: k % 2,
    "raw values": lambda k: 40 + 7 * k,
    "logarithms": lambda k: round(math.log(0.2 + k), 3),
}


def filled(sheet, value):
    """As text, with a value in each empty cell of a response or an output."""
    measured = [title.endswith(("[response]", "_next")) for title in sheet.header]
    rows = [
        [
            value(k) if cell == "" and is_open else cell
            for cell, is_open in zip(row, measured, strict=True)
        ]
        for k, row in enumerate(sheet.rows)
    ]
    return "".join(sheet_text(sheet.header, rows))


def column(sheet, title):
    return [row[sheet.header.index(title)] for row in sheet.rows]


@pytest.mark.parametrize("value", RESPONSES.values(), ids=RESPONSES)
def test_a_campaign_of_two_rounds_keeps_its_runs_and_responses(value):
    question = {"over": "reals", "levels": AWKWARD}
    first = doems.design("Block^2, Time, Dose", m=6, **question)
    second = doems.design("Block^2, Time*Dose", m=9, done=filled(first.sheet(), value), **question)
    assert (second.space, second.done) == (first.space, first.designs[0].runs)
    assert all(map(is_routine, second.notices))
    sheet = second.sheet()
    responses = column(sheet, "Response [response]")
    assert list(map(float, responses[:6])) == list(map(value, range(6)))
    assert responses[6:] == [""] * 3
    assert column(sheet, "Block [block]") == ["1"] * 6 + ["2"] * 3
    assert column(sheet, "ID [id]")[:6] == column(first.sheet(), "ID [id]")
    analysis = doems.analyze(parse_experiments(filled(sheet, value), **question), over="reals")
    assert (analysis.space, analysis.given.runs) == (second.space, second.designs[0].runs)
    assert len(set(analysis.given.blocks)) == 2


@pytest.mark.parametrize("kind", RESPONSES)
def test_a_logical_design_comes_back_and_keeps_its_outcomes(kind):
    names, options = ["Block", "Time", "none"], {} if kind == "levels" else {"discretise": 2}
    first = doems.design("x1*x2, x3", p=2, names=names)
    table = parse_experiments(filled(first.sheet(), RESPONSES[kind]), **options)
    assert (list(table.names), table.points) == (names, first.designs[0].points)
    second = doems.design("x1*x2*x3", p=2, done=table)
    sheet = second.sheet()
    assert column(sheet, "Time_next")[:5] == list(map(RESPONSES[kind], range(5)))
    assert not any(column(sheet, "Time_next")[5:])
    again = parse_experiments(filled(sheet, RESPONSES[kind]), **options)
    assert again.points == second.designs[0].points


@pytest.mark.parametrize("over", ["field", "reals"])
def test_the_sheet_of_next_is_in_the_tables_own_levels(over):
    text = "RunOrder,Heat,Broth,Yield\n1,25,SC,1.5\n2,30,YPD,2.25\n3,25,YPD,0.5"
    table = parse_experiments(text, over=over)
    found = doems.next_experiments(table, over=over)
    sheet = run_sheet(found.space, found.given.runs, [(1, 0)], table)
    again = parse_experiments(filled(sheet, RESPONSES["raw values"]), over=over)
    assert doems.analyze(again, over=over).space == found.space
    assert again.points.m == 4
    assert records_in(again).responses == {"Yield": ["1.5", "2.25", "0.5", "61"]}


def test_added_experiments_count_and_are_a_block_of_their_own():
    table = parse_experiments("Block,A,B\n1,0,0\n1,1,0\n2,0,1", over="reals")
    found = doems.analyze(table, over="reals", monomials="A*B", added="A on, B on")
    assert found.checks[0].estimable
    assert any("confounded with the blocks" in notice for notice in found.notices)
    with pytest.raises(InputError, match="A at “2”") as refusal:
        doems.next_experiments(table, over="reals", added="(2,0)")
    assert refusal.value.field == "added"


@pytest.mark.parametrize("ask", [doems.analyze, doems.next_experiments])
def test_a_measured_response_gets_an_offer_of_select(ask):
    for over, roles, is_quiet in (("reals", "", True), ("field", "Yield=input", False)):
        table = parse_experiments(YIELDS, over=over, roles=roles)
        found = ask(table, over=over, budget=doems.Budget(0.2))
        (offer,) = (notice for notice in found.notices if "Select" in notice)
        assert is_routine(offer) == is_quiet


def test_fit_takes_no_yield_for_an_element_of_a_field():
    for options in ({}, {"outputs": "Yield"}):
        with pytest.raises(InputError, match=r"Yield looks like a measurement.*Select"):
            doems.fit(parse_experiments(YIELDS, **options))
    for options in ({"discretise": 2}, {"p": 97}):
        found = doems.fit(parse_experiments(YIELDS, outputs="Yield", **options))
        assert any("Select" in notice for notice in found.notices)


@pytest.mark.parametrize(
    ("done", "over"),
    [
        ("A,B\n0,0\n1,LB\n0,1", "field"),
        ("A,B\n0,0.5\n1,0.25\n0,1.75", "field"),
        ("A,B\n0,0\n1,\n0,1", "reals"),
        ("A,B\n0,0\n1,1\n0,9", "field"),
        ("A,B\n" + "".join(f"{k / 7},{k % 2}\n" for k in range(14)), "reals"),
        ("A,B\nred,0\ngreen,1\nblue,0", "reals"),
    ],
)
def test_design_recommends_no_option_that_it_lacks(done, over):
    try:
        said = " ".join(doems.design("A", p=2, done=done, over=over).notices)
    except InputError as error:
        said = str(error)
    assert said
    assert not any(f"“{x}”" in said for x in ("discretise", "levels", "series", "response"))


@pytest.mark.parametrize(
    ("question", "done", "measured"),
    [
        (
            {"over": "reals", "levels": "A: 1, 2; B: x, y"},
            "A,B,Count\n1,x,3\n2,y,14\n1,y,40",
            [3, 14, 40],
        ),
        (
            {"over": "reals", "names": "A,B"},
            "A,Count,B,Yield\n1,3,x,1.5\n2,4,y,2.7\n1,4,y,9.1",
            [3, 4, 4],
        ),
        ({"p": 2, "names": "A,B"}, "A,B,Count\n0,0,1\n1,0,0\n0,1,1", [1, 0, 1]),
    ],
)
def test_a_column_that_is_no_named_factor_is_kept_as_measured(question, done, measured):
    found = doems.design("A*B", done=done, m=4, **question)
    assert (list(found.space.names), len(found.done)) == (["A", "B"], 3)
    assert any("did not name Count" in notice for notice in found.notices)
    sheet = found.sheet()
    title = next(title for title in sheet.header if title.startswith("Count"))
    assert list(map(float, column(sheet, title)[:3])) == measured
    assert any(title.startswith("Yield") for title in sheet.header) == ("Yield" in done)
