"""The workbench's pages, JSON routes and commands."""

import html
import json
import re
from xml.etree import ElementTree

import pytest
from django.core.management import CommandError

from doems.exports import NETWORK_FORMATS
from doems.exports.analysis_formats import ANALYSIS_FORMATS
from tests.peers import EXAMPLES
from tests.site.reading import (
    EGFR,
    HOSTILE,
    TABLE,
    command,
    content,
    error_beside,
    first_link,
    upload,
    visible_text,
)


def test_an_upload_gets_a_permanent_link(client):
    data = (EXAMPLES / "lac-operon.csv").read_text().encode("utf-16")
    response = client.post("/analyze/", {"file": upload(data)})
    again = client.get(response.context["permalink"])
    assert again.context["result"].to_dict() == response.context["result"].to_dict()


@pytest.mark.parametrize(
    ("route", "query", "arguments"),
    [
        ("analyze", EGFR, ["-p", 2, "--points", EGFR["points"], "--names", EGFR["names"]]),
        ("next", {"points": "00 11"}, ["--points", "00 11"]),
        ("design", {"p": 3, "n": 2, "monomials": "x1*x2"}, ["-p3", "-n2", "--monomials", "x1*x2"]),
        ("fit", {"example": "cortical-area"}, [EXAMPLES / "cortical-area.csv"]),
    ],
)
def test_page_route_and_command_give_one_answer(client, route, query, arguments):
    answer = json.loads(command(route, *arguments, "--format", "json"))
    assert client.get(f"/api/v1/{route}", query).json() == answer
    assert client.post(f"/api/v1/{route}", query).json() == answer
    assert client.post(f"/api/v1/{route}", query, content_type="application/json").json() == answer
    assert answer["verdict"] in visible_text(client.get(f"/{route}/", query))
    assert answer["verdict"] in command(route, *arguments)


def test_json_bodies_take_lists(client):
    body = {"points": [[0, 0], [1, 1]], "names": ["A", "B"], "offset": 1}
    answer = client.post("/api/v1/analyze", body, content_type="application/json").json()
    assert (answer["variables"], [b["basis"] for b in answer["bases"]]) == (["A", "B"], ["{1,x1}"])


def test_the_openapi_description_lists_routes_and_parameters(client):
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    assert len([path for path in paths if "studies" not in path]) == 11
    assert len([path for path in paths if "studies" in path]) == 5
    assert "groebner" in [p["name"] for p in paths["/api/v1/datasets"]["get"]["parameters"]]


@pytest.mark.parametrize(
    ("route", "query", "field", "cause"),
    [
        ("analyze", {"points": ""}, "points", "Enter your experiments"),
        ("analyze", {"points": "00 12", "p": "2"}, "points", "Point 2, column 2"),
        ("analyze", {"points": "00 11", "p": "6"}, "p", "must be prime"),
        ("analyze", {"points": "00 11", "p": "101"}, "p", "limit is 97"),
        ("analyze", {"points": "00 11", "names": "A"}, "names", "2 nodes but 1 names"),
        ("analyze", {"points": "00 11", "monomials": "x3"}, "monomials", "Unknown variable"),
        ("next", {"points": "A,B\n0.5,1"}, "points", "discretised"),
        ("design", {"p": "2", "monomials": "x1"}, "n", "number of nodes"),
        ("design", {"p": "2", "n": "33", "monomials": "x1"}, "n", "limit is 32"),
        ("design", {"p": "2", "n": "2", "monomials": "x1", "done": "0"}, "done", "length 1"),
        ("fit", {"table": TABLE + "0,0,1,1"}, "table", "Rows 2 and 4"),
        ("fit", {"table": TABLE, "order": "best"}, "order", "not an order"),
        ("fit", {"table": TABLE, "predict": "012"}, "predict", "length 3"),
    ],
)
def test_bad_input_is_explained_and_kept(client, route, query, field, cause):
    page = client.post(f"/{route}/", query)
    assert cause in error_beside(page, field)
    assert all(html.escape(typed) in content(page) for typed in query.values())
    refused = client.get(f"/api/v1/{route}", query)
    assert (refused.status_code, cause in refused.json()["errors"][field][0]) == (400, True)


def test_oversized_uploads_are_refused_with_the_limit(client, settings):
    page = client.post("/analyze/", {"file": upload(b"0,1\n" * 5_300_000)})
    assert "limit is 20 MB" in error_beside(page, "file")
    settings.MAX_REQUEST_BYTES = 2**20
    refused = client.post("/api/v1/fit", {"file": upload(b"0,1\n" * 300_000)})
    assert (refused.status_code, "limit is 20 MB" in refused.json()["detail"]) == (413, True)


def test_the_glossarys_sample_tables_can_be_fitted(client):
    tables = re.findall("<pre[^>]*>(.*?)</pre>", content(client.get("/glossary/")), re.DOTALL)
    assert [client.post("/api/v1/fit", {"table": t}).status_code for t in tables] == [200] * 3


def test_an_unknown_route_answers_in_json(client):
    response = client.get("/api/v1/census")
    assert (response.status_code, "no such route" in response.json()["detail"]) == (404, True)


def test_names_stay_text(client):
    table = f"{HOSTILE},=B(),{HOSTILE}',=B()'\n0,0,0,1\n1,1,1,0\n"
    pages = [
        client.post("/analyze/", {"points": table, "monomials": "x1"}),
        client.post("/next/", {"points": table}),
        client.post("/design/", {"p": 2, "names": f"{HOSTILE},=B()", "monomials": "x1*x2"}),
        client.post("/fit/", {"table": table, "predict": "01"}),
    ]
    for page in pages:
        assert HOSTILE in visible_text(page)
        assert "<img src=x" not in content(page)
    assert ",'=B()," in content(client.get(first_link(pages[2], "/design/sheet.csv")))
    drawing = ElementTree.fromstring(
        content(client.post("/fit/", {"table": table, "format": "svg"}))
    )
    assert HOSTILE in [element.text for element in drawing.iter()]


def test_downloads_equal_the_commands_output(client):
    file = EXAMPLES / "cortical-area.csv"
    for route, formats in (("analyze", ANALYSIS_FORMATS), ("fit", NETWORK_FORMATS)):
        for name in formats:
            response = client.get(f"/{route}/", {"example": file.stem, "format": name})
            assert content(response) == command(route, file, "--format", name)


def test_commands_explain_bad_input():
    with pytest.raises(CommandError, match="either a file or --points"):
        command("analyze")
    with pytest.raises(CommandError, match=r"Cannot read absent\.csv"):
        command("fit", "absent.csv")
    with pytest.raises(CommandError, match="text and json only"):
        command("analyze", "--points", "00 11", "--format", "csv", "--limit", 1)
