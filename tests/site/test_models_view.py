"""The table of model bases, the page of a model, and the reasons for an empty result."""

import html
import re

import pytest

from bases.search import basis_listing
from tests.peers import CATALOGUE
from tests.site.reading import content, csv_rows, first_link, visible_text
from tests.site.test_catalogue import figures
from tests.site.test_families import FAMILIES


def test_one_click_leads_from_a_model_to_its_best_data_sets(client):
    results = client.get("/query/?p=2&n=3&m=5&monomials=x1*x2&num_bases=1")
    assert 'id="bases-table"' not in content(results)
    tab = re.search(r'href="([^"]*)">Model bases</a> ?<a', content(results))[1]
    models = client.get(html.unescape(tab))
    assert 'id="classes-table"' not in content(models)
    page = client.get(first_link(models, "/model/?"))
    text = visible_text(page)
    # The paper's EGFR table: four classes of eight data sets, of which one has no rival.
    assert "8 data sets in 1 class: this model is the only basis" in text
    assert "32 data sets in 4 classes: it is a basis" in text
    assert first_link(page, "/class/") == "/class/2.3.5.6/"


def test_a_model_beyond_the_catalogue_still_has_its_staircase_and_a_design(client):
    page = client.get("/model/", {"p": 2, "n": 9, "basis": "1, x1, x9, x1*x9"})
    assert content(page).count('class="chosen"') == 4
    assert "Run these 4 experiments" in visible_text(page)
    assert "m = 4 is not built" in visible_text(page)


@pytest.mark.parametrize(
    ("basis", "cause"), [("", "required"), ("1,x4", "Unknown variable"), ("x1^9", "below 2")]
)
def test_what_is_no_model_is_explained_in_a_form_that_keeps_it(client, basis, cause):
    page = client.get("/model/", {"p": 2, "n": 3, "basis": basis})
    assert (page.status_code, cause in visible_text(page)) == (400, True)
    assert page.context["form"]["basis"].value() == basis


def test_a_model_gets_the_divisors_of_its_terms(client):
    assert "Show the model" in visible_text(client.get("/model/"))
    page = client.get("/model/", {"p": 2, "n": 3, "basis": "x1*x2, x3"})
    assert "the model also has" in visible_text(page)
    assert "8 data sets in 1 class: this model is the only basis" in visible_text(page)
    download = client.get(first_link(page, "/query/datasets.csv"))
    assert len(b"".join(download.streaming_content).splitlines()) == 1 + 32


@pytest.mark.parametrize(("query", "shown"), [("n=3&m=5", True), ("n=4&m=7&num_bases=13", False)])
def test_the_pies_legend_has_only_short_representatives(client, query, shown):
    _, pie = client.get(f"/query/?p=2&{query}").context["charts"]
    assert ("Representative" in pie.columns) == shown
    assert {1 + len(row.cells) for row in pie.rows} == {len(pie.columns)}


def test_a_count_that_would_be_slow_is_left_out_and_the_page_says_so(client, monkeypatch):
    monkeypatch.setattr(basis_listing, "_MOST_RANK_STEPS", 0)
    assert client.get("/api/v1/bases?p=2&n=3").json()["items"][0]["datasets_full_rank"] is None
    assert csv_rows(client, "bases", p=2, n=3)[0]["datasets_full_rank"] == ""
    assert "not counted" in visible_text(client.get("/query/?p=2&n=3&view=bases"))


def test_a_class_lists_the_full_rank_models_that_no_order_selects(client):
    label, further = max(
        (
            (row["classlabel"], int(row["num_full_rank"]) - len(known["bases"].split("; ")))
            for row, known in zip(FAMILIES, CATALOGUE, strict=True)
        ),
        key=lambda pair: pair[1],
    )
    section = content(client.get(f"/class/{label}/")).split('id="full-rank"')[1].split("</ul>")[0]
    assert section.count("<li>") == further > 0
    assert 'id="full-rank"' not in content(client.get("/class/2.3.5.6/"))


@pytest.mark.parametrize(
    ("filters", "reason"),
    [
        ({"m": 5, "basis": "1,x1,x2"}, "That basis needs m = 3."),
        ({"m": 3, "classlabel": "2.3.5.6"}, "That class has m = 5."),
        ({"family": "2.3.5.6", "dataset": "000"}, "That family has m = 5. That data set has m = 1"),
        ({"dataset": "000 001", "classlabel": "2.3.2.2"}, "not in that class"),
        ({"m": "2-3", "full_rank": "x1*x2"}, "needs m = 4 or more"),
        ({"always": "x1^2"}, "every power is below 2"),
        ({"basis": "1,x1", "always": "x2"}, "That basis lacks x2"),
        ({"leading_terms": "x1, x1*x2"}, "x1 divides x1*x2"),
        ({"leading_terms": "x1^2*x2"}, "no basis holds x1^2"),
        ({"staircase": "yes", "num_bases": "2-3"}, "has a single basis"),
        ({"num_bases": "4-9"}, "more than 3 bases"),
        ({"size": 3}, "are 1, 2, 4 and 8"),
        ({"m": 5, "groebner": "x1"}, "only 4 points"),
    ],
)
def test_an_impossible_query_says_why(client, filters, reason):
    query = {"p": 2, "n": 3, **filters}
    assert reason in visible_text(client.get("/query/", query))
    assert reason in " ".join(client.get("/api/v1/classes", query).json()["reasons"])


def test_the_pie_counts_only_the_members_that_match(client):
    query = {"p": 2, "n": 3, "m": 3, "groebner": "x1*x2"}
    pie = figures(client.get("/query/", query))[1]["data"][0]
    labels = [row["classlabel"] for row in csv_rows(client, "datasets", **query)]
    assert pie["values"] == [labels.count(label) for label in pie["labels"]]
    assert max(pie["values"]) < 8


@pytest.mark.parametrize("path", ["/query/", "/query/bases.csv", "/api/v1/families", "/model/"])
def test_a_misspelt_parameter_is_reported(client, path):
    query = {"p": 2, "n": 3, "basis": "1,x1", "sort": "m"}
    assert "DoEMS-Ignored" not in client.get(path, query)
    assert client.get(path, query | {"monomial": "x1"})["DoEMS-Ignored"] == "monomial"
