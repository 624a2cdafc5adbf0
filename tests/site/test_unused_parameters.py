"""No parameter is passed over in silence."""

import pytest

from doems_site.questions.registry import QUESTIONS
from tests.site.reading import visible_text

ANALYSIS = "points=00+11"


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.name)
def test_every_question_names_a_misspelt_parameter(client, question):
    assert client.get(f"/api/v1/{question.name}?nonsens=1").json()["ignored"] == ["nonsens"]
    assert "“nonsens” was not understood" in visible_text(
        client.get(f"/{question.name}/?nonsens=1")
    )


def test_a_page_offers_the_nearest_parameter(client):
    text = visible_text(client.get(f"/analyze/?{ANALYSIS}&monomial=x1"))
    assert "“monomial” was not understood, and so not used. Did you mean monomials?" in text


def test_an_answer_without_such_faults_has_neither_key(client):
    answer = client.get(f"/api/v1/analyze?{ANALYSIS}&limit=1&p=2&p=2").json()
    assert not answer.keys() & {"ignored", "repeated"}


def test_of_a_repeated_parameter_the_last_counts_and_the_answer_says_so(client):
    answer = client.get(f"/api/v1/analyze?{ANALYSIS}&p=2&p=3").json()
    assert (answer["p"], answer["repeated"]) == (3, ["p"])
    assert "“p” was given more than once" in visible_text(
        client.get(f"/analyze/?{ANALYSIS}&p=2&p=3")
    )


def test_a_json_body_is_looked_at_too(client):
    body = '{"points": "00 11", "p": 2, "p": 3, "monomial": {"a": 1}}'
    answer = client.post("/api/v1/analyze", body, content_type="application/json").json()
    assert (answer["ignored"], answer["repeated"]) == (["monomial"], ["p"])


def test_a_download_says_so_in_a_header(client):
    response = client.get(f"/analyze/?{ANALYSIS}&format=csv&x%0Ay=1")
    assert response["DoEMS-Ignored"] == "x%0Ay"


def test_a_table_beside_points_is_not_passed_over(client):
    assert client.get(f"/api/v1/analyze?{ANALYSIS}&table=01").json()["ignored"] == ["table"]
    assert "“table” was not" in visible_text(client.get(f"/analyze/?{ANALYSIS}&table=01"))
