import re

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
    assert "1 all agree" in text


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
