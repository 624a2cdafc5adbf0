"""Analyze, Next and Design over the reals, and in the bench's words."""

import html
import json
import re

import pytest

from tests.peers import EXAMPLES
from tests.site.reading import EGFR, HOSTILE, command, content, error_beside, upload, visible_text

WORKSHEET = EXAMPLES / "expression-worksheet.csv"
BROTHS = "Heat,Broth,Drug\n25,YPD,0\n25,SC,2.5\n30,YPD,10\n30,SC,0\n25,YPD,2.5\n"
LEVELS = "Heat: 25, 30; Broth: YPD, SC; Drug: 0, 2.5, 10"
DESIGN = {"over": "reals", "levels": LEVELS, "monomials": "Heat*Broth, Drug^2", "m": 8}


def follow(client, page, text):
    address = html.unescape(re.search(rf'href="([^"]*)"[^>]*>{text}<', content(page))[1])
    return client.get(page.request["PATH_INFO"] + address if address[0] == "?" else address)


def test_a_worksheet_as_a_statistician_would_say_it(client):
    page = client.post("/analyze/", {"file": upload(WORKSHEET.read_bytes()), "over": "reals"})
    for text in (visible_text(page), command("analyze", WORKSHEET, "--over", "reals")):
        assert "fraction of resolution IV" in text
        assert "Medium: LB = 0, TB = 1." in text
        assert "I = Temperature·Medium·IPTG·Shaking" in text
        assert "Temperature·Medium = IPTG·Shaking" in text
    assert "<title>Temperature·Medium and IPTG·Shaking: 1.00</title>" in content(page)
    assert 'class="notice"' not in content(page)


def test_from_an_alias_to_the_runs_that_break_it(client):
    query = {"points": WORKSHEET.read_text(), "over": "reals"}
    page = client.get("/analyze/", query | {"monomials": "Temperature*Medium, IPTG*Shaking"})
    assert "Both together no no no" in visible_text(page)
    designed = follow(client, page, "Find the runs to add")
    assert len(designed.context["result"].designs[0].runs) == 9
    assert client.get(designed.context["best"]["analysis"]).context["result"].checks[0].estimable


@pytest.mark.parametrize(
    ("route", "query", "arguments"),
    [
        ("analyze", {"points": "(0,5) (1,20) (1,0)"}, ["--points", "(0,5) (1,20) (1,0)"]),
        ("next", {"points": WORKSHEET.read_text()}, [WORKSHEET]),
        ("design", DESIGN, ["--levels", LEVELS, "--monomials", DESIGN["monomials"], "-m8"]),
    ],
)
def test_route_and_command_give_one_answer(client, route, query, arguments):
    answer = json.loads(command(route, *arguments, "--over", "reals", "--format", "json"))
    posted = client.post(f"/api/v1/{route}", query | {"over": "reals"}).json()
    posted.pop("stamp", None)
    assert (posted, answer["p"]) == (answer, None)


def test_tables_that_differ_only_in_their_levels_get_their_own_answers(client):
    def levels(table):
        return client.get("/api/v1/analyze", {"points": table}).json()["levels"][0]

    assert levels("A,B\nlow,0\nhigh,1") == ["low", "high"]
    assert levels("A,B\n0,0\n1,1") == [0, 1]


def test_adding_an_experiment_keeps_the_levels(client):
    page = client.get("/next/", {"points": BROTHS, "over": "reals"})
    before = page.context["result"]
    assert re.search(r"\(Heat = \d+, Broth = \w+, Drug = [\d.]+\) leaves", visible_text(page))
    after = follow(client, page, "Add").context["result"]
    assert after.space == before.space
    assert after.given.runs == (*before.given.runs, before.candidates[0].point)
    assert "30,YPD,10," in content(follow(client, page, r"Sheet of all experiments \(CSV\)"))


def test_named_nodes_are_never_a_code(client):
    arguments = ["--points", EGFR["points"], "--names", EGFR["names"]]
    for text in (content(client.get("/next/", EGFR)), command("next", *arguments)):
        assert "The best next experiment (Rkip off, Kras on, Raf1 off) leaves" in text
        assert not re.search(r"[ >]010\b", text)


def test_next_shows_each_candidates_bases_on_request(client):
    points = "000 001 010 100 110"
    page = follow(client, client.get("/next/", {"points": points}), "Show the bases")
    assert [len(row["bases"]) for row in page.context["candidates"]] == [1, 1, 2]
    assert "With 011:\n  1, x3, x2, x2·x3, x1, x1·x2\n" in command(
        "next", "--points", points, "--bases"
    )


def test_the_sheet_is_the_design_that_was_shown(client):
    page = client.get("/design/", DESIGN | {"seed": 5})
    rows = content(follow(client, page, "Download the sheet")).splitlines()
    shown = page.context["result"].to_dict()["designs"][0]["runs"]
    assert [row.split(",")[2:5] for row in rows[1:]] == [list(map(str, run)) for run in shown]
    assert client.get("/design/", DESIGN | {"format": "csv", "number": 99}).status_code == 400


def test_a_page_modulo_p_leads_to_the_reals(client):
    page = client.get("/next/", {"points": "00 01 12 11", "p": 3})
    assert "x1 = 2, which your experiments never used" in visible_text(page)
    assert follow(client, page, "Work over the reals").context["result"].space.counts == (2, 3)


def test_bad_input_stands_beside_its_field(client):
    assert "Give m = 6 or more" in error_beside(client.get("/design/", DESIGN | {"m": 5}), "m")
    assert client.get("/api/v1/analyze", {"points": "01", "over": "Q"}).status_code == 400


def test_names_and_levels_stay_text(client):
    table = f"{HOSTILE},B,C\n<i>,0,0\n<i>,1,1\n=A1,0,1\n=A1,1,0\n"
    query = {"points": table, "over": "reals", "monomials": "x1*x2, x3"}
    pages = [client.post(route, query) for route in ("/analyze/", "/next/")]
    pages.append(client.post("/design/", query | {"done": table}))
    for page in pages:
        assert {HOSTILE, "<i>"} <= set(re.findall(f"{re.escape(HOSTILE)}|<i>", visible_text(page)))
        assert "<img src=x" not in content(page)
    assert ",'=A1," in content(follow(client, pages[2], "Download the sheet"))


def test_next_explains_a_best_experiment_that_leaves_more_bases(client):
    quarter = "00000 00101 01010 01111 10011 10110 11001 11100"
    assert "The count rises" in content(client.get("/next/", {"points": quarter, "over": "reals"}))
    assert "The count rises" not in content(client.get("/next/", EGFR))


def test_an_alias_chain_breaks_only_at_its_equals_signs(client):
    page = client.get("/analyze/", {"points": WORKSHEET.read_text(), "over": "reals"})
    assert "<span>Temperature·Medium</span> = <span>IPTG·Shaking</span>" in content(page)


YIELDS = "Heat,Broth,Yield\n" + "".join(
    f"{heat},{broth},{50 + 3 * k + k * k % 5}\n"
    for k, (heat, broth) in enumerate([(25, "YPD"), (30, "YPD"), (25, "SC"), (30, "SC")] * 2)
)


@pytest.mark.parametrize("route", ["analyze", "next", "fit"])
def test_a_refused_table_of_yields_leads_to_select(client, route):
    page = client.post(f"/{route}/", {"file": upload(YIELDS.encode())})
    assert "Find what moves Yield, in Select" in visible_text(page)
    selected = client.post("/select/", page.context["form"].for_select["parameters"])
    assert selected.context["result"].response == "Yield"


def test_a_long_table_goes_on_by_buttons_with_its_responses(client):
    table = YIELDS + "".join(f"25,LB,{40 + k / 8}\n" for k in range(200))
    page = client.post("/next/", {"points": table, "over": "reals"})
    way = page.context["best"][0]["way"]
    assert (way.is_link, way.added) == (False, "Heat=30, Broth=LB")
    parameters = page.context["problem"].parameters | {"added": way.added, "format": "sheet"}
    rows = content(client.post(way.address, parameters)).splitlines()
    assert rows[-2].endswith(",64.875")
    assert re.search(r",30,LB,2,[A-Z]+-209,$", rows[-1])


def test_the_command_design_keeps_the_responses_of_a_file(tmp_path):
    (done := tmp_path / "done.csv").write_text(YIELDS)
    flags = ["--over", "reals", "--monomials", "Heat*Broth", "-m", 10, "--format", "csv"]
    rows = command("design", "--done", done, *flags).splitlines()
    assert [row.split(",")[-1] for row in rows] == [
        "Yield [response]",
        *(line.split(",")[-1] for line in YIELDS.splitlines()[1:]),
        *("", ""),
    ]
