"""How a table was read: on the pages, in the JSON routes and in a terminal."""

import html
import json
import re

import pytest
from django.core.management import CommandError

from doems.exports import plan_sheet
from doems_site.serving import store
from doems_site.workbench.examples import EXAMPLE_OPTIONS
from tests.library.test_layouts import TABLES
from tests.library.test_reading import workbook
from tests.site.reading import (
    HOSTILE,
    command,
    content,
    error_beside,
    first_link,
    upload,
    visible_text,
)

MEASURED = "Gene,a,b,c,d,e\nAna,0.1,0.9,0.8,0.2,0.1\nBor,5,6,70,80,4\n"
READING = {"transpose": "1", "series": "1", "discretise": "2"}


def resubmitted(client, page, label=None, **changes):
    """Send the page's form as a browser would: with no file, and by the button with this label."""
    form, markup = page.context["form"], content(page)
    fields = {name: form.data[name] for name in form.fields if form.data.get(name)}
    if ticket := re.search('name="upload" value="([^"]*)"', markup):
        fields["upload"] = ticket[1]
    if mark := re.search('name="read_with" value="([^"]*)"', markup):
        fields["read_with"] = html.unescape(mark[1])
    if label:
        fields["apply"] = html.unescape(re.search(f'value="([^"]*)">{re.escape(label)}', markup)[1])
    return client.post(page.request["PATH_INFO"], fields | changes)


def expression_table(genes):
    others = "".join(f"G{k},{'0.123456,' * 4}0.5\n" for k in range(genes))
    return (
        f"Gene,0,1,2,3,4\n{others}Ana,0,1,1,0,0\n{others.replace('G', 'H')}Bor,0,0,1,1,0".encode()
    )


@pytest.mark.parametrize(
    ("route", "field"), [("analyze", "points"), ("next", "points"), ("fit", "table")]
)
def test_measurements_are_cut_with_their_plots_and_a_button_turns_the_table(client, route, field):
    page = client.post(f"/{route}/", {field: MEASURED})
    assert "How your table was read: 5 nodes in columns" in visible_text(page)
    page = resubmitted(client, page, "Read nodes from rows, and columns as steps", discretise="")
    assert "each node was cut into two levels" in visible_text(page)
    assert "2 nodes in rows; 5 columns, as a time series; measurements cut" in visible_text(page)
    assert "Bor, from 4 to 80: 3 at level 0, 2 at level 1" in content(page)
    again = client.get(first_link(page, f"/{route}/?"))
    linked, first = (shown.context["result"].to_dict() for shown in (again, page))
    assert linked == first | {"notices": first["notices"][1:]}


@pytest.mark.parametrize("table", ["A,B'\n0,1\n1,0.37\n1,1", "A,B'\n-1,1\n0,-1\n1,0"])
def test_a_slip_or_a_code_is_not_cut_and_the_reading_is_shown(client, table):
    page = client.post("/fit/", {"table": table})
    assert "“discretise”" in error_beside(page, "table")
    assert 'id="reading" open' in content(page)


def test_json_refuses_measurements_as_it_cannot_show_the_cuts(client):
    assert client.get("/api/v1/analyze", {"points": MEASURED}).status_code == 400


def test_the_parts_of_sample_names_are_shown_and_can_be_corrected(client):
    table = "Gene,A_0h_1,A_2h_1,B_0h_1,B_2h_1\nA,0,0,0,1\nB,0,1,0,0"
    page = client.post("/fit/", {"table": table})
    assert "A_2h_1A2h1" in visible_text(page)
    pattern = html.unescape(re.search('name="parts_of" value="([^"]*)"', content(page))[1])
    page = resubmitted(client, page, parts_of=pattern, part=["0=knockout", "", ""])
    assert page.context["state"]["samples"] == "{knockout}_{time}_{ignore}"


def test_qpcr_on_the_page_in_json_and_in_a_terminal(client, tmp_path):
    table = "time,A Ct,Ref Ct\n0,30.5,18\n1,29.5,25.5\n2,31.5,19\n3,22.5,18.5"
    page = client.post("/fit/", {"table": table, "reference": "Ref"})
    shown = resubmitted(client, page, "Read high values as off").context["result"].to_dict()
    (file := tmp_path / "ct.csv").write_text(table)
    flags = ["--invert", "--reference", "Ref", "--discretise", 2, "--format", "json"]
    body = {"table": table, "invert": True, "reference": ["Ref"], "discretise": 2}
    answer = client.post("/api/v1/fit", body, "application/json").json()
    assert answer == json.loads(command("fit", file, *flags))
    assert answer["nodes"] == shown["nodes"]
    assert "1 (4)" in command("read", file, *flags[:-2])


def test_a_notice_has_its_button_and_a_guess_can_be_undone(client):
    page = client.post("/fit/", {"file": upload((TABLES / "one-based.csv").read_bytes())})
    assert resubmitted(client, page, "Read 1 and 2 as 0 and 1").context["result"].p == 2
    page = client.post("/analyze/", {"points": "id,1,2,3\na,0,1,1\nb,1,1,0"})
    page = resubmitted(client, page, "Read nodes from columns")
    assert client.get(first_link(page, "/analyze/?")).context["result"].points.n == 3


def test_menus_become_roles(client):
    table = 'when,"a,b",B\n0,0,1\n1,1,1'
    page = client.post("/fit/", {"table": table, "roles": "when=time"})
    (choice,) = re.findall('value="([^"]*a,b[^"]*)">ignore', content(page))
    page = resubmitted(client, page, role=["", html.unescape(choice)])
    assert page.context["result"].variables == ("B",)
    assert json.loads(page.context["state"]["roles"]) == {"when": "time", "a,b": "ignore"}


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("roles", "Cyr=time", "No column is called “Cyr”"),
        ("levels", "low,mid", "“high”, which is not among"),
        ("thresholds", "Ana=much", "is not a number"),
        ("discretise", "two", "whole number"),
        ("nodes", "Cyr", "No node is called “Cyr”"),
        ("series", "perhaps", "neither on nor off"),
    ],
)
def test_a_bad_option_is_explained_beside_its_field(client, field, value, cause):
    table = "Ana,Bor\nlow,0\nhigh,1\n"
    page = client.post("/analyze/", {"file": upload(table.encode()), field: value})
    assert cause in error_beside(page, field)
    assert "How your table was read: 2 nodes" in visible_text(page)
    assert resubmitted(client, page, **{field: ""}).context["result"].names == ("Ana", "Bor")
    refused = client.get("/api/v1/analyze", {"points": table, field: value})
    assert (refused.status_code, cause in refused.json()["errors"][field][0]) == (400, True)


def test_a_large_upload_need_not_be_chosen_again_and_its_link_is_short(client):
    page = client.post("/fit/", {"file": upload(expression_table(3000))})
    assert "Name the “nodes”" in error_beside(page, "nodes")
    assert len(page.content) < 30_000
    page = resubmitted(client, page, nodes="Ana")
    page = resubmitted(client, page, nodes="Ana, Bor")
    assert page.context["result"].variables == ("Ana", "Bor")
    link = first_link(page, "/fit/?")
    assert len(link) < 200
    assert page.context["state"]["stamp"] == client.get(link).context["state"]["stamp"]
    assert client.get(link).context["result"].to_dict() == page.context["result"].to_dict()
    edited = resubmitted(client, page, table="C,C'\n0,1", nodes="")
    assert edited.context["result"].variables == ("C",)


def test_an_upload_that_has_gone_is_asked_for_again(client):
    page = client.post("/fit/", {"table": "C,C'\n0,1", "file": upload(expression_table(3000))})
    store.clear()
    assert "Choose it again" in error_beside(resubmitted(client, page, nodes="Ana"), "file")


@pytest.mark.parametrize(
    ("data", "options", "button", "name"),
    [
        (workbook([["A"], [0]], [["B"], [1]]), {}, "Read “Sheet1”", "B"),
        (workbook([["A"], [0]], [["B"], [1]]), {"sheet": "C"}, "Read “Sheet1”", "B"),
        ("αβ\n0\n1".encode("cp1253"), {}, "Greek: “αβ”", "αβ"),
    ],
    ids=["sheet", "wrong sheet", "encoding"],
)
def test_another_sheet_or_encoding_is_one_click(client, data, options, button, name):
    page = resubmitted(client, client.post("/analyze/", {"file": upload(data), **options}), button)
    assert page.context["result"].names == (name,)
    assert client.get(first_link(page, "/analyze/?")).context["result"].names == (name,)


def test_a_link_that_holds_only_the_data_set_drops_the_reading(client):
    table = "Gene" + ",s" * 600 + "\nAna" + ",0.1,0.9" * 300 + "\nBor" + ",7.5" * 599 + ",2.5"
    page = client.post("/analyze/", {"points": table, **READING})
    link = first_link(page, "/analyze/?")
    assert len(link) < len(table) / 10
    assert client.get(link).context["result"].points == page.context["result"].points


def test_an_example_brings_its_options_unless_the_user_has_others(client, monkeypatch):
    monkeypatch.setitem(EXAMPLE_OPTIONS, "lac-operon", {"thresholds": "0.5"})
    for given, used in (({}, "0.5"), ({"thresholds": "0.25"}, "0.25")):
        page = client.get("/analyze/", {"example": "lac-operon", **given})
        assert page.context["state"]["thresholds"] == used


def test_cells_and_titles_stay_text(client):
    table = f"{HOSTILE},B,notes\n0.5,x,{HOSTILE}\n0.7,1,"
    for options in ({}, {"discretise": "2"}, {"roles": HOSTILE}, {"transpose": "1"}):
        assert "<img src=x" not in content(client.post("/analyze/", {"points": table, **options}))


def test_routes_and_commands_take_the_options(client, tmp_path):
    (file := tmp_path / "genes.csv").write_text(MEASURED)
    flags = ["--transpose", "--series", "--thresholds", "Ana=0.5,Bor=30", "--nodes", "Ana,Bor"]
    body = {"transpose": True, "series": True, "thresholds": {"Ana": 0.5, "Bor": [30]}}
    body |= {"nodes": ["Ana", "Bor"], "roles": {}, "levels": [0, 1]}
    for route, field in (("analyze", "points"), ("next", "points"), ("fit", "table")):
        answer = client.post(f"/api/v1/{route}", {field: MEASURED, **body}, "application/json")
        assert answer.json() == json.loads(command(route, file, *flags, "--format", "json"))


def test_the_read_command_shows_a_factors_own_levels(tmp_path):
    (file := tmp_path / "doses.csv").write_text("Dose,Heat\n0,1.5\n20,1\n2.5,1\n")
    assert "0 < 2.5 < 20" in command("read", file, "--over", "reals")


def test_the_read_command(tmp_path):
    (file := tmp_path / "genes.csv").write_text(MEASURED)
    flags = ["--transpose", "--series", "--discretise", 2]
    shown = " ".join(command("read", file, *flags).split())
    assert "role ignore input input levels cut at 0.5 cut at 40 column 2 a 0 (0.1) 0 (5)" in shown
    with pytest.raises(CommandError, match="“discretise”"):
        command("read", file)
    clean = command("read", file, *flags, "--format", "csv")
    assert clean.split()[:3] == ["time,experiment,Ana,Bor", "0,1,0,0", "1,1,1,0"]
    file.write_text(clean)
    assert command("read", file, "--format", "csv") == clean


def test_a_planned_sheet_is_read_on_the_page_that_made_it(client):
    book = workbook([line.split(",") for line in MEASURED.split()])
    options = READING | {"roles": "Gene=ignore", "nodes": "Ana, Bor", "sheet": "1", "plan": "1"}
    page = client.post("/infer/", {"file": upload(book), **options})
    sheet = "".join(plan_sheet(page.context["batch"]))

    damaged = resubmitted(client, page, file=upload(sheet.replace("0.9", "x").encode()))
    assert "“x”, which is not a number" in error_beside(damaged, "file")
    page = resubmitted(client, page, file=upload(sheet.encode()))
    assert page.context["result"].variables == ("Ana", "Bor")
    assert "This file was read without “series”, “transpose”" in visible_text(page)
    assert page.context["state"].keys() & options.keys() == {"discretise", "plan"}


def test_old_codes_do_not_renumber_our_sheet_but_old_words_still_read_it(client):
    for levels, table, sheet in (("1,0", "1,1\n0,0", "0,1"), ("a,b", "a,a\nb,b", "0,b")):
        page = client.post("/fit/", {"table": f"A,A'\n{table}", "levels": levels})
        page = resubmitted(client, page, file=upload(f"A,A_next\n{sheet}\n1,0".encode()))
        assert str(page.context["result"].nodes[0].points) == "{0,1}"
        assert ("levels" in page.context["state"]) == (levels == "a,b")


def test_options_hold_if_they_are_new_or_fit_the_new_file(client):
    other = b"C,C'\n0,1\n1,0"
    first = client.post("/fit/", {"file": upload(other), "nodes": "Ana"})
    assert "No node is called" in error_beside(first, "nodes")
    page = client.post("/fit/", {"table": MEASURED, **READING, "nodes": "Bor, Ana"})
    alike = resubmitted(client, page, file=upload(MEASURED.replace("0.9", "0.7").encode()))
    assert (alike.context["result"].variables, alike.context["form"].notices) == (
        ("Ana", "Bor"),
        [],
    )
    assert resubmitted(client, page, file=upload(other)).context["result"].variables == ("C",)
    changed = resubmitted(client, page, file=upload(other), nodes="Bor")
    assert "No node is called" in error_beside(changed, "nodes")


def test_a_clearer_split_on_a_log_scale_is_one_click_and_keeps_other_cuts(client):
    values = [*range(90, 110, 2), *range(400, 1400, 50)]
    table = "A,B\n" + "\n".join(f"{value},{k % 2}.5" for k, value in enumerate(values))
    page = client.post("/analyze/", {"points": table, "discretise": "2", "thresholds": "B=1"})
    assert "on a log scale: A." in visible_text(page)
    page = resubmitted(client, page, "Use those cuts")
    assert page.context["state"]["thresholds"] == "B=1, A=250"
    assert not re.search("log scale|No clear split", visible_text(page))


def test_plots_have_plain_numbers_and_many_are_folded(client):
    for n in (2, 13):
        table = "\n".join(";".join([value] * n) for value in ("0.25", "2051.5"))
        page = content(client.post("/analyze/", {"points": table, "discretise": "2"}))
        assert "from 0.25 to 2,052" in page
        assert ("<details><summary>Each node's" in page) == (n == 13)


def test_a_sample_sheet_as_a_second_upload_in_json_and_as_a_flag(client):
    counts, sheet = TABLES / "counts-numeric-samples.tsv", TABLES / "counts-sample-sheet.csv"
    files = {"file": upload(counts.read_bytes()), "sample_sheet": upload(sheet.read_bytes())}
    page = client.post("/fit/", {**files, "steady": "1"})
    names = ("EGF", "Ana", "Bor", "Cid", "Dax")
    assert page.context["result"].variables == names
    assert client.get(first_link(page, "/fit/?")).context["result"].variables == names
    assert resubmitted(client, page, nodes="Ana").context["result"].variables == names[:2]
    body = {"table": counts.read_text(), "steady": True, "discretise": 2}
    answer = client.post("/api/v1/fit", body | {"sample_sheet": sheet.read_text()}).json()
    flags = ["--sample-sheet", sheet, "--steady", "--discretise", 2, "--format", "json"]
    assert answer == json.loads(command("fit", counts, *flags))
    # A form's text is never the name of a file on the server.
    refused = client.post("/api/v1/fit", body | {"sample_sheet": str(sheet)})
    assert list(refused.json()["errors"]) == ["sample_sheet"]
