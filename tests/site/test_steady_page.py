"""A screen of steady states on the Infer page, in its route and its command."""

import gzip
import json
from itertools import product

import numpy as np
import pytest
from django.core.management import CommandError

import doems
from tests.graded import Pathway
from tests.site.reading import command, content, error_beside, upload, visible_text
from tests.site.test_infer_page import form_of


def settled(egf, out="", over=""):
    """EGF turns on Ras, Ras turns on Erk, and Erk turns off Fox."""
    levels, before = [], egf
    for name in ("Ras", "Erk", "Fox"):
        before = 0 if name == out else 1 if name == over else before ^ (name == "Fox")
        levels.append(before)
    return ",".join(map(str, ["steady", out, over, egf, *levels])) + "\n"


HEADER = "time,knockout,overexpressed,EGF [treatment],Ras,Erk,Fox\n"
HOLDS = [("", ""), *product(["Ras", "Erk", "Fox"], [""]), *product([""], ["Ras", "Erk"])]
SCREEN = HEADER + "".join(settled(egf, *hold) * 2 for hold in HOLDS for egf in (0, 1))
UNTOUCHED = HEADER + (settled(0) + settled(1)) * 4
MODEL = "targets, factors\nEGF, EGF\nRas, EGF\nErk, Ras\nFox, !Ras\n"


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "screen.csv").write_text(SCREEN)
    return path


def test_holds_are_picked_typed_or_sent_as_json(client, file):
    answer = json.loads(command("infer", file, "--hold", "Erk=0, EGF=1", "--format", "json"))
    chances = {node["name"]: node["chances"] for node in answer["simulation"]["nodes"]}
    assert chances["Ras"][1] > 0.9 < chances["Fox"][1]
    body = {"table": SCREEN, "hold": {"Erk": 0, "EGF": 1}}
    assert client.post("/api/v1/infer", body, "application/json").json() == answer
    state = form_of(client.post("/infer/", {"table": SCREEN}), "what-if")
    page = client.post("/infer/", state | {"hold": ["EGF=1", "", "Erk=0", ""]})
    assert page.context["simulation"].to_dict() == answer["simulation"]
    assert '<option value="Erk=0" selected>' in content(page)
    for text in (visible_text(page), command("infer", file, "--hold", "Erk=off, EGF=on")):
        assert "(knock out Erk; add EGF)" in text and "Fox on" in text


@pytest.mark.parametrize(
    ("hold", "cause"),
    [("Erc=0", "Did you mean Erk?"), ("Erk=0, Erk=1", "two levels"), ('{"Erk": [1]}', "a level")],
)
def test_a_bad_hold_is_explained(client, file, hold, cause):
    assert cause in error_beside(client.post("/infer/", {"table": SCREEN, "hold": hold}), "hold")
    assert client.post("/api/v1/infer", {"table": SCREEN, "hold": hold}).status_code == 400
    with pytest.raises(CommandError):
        command("infer", file, "--hold", hold)


def test_picked_constraints_bind_the_plan_and_stay_picked(client):
    state = form_of(client.post("/infer/", {"table": UNTOUCHED}), "plan")
    picks = {"settable": ["Ras", "Erk"], "forbid": ["Ras=0", "EGF=1", ""], "max_changes": "1"}
    page = client.post("/infer/", state | picks | {"forbidden": ["Erk=1"], "plan": 3})
    held = [row.held for row in page.context["batch"].experiments]
    assert held and all(len(h) <= 2 and "Fox" not in h and h.get("Erk") != 1 for h in held)
    assert {"EGF": 1, "Ras": 0} not in held
    assert page.context["state"]["forbidden"] == "Erk=1; Ras=0, EGF=1"
    assert "Ras off with EGF on" in visible_text(page)
    assert 'name="settable" value="Erk" checked' in content(page)


def test_an_open_direction_names_its_hold_and_an_edge_its_rows(client):
    page = client.post("/infer/", {"table": UNTOUCHED})
    for pair in page.context["result"].undirected:
        assert str(pair) in visible_text(page)
    page = client.post("/infer/", {"table": SCREEN})
    (shown,) = (s for s in page.context["drawn"] if s["edge"][:2] == ("Erk", "Fox"))
    assert any("Erk" in holds for _, holds, _ in shown["rows"])
    assert all(erk[1] != fox[1] for _, _, (erk, fox) in shown["rows"])


def test_an_uploaded_model_is_judged_and_adds_to_typed_edges(client, file):
    given = {"prior": "forbid Fox -> Ras", "prior_file": upload(gzip.compress(MODEL.encode()))}
    page = client.post("/infer/", {"table": SCREEN, **given})
    again = client.post("/infer/", form_of(page, "what-if"))
    for text in map(visible_text, (page, again)):
        assert "1 rule overturned, 2 rules supported" in text and "for “not Erk”" in text
        assert "1 forbidden" in text
    (model := file.with_name("model.bnet")).write_text(MODEL)
    printed = command("infer", file, "--prior", model, "--prior", "forbid Fox -> Ras")
    assert "The data overturn “not Ras”" in printed


def test_a_genome_is_uploaded_once(client):
    genome = "ERK\tFOX\tRepression\t1\n" + "".join(f"a{k}\tb{k}\tUnknown\t1\n" for k in range(9000))
    page = client.post("/infer/", {"table": SCREEN, "prior_file": upload(genome.encode())})
    assert len(page.context["state"]["prior"]) < 300
    assert "9,000 of 9,001" in visible_text(client.post("/infer/", form_of(page, "plan")))


def test_a_screen_tests_a_model_and_its_sheet_reads_back(client):
    query = {"prior": MODEL, "steady": "1", "count": 6, "max_changes": 1}
    plan = client.post("/api/v1/screen", query).json()
    flags = "--prior", MODEL, "--steady", "--count", 6, "--max-changes", 1, "--format", "json"
    assert json.loads(command("screen", *flags)) == plan
    assert "nock out" in visible_text(client.post("/screen/", query))
    header, *rows = content(client.post("/screen/", query | {"format": "csv"})).splitlines()
    filled = [
        settled(int(egf), out, over) for _, out, over, egf, *_ in (r.split(",") for r in rows)
    ]
    found = client.post("/infer/", {"table": "".join([header, "\n", *filled]), "prior": MODEL})
    assert found.context["result"].steady and found.context["result"].treatments == ("EGF",)


def test_min_sets_do_not_seem_to_contradict_a_rule_that_misses_a_row(client):
    rows = [f"{a},{b},{c},{d},{a}\n" for a, b, c, d in product((0, 1), repeat=4)][:-2]
    table = "A,B,C,D,Y_next\n" + "".join(rows) * 2 + "1,1,1,1,0\n"
    text = visible_text(client.post("/infer/", {"table": table}))
    assert "The first rule puts row 30 down to error" in text


def test_a_ct_tables_plan_has_thresholds_and_keeps_its_sense_in_the_next_round(client):
    cycles = [(18, 19), (18.4, 30), (31, 30.2), (30.5, 19.2)]
    rows = (
        f"{t},{gene},{ct}\n"
        for t, pair in enumerate(cycles)
        for gene, ct in zip("AB", pair, strict=True)
    )
    page = client.post("/infer/", {"table": "time,gene,Ct\n" + "".join(rows), "discretise": 2})
    assert "A on (<" in visible_text(page)
    sheet = content(client.post("/infer/", page.context["state"].dict() | {"format": "csv"}))
    again = client.post("/infer/", page.context["next_round"] | {"file": upload(sheet.encode())})
    first, second = (
        [n.rules[0].polynomial for n in p.context["result"].nodes] for p in (page, again)
    )
    assert first == second and "A on (<" in visible_text(again)


def test_a_drug_screen_is_planned_like_its_rows_and_can_aim_at_a_result(client):
    page = client.get("/infer/", {"example": "drug-screen"})
    text = visible_text(page)
    assert "predictions are typically off by" in text and "The model is graded" in text
    assert 'id="held-out"' in content(page) and "min-set" not in text
    assert f"inferred with DoEMS {doems.__version__}" in text
    assert all(notice.routine for notice in page.context["result"].notices)
    for row in page.context["batch"].experiments:
        assert sum(row.held.values()) <= 2 and len(row.held) == 6
    aimed = client.post("/infer/", form_of(page, "plan") | {"goal": "Viability=min"})
    assert aimed.context["batch"].experiments[0].description == "add MEKi and mTORi"
    asked = client.post("/infer/", form_of(page, "what-if") | {"hold": ["MEKi=1", "JAKi=1"]})
    assert "90% interval" in content(asked) and "You ran this in rows 22, 23" in content(asked)


def test_a_given_edge_is_overturned_on_the_page_under_the_model_that_was_asked_for(client):
    page = client.post("/infer/", {"table": SCREEN, "prior": "EGF inhibits Ras", "model": "tables"})
    assert page.context["result"].model.name == "tables"
    assert "The data overturn “EGF inhibits Ras”" in visible_text(page)
    assert "Your edges 1 overturned" in visible_text(page)


def test_a_wide_screen_is_offered_as_steady_states_and_opens_on_its_strongest_edges(
    client, settings
):
    settings.BUDGET_SECONDS = 120  # The test is of the page, and not of the machine's speed.
    pathway = Pathway.drawn(30, seed=0, drugs=3)
    treated = np.tile(pathway.pairs(), (2, 1))
    asked = {"table": pathway.table(treated, pathway.run(treated)), "plan": 1}
    assert "Read it as steady states" in visible_text(client.post("/infer/", asked))
    page = client.post("/infer/", asked | {"steady": "true"})
    assert "strongest of" in content(page) and 0 < len(page.context["drawn"]) <= 25
    node = page.context["drawn"][0]["edge"].target
    around = client.post("/infer/", form_of(page, "wiring") | {"around": node})
    assert {node in shown["edge"][:2] for shown in around.context["drawn"]} == {True}


@pytest.mark.parametrize("doses", [(0, 0.5, 3, 10), (0, 1, 2, 3, 4, 6, 10)], ids=["few", "many"])
def test_the_menus_give_a_treatments_doses_and_not_their_levels(client, doses):
    rows = "".join(f"{dose},{1 / (1 + dose):.3f}\n" for dose in doses * 2)
    page = client.post("/infer/", {"table": "Drug [treatment],Viability [readout]\n" + rows})
    assert '<option value="Drug=10">add at 10</option>' in content(page)
    asked = client.post("/infer/", form_of(page, "what-if") | {"hold": "Drug=10"})
    assert asked.context["simulation"].nodes[0].measured == 0.091
    assert '<option value="Drug=10" selected>' in content(asked)
