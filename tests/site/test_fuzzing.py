"""No input makes a route fail: each gives an answer or a refusal."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from doems_site.query.forms import QueryForm
from doems_site.questions.analyze import ANALYZE, NEXT
from doems_site.questions.design import DESIGN
from doems_site.questions.fit import FIT
from doems_site.workbench.forms.making import form_for
from doems_site.workbench.forms.sheet import SheetForm
from tests.strategies import typed_text

QUERY = {"p": "2", "n": "3"}
ROUTES = [
    ("/query/", QueryForm, QUERY),
    ("/query/datasets.csv", QueryForm, QUERY),
    ("/api/v1/classes", QueryForm, QUERY),
    ("/design/sheet.csv", SheetForm, {"p": "2", "points": "01"}),
    *(
        (pattern.format(question.name), form_for(question), valid)
        for pattern in ("/{}/", "/api/v1/{}")
        for question, valid in [
            (ANALYZE, {"points": "00 11"}),
            (NEXT, {"points": "00 11"}),
            (DESIGN, {"p": "2", "n": "3", "monomials": "x1*x2"}),
            (FIT, {"table": "A,B,A'\n0,0,1\n1,1,0"}),
        ]
    ),
]
OTHERS = [
    "apply",
    "role",
    "upload",
    "sort",
    "page",
    "classes-sort",
    "datasets-page",
    "offset",
    "limit",
    "format",
    "choose",
]
VALUES = typed_text | st.integers(-1, 12).map(str) | st.sampled_from(["9" * 5000, "csv", "bnet"])


@pytest.fixture(autouse=True)
def _short_budget(settings):
    settings.BUDGET_SECONDS = 0.2


@pytest.mark.parametrize(("path", "form", "valid"), ROUTES, ids=[route[0] for route in ROUTES])
@given(data=st.data())
def test_any_parameters(client, path, form, valid, data):
    names = st.sampled_from([*form.base_fields, *OTHERS])
    response = client.get(path, valid | data.draw(st.dictionaries(names, VALUES, max_size=2)))
    assert response.status_code in (200, 400, 404)
    assert response.getvalue()


@given(
    body=st.recursive(
        st.none() | st.integers() | st.floats() | typed_text,
        lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["p", "points"]), inner),
    )
)
def test_any_json_body(client, body):
    response = client.post("/api/v1/analyze", json.dumps(body), content_type="application/json")
    assert response.status_code in (200, 400)
    assert response.json().keys() & {"verdict", "detail"}


@given(numbers=st.lists(st.integers(0, 12), min_size=3, max_size=5))
def test_any_label(client, numbers):
    response = client.get(f"/class/{'.'.join(map(str, numbers))}/", follow=True)
    assert response.status_code in (200, 404, 422)
