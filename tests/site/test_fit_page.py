import re
from html import unescape

from doems_site.questions.fit import FIT
from doems_site.workbench.forms.making import form_for
from tests.peers import EXAMPLES
from tests.site.reading import TABLE, command, content, first_link, upload, visible_text


def test_the_loop_from_design_to_fit(client):
    design = client.get("/design/", {"p": 2, "names": "A B", "monomials": "A*B"})
    sheet = content(client.get(first_link(design, "/design/sheet.csv")))
    filled = re.sub(
        r"(\d),(\d),,", lambda m: f"{m[1]},{m[2]},{int(m[1]) & int(m[2])},{m[1]}", sheet
    )
    text = visible_text(client.post("/fit/", {"file": upload(filled.encode()), "predict": "11"}))
    assert "single minimal model for A and B" in text
    assert "A·B A and B" in text
    assert "on all agree" in text


def test_a_model_of_three_levels_is_shown_as_a_table(client):
    page = client.post("/fit/", {"table": "A,B,B_next\n0,0,1\n1,0,2\n2,0,0"})
    (model,) = page.context["nodes"][0]["models"]
    assert model["table"] == {"inputs": ["A"], "rows": [(0, 1), (1, 2), (2, 0)]}


def test_a_chosen_model_is_exported(client):
    query = {"table": TABLE, "format": "polynomials", "choose": ["2", "1"]}
    assert "A' = A\nB' = B + 1\n" in content(client.post("/fit/", query))
    refused = client.post("/fit/", query | {"choose": ["3", "1"]})
    assert (refused.status_code, "models 1 to 2" in visible_text(refused)) == (400, True)


def test_regulators_reach_the_page_its_downloads_the_route_and_the_command(client):
    query = {"example": "cortical-area", "regulators": "Sp8: Fgf8, Emx2"}
    page = client.get("/fit/", query)
    assert "Regulators allowed: Emx2, Fgf8" in visible_text(page)
    assert "etermined" not in visible_text(page)
    edges = content(client.post("/fit/", page.context["state"].dict() | {"format": "sif"}))
    assert edges.startswith("Emx2\tinhibits\tSp8\nFgf8\tactivates\tSp8\n")
    body = query | {"regulators": {"Sp8": ["Fgf8", "Emx2"]}}
    (node,) = client.post("/api/v1/fit", body, "application/json").json()["nodes"]
    assert node["models"][0]["rule"] == "Fgf8 and not Emx2"
    printed = command("fit", EXAMPLES / "cortical-area.csv", "--regulators", query["regulators"])
    assert "Sp8 (regulators: Emx2, Fgf8): 1 minimal model" in printed
    wrong = client.get("/fit/", query | {"regulators": "Emx"})
    assert "Did you mean Emx2?" in wrong.context["form"].errors["regulators"][0]


def test_the_page_and_the_command_need_no_complete_row(client, tmp_path):
    (path := tmp_path / "gaps.csv").write_text("A,B,C,Y_next\n0,,0,0\n1,0,,1")
    query = {"table": path.read_text(), "regulators": "A", "predict": "100"}
    assert "on all agree" in visible_text(client.post("/fit/", query))
    assert "After A on; B and C off:\n  Y: on" in command(
        "fit", path, "--regulators", "A", "--predict", "100"
    )


def test_what_infer_was_told_is_handed_back(client):
    told = {"prior": 'A -> B\n"B" -> A', "prior_mode": "required", "settable": "A"}
    told |= {"max_changes": "1", "forbidden": "A=1, B=1", "focus": "B"}
    forms = content(client.post("/fit/", {"table": TABLE} | told)).split("<form")
    for button in ("Infer from these data instead", 'id="again"', "<button>Predict"):
        (form,) = (form for form in forms if button in form)
        hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form)
        assert sorted((k, unescape(v)) for k, v in hidden if k in told) == sorted(told.items())
    refused = client.post("/fit/", {"table": "?", "prior_file": upload(b"A\tactivates\tB")})
    assert '\nA\tactivates\tB\n# end of file"' in content(refused)
    assert not told.keys() & form_for(FIT).base_fields.keys()


def test_a_cut_diagram_says_so_and_the_csv_is_whole(client):
    header = [f"N{i}{suffix}" for suffix in ("", "_next") for i in range(10)]
    query = {"table": "\n".join(map(",".join, [header, "0" * 20, "1" * 20]))}
    assert "Only the 80 heaviest of 100 edges" in visible_text(client.post("/fit/", query))
    assert len(content(client.post("/fit/", query | {"format": "edges"})).splitlines()) == 101


def test_an_edge_has_the_closest_rows_that_show_it(client):
    page = client.post("/fit/", {"table": "A,B,C,Y_next\n0,0,0,0\n1,1,1,1\n0,1,0,0\n1,1,0,1"})
    assert page.context["result"].rows_behind("A", "Y") == (4, 5)
    assert "A activates Y in the models of" in visible_text(page)
    (shown,) = page.context["drawn"]
    words = [(row, [cell[1] for cell in cells]) for row, _, cells in shown["rows"]]
    assert words == [(4, ["off", "off"]), (5, ["on", "on"])]


def test_regulators_and_a_setting_are_picked_from_lists(client):
    picks = {"picked": "regulators predict", "fitted": ["Sp8", "Pax6"], "predict": list("00100")}
    picks["regulators of Sp8"] = ["Fgf8", "Emx2"]
    page = client.post("/fit/", {"example": "cortical-area"} | picks)
    assert [node.name for node in page.context["result"].nodes] == ["Sp8"]
    assert 'name="regulators of Sp8" value="Emx2" checked' in content(page)
    assert "After Fgf8 on; Coup_fti, Emx2, Pax6 and Sp8 off" in visible_text(page)


def test_fit_speaks_and_listens_in_the_tables_own_words(client, tmp_path):
    table = "A,B,A_next\nlow,low,low\nmid,mid,high\nhigh,high,mid\n"
    (file := tmp_path / "table.csv").write_text(table)
    page = client.get("/fit/", {"table": table, "predict": "A and B mid"})
    for text in (visible_text(page), command("fit", file, "--predict", "A mid, B=mid")):
        assert "After A and B mid" in text
        assert not re.search(r"level \d", text)
