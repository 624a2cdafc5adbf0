"""A study of a measured response is answered by Select, round after round."""

import json
import random
import re
from itertools import product

import pytest

from tests.site.reading import command, content, visible_text
from tests.site.saving import API, add, key_of, press, saved
from tests.studies import as_rows, as_text

RESPONSE = "Response [response]"
DESIGN = {"over": "reals", "levels": "A: -1, 1; B: -1, 1; C: -1, 1; D: -1, 1", "m": 8}


def measured(row, draw):
    a, b, d = (float(row[name]) for name in "ABD")
    return f"{60 + 9 * a + 5 * b + 6 * a * b + 0 * d + draw.gauss(0, 1):.2f}"


def run_the_sheet(client, key, draw, title=RESPONSE):
    rows = as_rows(content(client.get(f"/study/{key}/sheet.csv")))
    for row in rows:
        row[title] = row[title] or measured(row, draw)
    assert add(client, key, as_text(rows)).json()["rounds"][-1]["warnings"] == []
    return rows


def worksheet():
    draw = random.Random(0)
    rows = [dict(zip("ABCD", run, strict=True)) for run in product([-1, 1], repeat=4)]
    return as_text([row | {"Yield": measured(row, draw)} for row in rows])


def test_from_a_design_through_two_sheets(client):
    draw, asked = (
        random.Random(0),
        DESIGN | {"monomials": "A, B, C, D", "forbidden": "C=1, D=1, A=1, B=1"},
    )
    key = key_of(press(client, client.get("/design/", asked), "Save this study"))
    first = run_the_sheet(client, key, draw)
    assert "Effects on Response" in visible_text(client.get(f"/study/{key}/"))
    second = run_the_sheet(client, key, draw)
    assert [row[RESPONSE] for row in second[:8]] == [row[RESPONSE] for row in first]
    third = as_rows(content(client.get(f"/study/{key}/sheet.csv")))
    assert [row["Block [block]"] for row in third] == list("1" * 8 + "2" * 4 + "3" * 4)
    assert all({row[name] for name in "ABCD"} != {"1"} for row in third)

    # The terms that the design was made for are not thereby assumed.
    terms = {t["term"]: t for t in client.get("/api/v1/select", {"study": key}).json()["terms"]}
    assert terms["D"]["probability"] < 0.5 < terms["A"]["probability"]
    history = content(client.get(f"/study/{key}/")).partition("How the terms moved")[2]
    shown = re.search(r'<th scope="row">B</th>.*?(\d+)%.*?(\d+)%', history).groups()
    for percent, rows in zip(shown, (first, second), strict=True):
        found = client.post("/api/v1/select", {"table": as_text(rows)}).json()["terms"]
        chance = next(term["probability"] for term in found if term["term"] == "B")
        assert int(percent) == pytest.approx(100 * chance, abs=1)


@pytest.mark.parametrize("through", ["the route", "/analyze/"])
def test_a_worksheet_is_answered_by_select_however_it_was_saved(client, through):
    if through == "the route":
        key = saved(client, worksheet())["id"]
    else:
        asked = {"table": worksheet(), "over": "reals"}
        key = key_of(press(client, client.post(through, asked), "Save this study"))
    verdict = client.post("/api/v1/select", {"table": worksheet()}).json()["verdict"]
    assert verdict in visible_text(client.get(f"/study/{key}/"))
    assert len(run_the_sheet(client, key, random.Random(1), "Yield [response]")) == 20
    assert (
        add(client, key, "D,C,B,A,yield\n1,1,1,1,80\n-1,1,1,1,81\n").json()["rounds"][2]["rows"]
        == 2
    )
    assert client.get("/api/v1/select", {"study": key}).json()["response"] == "Yield"


def test_selects_own_options_are_kept_shown_and_changed(client, tmp_path):
    asked = {"table": worksheet(), "monomials": "D", "goal": "max", "plan": 2}
    key = key_of(press(client, client.post("/select/", asked), "Save this study"))
    text = visible_text(client.get(f"/study/{key}/"))
    assert "Terms to keep" in text and "raise the response" in text
    (path := tmp_path / "study.json").write_text(content(client.get(f"/study/{key}/study.json")))
    found = json.loads(command("select", path, "--plan", 2, "--format", "json"))
    assert found == client.post("/api/v1/select", asked).json()
    press(client, client.post("/select/", {"study": key, "monomials": "C"}), "Keep these settings")
    assert client.get(f"{API}/{key}").json()["settings"]["kept_terms"] == "C"


def test_a_designs_words_keep_their_order_and_a_short_file_its_factors(client):
    asked = {
        "over": "reals",
        "levels": "Broth: TB, LB; Dose: 0, 5",
        "monomials": "Broth, Dose",
        "m": 4,
    }
    key = key_of(press(client, client.get("/design/", asked), "Save this study"))
    rows = as_rows(content(client.get(f"/study/{key}/sheet.csv")))
    add(
        client,
        key,
        as_text([row | {RESPONSE: {"TB": 2.4, "LB": 7.1}[row["Broth"]]} for row in rows]),
    )
    assert add(client, key, "Broth,Dose,Response\nTB,20,2.5\nLB,20,7.25\n").status_code == 200
    press(client, client.post("/select/", {"study": key, "goal": "max"}), "Keep these settings")
    assert client.get(f"{API}/{key}").json()["settings"]["goal"] == "max"
    terms = client.get("/api/v1/select", {"study": key}).json()["terms"]
    assert next(term["coefficient"] for term in terms if term["term"] == "Broth") > 1
