"""Infer and the first screen, as pages, JSON routes and commands."""

import html
import json
import re

import pytest
from django.core.management import CommandError

from doems.exports import NETWORK_FORMATS
from tests.peers import EXAMPLES
from tests.site.reading import HOSTILE, command, content, error_beside, upload, visible_text

TWINS = "A,B,Y_next\n" + "0,0,0\n1,1,1\n" * 4
MEASURED = EXAMPLES / "simulated-measurements.csv"


def form_of(response, section):
    """The hidden fields of a section's first form."""
    form = re.search(f'id="{section}".*?<form(.*?)</form>', content(response), re.DOTALL)[1]
    fields = re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', form)
    return {name: html.unescape(value) for name, value in fields}


@pytest.mark.parametrize(
    ("route", "query", "arguments"),
    [
        (
            "infer",
            {"example": MEASURED.stem, "plan": 3, "max_changes": 2, "predict": "0" * 12},
            [MEASURED, "--discretise=2", "--plan=3", "--max-changes=2", "--predict", "0" * 12],
        ),
        ("screen", {"names": "A,B,C", "count": 4}, ["--names", "A,B,C", "--count", 4]),
    ],
)
def test_page_route_and_command_give_one_answer(client, route, query, arguments):
    answer = json.loads(command(route, *arguments, "--format", "json"))
    assert client.get(f"/api/v1/{route}", query).json() == answer
    assert client.post(f"/api/v1/{route}", query, content_type="application/json").json() == answer
    reasons = [row["reason"][1:] for row in answer.get("plan", answer)["experiments"]]
    for text in (visible_text(client.get(f"/{route}/", query)), command(route, *arguments)):
        assert all(sentence in text for sentence in [answer["verdict"], *reasons])
    sheet = content(client.get(f"/{route}/", query | {"format": "csv"}))
    assert sheet == command(route, *arguments, "--format", "csv")


def test_downloads_equal_the_commands_output(client):
    for name in NETWORK_FORMATS:
        response = client.get("/infer/", {"example": "cortical-area", "format": name})
        assert content(response) == command(
            "infer", EXAMPLES / "cortical-area.csv", "--format", name
        )
    query = {"table": TWINS, "format": "bnet"}
    rules = {content(client.post("/infer/", query | {"choose": k})).split()[-1] for k in "12"}
    assert rules == {"A", "B"}


def test_exported_edges_come_back_as_a_prior(client):
    for name in ("sif", "edges"):
        file = client.post("/infer/", {"table": TWINS, "prior": "only B -> Y", "format": name})
        given = {"prior_file": upload(file.getvalue()), "prior_mode": "required"}
        page = client.post("/infer/", {"table": TWINS, **given})
        assert page.context["result"].nodes[0].rules[0].rule == "B"
        assert "B" in form_of(page, "plan")["prior"]


def test_a_min_set_leads_to_its_fit_with_the_reading_kept(client):
    page = client.get("/infer/", {"example": MEASURED.stem})
    assert 'name="regulators" value="Arrest: Guard, Death"' in content(page)
    fit = client.post(
        "/fit/", page.context["state"].dict() | {"regulators": "Arrest: Guard, Death"}
    )
    assert "Guard or Death" in visible_text(fit).replace("Death or Guard", "Guard or Death")


@pytest.mark.parametrize(
    ("query", "field", "cause"),
    [
        ({"prior": "Aa -> Y"}, "prior", "Did you mean A?"),
        ({"prior": "known.csv"}, "prior", "is not an edge"),
        ({"predict": "012"}, "predict", "length 3"),
        ({"plan": "97"}, "plan", "limit is 96"),
        ({"plan": "2", "settable": "Q"}, "settable", "No input is called"),
        ({"plan": "2", "forbidden": "A=7"}, "forbidden", "from 0 to 1"),
        ({"plan": "2", "focus": "known.csv"}, "focus", "No output is called"),
        ({"plan": "2", "max_changes": "two"}, "max_changes", "whole number"),
    ],
)
def test_bad_input_is_explained_beside_its_field(client, query, field, cause):
    assert cause in error_beside(client.post("/infer/", {"table": TWINS} | query), field)
    refused = client.get("/api/v1/infer", {"table": TWINS} | query)
    assert (refused.status_code, cause in refused.json()["errors"][field][0]) == (400, True)


def test_a_page_always_has_a_plan_but_a_command_must_ask(client):
    assert "A,B,Y_next" in content(client.post("/infer/", {"table": TWINS, "format": "csv"}))
    with pytest.raises(CommandError, match="add --plan"):
        command("infer", MEASURED, "--format", "csv")


def test_names_stay_text(client):
    table = f"{HOSTILE},=B(),{HOSTILE}',=B()'\n" + "0,0,0,1\n1,1,1,0\n" * 3
    query = {"table": table, "plan": 2, "max_changes": 1, "predict": "01"}
    screen = client.post("/screen/", {"names": f"{HOSTILE},=B()", "count": 3})
    for page in (client.post("/infer/", query), screen):
        assert HOSTILE in visible_text(page)
        assert "<img src=x" not in content(page)
    assert ",'=B()," in content(client.post("/infer/", query | {"format": "csv"}))


def test_a_long_table_stands_once_on_its_page_and_every_form_still_has_it(client, monkeypatch):
    monkeypatch.setattr("doems_site.workbench.forms.table._MOST_REPEATED", 20)
    monkeypatch.setattr("doems_site.serving.calls._SENT_BY_KEY", 20)
    page = client.post("/infer/", {"file": upload(TWINS.encode())})
    assert content(page).count("A,B,Y_next") == 1 and page.context["permalink"] is None
    again = client.post("/infer/", form_of(page, "plan") | {"plan": 1})
    assert again.context["result"].edges == page.context["result"].edges
    sheet = client.post("/infer/", again.context["state"].dict() | {"format": "csv"})
    assert len(content(sheet).splitlines()) == 1 + 8 + 1
    study = client.post("/study/", form_of(page, "save"), follow=True)
    assert "8 rows" in visible_text(study)
