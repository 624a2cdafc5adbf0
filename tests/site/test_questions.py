"""One declaration of a question gives its page, its command and its route."""

import inspect
import json

import pytest
from django.core.management import load_command_class

import doems
from doems.reading import READING_OPTIONS
from doems_site.questions.registry import QUESTIONS
from tests.site.reading import TABLE, command, upload, visible_text

POINTS = "000 001 011 100 110"


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.name)
def test_each_option_is_a_flag_and_a_parameter(client, question):
    parser = load_command_class("doems_site", question.name).create_parser("doems", question.name)
    flags = {action.dest for action in parser._actions}
    route = client.get("/api/v1/openapi.json").json()["paths"][f"/api/v1/{question.name}"]
    body = route["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]["properties"]
    for option in question.all_options:
        assert option.name in body
        assert (option.name in flags) == option.has_flag
    assert ("table" in body) == bool(question.table)


def test_each_reading_option_is_a_keyword_and_no_other_word_is():
    assert READING_OPTIONS.keys() <= inspect.signature(doems.read_experiments).parameters.keys()
    with pytest.raises(TypeError, match="discretize"):
        doems.parse_experiments(TABLE, discretize=2)


@pytest.mark.parametrize("name", ["analyze", "next"])
def test_table_stands_for_points(client, name):
    by_points = client.get(f"/api/v1/{name}", {"points": POINTS}).json()
    assert client.get(f"/api/v1/{name}", {"table": POINTS}).json() == by_points
    assert client.get(f"/{name}/", {"table": POINTS}).context["result"].points.m == 5


def test_a_command_and_its_route_give_one_answer(client, tmp_path):
    (file := tmp_path / "table.csv").write_text(TABLE)
    flags = ["--plan", 1, "--predict", "01", "--prior", "A activates B", "--format", "json"]
    parameters = {"table": TABLE, "plan": 1, "predict": "01", "prior": "A activates B"}
    by_route = client.get("/api/v1/infer", parameters).json()
    by_route.pop("stamp", None)
    assert json.loads(command("infer", file, *flags)) == by_route


def test_names_left_in_the_form_do_not_relabel_a_files_header(client):
    def names_after(content):
        page = client.post("/analyze/", {"names": "Old1, Old2", "file": upload(content)})
        return page.context["result"].names, "names of its own" in visible_text(page)

    assert names_after(b"Sox2,Nanog\n0,0\n1,1\n") == (("Sox2", "Nanog"), True)
    assert names_after(b"0,0\n1,1\n") == (("Old1", "Old2"), False)
