import pytest

from tests.peers import SERIES
from tests.site.reading import EGFR, content, visible_text
from tests.strategies import random_points


def test_analyze_speaks_in_the_users_names(client):
    text = visible_text(client.get("/analyze/", EGFR | {"monomials": "Rkip*Raf1"}))
    assert "These 5 experiments leave 2 possible models; they differ in Rkip·Kras" in text
    assert "Rkip·Raf1 no no" in text
    assert "Kras·Raf1 + Rkip·Kras + Kras" in text
    assert "Shift to it(Rkip, Kras, Raf1)" in text


@pytest.mark.parametrize(("name", "count"), SERIES.items())
def test_the_examples(client, name, count):
    assert f"example={name}" in content(client.get("/analyze/"))
    assert f"leave {count} possible models" in visible_text(client.get(f"/analyze/?example={name}"))
    assert "Wiring diagram" in visible_text(client.get(f"/fit/?example={name}"))


def test_a_cut_short_answer_claims_nothing_about_every_basis(client, settings):
    settings.BUDGET_SECONDS = 0.3
    query = {"points": str(random_points(2, 16, 40))}
    text = visible_text(client.get("/analyze/", query))
    assert "leave at least" in text
    assert "every basis" not in text
    assert client.get("/api/v1/analyze", query | {"limit": 1}).json()["complete"] is False
    assert content(client.get("/analyze/", query | {"format": "csv"})).endswith(",false\r\n")
