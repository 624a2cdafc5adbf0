"""Select's page, command and route."""

import csv
import io
import json
import re
import shlex

from doems import select
from tests.peers import EXAMPLES, ROOT
from tests.site.reading import (
    HOSTILE,
    command,
    content,
    error_beside,
    upload,
    visible_text,
)

SMALL = "A,B,Yield\n0,0,10.2\n1,0,19.9\n0,1,9.8\n1,1,20.3\n0,0,9.9\n1,0,20.1\n0,1,10.1\n1,1,19.8"


def filled(sheet, response):
    """With each empty response worked out from its row."""
    header, *rows = csv.reader(io.StringIO(sheet.lstrip("\ufeff")))
    names = [title.partition(" [")[0] for title in header]
    for number, row in enumerate(rows):
        row[-1] = row[-1] or f"{response(dict(zip(names, row, strict=True))) + number % 3 / 10:.1f}"
    return upload("\n".join(map(",".join, [header, *rows])).encode())


def test_the_loop_from_design_to_a_second_selection(client):
    def response(run):
        heat, broth = (1 if run[k] == high else -1 for k, high in (("Heat", "37"), ("Broth", "TB")))
        return 50 + 8 * heat + 5 * broth + 4 * heat * broth + 3 * (run.get("Block") == "2")

    levels = "Heat: 25, 37; Broth: LB, TB; Salt: 0, 5; Time: 4, 16"
    asked = {"over": "reals", "levels": levels, "monomials": "Heat, Broth, Salt, Time", "m": 8}
    sheet = content(client.get("/design/", asked | {"format": "csv", "number": 1}))
    first = client.post("/select/", {"file": filled(sheet, response)})
    assert "Heat·Broth and Salt·Time are exact aliases" in visible_text(first)

    sheet = content(client.post("/select/", first.context["state"].dict() | {"format": "sheet"}))
    assert [line.endswith(",") for line in sheet.splitlines()[1:]] == [False] * 8 + [True] * 4
    again = first.context["next_round"] | {"file": filled(sheet, response)}
    second = client.post("/select/", again).context["result"]
    assert second.verdict == "Response depends on Heat, Broth and Heat·Broth."
    assert list(second.to_dict()["blocks"]) == ["1", "2"]


def test_the_route_the_command_and_the_library_agree(client):
    file = EXAMPLES / "growth-doses.csv"
    setting = {"Strain": "WT", "Rapamycin": 30, "Caffeine": 0}
    body = {"table": file.read_text(), "response": "Growth", "predict": [setting], "plan": 2}
    body |= {"goal": "min", "forbidden": [{"Strain": "tor1"}]}
    answer = client.post("/api/v1/select", body, "application/json").json()
    flags = "--response Growth --plan 2 --goal min --forbidden Strain=tor1 --format json"
    typed = "Strain=WT, Rapamycin=30, Caffeine=0"
    assert answer == json.loads(command("select", file, *flags.split(), "--predict", typed))
    found = select(file, "Growth")
    assert answer["terms"] == found.to_dict()["terms"]
    assert answer["predictions"] == found.predict([setting]).to_dict()["predictions"]
    assert answer["plan"] == found.plan(2, "min", "Strain=tor1").to_dict()
    assert answer["best"]["min"]["setting"]["Strain"] == "WT"


def test_the_page_predicts_from_its_menus_and_keeps_its_answer_beside_a_fault(client):
    page = client.post("/select/", {"table": SMALL, "picked": "predict", "predict": ["1", "0"]})
    assert re.search(r"Your setting20\.\d+ \(.*?\) at A = 1, B = 0", visible_text(page))
    for field, text in (("forbidden", "C=1"), ("plan", "500"), ("predict", "A=1")):
        page = client.post("/select/", {"table": SMALL, field: text})
        assert error_beside(page, field)
        assert "Yield depends on A." in visible_text(page)


def test_a_response_is_chosen_by_name_wherever_its_column_stands(client):
    rows = (f"{k * k / 7 + 100 * (k % 2):.3f},{k % 2},{k // 2 % 2}" for k in range(16))
    table = "\n".join(["Titre,A,B", *rows])
    page = client.post("/select/", {"table": table, "response": "Titre"})
    assert page.context["result"].verdict == "Titre depends on A."
    page = client.post("/select/", {"table": table, "response": "Tire"})
    assert "No column is called “Tire”" in error_beside(page, "response")


def test_users_text_stays_text(client):
    table = SMALL.replace("A,B,Yield", f"{HOSTILE},{HOSTILE}2,{HOSTILE}3 [response]")
    page = client.post(
        "/select/", {"table": table.replace("\n1,", "\n<b>,").replace("\n0,", "\n<i>,")}
    )
    assert f"depends on {HOSTILE}." in visible_text(page)
    assert not re.search("<img src=x|= <b>|= <i>", content(page))
    script = content(client.post("/select/", page.context["state"].dict() | {"format": "r"}))
    assert "lm(img_src_x_onerror_a_3 ~ img_src_x_onerror_a," in script


def test_the_manuals_commands_print_what_it_shows(monkeypatch):
    monkeypatch.chdir(ROOT)
    manual = (ROOT / "docs" / "select.md").read_text(encoding="utf-8")
    examples = re.findall(r"^\$ doems (select [^>\n]*)\n([^`\n].*)", manual, re.MULTILINE)
    assert len(examples) == 2
    for line, first in examples:
        assert command(*shlex.split(line)).startswith(first)


def test_a_page_opens_on_the_first_response_and_offers_the_others_and_a_logarithm(client):
    page = client.get("/select/", {"example": "growth-doses"})
    assert (page.context["result"].response, page.context["other_responses"]) == ("Growth", ["Lag"])
    asked = page.context["state"].dict() | {"response": "Lag"}
    assert 'name="logarithm" value="true"' in content(client.post("/select/", asked))
    assert "log10(Lag) depends on" in content(
        client.post("/select/", asked | {"logarithm": "true"})
    )
