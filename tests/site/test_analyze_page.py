import json
import random
import re

import pytest

import doems
from doems.fans import full_rank_models, groebner, rational_groebner, writing
from tests.peers import SERIES
from tests.site.reading import EGFR, command, content, first_link, visible_text
from tests.strategies import random_points


def test_analyze_speaks_in_the_users_names(client):
    text = visible_text(client.get("/analyze/", EGFR | {"monomials": "Rkip*Raf1"}))
    assert "These 5 experiments leave 2 model bases; they differ in Rkip·Kras" in text
    assert "Rkip·Raf1 no no no" in text
    assert "Kras·Raf1 + Rkip·Kras + Kras" in text
    assert "Shift to it(Rkip, Kras, Raf1)" in text


@pytest.mark.parametrize(("name", "count"), SERIES.items())
def test_the_examples(client, name, count):
    assert f"example={name}" in content(client.get("/analyze/"))
    assert f"leave {count} model bases" in visible_text(client.get(f"/analyze/?example={name}"))
    assert "Wiring diagram" in visible_text(client.get(f"/fit/?example={name}"))


def test_reason_and_remedy_on_the_page_in_the_command_and_in_json(client):
    page = client.get("/analyze/", EGFR | {"monomials": "Rkip*Raf1"})
    arguments = ["--points", EGFR["points"], "--names", EGFR["names"]]
    advice = client.get("/api/v1/analyze", EGFR).json()["advice"][1]
    assert advice == {
        "monomial": "x1*x3",
        "reason": "No experiment has Rkip on and Raf1 on.",
        "remedy": "Add 101 and it is in every basis.",
        "add": "{101}",
    }
    for text in (visible_text(page), command("analyze", *arguments)):
        assert f"{advice['reason']} Add (Rkip on, Kras off, Raf1 on) and it is in every" in text
    tried = client.get(page.context["asked_advice"][0]["way"].address)
    (check,) = tried.context["result"].checks
    assert (str(check.monomials), check.status) == ("{x1*x3}", "every")


def test_not_identifiable_says_modulo_what(client):
    points = "001 010 100 111"  # a half fraction, which over the reals is orthogonal
    page = client.get("/analyze/", {"points": points, "monomials": "1,x1,x2,x3"})
    assert not page.context["result"].checks[0].identifiable
    for text in (visible_text(page), command("analyze", "--points", points, "--monomials", "x1")):
        assert "modulo 2 for a logical model" in text
        assert text.count("least squares") == 1


def test_a_term_that_equals_its_divisor_is_not_called_identifiable(client):
    query = {"points": "000 100 110 111", "monomials": "x1*x2"}
    text = visible_text(client.get("/analyze/", query))
    assert "Neither a regression nor a logical model (modulo 2) can measure" in text
    assert "can identify" not in text
    assert "no no no" in text
    check = client.get("/api/v1/analyze", query).json()["checks"][0]
    assert (check["identifiable"], check["full_rank"]) == (True, False)


def test_the_model_of_two_factor_interactions_comes_first_for_a_half_fraction(client):
    runs = " ".join(f"{k:05b}" for k in range(32) if k.bit_count() % 2 == 0)
    page = client.get("/analyze/", {"points": runs, "over": "reals"})
    first = page.context["bases"]["cones"][0]
    assert (first["degree"], max(term.degree for term in first["basis"])) == (25, 2)
    assert page.context["bases"]["figure"]["marks"][0]["basis"] == first["basis"]
    text = command("analyze", "--points", runs, "--over", "reals", "--limit", 3)
    assert re.findall(r"degree: (\d+)", text) == ["25", "26", "26"]
    bases = client.get("/api/v1/analyze", {"points": runs, "over": "reals"}).json()["bases"]
    assert bases[28]["degree"] == 25


def test_full_rank_models_that_no_order_selects_are_listed(client):
    query = {"points": "0000 0001 0010 0100 0111 1000 1011"}
    points = doems.PointSet.parse(query["points"], 2)
    bases = {cone.basis for cone in doems.fan(points)}
    others = [str(m) for m in full_rank_models(points, most=100).models if m not in bases]
    assert others
    answer = client.get("/api/v1/analyze", query).json()
    assert answer["other_models"] == {"models": others, "complete": True}
    shown = f"{len(others)} that no monomial order selects"
    assert shown in visible_text(client.get("/analyze/", query))
    assert "No monomial order selects" in command("analyze", "--points", query["points"])


def test_polynomials_too_long_for_the_budget_are_left_out_everywhere(client, settings, monkeypatch):
    settings.BUDGET_SECONDS = 0.5
    monkeypatch.setattr(writing, "_MOST_WORK", 2**12)
    monkeypatch.setattr(rational_groebner, "_TEXT_SHARE", 1e-7)
    monkeypatch.setattr(groebner, "rational_texts", None)  # Nothing may be solved while drawing.
    generator = random.Random(1)
    doses = [f"{generator.random():.15f}" for _ in range(5)]
    runs = " ".join(f"({doses[k % 5]},{doses[k * k // 3 % 5]})" for k in range(15))
    query = {"points": runs, "over": "reals"}
    assert "Left out, as too long for the budget" in visible_text(client.get("/analyze/", query))
    answer = client.get("/api/v1/analyze", query).json()
    assert answer["bases"][0]["groebner_basis"] is None
    assert any("are left out" in notice for notice in answer["notices"])
    assert "left out" in content(client.get("/analyze/", query | {"format": "csv"}))
    assert "fitted the budget" in content(client.get("/analyze/", query | {"format": "latex"}))
    assert client.get("/analyze/", query | {"format": "gfan"}).status_code == 400
    assert "polynomials left out" in command("analyze", "--points", runs, "--over", "reals")


def test_a_cut_short_answer_has_exact_statuses_and_a_partial_count(client, settings):
    settings.BUDGET_SECONDS = 0.3
    query = {"points": str(random_points(2, 16, 40))}
    text = visible_text(client.get("/analyze/", query))
    assert "leave at least" in text
    assert "1 node0160" in text  # in every basis, in some, in none
    assert "Search longer" not in text  # the site allows no more
    assert client.get("/api/v1/analyze", query | {"limit": 1}).json()["complete"] is False
    assert content(client.get("/analyze/", query | {"format": "csv"})).endswith(",false\r\n")


@pytest.mark.parametrize("route", ["analyze", "next"])
def test_pages_search_briefly_unless_told_and_json_does_not(client, monkeypatch, route):
    monkeypatch.setattr("doems_site.workbench.forms.question.BRIEF_SECONDS", 1e-6)
    query = {"points": str(random_points(2, 8, 18))}
    whole = doems.fan(random_points(2, 8, 18))
    brief = client.get(f"/{route}/", query)
    assert not brief.context["result"].fan.complete
    assert 'name="search" value="long">Search longer' in content(brief)
    if route == "analyze":
        longer = client.post("/analyze/", query | {"search": "long"})
        assert client.get(first_link(longer, "/analyze/?points")).context["result"].fan == whole
        assert client.get("/api/v1/analyze", query | {"limit": 1}).json()["complete"]
        assert content(client.get("/analyze/", query | {"format": "csv"})).endswith(",true\r\n")


def test_an_unknown_length_of_search_is_explained(client):
    page = client.get("/analyze/", EGFR | {"search": "ever"})
    assert "Use brief or long" in visible_text(page)


def test_next_shows_no_lower_bound_as_a_rank(client, settings):
    settings.BUDGET_SECONDS = 0.5
    points = str(random_points(2, 15, 32))
    page = visible_text(client.get("/next/", {"points": points}))
    for text in (page, command("next", "--points", points, "--seconds", 0.5)):
        assert "are left ambiguous" in text
        assert text.count("at least") == 1  # of the bases that there are now


def test_a_download_holds_the_brief_answer_that_was_shown(client, monkeypatch):
    monkeypatch.setattr("doems_site.workbench.forms.question.BRIEF_SECONDS", 0.1)
    rows = [[f"G{i}" for i in range(20)], *random_points(2, 20, 60)]
    page = client.post("/analyze/", {"points": "\n".join(",".join(map(str, r)) for r in rows)})
    link = f"/analyze/?{page.context['download_query']}&format=json"
    shown = page.context["result"].to_dict(limit=0)
    found = json.loads(content(client.get(link)))
    assert not shown["complete"]
    assert [found[key] == shown[key] for key in ("variables", "interactions")] == [True, True]
