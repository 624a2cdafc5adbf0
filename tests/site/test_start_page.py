"""The menu, and the page that takes any table to the question that suits it."""

import pytest
from django.urls import reverse

from doems_site.guide import DESTINATIONS
from doems_site.questions.registry import QUESTIONS
from tests.peers import ROOT
from tests.site.reading import TABLE, content, error_beside, upload, visible_text

DOSES = "Dose,Medium\n0.5,LB\n20,LB\n0.5,M9\n20,M9\n"
CELLS = "Ana,Bor\n0.1,5.2\n0.9,61\n0.2,4.8\n0.8,70\n0.15,6.1\n0.85,66\n"
TABLES = {
    "worksheet": ((ROOT / "examples/expression-worksheet.csv").read_text(), "Yield", "select"),
    "screen": ((ROOT / "examples/screen.csv").read_text(), "steady states", "infer"),
    "outcomes": (TABLE, "with their outcomes", "infer"),
    "doses": (DOSES, "A design of 4 runs", "analyze"),
    "points": ("000 001 011 100 110", "Levels of 3 nodes", "analyze"),
    "cells": (CELLS, "Measurements of 2 nodes", "infer"),
}


def test_the_menu_begins_with_the_catalogue_and_explains_every_question(client):
    text = visible_text(client.get("/glossary/"))
    assert text.index("Catalogue") < text.index("Before measuring") < text.index("After measuring")
    assert DESTINATIONS.keys() == {question.name for question in QUESTIONS}
    assert all(page.takes in text and page.gives in text for page in DESTINATIONS.values())


def test_the_menu_marks_the_page_that_is_open(client):
    assert 'href="/fit/" aria-current="page"' in content(client.get("/fit/"))
    assert 'href="/fit/" aria-current="page"' not in content(client.get("/design/"))


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_is_described_and_every_way_on_answers_for_it(client, kind):
    table, words, likeliest = TABLES[kind]
    page = client.post("/start/", {"file": upload(table.encode())})
    assert words in page.context["result"]["verdict"]
    assert page.context["ways"][0].page.route == likeliest
    for way in page.context["ways"]:
        posted = page.context["table"].dict() | dict([way.option] if way.option else [])
        answer = client.post(reverse(way.page.route), posted)
        assert answer.context["form"].error_text() == ""
        assert answer.context["result"]
        assert "not understood" not in visible_text(answer)


def test_a_table_that_cannot_be_read_names_the_place(client):
    page = client.post("/start/", {"file": upload(b"A,B,A_next\n0,1,1\n1,0,1\n1,1,oops\n0,0,0")})
    assert "Row 4" in error_beside(page, "file")


def test_a_long_table_is_not_taken_for_a_worksheet(client):
    wells = [
        f"S{k},{gene},{20 + 3 * k + len(gene) / 7:.2f}" for k in range(4) for gene in ("A", "Bo")
    ]
    page = client.post("/start/", {"table": "\n".join(["Sample,Gene,Ct", *wells])})
    assert page.context["result"]["verdict"].startswith("Measurements of 2 nodes (A and Bo)")


@pytest.mark.parametrize(
    "edges",
    ["source,target,weight\nAna,Bor,-1\nBor,Cyr,1", "Ana\tbinds\tBor\nBor\tcleaves\tCyr"],
)
def test_a_list_of_edges_is_sent_to_the_prior(client, edges):
    page = client.post("/start/", {"file": upload(edges.encode())})
    assert "“prior” in Infer" in error_beside(page, "file")
